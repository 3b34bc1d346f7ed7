//! A book that is not public, as one member may see it.

use recinto_codec::Message;
use recinto_codec::own::{ViewAction, ViewUpdate};
use recinto_engine::{AccessId, BookChange, View};

use super::Replies;
use crate::request::vocabulary::{wire_flag, wire_price, wire_side};

impl Replies<'_> {
    pub(super) fn view(&mut self, viewer: AccessId, view: &View) {
        let (action, instrument, order) = match *view {
            View::Cleared(instrument) => (ViewAction::CLEAR, instrument, None),
            View::Whole(instrument) => (ViewAction::WHOLE, instrument, None),
            View::Change { change, is_own } => {
                let (action, quote) = match change {
                    BookChange::Added { quote, .. } => (ViewAction::ADD, quote),
                    BookChange::Reduced { quote, .. } => (ViewAction::REDUCE, quote),
                    BookChange::Removed(quote) => (ViewAction::REMOVE, quote),
                };
                (action, quote.instrument, Some((quote, is_own)))
            }
        };
        let terms = order.map_or_else(ViewUpdate::default, |(quote, is_own)| ViewUpdate {
            order_side: wire_side(quote.side),
            order_px: wire_price(quote.price),
            order_priority: quote.priority.0.into(),
            order_qty: quote.quantity.0.into(),
            own: wire_flag(is_own),
            ..ViewUpdate::default()
        });
        tell!(self, viewer, ViewUpdate { symbol_index: instrument.0.into(), action, ..terms });
    }
}
