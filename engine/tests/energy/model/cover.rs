//! What things cost, and what orders commit (C1, C3).

use recinto_engine::*;

use super::{Model, Order, Verdict};

const WHOLE: i64 = 10_000;

fn halves_up(numerator: i64, denominator: i64) -> i64 {
    (2 * numerator + denominator) / (2 * denominator)
}

/// The most that equal fills and a remainder can come to, at `each / cent` cents a certificate.
fn dearest_split(each: i64, cent: i64, quantity: i64) -> i64 {
    let cost = |fill: i64| halves_up(each * fill, cent);
    (1..=quantity)
        .map(|fill| quantity / fill * cost(fill) + cost(quantity % fill))
        .max()
        .unwrap_or(0)
}

impl Model {
    fn vat_rate(&self, buyer: usize) -> i64 {
        let has_vat = self.rules.cover.as_ref().unwrap().vat;
        if has_vat { self.accounts[buyer].terms.vat_basis_points.into() } else { 0 }
    }

    /// A trade's value, and the VAT on it.
    pub(super) fn cost(
        &mut self,
        buyer: usize,
        seller: usize,
        price: i64,
        quantity: i64,
    ) -> (i64, i64) {
        let (per, seller) = (i64::from(self.rules.prices.quantity), self.accounts[seller].terms);
        let is_exempt = seller.exempt || seller.holder == Holder::Individual;
        let rate = if is_exempt { 0 } else { self.vat_rate(buyer) };
        let value = halves_up(price * quantity, per);
        let vat = halves_up(value * rate, WHOLE);
        let is_up = value * per > price * quantity || vat * WHOLE > value * rate;
        self.note_if(is_up, "value or VAT rounded up");
        (value, vat)
    }

    fn commitment(&self, buyer: usize, limit: i64, quantity: i64) -> i64 {
        let per = i64::from(self.rules.prices.quantity);
        // No fill's value comes to more than this for each certificate.
        let whole_cents = (limit + per - 1) / per;
        dearest_split(limit, per, quantity)
            + dearest_split(whole_cents * self.vat_rate(buyer), WHOLE, quantity)
    }

    /// An account's orders that need cover.
    pub(super) fn covered(&self, account: usize, side: Side) -> impl Iterator<Item = &Order> {
        let name = self.accounts[account].terms.name;
        self.orders.iter().filter(move |order| {
            !order.parked && order.side == side && self.member(order.access).account_name() == name
        })
    }

    /// What is left of a deposit once its buys, and `more` in each book, are allowed for. Blocked
    /// cash stands behind the buys of its own book first.
    pub(super) fn cash_after(&self, account: usize, more: [i64; 2]) -> i64 {
        let mut needs = more;
        for order in self.covered(account, Side::Buy) {
            needs[order.book] += self.commitment(account, order.limit(), order.left);
        }
        for shortfall in self.shortfalls.iter().filter(|it| it.seller == account) {
            needs[shortfall.book] -= shortfall.blocked;
        }
        self.accounts[account].deposit - needs[0].max(0) - needs[1].max(0)
    }

    pub(crate) fn free_cash(&self, account: usize) -> i64 {
        self.cash_after(account, [0, 0])
    }

    pub(crate) fn free_certificates(&self, account: usize, book: usize) -> i64 {
        let sells = self.covered(account, Side::Sell).filter(|order| order.book == book);
        self.accounts[account].held[book] - sells.map(|order| order.left).sum::<i64>()
    }

    pub(super) fn check_cash(&mut self, account: usize, book: usize, cost: i64) -> Verdict {
        let mut more = [0, 0];
        more[book] = cost;
        let left = self.cash_after(account, more);
        if left < 0 {
            self.missing = Some(Detail::Cash(Money(-left)));
            return Err(Refusal::NoCash);
        }
        Ok(())
    }

    pub(super) fn check_certificates(
        &mut self,
        account: usize,
        book: usize,
        quantity: i64,
    ) -> Verdict {
        let missing = quantity - self.free_certificates(account, book);
        if missing > 0 {
            self.missing = Some(Detail::Certificates(Quantity(missing as u64)));
            return Err(Refusal::NoCertificates);
        }
        Ok(())
    }

    /// Whether an order is covered, once any earlier version of it is set aside.
    pub(super) fn check_cover(&mut self, order: &Order) -> Verdict {
        let Some(account) = self.account_of(order.access) else { return Ok(()) };
        let earlier = self.live(order.id);
        self.remove(order.id);
        let verdict = match (order.side, order.price) {
            (Side::Sell, _) => self.check_certificates(account, order.book, order.left),
            (Side::Buy, Some(limit)) => {
                self.check_cash(account, order.book, self.commitment(account, limit, order.left))
            }
            (Side::Buy, None) => self.check_market_buy(account, order),
        };
        self.orders.extend(earlier);
        self.note_if(verdict.is_err() && earlier.is_some(), "change without cover");
        verdict
    }

    fn check_market_buy(&mut self, account: usize, order: &Order) -> Verdict {
        let (sweep, mut total) = (self.sweep(order), 0);
        for &(offer, quantity) in &sweep.fills {
            let seller = self.account_of(offer.access).unwrap();
            let (value, vat) = self.cost(account, seller, offer.limit(), quantity);
            total += value + vat;
        }
        if let Some((last, _)) = sweep.fills.last()
            && !sweep.meets_own
            && !order.validity.is_immediate()
        {
            total += self.commitment(account, last.limit(), sweep.left);
        }
        let verdict = self.check_cash(account, order.book, total);
        self.note_if(verdict.is_err(), "market buy without cover");
        verdict
    }
}
