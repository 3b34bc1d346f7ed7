//! What a trader reports.

use crate::{Disconnection, OpenOrder, Reply, Request};

/// Something that has happened to an order-entry session.
///
/// Every request appears in exactly one event: as what a reply `answers`, as not carried out, or as
/// in doubt.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "nearly every event is a reply")]
pub enum Event {
    /// Requests can be sent. Any replies that were missed come next.
    LoggedOn,
    /// A connection has ended, or could not be made. Unless the session has ended too, another is
    /// tried. The venue cancels the day's orders that are not persistent.
    Disconnected(Disconnection),
    /// The venue's day is over, and its numbers start again.
    NewDay {
        /// The session was away at the time, and the old day's last replies are lost. The orders
        /// that cannot have outlived it are dropped; ask after the others.
        missed: bool,
    },
    /// A message from the venue.
    Reply {
        /// The message.
        reply: Reply,
        /// The request that it settles. A mass cancel or a change of ownership is settled by its
        /// second acknowledgement.
        answers: Option<Request>,
        /// The tracked order that it is about, as it now stands. With none remaining, it is gone.
        order: Option<OpenOrder>,
    },
    /// A request had no effect and never will: it was made while logged off or beyond a limit of
    /// the [`Login`](crate::Login), or the venue did not take it. It is not sent again.
    NotCarriedOut(Request),
    /// A request may have been carried out, but its answer went with a day or a session that has
    /// ended.
    InDoubt(Request),
}
