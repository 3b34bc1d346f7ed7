//! Order entry and drop copy.
//!
//! A [`Line`] keeps a numbered stream of messages whole across connections. A [`Trader`] and a
//! [`DropCopy`] give those messages their meaning. None of the three does I/O or reads a clock;
//! a [`Session`] does both for them.

mod drop_copy;
mod line;
mod login;
mod request;
mod tcp;
mod trader;

pub use drop_copy::{DropCopy, DropCopyEvent, Record};
pub use line::{Action, Endpoint, Line, Place};
pub use login::Login;
pub use request::{Deal, Heading, Intent, Order, Request, Ticket};
pub use tcp::{Router, Session};
pub use trader::{Event, Execution, OpenOrder, Position, Reply, Seen, Trader, View};
