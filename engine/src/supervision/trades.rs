//! Mending erroneous trades. No order comes back to life, and no stop is triggered.

use crate::matching::Matcher;
use crate::prices::Print;
use crate::refusal::require;
use crate::{
    Correction, Event, EventSink, Fill, Payment, Quantity, Refusal, Side, Trade, TradeId, TradeKind,
};

impl<S: EventSink> Matcher<'_, S> {
    pub(super) fn correct(&mut self, id: TradeId, correction: Correction) -> Result<(), Refusal> {
        let Print { trade, offset, .. } = self.mendable(id)?;
        let makes_no_trade = matches!(correction, Correction::Cancel | Correction::Cash(..));
        require(trade.payment != Payment::Locked || makes_no_trade, Refusal::TradeNotCleared)?;
        // The new trade says what is left of each order now, not what was left then.
        let [buy, sell] = [trade.buy, trade.sell].map(|fill| {
            let live =
                self.market.book.find_any(fill.order).map(|slot| self.market.book.order(slot));
            Fill { remaining: live.map_or(Quantity::ZERO, |order| order.remaining), ..fill }
        });
        let again = Trade { buy, sell, by_operator: true, ..trade };
        let adjustment =
            Trade { kind: TradeKind::Adjustment, aggressor: None, first: false, ..again };
        match correction {
            Correction::Cancel => return self.cancel_trade(id),
            Correction::Price(price) => {
                self.check_price(price)?;
                require(self.market.references.collar.contains(price), Refusal::OutsideCollar)?;
                self.check_mending(Some(&trade), Some(Trade { price, ..again }))?;
                self.bust(id)?;
                self.print(Trade { price, ..again });
                self.market.tape.substitute(id);
                self.recount(&trade);
            }
            Correction::Offset(quantity) => {
                let quantity = quantity.unwrap_or(trade.quantity - offset);
                self.check_quantity(quantity)?;
                require(offset + quantity <= trade.quantity, Refusal::QuantityTooLarge)?;
                let opposite = Trade { quantity, buy: sell, sell: buy, ..adjustment };
                self.check_mending(None, Some(opposite))?;
                self.market.tape.offset(id, quantity);
                self.print(opposite);
            }
            Correction::Transfer(side, access) => {
                let (firm, account) =
                    (self.desk.members.sender(access)?.firm, self.desk.ledger.of(access));
                let holder = self.desk.members.firm_behind(trade.fill(side).access);
                require(firm == holder || !self.keeps_apart(firm, holder), Refusal::Unacceptable)?;
                let (order, client_id, remaining, by_algorithm) = Default::default();
                let (from, to) = (
                    *again.fill(side),
                    Fill { order, client_id, access, remaining, by_algorithm, account },
                );
                let (buy, sell) = if side == Side::Buy { (to, from) } else { (from, to) };
                self.check_mending(None, Some(Trade { buy, sell, ..adjustment }))?;
                self.print(Trade { buy, sell, ..adjustment });
            }
            Correction::Cash(_, amount) => {
                require(amount.units() > 0 && amount.is_in_range(), Refusal::PriceOutOfRange)?;
            }
        }
        Ok(())
    }

    pub(crate) fn cancel_trade(&mut self, id: TradeId) -> Result<(), Refusal> {
        self.check_mending(Some(&self.mendable(id)?.trade), None)?;
        let trade = self.bust(id)?;
        self.recount(&trade);
        Ok(())
    }

    fn mendable(&self, id: TradeId) -> Result<Print, Refusal> {
        let print = *self.market.tape.get(id).ok_or(Refusal::UnknownTrade)?;
        require(!print.is_suspended, Refusal::TradeNotCleared).map(|()| print)
    }

    fn bust(&mut self, id: TradeId) -> Result<Trade, Refusal> {
        let Print { trade, time, .. } = self.mendable(id)?;
        self.market.tape.cancel(id);
        self.move_positions(&trade, -1);
        self.events.emit(Event::Busted(trade, time));
        self.repay(&trade);
        Ok(trade)
    }

    /// Brings the day's prices into line with the trades that now stand.
    fn recount(&mut self, gone: &Trade) {
        let (totals, references) = (self.market.tape.totals(), &mut self.market.references);
        self.events.emit(Event::Corrected(gone.instrument, totals.figures));
        // A period's ranges hold until it ends, whatever becomes of the trade that set them.
        let has_ranges = references.has_ranges();
        if gone.kind.forms_price() && references.last == gone.price {
            let untraded = if has_ranges { references.fixed() } else { references.previous_close };
            references.last = totals.last.unwrap_or(untraded);
        }
        references.traded = totals.last.is_some();
        let sets_price = |trade: &Trade| trade.kind.forms_price() && trade.price == gone.price;
        if !has_ranges
            && sets_price(gone)
            && references.fixed() == gone.price
            && !self.market.tape.standing().any(sets_price)
        {
            references.set_static(
                totals.latest_auction.or(totals.figures.open).unwrap_or(references.previous_close),
            );
        }
        if self.market.closing_price.is_some() {
            self.fix_closing_price();
        }
        if self.market.session.closed {
            self.summarise();
        }
        self.settle_fully();
    }
}
