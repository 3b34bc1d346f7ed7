//! The ends of a day.

use super::Stage;
use crate::matching::Matcher;
use crate::prices::References;
use crate::{
    CancelReason, ClosingPrice, ClosingSource, Event, EventSink, Phase, PhaseCause, Summary,
    Timestamp,
};

impl<S: EventSink> Matcher<'_, S> {
    /// Yesterday's close becomes the reference, and orders whose last date has passed expire.
    pub(super) fn begin_day(&mut self) {
        let market = &mut *self.market;
        let session = &mut market.session;
        (session.extended, session.continuous_ended, session.closed) = (false, None, false);
        market
            .references
            .set_close(market.closing_price.take().unwrap_or(market.references.previous_close));
        market.forget_trades(self.desk);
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
        (session.stage, session.closed) = (Stage::Closed, true);
        (session.due, session.closes_early) = (Timestamp::NEVER, Timestamp::NEVER);
        self.market.warnings.clear();
        self.desk.has_closed_one = true;
        self.fix_closing_price();
        self.announce(cause);
        self.kill_where(CancelReason::Expired, |order, _| !order.validity.outlives_the_day());
        if !self.desk.has_deal_hours {
            self.expire_declarations();
        }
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
            is_provisional: self.is_provisional(),
        }));
    }

    /// Works out the closing price, and publishes it unless it has been already.
    pub(crate) fn fix_closing_price(&mut self) {
        let market = &mut *self.market;
        let end = market.session.continuous_ended.unwrap_or(self.desk.now);
        let start = Timestamp(
            end.0.saturating_sub(u64::from(self.desk.closing_window_s) * Timestamp::SECOND_NS),
        );
        let References { last, previous_close, traded, .. } = market.references;
        let found = match self.desk.prices.closing {
            ClosingPrice::Auction => market.tape.closing_price(start..=end),
            ClosingPrice::Last => {
                (traded || last != previous_close).then_some((last, ClosingSource::LastTrade))
            }
            ClosingPrice::Average => {
                market.tape.totals().official_price().map(|price| (price, ClosingSource::Average))
            }
        };
        let (price, source) = found.unwrap_or((previous_close, ClosingSource::PreviousClose));
        if market.closing_price.replace(price) != Some(price) {
            self.events.emit(Event::ClosingPrice(market.instrument.index, price, source));
        }
    }
}
