//! A running fingerprint of events, by which a replay proves that it matches the live run.

mod accounts;

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{
    BookChange, Clearing, Detail, Event, Fill, FirmId, InstrumentId, Order, Payment, Price, Quote,
    Side, Status, Trade, View,
};

/// A digest of every event so far.
///
/// Each event is spelt out as 64-bit words, so the result depends on neither memory layout nor
/// compiler. It catches accidents, not forgery.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Digest(pub u64);

impl Digest {
    /// Folds in one event.
    #[inline]
    pub fn update(&mut self, event: &Event) {
        match event {
            Event::Accepted(order) => self.order(1, 0, order),
            Event::Modified(order) => self.order(2, 0, order),
            Event::Rejected { reason, order, detail } => {
                self.words([3, reason.code().into(), order.unwrap_or_default().0]);
                match *detail {
                    None => {}
                    Some(Detail::Cash(missing)) => self.words([missing.0.cast_unsigned()]),
                    Some(Detail::Certificates(missing)) => self.words([missing.0]),
                    Some(Detail::Warning { order, bound, until, .. }) => {
                        self.words([order.0, price(Some(bound)), until.0]);
                    }
                }
            }
            Event::Cancelled(order, reason) => self.order(4, *reason as u8, order),
            Event::Trade(trade) => self.trade(5, trade),
            Event::Book(change) => self.change(change),
            Event::Viewed(viewer, view) => self.view(viewer.0, view),
            Event::Parked(order) => self.order(28, 0, order),
            Event::Avoids(lister, other, is_listed) => {
                self.words([30, firm(*lister), firm(*other), (*is_listed).into()]);
            }
            Event::Funds(funds) => self.funds(funds),
            Event::Holding(account, instrument, holding) => {
                self.holding(*account, *instrument, holding)
            }
            Event::Posted(posting) => self.posting(posting),
            Event::TopUp(top_up, state) => self.top_up(top_up, *state),
            Event::Invoice(invoice, state) => self.invoice(invoice, *state),
            Event::Shortfall(shortfall, state) => self.shortfall(shortfall, *state),
            Event::Activated(order, why) => self.order(9, *why as u8, order),
            Event::Found(order) => self.order(24, 0, order),
            Event::Adopted(order) => self.order(25, 0, order),
            Event::Carried { order, public } => self.order(26, (*public).into(), order),
            Event::Restated(instrument) => self.words([lead([27, 0, 0, 0], *instrument)]),
            Event::Clock(time) => self.words([10, time.0]),
            Event::Status(Status { instrument, phase, period, cause, until }) => {
                let lead = lead([11, *phase as u8, *period as u8, *cause as u8], *instrument);
                self.words([lead, until.unwrap_or_default().0]);
            }
            Event::Indicative(instrument, clearing) => {
                self.clearing([12, 0], *instrument, *clearing)
            }
            Event::Uncrossing(instrument, period, clearing) => {
                self.clearing([13, *period as u8], *instrument, *clearing);
            }
            Event::Bands(instrument, bands) => {
                self.words([lead([14, 0, 0, 0], *instrument)]);
                for band in [bands.entry, bands.reasonable, bands.fixed, bands.dynamic] {
                    self.words([
                        price(band.map(|band| band.low)),
                        price(band.map(|band| band.high)),
                    ]);
                }
            }
            Event::DayBegan(instrument, close) => self.priced([15, 0], *instrument, Some(*close)),
            Event::CloseAdjusted(instrument, close) => {
                self.priced([16, 0], *instrument, Some(*close))
            }
            Event::ClosingPrice(instrument, close, source) => {
                self.priced([17, *source as u8], *instrument, Some(*close));
            }
            Event::Summary(summary) => {
                self.priced(
                    [18, summary.is_provisional.into()],
                    summary.instrument,
                    Some(summary.closing_price),
                );
                self.words([price(summary.average_price), summary.volume.0, summary.trades]);
            }
            Event::Declaration(declaration, state) => {
                self.priced([19, *state as u8], declaration.instrument, Some(declaration.price));
                let firms = [declaration.firm, declaration.counterparty].map(firm);
                self.words([
                    declaration.id.0,
                    declaration.quantity.0,
                    side(declaration.side).into(),
                    declaration.cleared.into(),
                ]);
                self.words(firms);
            }
            Event::Busted(trade, time) => {
                self.trade(20, trade);
                self.words([time.0]);
            }
            Event::Corrected(instrument, figures) => {
                self.priced([21, 0], *instrument, figures.last);
                self.words([price(figures.high), price(figures.low), figures.volume().0]);
            }
            Event::Postponed(instrument, stage, seconds) => {
                self.words([lead([23, *stage, 0, 0], *instrument), (*seconds).into()]);
            }
            Event::Standing(id, _, before, now) => {
                self.words([22, firm(*id), *before as u64, *now as u64])
            }
        }
    }

