//! Events as lines of text.
//!
//! | Line | Meaning |
//! |---|---|
//! | `accepted b1 5@10.01` | The first new order, a buy of 5 at 10.01, is accepted |
//! | `modified s2 3@market filled 4` | The second, a market sell, has 3 left of a total of 7 |
//! | `cancelled b1 5@10 ioc by 3 on 2: Requested` | Validity, access and instrument, if unusual |
//! | `rejected #3: OffTick` | A refusal, with the number that a new order used up |
//! | `trade 5@10.01 b1/s2` | A trade, with its buyer and seller |
//! | `+ b1 5@10` | The public book gains an order |
//! | `+ b1 5@10 again` | It gains one that the same command removed, under a new priority |
//! | `~ b1 3@10` | An order in it shrinks to 3 and keeps its place |
//! | `- b1 3@10` | It loses an order |
//! | `day begins from 10` | An instrument's day begins, from this previous close |
//! | `phase continuous` | Its phase changes |

use std::collections::HashMap;

use recinto_engine::*;

use super::{ACME, ALPHA, DECIMALS};

/// Remembers which order had each priority, so that public events can be given private names.
#[derive(Default)]
pub(super) struct Notation {
    ids: HashMap<(InstrumentId, Priority), OrderId>,
}

impl Notation {
    /// Takes the events of one command.
    pub(super) fn observe(&mut self, events: &[Event]) {
        for event in events {
            if let Event::Accepted(order) | Event::Modified(order) | Event::Activated(order, _) =
                event
            {
                self.ids.insert((order.instrument, order.priority), order.id);
            }
        }
    }

    pub(super) fn event(&self, event: Event) -> String {
        match event {
            Event::Accepted(it) => format!("accepted {}", order(it)),
            Event::Modified(it) => format!("modified {}", order(it)),
            Event::Cancelled(it, reason) => format!("cancelled {}: {reason:?}", order(it)),
            Event::Rejected { reason, order: None, .. } => format!("rejected: {reason:?}"),
            Event::Rejected { reason, order: Some(id), .. } => {
                format!("rejected #{}: {reason:?}", number(id))
            }
            Event::Trade(it) => trade(it),
            Event::Book(change) => self.change(change),
            Event::DayBegan(instrument, close) => words([
                Some(format!("day begins from {}", close.to_decimal(DECIMALS))),
                listing(instrument),
            ]),
            Event::Status(it) => {
                words([Some(format!("phase {}", it.phase)), listing(it.instrument)])
            }
            Event::Carried { order: it, .. } => format!("carried {}", order(it)),
            Event::Restated(instrument) => words([Some("restated".into()), listing(instrument)]),
            other => panic!("{other:?} has no notation yet"),
        }
    }

    fn change(&self, change: BookChange) -> String {
        let (sign, quote, again) = match change {
            BookChange::Added { quote, replaces } => ('+', quote, replaces.is_some()),
            BookChange::Reduced { quote, .. } => ('~', quote, false),
            BookChange::Removed(quote) => ('-', quote, false),
        };
        let name = name(quote.side, self.ids[&(quote.instrument, quote.priority)]);
        words([
            Some(format!("{sign} {name} {}", terms(quote.quantity, quote.price))),
            again.then(|| "again".to_owned()),
            listing(quote.instrument),
        ])
    }
}

pub(super) fn order(order: Order) -> String {
    words([
        Some(name(order.side, order.id)),
        Some(terms(order.remaining, order.price)),
        (order.validity != Validity::Day).then(|| order.validity.to_string()),
        (!order.filled().is_zero()).then(|| format!("filled {}", order.filled())),
        (order.access != ALPHA).then(|| format!("by {}", order.access)),
        listing(order.instrument),
    ])
}

fn trade(trade: Trade) -> String {
    let [buyer, seller] = Side::BOTH.map(|side| name(side, trade.fill(side).order));
    let terms = terms(trade.quantity, Some(trade.price));
    words([Some(format!("trade {terms} {buyer}/{seller}")), listing(trade.instrument)])
}

fn name(side: Side, id: OrderId) -> String {
    match side {
        Side::Buy => format!("b{}", number(id)),
        Side::Sell => format!("s{}", number(id)),
    }
}

fn number(id: OrderId) -> u64 {
    id.0 >> 16
}

fn terms(quantity: Quantity, price: Option<Price>) -> String {
    match price {
        Some(price) => format!("{quantity}@{}", price.to_decimal(DECIMALS)),
        None => format!("{quantity}@market"),
    }
}

fn listing(instrument: InstrumentId) -> Option<String> {
    (instrument != ACME).then(|| format!("on {instrument}"))
}

fn words(words: impl IntoIterator<Item = Option<String>>) -> String {
    words.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
