//! What each event does to what accounts own, whether it is free, locked or blocked.

use recinto_engine::{
    AccountName, Engine, Event, InstrumentId, Invoice, InvoiceState, Money, Payment, PostingKind,
    Side, Trade,
};

use crate::report::run::Step;

#[derive(Clone, Copy)]
pub(super) struct Movement {
    pub(super) account: AccountName,
    pub(super) reason: Reason,
    /// What it gains, VAT included.
    pub(super) cash: Money,
    pub(super) vat: Money,
    pub(super) certificates: Option<(InstrumentId, i64)>,
}

#[derive(Clone, Copy)]
pub(super) enum Reason {
    /// A side of a trade or, with the signs turned, of one that was cancelled on its own day.
    Traded(Side),
    /// A trade was undone for want of a confirmed invoice.
    Reversed,
    /// What it already owned was freed or blocked: any cash, and so many certificates.
    Reclassified,
    Posted(PostingKind),
}

impl Movement {
    pub(super) fn all(step: &Step) -> impl Iterator<Item = Self> {
        let earlier = [None].into_iter().chain(step.events.iter().map(Some));
        let pairs = step.events.iter().zip(earlier).filter_map(|(event, before)| match event {
            Event::Trade(trade) => Self::of_trade(trade, 1, step.engine),
            Event::Busted(trade, _) => Self::of_trade(trade, -1, step.engine),
            // The bust has given everything back.
            Event::Invoice(..) if matches!(before, Some(Event::Busted(..))) => None,
            Event::Invoice(invoice, state) => Self::of_invoice(invoice, *state),
            Event::Shortfall(shortfall, _) => {
                Some([Some(Self::nothing(shortfall.seller, Reason::Reclassified)), None])
            }
            Event::Posted(posting) => {
                let (cash, certificates) = (posting.cash, posting.certificates);
                let blank = Self::nothing(posting.account, Reason::Posted(posting.kind));
                Some([Some(Self { cash, certificates, ..blank }), None])
            }
            _ => None,
        });
        pairs.flatten().flatten()
    }

    fn nothing(account: AccountName, reason: Reason) -> Self {
        Self { account, reason, cash: Money::ZERO, vat: Money::ZERO, certificates: None }
    }

    fn of_trade(trade: &Trade, sign: i64, engine: &Engine) -> Option<[Option<Self>; 2]> {
        let (value, vat) = match trade.payment {
            Payment::Outside => (Money::ZERO, Money::ZERO),
            _ => (engine.rulebook()?.value(trade.price, trade.quantity), trade.vat),
        };
        Some(Side::BOTH.map(|side| {
            let gains = if side == Side::Buy { sign } else { -sign };
            let paid = |amount: Money| if gains > 0 { -amount } else { amount };
            Some(Self {
                account: engine.account_by_id(trade.fill(side).account?)?.terms().name,
                reason: Reason::Traded(side),
                cash: paid(value + vat),
                vat: paid(vat),
                certificates: Some((trade.instrument, gains * trade.quantity.0.cast_signed())),
            })
        }))
    }

    fn of_invoice(invoice: &Invoice, state: InvoiceState) -> Option<[Option<Self>; 2]> {
        let Invoice { buyer, seller, instrument, amount, .. } = *invoice;
        let quantity = invoice.quantity.0.cast_signed();
        let moves = |account, reason, cash, quantity| {
            let certificates = Some((instrument, quantity));
            Some(Self { cash, certificates, ..Self::nothing(account, reason) })
        };
        match state {
            InvoiceState::Paid => Some([
                moves(buyer, Reason::Reclassified, Money::ZERO, quantity),
                Some(Self::nothing(seller, Reason::Reclassified)),
            ]),
            InvoiceState::Cancelled => Some([
                moves(buyer, Reason::Reversed, amount, -quantity),
                moves(seller, Reason::Reversed, -amount, quantity),
            ]),
            _ => None,
        }
    }
}
