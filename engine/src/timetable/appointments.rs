//! What happens at set times to the venue as a whole, rather than to each instrument.

use serde::{Deserialize, Serialize};

use super::timers::Timer;
use crate::matching::Desk;
use crate::{Date, Engine, EventSink, Market, Stage, Timestamp};

/// One of those things.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Appointment {
    /// The registrar's statements that are waiting are loaded.
    LoadBalances,
    /// Deals are taken from now on.
    OpenDeals,
    /// The confirmed deals are checked and made.
    CloseDeals,
    /// This date begins, and the invoices whose time has run out are paid or cancelled.
    Dawn(Date),
    /// Confirmations no longer count on this date.
    Cutoff(Date),
}

impl Desk {
    pub(crate) fn appointment(&self) -> Option<(Timestamp, Appointment)> {
        self.day.as_ref()?.appointments.get(self.appointments_kept).copied()
    }

    pub(crate) fn await_appointment(&mut self) {
        if let Some((due, _)) = self.appointment() {
            self.timers.set(due, Timer::VENUE, None);
        }
    }
}

impl Market {
    /// Whether the day's first stage has begun, and its last has not.
    fn is_in_session(&self) -> bool {
        self.session.stage != Stage::Closed || !self.session.closed && self.session.next > 1
    }
}

impl Engine {
    /// Whether any instrument is between its opening and its close.
    pub fn is_in_session(&self) -> bool {
        self.markets().any(Market::is_in_session)
    }

    pub(crate) fn keep_appointment(&mut self, events: &mut impl EventSink) {
        let Some((_, appointment)) = self.desk.appointment() else { return };
        self.desk.appointments_kept += 1;
        self.desk.await_appointment();
        match appointment {
            Appointment::LoadBalances => self.load_balances(events),
            Appointment::OpenDeals => self.desk.takes_deals = true,
            Appointment::CloseDeals => {
                self.close_deals(events);
                self.mark_overdue(events);
            }
            Appointment::Dawn(date) => self.review_invoices(date, events),
            Appointment::Cutoff(date) => self.cut_off(date),
        }
    }

    /// Ends the session, if an instrument has just closed and it was the last to.
    pub(crate) fn follow_close(&mut self, events: &mut impl EventSink) {
        // They close in order, so the last is the likeliest to be open.
        let mut listed = self.markets.iter().rev().filter(|market| market.listed);
        if std::mem::take(&mut self.desk.has_closed_one) && listed.all(|it| it.session.closed) {
            self.end_session(events);
        }
    }
}
