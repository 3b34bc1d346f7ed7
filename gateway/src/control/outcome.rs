//! What comes of an operator's words.

use recinto_engine::{Instruction, Refusal};
use serde_json::Value;

/// What a command comes to.
#[derive(Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// Instructions to apply in order, stopping at any that is refused.
    Instructions(Vec<Instruction>),
    /// The answer to a question, as objects that each have an `event`.
    Answer(Vec<Value>),
}

/// Why a command cannot be carried out.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
#[non_exhaustive]
pub struct Objection {
    /// Its code, if it is one of the engine's refusals.
    pub code: Option<u16>,
    /// The reason in words.
    pub reason: String,
}

impl From<Refusal> for Objection {
    fn from(refusal: Refusal) -> Self {
        Self { code: Some(refusal.code()), reason: refusal.to_string() }
    }
}

impl From<String> for Objection {
    fn from(reason: String) -> Self {
        Self { code: None, reason }
    }
}

impl From<&str> for Objection {
    fn from(reason: &str) -> Self {
        reason.to_owned().into()
    }
}
