//! The trading rules: what a member's command does to one market.

mod amend;
mod checks;
mod continuous;
mod cross;
mod desk;
mod entry;
mod guards;
mod lane;
mod ownership;
mod parking;
mod preview;
mod shelves;
mod views;
mod waiting;
mod warnings;

pub(crate) use desk::Desk;
pub(crate) use lane::Lane;
pub(crate) use warnings::Warnings;

use crate::{
    CancelReason, Event, EventSink, Fill, Market, Money, Payment, Price, Quantity, Side, Trade,
    TradeId, TradeKind,
};

/// One market, borrowed with all that is needed to trade in it.
pub(crate) struct Matcher<'a, S> {
    pub(crate) desk: &'a mut Desk,
    pub(crate) market: &'a mut Market,
    pub(crate) events: &'a mut S,
}

impl<S> Matcher<'_, S> {
    /// A copy for a call that is not inlined, so that the hot path's own can stay in registers.
    #[inline(always)]
    pub(crate) fn aside(&mut self) -> Matcher<'_, S> {
        Matcher { desk: self.desk, market: self.market, events: self.events }
    }
}

impl<S: EventSink> Matcher<'_, S> {
    /// A trade between a buyer and a seller, which has no number yet.
    #[inline]
    pub(crate) fn draft(
        &self,
        kind: TradeKind,
        price: Price,
        quantity: Quantity,
        [buy, sell]: [Fill; 2],
    ) -> Trade {
        let (instrument, first) =
            (self.market.instrument.index, kind.forms_price() && !self.market.references.traded);
        Trade {
            instrument,
            id: TradeId(0),
            price,
            quantity,
            kind,
            aggressor: None,
            first,
            by_operator: false,
            payment: Payment::Direct,
            vat: Money::ZERO,
            buy,
            sell,
        }
    }

    /// Makes a trade. The book is the caller's to update.
    #[inline(always)]
    pub(crate) fn print(&mut self, trade: Trade) -> TradeId {
        let mut trade = self.assess(trade);
        if trade.kind.forms_price() && !trade.by_operator {
            (self.market.references.last, self.market.references.traded) = (trade.price, true);
        }
        trade.id = self.market.tape.record(trade, self.desk.now);
        self.move_positions(&trade, 1);
        self.events.emit(Event::Trade(trade));
        if let Some(accounts) = trade.accounts() {
            self.pay(&trade, accounts);
        }
        trade.id
    }

    /// Adds a trade to its firms' positions or, with a `sign` of -1, takes it back out.
    #[inline(always)]
    pub(crate) fn move_positions(&mut self, trade: &Trade, sign: i128) {
        for (side, sign) in [(Side::Buy, sign), (Side::Sell, -sign)] {
            let (firm, positions) = (
                self.desk.members.firm_behind(trade.fill(side).access).index(),
                &mut self.market.positions,
            );
            if firm >= positions.len() {
                positions.resize(firm + 1, 0);
            }
            positions[firm] = positions[firm].wrapping_add(sign * i128::from(trade.quantity.0));
        }
    }

    /// Follows up a command that changed the book without trading.
    #[inline(always)]
    fn settle(&mut self) {
        if self.market.status.phase.is_call() {
            std::hint::cold_path();
            self.aside().settle_fully();
        }
    }

    /// Lets in whatever may now enter, and publishes the prices that have moved.
    #[inline(never)]
    pub(crate) fn settle_fully(&mut self) {
        if std::mem::take(&mut self.market.references.range_has_moved) {
            let range = self.market.references.collar;
            self.kill_where(CancelReason::OutsideRange, |order, _| {
                !order.parked && order.price.is_some_and(|limit| !range.contains(limit))
            });
        }
        self.admit_waiting();
        if self.market.references.range_has_moved {
            return self.settle_fully();
        }
        let market = &mut *self.market;
        let (index, in_call) = (market.instrument.index, market.status.phase.is_call());
        let bands = market.references.bands(&market.instrument.ticks);
        if std::mem::replace(&mut market.bands, bands) != bands {
            self.events.emit(Event::Bands(index, bands));
        }
        let indicative = if in_call { market.clearing() } else { None };
        if std::mem::replace(&mut market.indicative, indicative) != indicative {
            self.events.emit(Event::Indicative(index, indicative));
        }
    }
}
