//! Trades that two firms agree between themselves, and that never enter the book.

mod deals;
mod declarations;

pub use deals::Deal;
pub(crate) use declarations::Declarations;
