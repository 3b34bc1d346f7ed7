//! News of an account. Neither side of a trade is told who the other is.

use recinto_codec::field::{Text, U16};
use recinto_codec::order_entry::Side;
use recinto_codec::own::{Counterparty, Funds, Holding, Invoice, Posting, Shortfall, TopUp};
use recinto_codec::{Message, own};
use recinto_engine::{self as engine, AccessId, AccountName, Date, Event};
use zerocopy::transmute;

use super::Replies;
use crate::Request;
use crate::request::vocabulary::wire_flag;

/// The schema's name for one of the engine's states, which has the same number.
macro_rules! alike {
    ($state:expr) => {
        transmute!($state as u8)
    };
}

fn date(date: Option<Date>) -> U16 {
    date.map(|date| date.0).into()
}

impl Replies<'_> {
    /// Passes on an event if it is about an account, and otherwise does nothing.
    #[inline(never)]
    pub(super) fn account_news(&mut self, event: &Event, request: Option<&Request>) {
        let accounts = match *event {
            Event::Funds(engine::Funds { account, .. })
            | Event::Holding(account, ..)
            | Event::TopUp(engine::TopUp { account, .. }, _)
            | Event::Posted(engine::Posting { account, .. }) => [Some(account), None],
            Event::Invoice(engine::Invoice { buyer, seller, .. }, _)
            | Event::Shortfall(engine::Shortfall { buyer, seller, .. }, _) => {
                [Some(buyer), Some(seller)]
            }
            Event::Avoids(_, other, is_avoided) => {
                let Some(request) = request else { return };
                let (counterparty, unacceptable) = (Text(other.bytes()), wire_flag(is_avoided));
                return tell!(self, request.access, Counterparty { counterparty, unacceptable });
            }
            _ => return,
        };
        // A statement is news only to the access that asked for it.
        let asker = request.filter(|it| it.template == own::StatementRequest::TEMPLATE);
        for account in accounts.into_iter().flatten() {
            for to in self.roster.listeners(account) {
                if asker.is_none_or(|asker| asker.access == to) {
                    self.tell_holder(to, account, event);
                }
            }
        }
    }

    fn tell_holder(&mut self, to: AccessId, account: AccountName, event: &Event) {
        let side = |buyer: AccountName| if buyer == account { Side::BUY } else { Side::SELL };
        match *event {
            Event::Funds(it) => tell!(
                self,
                to,
                Funds {
                    account: Text(account.bytes()),
                    deposit: it.deposit.0.into(),
                    committed: it.committed.0.into(),
                    available: it.available.0.into(),
                    locked: it.locked.0.into(),
                    blocked: it.blocked.0.into(),
                    refund_kind: alike!(it.refund.parts().0),
                    refund_amount: it.refund.parts().1.map(|amount| amount.0).into(),
                }
            ),
            Event::Holding(_, instrument, it) => tell!(
                self,
                to,
                Holding {
                    symbol_index: instrument.0.into(),
                    held: it.held.0.into(),
                    committed: it.committed.0.into(),
                    locked: it.locked.0.into(),
                }
            ),
            Event::TopUp(it, state) => tell!(
                self,
                to,
                TopUp {
                    top_up_id: it.id.into(),
                    amount: it.amount.0.into(),
                    status: alike!(state),
                }
            ),
            Event::Posted(it) => tell!(
                self,
                to,
                Posting {
                    kind: alike!(it.kind),
                    amount: it.cash.0.into(),
                    symbol_index: it.certificates.map(|(instrument, _)| instrument.0).into(),
                    quantity: it.certificates.map(|(_, quantity)| quantity).into(),
                }
            ),
            Event::Invoice(it, state) => tell!(
                self,
                to,
                Invoice {
                    invoice_id: it.id.into(),
                    symbol_index: it.instrument.0.into(),
                    trade_date: it.date.0.into(),
                    execution_id: it.trade.0.into(),
                    side: side(it.buyer),
                    price: it.price.units().into(),
                    quantity: it.quantity.0.into(),
                    amount: it.amount.0.into(),
                    buyer_confirmed: date(it.buyer_confirmed),
                    seller_confirmed: date(it.seller_confirmed),
                    documented: date(it.documented),
                    status: alike!(state),
                }
            ),
            Event::Shortfall(it, state) => tell!(
                self,
                to,
                Shortfall {
                    symbol_index: it.instrument.0.into(),
                    trade_date: it.date.0.into(),
                    execution_id: it.trade.0.into(),
                    side: side(it.buyer),
                    missing: it.missing.0.into(),
                    blocked: it.blocked.0.into(),
                    overdue: wire_flag(it.is_overdue),
                    status: alike!(state),
                }
            ),
            _ => {}
        }
    }
}
