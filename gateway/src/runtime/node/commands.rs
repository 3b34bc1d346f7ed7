//! The operator's commands on a cluster, which any node takes and the leader carries out.

use clap::Parser;
use recinto_cluster::{Node, Status};
use serde_json::{Value, json};

use crate::control::NodeVerb;
use crate::runtime::venue::{Office, refused};
use crate::{Control, Desk, Error};

type Answer = Result<Vec<Value>, String>;

pub(in crate::runtime) fn operate(
    office: &Office,
    node: &Node,
    by: &str,
    words: &[String],
    control: Control,
) -> Result<Vec<Value>, Error> {
    // The files that it means are this node's.
    if control.reads_files() {
        return office.operate(by, words, control);
    }
    let ask = || {
        let answer = node.ask_leader(json!([by, words]).to_string().into())?;
        serde_json::from_slice::<Answer>(&answer).map_err(refused)?.map_err(Error::Refused)
    };
    if !control.is_overview() {
        return ask();
    }
    // This is when an operator most wants to see the nodes, so it does without a leader.
    let instruments = node.status().leader.and_then(|_| ask().ok()).unwrap_or_default();
    Ok(describe(&node.status()).map(|line| stamped(office, line)).chain(instruments).collect())
}

/// The leader's side of that.
pub(super) fn answer(desk: Option<&Desk>, question: &[u8]) -> Vec<u8> {
    let outcome = || {
        let office = desk.ok_or_else(|| refused("the leader is still starting"))?.office()?;
        let (by, words): (String, Vec<String>) =
            serde_json::from_slice(question).map_err(refused)?;
        let control = Control::try_parse_from(&words).map_err(refused)?;
        let (Some(verb), Some(node)) = (control.on_nodes(), &office.node) else {
            return office.operate(&by, &words, control);
        };
        let done = reshape(node, verb);
        tracing::info!(
            by,
            ?words,
            refused = done.as_ref().err().map(Error::to_string),
            "operator's command"
        );
        Ok(vec![stamped(&office, done?)])
    };
    let answer: Answer = outcome().map_err(|error| error.to_string());
    json!(answer).to_string().into()
}

fn reshape(node: &Node, verb: &NodeVerb) -> Result<Value, Error> {
    Ok(match *verb {
        NodeVerb::HandOver { node: wanted } => match node.hand_over(wanted)? {
            leader if wanted.is_some_and(|wanted| wanted != leader) => {
                return Err(refused(format!("node {leader} has been elected instead")));
            }
            leader => json!({ "event": "done", "leader": leader }),
        },
        NodeVerb::AddNode { node: id, ref address } => {
            node.add(id, address.clone()).map(|()| json!({ "event": "done", "added": id }))?
        }
        NodeVerb::RemoveNode { node: id } => {
            node.remove(id).map(|()| json!({ "event": "done", "removed": id }))?
        }
    })
}

fn describe(status: &Status) -> impl Iterator<Item = Value> {
    let Status { node, role, term, leader, nodes, .. } = status;
    let own =
        json!({ "event": "cluster", "node": node, "role": role, "term": term, "leader": leader });
    [own].into_iter().chain(nodes.iter().map(|it| {
        json!({ "event": "node", "node": it.node, "role": it.role, "lag_batches": it.lag_batches, "address": it.address })
    }))
}

fn stamped(office: &Office, mut line: Value) -> Value {
    let time = office.dialect.time(office.clock.time());
    line.as_object_mut().map(|fields| fields.shift_insert(0, "time".to_owned(), time.into()));
    line
}
