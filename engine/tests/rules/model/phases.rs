//! How one phase gives way to the next: the timetable, halts (G19, G20) and the close (G21, G22).

use recinto_engine::*;

use super::book::{Book, Print};
use super::controls::Controls;
use super::entry::Entry;
use super::outcome::Outcome;
use super::setting::{SECOND_NS, after};

impl Book {
    /// Lets everything happen that is due by `now`, each at its own time.
    pub(super) fn advance(&mut self, now: Timestamp) {
        while let Some(due) = self.next_deadline().filter(|&due| due <= now) {
            self.now = due;
            if self.halt_ends == Some(due) {
                self.end_halt();
            } else if self.agenda.first().is_some_and(|&(begins, _)| begins == due) {
                let (_, stage) = self.agenda.remove(0);
                self.begin_stage(stage);
            } else {
                self.cancel_all(CancelReason::Expired, |order| deadline(order) == Some(due));
            }
        }
        self.now = now;
    }

    pub(super) fn begin_day(&mut self, day: &Day) {
        self.cancel_all(CancelReason::Expired, |order| {
            order.conditions.until < day.date.midnight()
        });
        let public = Side::BOTH.into_iter().flat_map(|side| self.queue(side)).map(|&it| Some(it));
        let carried: Vec<_> = public.chain(self.waiting.iter().map(|_| None)).collect();
        self.outcomes.extend(carried.into_iter().map(Outcome::Carried).chain([Outcome::Restated]));
        self.controls = Controls::new(self.controls.rules, self.closing_price);
        self.last_price = self.closing_price;
        self.tape.clear();
        self.agenda.clone_from(&day.stages);
        self.begin(Phase::Closed, None);
    }

    pub(super) fn call(&mut self) {
        self.begin(Phase::Call, None);
    }

    pub(super) fn reserve(&mut self, seconds: u32) {
        self.begin(Phase::Reserved, Some(seconds));
    }

    pub(super) fn pause(&mut self) {
        self.begin(Phase::Paused, Some(self.controls.rules.pause_s));
    }

    /// Goes back to continuous trading, whatever the thresholds say.
    pub(super) fn resume(&mut self) {
        if self.is_in_call() {
            self.uncross();
        }
        self.period = Period::Standard;
        self.begin(Phase::Continuous, None);
    }

    /// Changes phase, and lets in the orders that were waiting for that.
    fn begin(&mut self, phase: Phase, length_s: Option<u32>) {
        self.phase = phase;
        self.halt_ends = length_s.map(|seconds| after(self.now, seconds));
        self.release_stops();
        for order in self.waiting.clone() {
            if order.is_for_auction() && !self.is_dormant(&order) {
                self.requeue(order, Activation::Awakened);
            }
        }
    }

    fn next_deadline(&self) -> Option<Timestamp> {
        let stage = self.agenda.first().map(|&(begins, _)| begins);
        self.live().filter_map(deadline).chain(stage).chain(self.halt_ends).min()
    }

    fn begin_stage(&mut self, stage: Stage) {
        let rules = self.controls.rules;
        match stage {
            Stage::OpeningCall => {
                self.period = Period::Opening;
                self.call();
            }
            Stage::Continuous if self.auction_breach().is_some() => {
                self.period = Period::Standard;
                self.reserve(rules.reservation_s)
            }
            Stage::Continuous => self.resume(),
            Stage::ClosingCall => {
                self.window_opens =
                    Timestamp(self.now.0 - u64::from(self.closing_window_s) * SECOND_NS);
                (self.period, self.controls.centre) = (Period::Closing, None);
                self.call();
            }
            Stage::TradingAtLast if self.auction_breach().is_some() => {
                self.reserve(rules.closing_extension_s)
            }
            Stage::TradingAtLast => self.end_closing_call(),
            Stage::Closed => self.close(),
            other => panic!("the model does not know {other:?}"),
        }
    }

    fn end_halt(&mut self) {
        if self.period == Period::Closing {
            self.end_closing_call();
        } else if self.phase == Phase::Reserved
            && let Some(edge) = self.auction_breach()
        {
            self.controls.centre = Some(edge);
            self.reserve(self.controls.rules.reservation_s);
        } else {
            self.resume();
        }
    }

    /// The threshold that an auction would pass now.
    fn auction_breach(&self) -> Option<Price> {
        self.controls.breach(self.auction()?.price, self.last_price)
    }

    fn end_closing_call(&mut self) {
        let auction_price = self.uncross();
        for id in self.reached.clone() {
            self.cancel(self.order(id), CancelReason::Expired);
        }
        let window =
            self.average(|it| it.kind == TradeKind::Continuous && it.at >= self.window_opens);
        let (price, source) = match (auction_price, window, self.tape.last()) {
            (Some(price), ..) => (price, ClosingSource::Auction),
            (_, Some(price), _) => (price, ClosingSource::Average),
            (.., Some(last)) => (last.price, ClosingSource::LastTrade),
            _ => (self.closing_price, ClosingSource::PreviousClose),
        };
        self.closing_price = price;
        self.outcomes.push(Outcome::ClosingPrice(price, source));
        if self.tape.is_empty() { self.close() } else { self.begin(Phase::TradingAtLast, None) }
    }

    fn close(&mut self) {
        self.agenda.clear();
        self.begin(Phase::Closed, None);
        self.cancel_all(CancelReason::Expired, |order| !order.outlives_the_day());
        self.outcomes.push(Outcome::Summary {
            closing_price: self.closing_price,
            official_price: self.average(|print| print.kind != TradeKind::AtLast),
            volume: self.tape.iter().map(|print| print.quantity).sum(),
            trades: self.tape.len() as u64,
        });
    }

    /// The volume-weighted average of some of today's trades; halves go up.
    fn average(&self, counts: impl Fn(&Print) -> bool) -> Option<Price> {
        let prints = || self.tape.iter().filter(|print| counts(print));
        let volume: i64 = prints().map(|it| it.quantity.cast_signed()).sum();
        let value: i64 = prints().map(|it| it.quantity.cast_signed() * it.price.units()).sum();
        (2 * value + volume).checked_div(2 * volume).map(Price::new)
    }
}

/// When a good-till-time order ends.
fn deadline(order: &Entry) -> Option<Timestamp> {
    (order.validity == Validity::Gtt).then_some(order.conditions.until)
}
