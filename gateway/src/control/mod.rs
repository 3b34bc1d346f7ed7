//! The operator's commands: their words, what they mean to an engine, and the socket they come by.

mod context;
mod meaning;
mod nodes;
mod outcome;
mod queries;
mod socket;
mod treasury;
mod words;

pub(crate) use nodes::NodeVerb;
pub use outcome::{Objection, Outcome};
pub(crate) use socket::Server;
pub use socket::{amend_registry, send};
pub use words::Control;
