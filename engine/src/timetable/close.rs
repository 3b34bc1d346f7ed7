//! The ends of a day.

use super::{Session, Stage};
use crate::matching::Matcher;
use crate::{CancelReason, ClosingSource, Event, EventSink, Phase, PhaseCause, Summary, Timestamp};

impl<S: EventSink> Matcher<'_, S> {
    /// Yesterday's close becomes the reference, and orders whose last date has passed expire.
    pub(super) fn begin_day(&mut self) {
        let market = &mut *self.market;
        let session = &mut market.session;
        (session.extended, session.continuous_ended, session.closed) = (false, None, false);
        market
            .references
            .set_close(market.closing_price.take().unwrap_or(market.references.previous_close));
        market.forget_trades();
        market.bands = Default::default();
        self.events
            .emit(Event::DayBegan(market.instrument.index, market.references.previous_close));

        let today = self.desk.today().midnight();
        self.kill_where(CancelReason::Expired, |order, _| {
            order.validity.outlives_the_day() && order.conditions.until < today
        });
        self.restate();
    }

    /// Ends the day, whatever stage it is in.
    pub(crate) fn close(&mut self, cause: PhaseCause) {
        let session = &mut self.market.session;
        if session.stage == Stage::Continuous {
            session.continuous_ended = Some(self.desk.now);
        }
        // Only a call that the operator began is there to be resumed tomorrow.
        session.halt.take_if(|halt| !halt.is_lasting() && halt.phase != Phase::Call);
        *session =
            Session { stage: Stage::Closed, due: Timestamp::NEVER, closed: true, ..*session };
        self.fix_closing_price();
        self.announce(cause);
        self.kill_where(CancelReason::Expired, |order, _| !order.validity.outlives_the_day());
        self.expire_declarations();
        self.summarise();
    }

    pub(crate) fn summarise(&mut self) {
        let totals = self.market.tape.totals();
        self.events.emit(Event::Summary(Summary {
            instrument: self.market.instrument.index,
            closing_price: self.market.closing_price.unwrap_or(self.market.previous_close()),
            average_price: totals.official_price(),
            volume: totals.figures.volume(),
            trades: totals.figures.trades,
        }));
    }

    /// Works out the closing price, and publishes it unless it has been already.
    pub(crate) fn fix_closing_price(&mut self) {
        let market = &mut *self.market;
        let end = market.session.continuous_ended.unwrap_or(self.desk.now);
        let start = Timestamp(
            end.0.saturating_sub(u64::from(self.desk.closing_window_s) * Timestamp::SECOND_NS),
        );
        let fallback = (market.references.previous_close, ClosingSource::PreviousClose);
        let (price, source) = market.tape.closing_price(start..=end).unwrap_or(fallback);
        if market.closing_price.replace(price) != Some(price) {
            self.events.emit(Event::ClosingPrice(market.instrument.index, price, source));
        }
    }
}
