//! A trade, with the terms that were in force when it was made.

use recinto_engine::{
    AccessId, AccountName, ClearingHouse, ClientOrderId, Code, Date, Engine, Fill, FirmId,
    InstrumentId, Member, Money, OrderId, Payment, Price, Quantity, Side, Timestamp, Trade,
    TradeId, TradeKind,
};
use serde::{Deserialize, Serialize};

use crate::report::run::Step;
use crate::report::value::Value;

#[derive(Serialize, Deserialize)]
pub(super) struct Deal {
    pub(super) sequence: u64,
    pub(super) time: Timestamp,
    pub(super) instrument: InstrumentId,
    pub(super) symbol: String,
    pub(super) isin: Option<Code<12>>,
    /// A cash adjustment has none.
    pub(super) id: Option<TradeId>,
    /// In the report's words, which tell the operator's remedies apart.
    pub(super) kind: String,
    pub(super) origin: TradeKind,
    /// The trade that it is a remedy for.
    pub(super) amends: Option<TradeId>,
    pub(super) price: Price,
    pub(super) quantity: Quantity,
    /// What the buyer pays the seller, before VAT.
    pub(super) value: Value,
    /// The venue knows it only where orders need cover.
    pub(super) vat: Option<Money>,
    pub(super) vat_basis_points: u16,
    pub(super) payment: Payment,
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
    pub(super) account: Option<AccountName>,
    pub(super) clearer: FirmId,
    /// Whoever takes over a position had no order.
    pub(super) order: Option<OrderId>,
    pub(super) client_id: ClientOrderId,
}

/// What ended a trade that no longer stands.
pub(super) struct Fate {
    pub(super) time: Timestamp,
    pub(super) by: Option<String>,
    pub(super) replaced_by: Option<Replacement>,
}

/// The same trade at its corrected price.
#[derive(Clone, Copy)]
pub(super) struct Replacement {
    pub(super) id: TradeId,
    pub(super) price: Price,
    pub(super) value: Value,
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
        let rate = engine.vat_basis_points(trade);
        let is_cleared = trade.payment != Payment::Outside;
        Some(Self {
            sequence: step.sequence,
            time,
            instrument: trade.instrument,
            symbol: instrument.symbol.clone(),
            isin: instrument.isin,
            id: Some(trade.id),
            kind: trade.kind.to_string(),
            origin: trade.kind,
            amends: None,
            price: trade.price,
            quantity: trade.quantity,
            value: Value::of(rulebook, trade.price, trade.quantity),
            vat: rate.map(|_| trade.vat),
            vat_basis_points: rate.unwrap_or(0),
            payment: trade.payment,
            currency: rulebook.currency,
            aggressor: trade.aggressor,
            buyer: Party::of(&trade.buy, buyer, engine),
            seller: Party::of(&trade.sell, seller, engine),
            clearing_house: rulebook.settlement.clearing_house(preferences).filter(|_| is_cleared),
            settlement_days: instrument.settlement_days.unwrap_or(rulebook.settlement.days),
            settles: None,
        })
    }

    pub(super) fn is_declared(&self) -> bool {
        self.origin == TradeKind::Declared
    }
}

impl Party {
    fn of(fill: &Fill, member: &Member, engine: &Engine) -> Self {
        let account = fill.account.and_then(|id| engine.account_by_id(id));
        Self {
            firm: member.firm,
            access: member.access,
            account: account.map(|account| account.terms().name),
            clearer: member.clearer.unwrap_or(member.firm),
            order: Some(fill.order).filter(|&order| order != OrderId::default()),
            client_id: fill.client_id,
        }
    }
}
