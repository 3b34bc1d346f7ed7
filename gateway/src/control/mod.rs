//! The operator's commands: their words, what they mean to an engine, and the socket they come by.

mod meaning;
mod nodes;
mod queries;
mod socket;
mod treasury;
mod words;

pub use meaning::{Objection, Outcome};
pub(crate) use nodes::NodeVerb;
pub(crate) use socket::Server;
pub use socket::{amend_registry, send};
pub use words::Control;
