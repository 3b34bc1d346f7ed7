//! Doing what has fallen due.

use super::timers::Timer;
use crate::matching::Matcher;
use crate::{CancelReason, Engine, Event, EventSink, Market, Timestamp};

impl Engine {
    /// Each timer fires at its own time, so a venue that was down catches up as if it had not been.
    #[cold]
    pub(crate) fn fire_timers(&mut self, events: &mut impl EventSink) {
        let now = self.desk.now;
        let appointment = self.desk.appointment().map(|(due, _)| due);
        self.desk.timers.sweep(|timer| matters(&self.markets, appointment, timer));
        while let Some(timer) = self.desk.timers.pop_due(now) {
            if !matters(&self.markets, self.desk.appointment().map(|(due, _)| due), &timer) {
                continue;
            }
            if std::mem::replace(&mut self.desk.now, timer.due) != timer.due {
                events.emit(Event::Clock(timer.due));
            }
            let Some(market) = self.markets.get_mut(timer.market) else {
                self.keep_appointment(events);
                continue;
            };
            let expiring = timer.order.0.and_then(|id| market.expiring(id, timer.due));
            let mut matcher = Matcher { desk: &mut self.desk, market, events };
            match expiring {
                Some(slot) => {
                    matcher.kill(slot, CancelReason::Expired);
                    matcher.settle_fully();
                }
                None => matcher.end_phase(),
            }
            self.follow_close(events);
        }
        if std::mem::replace(&mut self.desk.now, now) != now {
            events.emit(Event::Clock(now));
        }
    }
}

/// Whether what a timer was set for is still due then.
fn matters(markets: &[Market], appointment: Option<Timestamp>, timer: &Timer) -> bool {
    match (markets.get(timer.market), timer.order.0) {
        (Some(market), Some(id)) => market.expiring(id, timer.due).is_some(),
        (Some(market), None) => market.session.deadline() == timer.due,
        (None, _) => appointment == Some(timer.due),
    }
}
