//! Order entry and drop copy.
//!
//! A [`Line`] keeps a numbered stream of messages whole across connections. A [`Trader`] and a
//! [`DropCopy`] give those messages their meaning. None of the three does I/O or reads a clock;
//! a [`Session`] does both for them.

mod backoff;
mod deal;
mod drop_copy;
mod encoding;
mod event;
mod holdings;
mod line;
mod login;
mod order;
mod orders;
mod pending;
mod place;
mod reply;
mod request;
mod router;
mod socket;
mod tcp;
mod trader;
mod view;

pub use deal::Deal;
pub use drop_copy::{DropCopy, DropCopyEvent, Record};
pub use event::Event;
pub use holdings::{Execution, Position};
pub use line::{Action, Endpoint, Line};
pub use login::Login;
pub use order::{Order, Ticket};
pub use orders::OpenOrder;
pub use place::Place;
pub use reply::Reply;
pub use request::{Heading, Intent, Request};
pub use router::Router;
pub use tcp::Session;
pub use trader::Trader;
pub use view::{Seen, View};
