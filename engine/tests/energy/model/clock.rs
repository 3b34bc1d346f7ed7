//! What the passing of time does (P2, P3, M2, V1, V2).

use recinto_engine::*;

use super::{Model, Order};

#[derive(Clone, Copy)]
pub(super) enum Due {
    Beginning,
    Stage(Stage),
    Close,
    Appointment(Appointment),
}

impl Model {
    pub(crate) fn phase(&self, book: usize) -> Phase {
        match self.stage {
            Stage::Closed => Phase::Closed,
            _ if self.books[book].paused_until.is_some() => Phase::Paused,
            Stage::Continuous => Phase::Continuous,
            _ => Phase::Call,
        }
    }

    pub(super) fn schedule(&mut self, day: &Day) {
        let (&(close, _), stages) = day.stages.split_last().unwrap();
        self.date = day.date;
        self.agenda.push((day.begins, Due::Beginning));
        self.agenda.extend(day.appointments.iter().map(|&(time, it)| (time, Due::Appointment(it))));
        self.agenda.extend(stages.iter().map(|&(time, stage)| (time, Due::Stage(stage))));
        self.agenda.push((close, Due::Close));
        self.agenda.sort_by_key(|&(time, _)| time);
    }

    pub(super) fn advance(&mut self, now: Timestamp) {
        while let Some(&(time, due)) = self.agenda.first().filter(|(time, _)| *time <= now) {
            self.agenda.remove(0);
            self.run_timers(time);
            match due {
                Due::Beginning => self.begin_day(),
                Due::Stage(stage) => self.begin_stage(stage),
                Due::Close => self.close(),
                Due::Appointment(appointment) => self.attend(appointment),
            }
        }
        self.run_timers(now);
    }

    fn run_timers(&mut self, now: Timestamp) {
        self.now = now;
        let is_late = |order: &Order| order.validity == Validity::Gtt && order.until <= now;
        let any = self.cancel_where(CancelReason::Expired, is_late);
        self.note_if(any, "timed order expired");
        for book in 0..2 {
            let has_ended = self.books[book].paused_until.take_if(|until| *until <= now).is_some();
            self.note_if(has_ended, "break ended");
        }
    }

    fn begin_day(&mut self) {
        let date = self.date;
        let is_stale = |order: &Order| order.validity == Validity::Gtd && order.until.date() < date;
        let any = self.cancel_where(CancelReason::Expired, is_stale);
        self.note_if(any, "dated order expired");
        self.note_if(self.orders.iter().any(Order::is_public), "order outlived its day");
        self.books.iter_mut().for_each(|book| book.begin_day(self.rules.prices.closing));
        for book in 0..2 {
            self.centre_ranges(book, self.books[book].reference);
        }
    }

    fn begin_stage(&mut self, stage: Stage) {
        let ended = std::mem::replace(&mut self.stage, stage);
        self.in_session = true;
        for book in 0..2 {
            match ended {
                Stage::OpeningCall => self.hold_fixing(book),
                Stage::Continuous => self.centre_ranges(book, self.books[book].last),
                _ => {}
            }
            self.release_stops(book);
        }
    }

    fn close(&mut self) {
        (self.stage, self.in_session) = (Stage::Closed, false);
        let lasts = |order: &Order| matches!(order.validity, Validity::Gtc | Validity::Gtd);
        self.cancel_where(CancelReason::Expired, |order| !lasts(order));
        self.warnings.clear();
        self.books.iter_mut().for_each(|book| book.paused_until = None);
        for account in 0..self.accounts.len() {
            if self.loads_between_sessions() {
                self.load(account);
            }
            self.refund(account);
        }
    }

    fn attend(&mut self, appointment: Appointment) {
        match appointment {
            Appointment::LoadBalances => (0..self.accounts.len()).for_each(|it| self.load(it)),
            Appointment::OpenDeals => self.takes_deals = true,
            Appointment::CloseDeals => self.close_deals(),
            Appointment::Dawn(date) => self.dawn(date.0),
            Appointment::Cutoff(date) => self.counts_on = date.0 + 1,
            _ => unreachable!("{appointment:?} is not modelled"),
        }
    }
}
