//! What an operator does to a journal's files.

mod copy;
mod prune;
mod repair;

pub(crate) use copy::unmark;
pub use copy::{Copied, copy};
pub use prune::{Pruned, prune};
pub use repair::{Cut, Loss, repair};
