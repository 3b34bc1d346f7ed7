use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::builder::PossibleValuesParser;
use clap::{ArgGroup, Args, value_parser};
use recinto_backoffice::Registry;
use recinto_engine::Rulebook;
use recinto_gateway::Layout;
use serde_json::json;

use crate::show::Output;

/// Write a new venue that is ready to run
#[derive(Args)]
#[command(group = ArgGroup::new("cluster").args(["nodes", "node"]), after_help = "Examples:
  recinto init venue --rulebook sandbox
  recinto init cluster --rulebook bit-gem --nodes 3
  recinto init cluster --from venue --nodes 3
  recinto init cluster/node4 --from cluster/node1 --node 4")]
pub(crate) struct Init {
    /// The folder to write it in
    dir: PathBuf,
    /// The rules that it trades by
    #[arg(long, default_value = "sandbox", conflicts_with = "from")]
    #[arg(value_parser = PossibleValuesParser::new(Rulebook::built_in_names()))]
    rulebook: String,
    /// Write a cluster of so many nodes, in DIR/node1 and on
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=9))]
    nodes: Option<u16>,
    /// Split the instruments over so many partitions, in DIR/partition0 and on
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=10), conflicts_with = "from")]
    partitions: Option<u16>,
    /// Take the files of this venue; with --nodes its journal too, once it has stopped
    #[arg(long, value_name = "VENUE", requires = "cluster")]
    from: Option<PathBuf>,
    /// Write one more node, with this number, for the cluster of the node in --from
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=99), requires = "from")]
    node: Option<u16>,
}

impl Init {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        let Self { dir, rulebook, nodes, partitions, from, node } = self;
        match (from, nodes, node) {
            (Some(from), Some(nodes), _) => {
                let folders = Layout::grow(&from, &dir, nodes)?;
                folders.iter().try_for_each(|folder| Registry::back_up(&from, folder))?;
                let what = format!("a node that goes on from {}", from.display());
                folders.iter().try_for_each(|folder| announce(folder, &what, None, output))
            }
            (Some(from), _, Some(node)) => {
                let address = Layout::add_node(&from, &dir, node)?;
                announce(&dir, &format!("node {node}"), None, output)?;
                let from = from.display();
                Ok(output.text(format_args!(
                    "Then add it with `recinto ctl {from} add-node {node} {address}`, and give the other nodes its `gateways`."
                ))?)
            }
            _ => {
                let mut layout = Layout::default();
                (layout.nodes, layout.partitions) = (nodes, partitions);
                let part = nodes.map(|_| "node").or(partitions.map(|_| "partition"));
                let what = format!("a {rulebook} {}", part.unwrap_or("venue"));
                let folders = layout.create(&dir, &rulebook)?;
                folders
                    .iter()
                    .try_for_each(|folder| announce(folder, &what, Some(&rulebook), output))
            }
        }
    }
}

fn announce(folder: &Path, what: &str, rulebook: Option<&str>, output: &mut Output) -> Result<()> {
    let dir = folder.display().to_string();
    Ok(output.line(
        format_args!("Wrote {what}. Run it with `recinto serve {dir}`."),
        || json!({ "event": "initialised", "dir": dir, "rulebook": rulebook }),
    )?)
}
