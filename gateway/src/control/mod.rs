//! The operator's commands: their words, what they mean to an engine, and the socket they come by.

mod meaning;
mod queries;
mod socket;
mod treasury;
mod words;

pub use meaning::{Objection, Outcome};
pub use socket::send;
pub(crate) use socket::{Answer, Job, Server};
pub use words::Control;
