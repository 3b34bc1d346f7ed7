//! News of accounts as objects, which the operator's answers and the tools' lines share.

use recinto_engine::{Date, Engine, Event, InstrumentId};
use serde_json::{Value, json};

use super::Dialect;

impl Dialect {
    /// An event about an account as an object with an `event`, unless it is about something else.
    pub fn account_news(&self, event: &Event, engine: &Engine) -> Option<Value> {
        let symbol =
            |index: InstrumentId| engine.ever_listed(index).map(|it| &it.instrument().symbol);
        let date = |date: Option<Date>| date.map(|date| self.date(date));
        Some(match *event {
            Event::Funds(it) => {
                let (refund, amount) = it.refund.parts();
                json!({
                    "event": "funds", "account": it.account, "deposit": it.deposit.to_string(),
                    "committed": it.committed.to_string(), "available": it.available.to_string(),
                    "locked": it.locked.to_string(), "blocked": it.blocked.to_string(),
                    "refund": refund, "refund_amount": amount.map(|it| it.to_string()),
                })
            }
            Event::Holding(account, index, it) => json!({
                "event": "holding", "symbol": symbol(index), "account": account, "held": it.held,
                "committed": it.committed, "available": it.available(), "locked": it.locked,
            }),
            Event::Posted(it) => json!({
                "event": "posted", "symbol": it.certificates.and_then(|(index, _)| symbol(index)),
                "account": it.account, "kind": it.kind.to_string(),
                "cash": it.certificates.is_none().then(|| it.cash.to_string()),
                "quantity": it.certificates.map(|(_, quantity)| quantity),
            }),
            Event::TopUp(it, state) => json!({
                "event": "top_up", "number": it.id, "account": it.account,
                "amount": it.amount.to_string(), "state": state.to_string(),
            }),
            Event::Invoice(it, state) => json!({
                "event": "invoice", "symbol": symbol(it.instrument), "number": it.id,
                "state": state.to_string(), "date": self.date(it.date), "trade": it.trade,
                "buyer": it.buyer, "seller": it.seller, "quantity": it.quantity,
                "amount": it.amount.to_string(), "buyer_confirmed": date(it.buyer_confirmed),
                "seller_confirmed": date(it.seller_confirmed), "documented": date(it.documented),
            }),
            Event::Shortfall(it, state) => json!({
                "event": "shortfall", "symbol": symbol(it.instrument), "state": state.to_string(),
                "date": self.date(it.date), "trade": it.trade, "buyer": it.buyer, "seller": it.seller,
                "missing": it.missing, "blocked": it.blocked.to_string(), "overdue": it.is_overdue,
            }),
            Event::Avoids(firm, other, is_listed) => {
                json!({ "event": if is_listed { "avoids" } else { "accepts" }, "firm": firm, "other": other })
            }
            _ => return None,
        })
    }
}
