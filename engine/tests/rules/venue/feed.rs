//! The books as a subscriber would rebuild them, from [`Event::Book`] alone.

use std::collections::BTreeMap;

use recinto_engine::*;

#[derive(Default)]
pub(super) struct Feed {
    books: BTreeMap<InstrumentId, BTreeMap<Priority, Quote>>,
}

impl Feed {
    /// Takes the events of one command.
    pub(super) fn observe(&mut self, events: &[Event]) {
        let mut removed = Vec::new();
        for event in events {
            let Event::Book(change) = *event else { continue };
            match change {
                BookChange::Added { quote, replaces } => {
                    assert!(replaces.is_none_or(|old| removed.contains(&old)), "{change:?}");
                    assert_eq!(self.book(quote).insert(quote.priority, quote), None);
                }
                BookChange::Reduced { quote, by } => {
                    assert!(!by.is_zero(), "{change:?}");
                    let mut before = quote;
                    before.quantity += by;
                    assert_eq!(self.book(quote).insert(quote.priority, quote), Some(before));
                }
                BookChange::Removed(quote) => {
                    assert_eq!(self.book(quote).remove(&quote.priority), Some(quote));
                    removed.push(quote.priority);
                }
            }
        }
    }

    #[track_caller]
    pub(super) fn audit(&self, market: &Market) {
        for side in Side::BOTH {
            let rebuilt = self.queue(market.instrument().index, side);
            let actual: Vec<Quote> = market.orders(side).map(|order| order.quote()).collect();
            assert_eq!(rebuilt, actual, "the feed does not rebuild the {side} side");
            assert_eq!(market.best_limit(side), rebuilt.iter().find_map(|quote| quote.price));
        }
    }

    fn book(&mut self, quote: Quote) -> &mut BTreeMap<Priority, Quote> {
        self.books.entry(quote.instrument).or_default()
    }

    fn queue(&self, instrument: InstrumentId, side: Side) -> Vec<Quote> {
        let quotes = self.books.get(&instrument).into_iter().flat_map(BTreeMap::values);
        let mut queue: Vec<Quote> = quotes.filter(|quote| quote.side == side).copied().collect();
        let sign = if side == Side::Buy { -1 } else { 1 };
        queue.sort_by_key(|quote| (quote.price.map(|price| sign * price.units()), quote.priority));
        queue
    }
}
