//! An operator's screens, and its acts.

pub(super) mod admission;
pub(super) mod commands;
pub(super) mod history;
pub(super) mod markets;
pub(super) mod members;
pub(super) mod system;

use serde_json::Value;

use super::http::{Call, Problem};

/// How the journal and the trail name whoever is logged in.
fn signature(call: &Call) -> String {
    format!("{} (console)", call.caller())
}

/// Has the words of `recinto ctl` journalled and carried out.
fn operate(call: &Call, words: &[impl ToString]) -> Result<Vec<Value>, Problem> {
    let words = Vec::from_iter(words.iter().map(ToString::to_string));
    Ok(call.context.desk.operate(&signature(call), &words)?)
}

/// Adds to the trail an act that the journal does not see.
fn note(call: &Call, act: &str) -> Result<(), Problem> {
    let now = call.look(|sight| Ok(sight.now))?;
    Ok(call.context.registry.note(now, &signature(call), act)?)
}
