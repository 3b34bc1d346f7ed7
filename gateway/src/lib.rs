//! A running venue: order entry, the feed, and the rings and threads that join them to the engine
//! and the journal.
//!
//! A [`VenueFolder`] is what a venue's files say, and a [`Venue`] runs on one. Other threads act on
//! it through its [`Desk`] and read its [`Monitor`]. A [`Replay`] reads its journal, live or not, and
//! [`upkeep`] copies, prunes and repairs that.
//!
//! ```
//! use recinto_gateway::{Replay, Venue, VenueFolder};
//!
//! let path = tempfile::tempdir()?;
//! VenueFolder::create(path.path(), "sandbox")?;
//! let mut folder = VenueFolder::open(path.path())?;
//! folder.settings.order_entry.listen = "127.0.0.1:0".parse()?;
//! folder.settings.feed.address = "127.0.0.1".parse()?;
//! folder.settings.journal.segment_mib = 1;
//!
//! let venue = Venue::start(&folder)?;
//! println!("members connect to {}", venue.address());
//! venue.stop()?;
//!
//! let mut replay = Replay::open(path.path())?;
//! while replay.advance(|_| ())? {}
//! assert_eq!(replay.engine().markets().count(), 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod calendar;
mod checkpoint;
mod control;
mod dialect;
mod error;
mod folder;
#[cfg(any(test, feature = "fuzzing"))]
#[doc(hidden)]
pub mod fuzzing;
mod history;
mod monitor;
mod publish;
mod reply_log;
mod request;
mod runtime;
mod session;
mod state;
mod table;
pub mod upkeep;

pub use calendar::Calendar;
pub use checkpoint::Moment;
pub use control::{Control, Objection, Outcome, amend_registry, send as control};
pub use dialect::Dialect;
pub use error::Error;
pub use folder::{
    AccountRow, ClusterSettings, ConsoleSettings, DropCopySettings, DurabilityMode, FeedLine,
    FeedSettings, Hold, IdleStrategy, JournalSettings, Layout, LongCode, OrderEntrySettings,
    Register, Settings, ShortCodes, ThreadMode, ThreadSettings, VenueFolder, account_name,
};
pub use history::{
    Amendment, Auction, AuctionWatch, Difference, HistoryError, Rerun, RerunStatus, Tally, WhatIf,
    World, timed,
};
pub use monitor::{Activity, Latency, Monitor, Readings};
pub use recinto_cluster::{Peer, Role as NodeRole, Status as ClusterStatus};
pub use request::{Fault, Request};
pub use runtime::{Desk, Rehearsal, Venue, Watcher};
pub use state::{Applied, Cause, Directive, Replay, Source};
pub use table::{Cell, FileError, Numeral, Row, Table};
