//! The parts of a book.

use crate::Side;

/// Where an order waits. It is a number so that going from a side to its shelf takes no branch.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Shelf(u8);

impl Shelf {
    /// The public book: bids, then offers.
    const PUBLIC: u8 = 0;
    /// Buy stops, then sell stops, with the first to be reached first.
    const STOPS: u8 = 2;
    /// Stops that have been reached, and wait their turn to enter.
    pub(crate) const TRIGGERED: Self = Self(4);
    /// Orders for an auction whose call has not begun.
    pub(crate) const DORMANT: Self = Self(5);
    /// Orders that their firms keep out of the market.
    pub(crate) const PARKED: Self = Self(6);
    pub(super) const COUNT: usize = 7;

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT as u8).map(Self)
    }

    #[inline]
    pub(crate) fn stops(side: Side) -> Self {
        Self(Self::STOPS + side as u8)
    }

    #[inline]
    pub(crate) fn is_public(self) -> bool {
        self.0 < Self::STOPS
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0.into()
    }
}

impl From<Side> for Shelf {
    #[inline]
    fn from(side: Side) -> Self {
        Self(Self::PUBLIC + side as u8)
    }
}
