//! Events, in a form that the model can build and the engine's can be turned into.

use recinto_engine::*;

use super::entry::Entry;

/// Something that happened in one instrument.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    Accepted(Entry),
    Modified(Entry),
    Activated(Entry, Activation),
    Cancelled(Entry, CancelReason),
    Trade {
        id: TradeId,
        price: Price,
        quantity: u64,
        kind: TradeKind,
        aggressor: Option<Side>,
        buyer: Part,
        seller: Part,
    },
    /// An order from the day before, or none for one that waits out of sight: those come in no
    /// stated order.
    Carried(Option<Entry>),
    Restated,
    Uncrossing(Option<Auction>),
    ClosingPrice(Price, ClosingSource),
    Summary {
        closing_price: Price,
        official_price: Option<Price>,
        volume: u64,
        trades: u64,
    },
}

impl Outcome {
    /// An event's instrument and counterpart, unless it is a refusal or only publishes state.
    pub(super) fn of(event: &Event) -> Option<(InstrumentId, Self)> {
        Some(match *event {
            Event::Accepted(order) => (order.instrument, Self::Accepted(order.into())),
            Event::Modified(order) => (order.instrument, Self::Modified(order.into())),
            Event::Activated(order, why) => (order.instrument, Self::Activated(order.into(), why)),
            Event::Cancelled(order, why) => (order.instrument, Self::Cancelled(order.into(), why)),
            Event::Trade(Trade {
                instrument,
                id,
                price,
                quantity,
                kind,
                aggressor,
                buy,
                sell,
                ..
            }) => {
                let (quantity, buyer, seller) = (quantity.0, buy.into(), sell.into());
                (instrument, Self::Trade { id, price, quantity, kind, aggressor, buyer, seller })
            }
            Event::Carried { order, public } => {
                (order.instrument, Self::Carried(public.then(|| order.into())))
            }
            Event::Restated(instrument) => (instrument, Self::Restated),
            Event::Uncrossing(instrument, _, clearing) => {
                (instrument, Self::Uncrossing(clearing.map(Auction::from)))
            }
            Event::ClosingPrice(instrument, price, source) => {
                (instrument, Self::ClosingPrice(price, source))
            }
            Event::Summary(Summary {
                instrument,
                closing_price,
                average_price,
                volume,
                trades,
                ..
            }) => {
                let (official_price, volume) = (average_price, volume.0);
                (instrument, Self::Summary { closing_price, official_price, volume, trades })
            }
            Event::Rejected { .. }
            | Event::Book(_)
            | Event::Clock(_)
            | Event::Status(_)
            | Event::Indicative(..)
            | Event::Bands(..)
            | Event::DayBegan(..) => return None,
            other => panic!("the model did not expect {other:?}"),
        })
    }
}

/// One order's part in a trade.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Part {
    id: OrderId,
    client_id: ClientOrderId,
    access: AccessId,
    remaining: u64,
}

impl From<&Entry> for Part {
    fn from(order: &Entry) -> Self {
        let Entry { id, client_id, access, .. } = *order;
        Self { id, client_id, access, remaining: order.remaining() }
    }
}

impl From<Fill> for Part {
    fn from(Fill { order, client_id, access, remaining, .. }: Fill) -> Self {
        Self { id: order, client_id, access, remaining: remaining.0 }
    }
}

/// What an auction does, or would do, at one price.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Auction {
    pub(super) price: Price,
    pub(super) volume: u64,
    pub(super) imbalance: u64,
    pub(super) surplus: Option<Side>,
}

impl From<Clearing> for Auction {
    fn from(Clearing { price, quantity, imbalance, surplus, .. }: Clearing) -> Self {
        Self { price, volume: quantity.0, imbalance: imbalance.0, surplus }
    }
}
