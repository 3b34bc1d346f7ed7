//! Market data.
//!
//! A datagram passes through the `handler`, to its channel's `tracker`. There a `stream` puts both
//! lines' packets in order, and the tracker applies them to the `books`, or keeps them until an
//! `image` has made good what was lost.

mod book;
mod books;
mod handler;
mod image;
mod listener;
mod notice;
mod numbering;
mod reference;
mod stream;
mod subscriber;
#[cfg(test)]
mod tests;
mod tracker;

pub use book::{Book, Level, RestingOrder};
pub use handler::FeedHandler;
pub use listener::{Datagram, Listener};
pub use notice::Notice;
pub use recinto_codec::market_data::Channel;
pub use reference::{Listing, Reference, ReferenceError, TickRange, TickTable};
pub use subscriber::Subscriber;
