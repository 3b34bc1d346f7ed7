//! The ledger checks itself against the books.

use super::Money;
use super::money::WHOLE;
use crate::{Engine, Quantity, Side};

impl Engine {
    /// Checks that no cash has been made or lost, that each commitment is what the orders add up to,
    /// and that every order is covered. It names the first thing that is wrong.
    pub fn audit_cover(&self) -> Result<(), &'static str> {
        let ensure = |holds: bool, fault| holds.then_some(()).ok_or(fault);
        let ledger = &self.desk.ledger;
        let mut bids = vec![Money::ZERO; ledger.accounts.len()];
        for market in &self.markets {
            ensure(market.holdings.len() <= bids.len(), "a holding has no account")?;
            let mut offers = vec![Quantity::ZERO; market.holdings.len()];
            let orders = market.book.all().map(|slot| market.book.order(slot));
            for (id, order) in
                orders.filter(|it| !it.parked).filter_map(|it| Some((it.account?, it)))
            {
                match order.side {
                    Side::Buy => bids[id.index()] += ledger.committed_by(id, &order),
                    Side::Sell => offers[id.index()] += order.remaining,
                }
            }
            for (id, (holding, offered)) in ledger.ids().zip(market.holdings.iter().zip(offers)) {
                ensure(holding.committed == offered, "committed certificates have drifted")?;
                ensure(offered <= holding.held, "a sell is not covered")?;
                ensure(holding.held.0.cast_signed() >= 0, "a holding is below zero")?;
                let bought = (market.instrument.index, ledger[id].terms.name);
                let locked = self.invoices().filter(|it| (it.instrument, it.buyer) == bought);
                let locked = locked.fold(0_u64, |sum, it| sum.saturating_add(it.quantity.0));
                ensure(holding.locked.0 == locked, "locked certificates have no invoice")?;
            }
        }
        let mut cash = Money::ZERO;
        for (account, bid) in ledger.accounts.iter().zip(bids) {
            let funds = account.funds();
            ensure(u64::from(account.terms.vat_basis_points) <= WHOLE, "VAT is above 100%")?;
            ensure(funds.committed == bid, "committed cash has drifted")?;
            let least = funds.deposit.min(funds.available).min(funds.locked).min(funds.blocked);
            ensure(least >= Money::ZERO, "an account is overdrawn, or a buy is not covered")?;
            cash += funds.deposit + funds.locked + funds.blocked;
        }
        ensure(cash == ledger.cash, "cash has been made or lost")
    }
}
