//! Conservation of quantity: for every order, entered = filled + cancelled + resting.
//! No fill may pass its order's limit either.

use std::collections::BTreeMap;

use recinto_engine::*;

/// The open orders as their members would work them out, from private events and trades alone.
#[derive(Default)]
pub(super) struct Ledger {
    open: BTreeMap<OrderId, Account>,
}

struct Account {
    entered: Quantity,
    filled: Quantity,
    limit: Option<Price>,
}

impl Account {
    fn remaining(&self) -> Quantity {
        self.entered - self.filled
    }
}

impl Ledger {
    /// Takes the events of one command.
    pub(super) fn observe(&mut self, events: &[Event]) {
        for event in events {
            match event {
                Event::Accepted(order) => {
                    let account = Account {
                        entered: order.quantity,
                        filled: Quantity::ZERO,
                        limit: order.price,
                    };
                    assert!(self.open.insert(order.id, account).is_none(), "a reused id");
                }
                Event::Modified(order) | Event::Activated(order, _) => {
                    let account = self.account(order.id);
                    (account.entered, account.limit) = (order.quantity, order.price);
                    assert_eq!(order.remaining, account.remaining(), "{event:?}");
                }
                Event::Cancelled(order, _) => {
                    assert_eq!(order.remaining, self.account(order.id).remaining(), "{event:?}");
                    self.open.remove(&order.id);
                }
                Event::Trade(trade) => {
                    assert!(!trade.quantity.is_zero(), "{event:?}");
                    let [bid, offer] =
                        [trade.buy, trade.sell].map(|it| self.account(it.order).limit);
                    assert!(bid.is_none_or(|limit| trade.price <= limit), "{event:?}");
                    assert!(offer.is_none_or(|limit| trade.price >= limit), "{event:?}");
                    self.fill(&trade.buy, trade.quantity);
                    // A cross is one order on both sides.
                    if trade.kind != TradeKind::Cross {
                        self.fill(&trade.sell, trade.quantity);
                    }
                }
                _ => {}
            }
        }
    }

    #[track_caller]
    pub(super) fn audit(&self, resting: impl Iterator<Item = Order>) {
        let mut resting: Vec<_> = resting.map(|order| (order.id, order.remaining)).collect();
        resting.sort_unstable();
        let open = self.open.iter().map(|(&id, account)| (id, account.remaining()));
        assert_eq!(resting, open.collect::<Vec<_>>(), "quantity is not conserved");
    }

    fn fill(&mut self, fill: &Fill, quantity: Quantity) {
        let account = self.account(fill.order);
        account.filled += quantity;
        assert_eq!(fill.remaining, account.remaining(), "{fill:?}");
        if fill.remaining.is_zero() {
            self.open.remove(&fill.order);
        }
    }

    fn account(&mut self, id: OrderId) -> &mut Account {
        self.open.get_mut(&id).unwrap_or_else(|| panic!("order {id} is not open"))
    }
}
