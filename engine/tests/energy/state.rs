//! Where a venue stands, as read from the engine or from the model.

use recinto_engine::*;

use crate::model::{self, Model};

/// One line of a venue's state.
#[derive(Debug, PartialEq)]
pub(crate) enum Fact {
    Book { phase: Phase, last: i64 },
    Order { id: u64, access: u32, price: Option<i64>, left: i64, public: bool, parked: bool },
    Cash { of: AccountName, deposit: i64, available: i64, locked: i64, blocked: i64, owes: i64 },
    Certificates { of: AccountName, held: i64, offered: i64, locked: i64 },
}

/// Orders that wait are listed by time, except those that are parked and so have none.
fn turn(is_parked: bool, id: u64, priority: u64) -> (bool, u64) {
    (is_parked, if is_parked { id } else { priority })
}

pub(crate) fn of_engine(engine: &Engine) -> Vec<Fact> {
    let mut facts = Vec::new();
    let fact = |order: &Order, public| Fact::Order {
        id: order.id.0,
        access: order.access.0,
        price: order.price.map(Price::units),
        left: order.remaining.0 as i64,
        public,
        parked: order.parked,
    };
    for market in engine.markets() {
        facts.push(Fact::Book { phase: market.status().phase, last: market.last_price().units() });
        for side in Side::BOTH {
            facts.extend(market.orders(side).map(|order| fact(&order, true)));
        }
        let mut waiting: Vec<_> = market.waiting_orders().collect();
        waiting.sort_by_key(|it| turn(it.parked, it.id.0, it.priority.0));
        facts.extend(waiting.into_iter().map(|order| fact(&order, false)));
    }
    let mut accounts: Vec<_> = engine.accounts().collect();
    accounts.sort_by_key(|(_, account)| account.terms().name);
    for (id, account) in accounts {
        let funds = account.funds();
        facts.push(Fact::Cash {
            of: funds.account,
            deposit: funds.deposit.0,
            available: funds.available.0,
            locked: funds.locked.0,
            blocked: funds.blocked.0,
            owes: account.shortfalls().map(|shortfall| shortfall.missing.0 as i64).sum(),
        });
        facts.extend(engine.markets().map(|market| market.holding(id)).map(|holding| {
            Fact::Certificates {
                of: funds.account,
                held: holding.held.0 as i64,
                offered: holding.committed.0 as i64,
                locked: holding.locked.0 as i64,
            }
        }));
    }
    facts
}

pub(crate) fn of_model(model: &Model) -> Vec<Fact> {
    let mut facts = Vec::new();
    let fact = |order: &model::Order| Fact::Order {
        id: order.id,
        access: order.access.0,
        price: order.price,
        left: order.left,
        public: order.is_public(),
        parked: order.parked,
    };
    for book in 0..2 {
        facts.push(Fact::Book { phase: model.phase(book), last: model.books[book].last });
        for side in Side::BOTH {
            facts.extend(model.queue(book, side).iter().map(fact));
        }
        let mut waiting: Vec<_> =
            model.orders.iter().filter(|order| order.book == book && !order.is_public()).collect();
        waiting.sort_by_key(|it| turn(it.parked, it.id, it.priority));
        facts.extend(waiting.into_iter().map(fact));
    }
    let mut accounts: Vec<_> = model.accounts.iter().enumerate().collect();
    accounts.sort_by_key(|(_, account)| account.terms.name);
    for (index, account) in accounts {
        let of = account.terms.name;
        let sold = model.invoices.iter().filter(|invoice| invoice.seller == index);
        let bought = model.invoices.iter().filter(|invoice| invoice.buyer == index);
        let debts = model.shortfalls.iter().filter(|shortfall| shortfall.seller == index);
        facts.push(Fact::Cash {
            of,
            deposit: account.deposit,
            available: model.free_cash(index),
            locked: sold.map(|invoice| invoice.amount).sum(),
            blocked: debts.clone().map(|shortfall| shortfall.blocked).sum(),
            owes: debts.map(|shortfall| shortfall.missing).sum(),
        });
        facts.extend((0..2).map(|book| Fact::Certificates {
            of,
            held: account.held[book],
            offered: account.held[book] - model.free_certificates(index, book),
            locked: bought.clone().filter(|it| it.book == book).map(|it| it.quantity).sum(),
        }));
    }
    facts
}

/// The lines that only one of two states has, or all of both if they differ only in order.
pub(crate) fn difference(first: &[Fact], second: &[Fact]) -> String {
    let only = |these: &[Fact], those: &[Fact]| -> String {
        these.iter().filter(|it| !those.contains(it)).map(|it| format!("  {it:?}\n")).collect()
    };
    match (only(first, second), only(second, first)) {
        (a, b) if a.is_empty() && b.is_empty() => {
            format!("{}and\n{}", only(first, &[]), only(second, &[]))
        }
        (a, b) => format!("{a}and\n{b}"),
    }
}
