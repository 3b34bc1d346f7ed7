//! News of a book, for the public or for one member.

use crate::{InstrumentId, Price, Priority, Quantity, Side};

/// What the public sees of an order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quote {
    /// The book that it is in.
    pub instrument: InstrumentId,
    /// Its side.
    pub side: Side,
    /// Its limit; none for a market order.
    pub price: Option<Price>,
    /// Its place in time, and its only public name.
    pub priority: Priority,
    /// The quantity on show.
    pub quantity: Quantity,
}

/// A change to the public book. Applied in order, these rebuild it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BookChange {
    /// An order appeared.
    Added {
        /// The order.
        quote: Quote,
        /// Its former priority, if the same command removed it under that one.
        replaces: Option<Priority>,
    },
    /// An order shrank and kept its place.
    Reduced {
        /// The order as it is now.
        quote: Quote,
        /// How much less it shows.
        by: Quantity,
    },
    /// An order, as it last showed, is gone.
    Removed(Quote),
}

/// News of a book as one member may see it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum View {
    /// The book is about to be shown afresh.
    Cleared(InstrumentId),
    /// It has changed, or this is the next order of it.
    Change {
        /// How.
        change: BookChange,
        /// Whether the order is of the viewer's own firm.
        is_own: bool,
    },
    /// All of it has now been shown.
    Whole(InstrumentId),
}
