//! Connections, rates and latency, and who has done what.

use recinto_gateway::{Latency, Readings};
use serde_json::{Value, json};

use crate::console::http::{Answer, Call, Reply};
use crate::console::sessions::Session;

const MAX_LINES: usize = 500;
const MAX_ACTS: u32 = 200;

pub(in crate::console) fn live(call: &Call, _: &Session) -> Answer {
    let monitor = call.context.monitor.clone();
    Reply::live(move |sight| {
        let mut lines = Vec::from_iter(&sight.annals.lines);
        lines.sort_by_key(|(_, line)| (line.logged_on.is_none(), std::cmp::Reverse(line.requests)));
        let lines = lines.into_iter().take(MAX_LINES).map(|(&access, line)| {
            json!({
                "access": access, "firm": sight.engine.firm_of(access),
                "since": line.logged_on.map(|time| sight.time(time)),
                "requests": line.requests, "refusals": line.refusals,
            })
        });
        Ok(json!({ "readings": readings(&monitor.read()), "lines": Vec::from_iter(lines) }))
    })
}

fn readings(readings: &Readings) -> Value {
    let activity = &readings.activity;
    let latency = |latency: &Latency| {
        let micros =
            [0.5, 0.99, 0.999, 1.0].map(|it| latency.recent(it).map(|it| it.as_secs_f64() * 1e6));
        json!({ "stage": latency.stage(), "micros": micros })
    };
    let rejects = activity
        .rejects()
        .map(|(code, reason, count)| json!({ "code": code, "reason": reason, "count": count }));
    json!({
        "problems": readings.problems,
        "connections": activity.connections,
        "sessions": activity.sessions,
        "requests": activity.requests,
        "trades": activity.trades,
        "packets": activity.feed_packets,
        "latencies": Vec::from_iter(readings.latencies.iter().map(latency)),
        "rejects": Vec::from_iter(rejects),
        "sync_ms": readings.last_sync.as_secs_f64() * 1e3,
        "follower_lag": readings.follower_lag_batches,
        "free_bytes": readings.free_bytes,
        "cluster": readings.cluster.as_ref().map(|it| json!({ "node": it.node, "term": it.term, "nodes": it.nodes })),
    })
}

/// The journal's commands, from the console or not, among the acts that only the registry has.
pub(in crate::console) fn trail(call: &Call, _: &Session) -> Answer {
    let noted = call.context.registry.trail(MAX_ACTS)?;
    Reply::json(call.look(move |sight| {
        let journalled = sight.annals.acts.iter().map(|act| {
            (act.time, &act.by, super::commands::typed(&act.words), act.refusal.as_ref())
        });
        let noted = noted.iter().map(|(time, by, act)| (*time, by, act.clone(), None));
        let mut acts = Vec::from_iter(journalled.chain(noted));
        acts.sort_by_key(|&(time, ..)| std::cmp::Reverse(time));
        let rows = acts.into_iter().map(|(time, by, act, refusal)| {
            json!({ "time": sight.time(time), "by": by, "act": act, "refusal": refusal })
        });
        Ok(json!({ "acts": Vec::from_iter(rows), "clock": sight.clock() }))
    })?)
}
