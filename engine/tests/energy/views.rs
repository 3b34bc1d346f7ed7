//! The books that members are shown, rebuilt from events as a member would rebuild them.

use recinto_engine::*;

use crate::model::Model;
use crate::setting::instrument_id;

/// Each quote with who is shown it, and whether it is that firm's own.
#[derive(Default)]
pub(crate) struct Views(Vec<(AccessId, Quote, bool)>);

impl Views {
    pub(crate) fn check(&mut self, model: &Model, events: &[Event]) {
        for event in events {
            if let Event::Viewed(access, view) = *event {
                self.follow(access, view);
            }
        }
        for (access, ..) in &self.0 {
            assert!(model.viewers.iter().any(|it| it.0 == *access), "{access:?} did not ask");
        }
        for &(access, book) in &model.viewers {
            for side in Side::BOTH {
                let queue = model.queue(book, side);
                let expected: Vec<_> = queue
                    .iter()
                    .filter(|order| !model.avoid_each_other(access, order.access))
                    .map(|order| (order.price, order.left, model.same_firm(access, order.access)))
                    .collect();
                assert_eq!(self.shown(access, book, side), expected, "what {access:?} sees");
            }
        }
    }

    fn follow(&mut self, access: AccessId, view: View) {
        let place = |old: Quote| {
            let is_it = |it: &(AccessId, Quote, bool)| {
                (it.0, it.1.instrument, it.1.priority) == (access, old.instrument, old.priority)
            };
            self.0.iter().position(is_it).expect("news of an order that was never shown")
        };
        match view {
            View::Cleared(instrument) => {
                self.0.retain(|(viewer, quote, _)| {
                    (*viewer, quote.instrument) != (access, instrument)
                });
            }
            View::Change { change: BookChange::Added { quote, .. }, is_own } => {
                self.0.push((access, quote, is_own));
            }
            View::Change { change: BookChange::Reduced { quote, .. }, is_own } => {
                let place = place(quote);
                self.0[place] = (access, quote, is_own);
            }
            View::Change { change: BookChange::Removed(quote), .. } => {
                let place = place(quote);
                self.0.remove(place);
            }
            View::Whole(_) => {}
        }
    }

    fn shown(&self, access: AccessId, book: usize, side: Side) -> Vec<(Option<i64>, i64, bool)> {
        let wanted = (access, instrument_id(book), side);
        let mut shown: Vec<_> = self
            .0
            .iter()
            .filter(|(to, quote, _)| (*to, quote.instrument, quote.side) == wanted)
            .collect();
        let sign = if side == Side::Buy { -1 } else { 1 };
        shown
            .sort_by_key(|(_, quote, _)| (quote.price.map(|it| it.units() * sign), quote.priority));
        let line = |&(_, quote, is_own): &(AccessId, Quote, bool)| {
            (quote.price.map(Price::units), quote.quantity.0 as i64, is_own)
        };
        shown.into_iter().map(line).collect()
    }
}
