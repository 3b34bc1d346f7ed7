//! A book that is not public, as the venue shows it to one member.

use std::collections::BTreeMap;

use recinto_codec::order_entry::Side;
use recinto_codec::own::{Flag, ViewAction, ViewUpdate};

/// An order in a [`View`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Seen {
    /// Its limit; none for a market order.
    pub price: Option<i64>,
    /// The quantity on show.
    pub quantity: u64,
    /// Its place in time.
    pub priority: u64,
    /// Whether it is the member's own firm's.
    pub is_own: bool,
}

/// The orders of one instrument that a member may see.
#[derive(Debug, Default)]
pub struct View {
    /// Bids, then offers. A key is the rank of a price, best first, and a priority.
    sides: [BTreeMap<(Option<i64>, u64), Seen>; 2],
    is_whole: bool,
}

impl View {
    /// One side's orders, in the order in which they would trade.
    pub fn orders(&self, side: Side) -> impl ExactSizeIterator<Item = &Seen> {
        self.sides[usize::from(side == Side::SELL)].values()
    }

    fn apply(&mut self, update: &ViewUpdate) {
        let (sells, price) = (update.order_side == Side::SELL, update.order_px.get());
        let priority = update.order_priority.raw();
        let key = (price.map(|price| if sells { price } else { -price }), priority);
        let side = &mut self.sides[usize::from(sells)];
        match update.action {
            ViewAction::CLEAR => *self = Self::default(),
            ViewAction::ADD | ViewAction::REDUCE => {
                let (quantity, is_own) = (update.order_qty.raw(), update.own == Flag::YES);
                side.insert(key, Seen { price, quantity, priority, is_own });
            }
            ViewAction::REMOVE => _ = side.remove(&key),
            ViewAction::WHOLE => self.is_whole = true,
            _ => {}
        }
    }
}

/// The views that the present connection has asked for.
#[derive(Debug, Default)]
pub(super) struct Views(BTreeMap<u32, (u32, View)>);

impl Views {
    /// Notes the request for a view, by its `clMsgSeqNum`.
    pub(super) fn ask(&mut self, instrument: u32, request: u32) {
        self.0.entry(instrument).or_insert((request, View::default()));
    }

    /// Until its request is answered, what comes for a view may be an earlier connection's.
    pub(super) fn get(&self, instrument: u32, oldest_unanswered: Option<u32>) -> Option<&View> {
        let (request, view) = self.0.get(&instrument)?;
        let is_answered = oldest_unanswered.is_none_or(|oldest| oldest > *request);
        (is_answered && view.is_whole).then_some(view)
    }

    pub(super) fn apply(&mut self, update: &ViewUpdate) {
        if let Some((_, view)) = self.0.get_mut(&update.symbol_index.raw()) {
            view.apply(update);
        }
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }
}
