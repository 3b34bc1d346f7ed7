//! From one phase to the next.

use super::{Halt, Session, Stage};
use crate::matching::Matcher;
use crate::{Event, EventSink, Phase, PhaseCause, Price, Reaction, Status, Threshold, Timestamp};

impl<S: EventSink> Matcher<'_, S> {
    /// Puts a newly listed instrument where the timetable is now.
    pub(crate) fn join_day(&mut self) {
        let now = self.desk.now;
        self.market.session = match &self.desk.day {
            None => Session::new(Stage::Continuous),
            Some(day) => {
                let past =
                    (0..).map_while(|nth| day.step(nth)).take_while(|&(time, _)| time <= now);
                let (next, stage) =
                    past.fold((0, Stage::Closed), |(count, _), (_, stage)| (count + 1, stage));
                Session { next, closed: day.step(next).is_none(), ..Session::new(stage) }
            }
        };
        self.market.date = self.desk.today();
        self.schedule_step();
        if self.skips_stage() {
            self.market.session.stage = Stage::Closed;
        }
        self.events.emit(Event::DayBegan(
            self.market.instrument.index,
            self.market.references.previous_close,
        ));
        self.restate();
        self.market.set_status(self.market.current_status(PhaseCause::Timetable));
        self.events.emit(Event::Status(self.market.status));
        self.announce(PhaseCause::Timetable);
    }

    /// Starts an instrument on a day that has just been scheduled.
    pub(crate) fn await_day(&mut self) {
        self.market.session.next = 0;
        self.market.session.due = self.desk.day.as_ref().map_or(Timestamp::NEVER, |day| day.begins);
        self.set_timer();
    }

    /// Ends the halt or the stage, whichever is due first. The stage wins a tie.
    pub(crate) fn end_phase(&mut self) {
        match self.market.session.halt {
            _ if self.market.session.is_closing_early() => {
                self.close(PhaseCause::Operator);
            }
            Some(halt) if halt.ends < self.market.session.due => {
                self.end_halt(halt);
                self.announce(PhaseCause::Reopening);
            }
            _ => {
                self.end_stage();
                self.announce(PhaseCause::Timetable);
            }
        }
    }

    /// Halts continuous trading, because the next trade would pass a threshold.
    pub(crate) fn halt(&mut self, threshold: Threshold) {
        match self.desk.controls.reaction {
            Reaction::Reservation => self.reserve(threshold, self.desk.controls.reservation_s),
            Reaction::Pause => {
                let ends = self.desk.now.plus_seconds(self.desk.controls.pause_s);
                self.market.session.halt = Some(Halt::pause(threshold.into(), ends));
            }
        }
        self.publish_status(threshold.into());
    }

    /// Tells the world of any change of phase, and lets in the orders that were waiting for it.
    pub(crate) fn announce(&mut self, cause: PhaseCause) {
        self.publish_status(cause);
        self.settle_fully();
    }

    fn publish_status(&mut self, cause: PhaseCause) {
        let status = self.market.current_status(cause);
        let essence = |status: Status| {
            (status.phase, status.until, status.phase.is_call().then_some(status.period))
        };
        if std::mem::take(&mut self.market.uncrossed)
            || essence(status) != essence(self.market.status)
        {
            self.market.set_status(status);
            self.events.emit(Event::Status(status));
        }
        self.market.book.keep_sums(status.phase.is_call());
        self.set_timer();
    }

    pub(crate) fn set_timer(&mut self) {
        self.desk.timers.set(self.market.session.deadline(), self.market.position, None);
    }

    fn reserve(&mut self, threshold: Threshold, seconds: u32) {
        let earliest = self.desk.now.plus_seconds(seconds);
        let (cause, ends) = (threshold.into(), self.desk.at_random_after(earliest));
        self.market.session.halt =
            Some(Halt { phase: Phase::Reserved, cause, earliest_end: Some(earliest), ends });
    }

    /// The threshold that the auction's price would pass, and where that lies.
    fn auction_breach(&mut self) -> Option<(Threshold, Price)> {
        self.events.auction_due(self.market);
        let price = self.market.clearing()?.price;
        self.market.references.thresholds().breach(price)
    }

    fn end_halt(&mut self, halt: Halt) {
        self.market.session.halt = None;
        if halt.phase != Phase::Reserved {
            return;
        }
        match self.auction_breach() {
            // Each repeat moves the thresholds toward the price, so that trading resumes in the end.
            Some((threshold, edge)) => {
                self.market.references.centre = Some(edge);
                self.reserve(threshold, self.desk.controls.reservation_s);
            }
            None => self.uncross(self.market.session.period()),
        }
    }

    fn end_stage(&mut self) {
        let leaving = self.market.session.stage;
        if leaving.is_call() && !self.end_call() {
            return;
        }
        loop {
            self.enter_next_stage();
            // A stage with nothing to do ends as it begins.
            if !self.skips_stage() {
                break;
            }
        }
        // Orders may cross after a call that the close cut short.
        let opens = self.market.session.phase() == Phase::Continuous && leaving == Stage::Closed;
        if opens && self.market.needs_auction() {
            self.uncross(self.market.session.period());
        }
    }

    /// Holds the auction of a scheduled call, if it may. Returns `false` if the call goes on.
    fn end_call(&mut self) -> bool {
        let Session { stage, halt, extended, .. } = self.market.session;
        if halt.is_some_and(|halt| halt.cause == PhaseCause::Operator) {
            return true;
        }
        self.market.session.halt = None;
        match (self.auction_breach(), stage) {
            (Some((threshold, _)), Stage::OpeningCall) => {
                self.reserve(threshold, self.desk.controls.reservation_s)
            }
            (Some((threshold, _)), _) if !extended => {
                self.reserve(threshold, self.desk.controls.closing_extension_s);
                let session = &mut self.market.session;
                let ends = session
                    .halt
                    .as_mut()
                    .map(|halt| std::mem::replace(&mut halt.ends, Timestamp::NEVER));
                (session.extended, session.due) =
                    (true, self.desk.within_day(ends.unwrap_or(session.due)));
                return false;
            }
            _ => self.uncross(self.market.session.period()),
        }
        true
    }

    fn enter_next_stage(&mut self) {
        let session = &mut self.market.session;
        let (nth, leaving) = (session.next, session.stage);
        let step = |nth| self.desk.day.as_ref().and_then(|day| day.step(nth));
        let (stage, is_last) =
            (step(nth).map_or(Stage::Closed, |(_, stage)| stage), step(nth + 1).is_none());
        if is_last {
            return self.close(PhaseCause::Timetable);
        }
        if leaving == Stage::Continuous {
            session.continuous_ended = Some(self.desk.now);
        }
        let references = &mut self.market.references;
        if (leaving, stage) == (Stage::Continuous, Stage::Continuous) && references.has_ranges() {
            references.set_static(references.last);
        }
        if stage.is_call() {
            // A reservation, a pause or the operator's call runs on as the scheduled one.
            session.halt.take_if(|halt| !halt.is_lasting());
            self.market.references.centre = None;
        }
        (session.stage, session.next) = (stage, nth + 1);
        self.schedule_step();
        if nth == 0 {
            self.begin_day();
        } else if leaving == Stage::ClosingCall {
            self.fix_closing_price();
        }
    }

    pub(crate) fn skips_stage(&self) -> bool {
        self.market.session.phase() == Phase::TradingAtLast && !self.market.references.traded
    }

    fn schedule_step(&mut self) {
        let Session { stage, next, .. } = self.market.session;
        let time = self
            .desk
            .day
            .as_ref()
            .and_then(|day| day.step(next))
            .map(|(time, _)| time.max(self.desk.now));
        self.market.session.due = match time {
            Some(time) if stage.is_call() => {
                let time = self.desk.at_random_after(time);
                self.desk.within_day(time)
            }
            Some(time) => time,
            None => Timestamp::NEVER,
        };
    }
}
