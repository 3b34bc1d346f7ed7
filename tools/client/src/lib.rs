//! What a member of a Recinto venue links: an order-entry [`Session`], and a [`FeedHandler`] that
//! keeps books from the feed.
//!
//! A session connects again by itself, delivers each reply once and in order, and tracks its orders
//! and positions. Its core, [`Trader`], has no I/O and no clock.
//!
//! Prices are the wire's scaled integers: 10.25 is 102500 where the rulebook has four decimals.
//!
//! ```no_run
//! use std::time::Duration;
//!
//! use recinto_client::{Login, Order, Session, Side};
//!
//! let mut session = Session::connect("127.0.0.1:7001", &Login::new(1, "00000001"))?;
//! session.enter(&Order::limit(1, Side::BUY, 100, 102_500));
//! println!("{:?}", session.receive(Duration::from_secs(1))?);
//! # Ok::<(), recinto_client::Error>(())
//! ```

mod error;
mod feed;
mod readiness;
mod session;

pub use error::{Disconnection, Error};
pub use feed::*;
pub use recinto_codec as codec;
pub use recinto_codec::order_entry::{OrderType, Side, TimeInForce};
pub use session::*;