    /// Folds in words of the caller's own.
    #[inline]
    pub fn words<const N: usize>(&mut self, words: [u64; N]) {
        // The result is a bijection of the state and of each word, so one difference never cancels
        // out. The words do not wait for each other, so the processor mixes several at once.
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let mixed =
            (0..).zip(words).map(|(at, word)| word.wrapping_mul(ODD).rotate_left(5 * at + 1));
        self.0 = (self.0 ^ mixed.fold(0, u64::wrapping_add)).wrapping_mul(ODD).rotate_left(29);
    }

    #[inline]
    fn order(&mut self, tag: u8, detail: u8, order: &Order) {
        let Order { conditions, attribution, .. } = order;
        let kind = (order.order_type as u8) << 4 | order.validity as u8;
        let code = |code: Option<i32>| code.unwrap_or(i32::MIN).cast_unsigned();
        self.words([
            lead([tag, detail, order.side as u8, kind], order.instrument),
            order.id.0,
            order.client_id.0.cast_unsigned(),
            order.priority.0,
            price(order.price),
            order.quantity.0,
            order.remaining.0,
            pair(order.access.0, attribution.execution.cast_unsigned()),
            pair(code(attribution.client), code(attribution.decision)),
            u32::from_le_bytes([
                attribution.account_type,
                attribution.capacity,
                attribution.flags,
                u8::from(order.persistent) | u8::from(order.parked) << 1,
            ])
            .into(),
        ]);
        if !conditions.is_empty() || !order.hidden.is_zero() {
            let self_trade = conditions.self_trade.map_or(0, |mode| mode as u32);
            let triggered = conditions.triggered_validity.map_or(0, |validity| validity as u32 + 1);
            let modes = pair(
                conditions.self_trade_id.map_or(u32::MAX, u32::from),
                self_trade << 8 | triggered,
            );
            self.words([
                price(conditions.stop),
                conditions.peak.0,
                order.hidden.0,
                conditions.until.0,
                modes,
            ]);
        }
    }

    #[inline]
    fn trade(&mut self, tag: u8, trade: &Trade) {
        let flags = u8::from(trade.first) | u8::from(trade.by_operator) << 1;
        self.words([lead([tag, side(trade.aggressor), trade.kind as u8, flags], trade.instrument)]);
        self.words([trade.id.0.into(), price(Some(trade.price)), trade.quantity.0]);
        if trade.payment != Payment::Direct || trade.vat.0 != 0 {
            self.words([trade.payment as u64, trade.vat.0.cast_unsigned()]);
        }
        for Fill { order, client_id, access, remaining, by_algorithm, .. } in
            [trade.buy, trade.sell]
        {
            self.words([
                order.0,
                client_id.0.cast_unsigned(),
                pair(by_algorithm.into(), access.0),
                remaining.0,
            ]);
        }
    }

    fn priced(&mut self, [tag, detail]: [u8; 2], instrument: InstrumentId, value: Option<Price>) {
        self.words([lead([tag, detail, 0, 0], instrument), price(value)]);
    }

    fn clearing(&mut self, tags: [u8; 2], instrument: InstrumentId, clearing: Option<Clearing>) {
        self.priced(tags, instrument, clearing.map(|clearing| clearing.price));
        if let Some(Clearing { quantity, imbalance, surplus, .. }) = clearing {
            self.words([quantity.0, imbalance.0, side(surplus).into()]);
        }
    }

    fn view(&mut self, viewer: u32, view: &View) {
        self.words([29, viewer.into()]);
        match *view {
            View::Cleared(instrument) => self.words([lead([0; 4], instrument)]),
            View::Whole(instrument) => self.words([lead([1; 4], instrument)]),
            View::Change { change, is_own } => {
                self.change(&change);
                self.words([is_own.into()]);
            }
        }
    }

    #[inline(always)]
    fn change(&mut self, change: &BookChange) {
        match change {
            BookChange::Added { quote, replaces } => {
                self.quote(6, quote, replaces.unwrap_or_default().0)
            }
            BookChange::Reduced { quote, by } => self.quote(7, quote, by.0),
            BookChange::Removed(quote) => self.quote(8, quote, 0),
        }
    }

    #[inline]
    fn quote(&mut self, tag: u8, quote: &Quote, detail: u64) {
        let lead = lead([tag, quote.side as u8, 0, 0], quote.instrument);
        self.words([lead, detail, quote.priority.0, price(quote.price), quote.quantity.0]);
    }
}

/// An event's first word: its tag and small fields below, its instrument above.
#[inline]
fn lead(bytes: [u8; 4], instrument: InstrumentId) -> u64 {
    pair(instrument.0, u32::from_le_bytes(bytes))
}

#[inline]
fn pair(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

#[inline]
fn side(side: Option<Side>) -> u8 {
    side.map_or(2, |side| side as u8)
}

fn firm(firm: FirmId) -> u64 {
    u64::from_le_bytes(firm.bytes())
}

#[inline]
fn price(price: Option<Price>) -> u64 {
    price.map_or(i64::MIN, Price::units).cast_unsigned()
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}
