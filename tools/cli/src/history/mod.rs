//! Going through a journal for the commands that read one: where to begin, and what to pass over.

mod filters;
mod selection;
mod walk;
mod when;

pub(crate) use filters::Filters;
pub(crate) use selection::Selection;
pub(crate) use walk::Walk;
pub(crate) use when::{When, date, dialect_of};
