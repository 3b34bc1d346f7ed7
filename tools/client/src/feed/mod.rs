//! Market data.

mod book;
mod books;
mod listener;

pub use book::{Book, Level, RestingOrder};
pub use books::{Books, Notice};
pub use listener::Listener;
