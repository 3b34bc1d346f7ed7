//! A trade, with the terms that were in force when it was made.

use recinto_engine::{
    AccessId, ClearingHouse, ClientOrderId, Code, Date, Fill, FirmId, InstrumentId, Member,
    OrderId, Price, Quantity, Side, Timestamp, Trade, TradeId,
};
use serde::{Deserialize, Serialize};

use crate::report::run::Step;

#[derive(Serialize, Deserialize)]
pub(super) struct Deal {
    pub(super) sequence: u64,
    pub(super) time: Timestamp,
    pub(super) instrument: InstrumentId,
    pub(super) symbol: String,
    pub(super) isin: Option<Code<12>>,
    /// A cash adjustment has none.
    pub(super) id: Option<TradeId>,
    pub(super) kind: String,
    /// The trade that it is a remedy for.
    pub(super) amends: Option<TradeId>,
    pub(super) price: Price,
    pub(super) quantity: Quantity,
    /// For a cash adjustment, what the buyer pays the seller, in units of price.
    pub(super) payment: Option<i64>,
    pub(super) currency: Code<3>,
    pub(super) aggressor: Option<Side>,
    pub(super) buyer: Party,
    pub(super) seller: Party,
    pub(super) clearing_house: Option<ClearingHouse>,
    pub(super) settlement_days: u8,
    pub(super) settles: Option<Date>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Party {
    pub(super) firm: FirmId,
    pub(super) access: AccessId,
    pub(super) clearer: FirmId,
    /// Whoever takes over a position had no order.
    pub(super) order: Option<OrderId>,
    pub(super) client_id: ClientOrderId,
}

/// What ended a trade that no longer stands.
pub(super) struct Fate {
    pub(super) time: Timestamp,
    pub(super) by: Option<String>,
    /// The same trade at its corrected price.
    pub(super) replaced_by: Option<TradeId>,
}

impl Deal {
    /// There is none only if the engine does not know its own trade's instrument or members.
    pub(super) fn of(trade: &Trade, time: Timestamp, step: &Step) -> Option<Self> {
        let engine = step.engine;
        let rulebook = engine.rulebook()?;
        let instrument = engine.ever_listed(trade.instrument)?.instrument();
        let buyer = engine.ever_admitted(trade.buy.access)?;
        let seller = engine.ever_admitted(trade.sell.access)?;
        let preferences = [buyer.clearing_house, seller.clearing_house];
        Some(Self {
            sequence: step.sequence,
            time,
            instrument: trade.instrument,
            symbol: instrument.symbol.clone(),
            isin: instrument.isin,
            id: Some(trade.id),
            kind: trade.kind.to_string(),
            amends: None,
            price: trade.price,
            quantity: trade.quantity,
            payment: None,
            currency: rulebook.currency,
            aggressor: trade.aggressor,
            buyer: Party::of(&trade.buy, buyer),
            seller: Party::of(&trade.sell, seller),
            clearing_house: rulebook.settlement.clearing_house(preferences),
            settlement_days: instrument.settlement_days.unwrap_or(rulebook.settlement.days),
            settles: None,
        })
    }

    /// What the buyer pays the seller, in units of price.
    pub(super) fn value(&self) -> i128 {
        self.payment.map_or(self.price.times(self.quantity), i128::from)
    }
}

impl Party {
    fn of(fill: &Fill, member: &Member) -> Self {
        Self {
            firm: member.firm,
            access: member.access,
            clearer: member.clearer.unwrap_or(member.firm),
            order: Some(fill.order).filter(|&order| order != OrderId::default()),
            client_id: fill.client_id,
        }
    }
}
