//! Interventions in one instrument.

use crate::matching::Matcher;
use crate::prices::Width;
use crate::refusal::require;
use crate::timetable::Halt;
use crate::{
    CancelReason, Event, EventSink, Intervention, Period, Phase, PhaseCause, Price, ReferenceKind,
    Refusal, Stage, Timestamp,
};

impl<S: EventSink> Matcher<'_, S> {
    pub(super) fn intervene(&mut self, action: &Intervention) -> Result<(), Refusal> {
        let (session, references) = (&mut self.market.session, &mut self.market.references);
        match *action {
            Intervention::Suspend => session.halt = Some(Halt::by_operator(Phase::Suspended)),
            Intervention::CancelOnly => session.halt = Some(Halt::by_operator(Phase::CancelOnly)),
            Intervention::Call => {
                require(session.stage != Stage::Closed, Refusal::MarketClosed)?;
                // During a scheduled call, that one serves.
                session.halt = (!session.stage.is_call()).then(|| Halt::by_operator(Phase::Call));
            }
            Intervention::Resume => self.resume(),
            Intervention::Extend(seconds) => self.extend(seconds)?,
            Intervention::EndPhase => {
                require(
                    session.deadline() != Timestamp::NEVER && !session.closed,
                    Refusal::NothingScheduled,
                )?;
                self.end_phase();
            }
            Intervention::Close => {
                require(!session.closed, Refusal::MarketClosed)?;
                self.close(PhaseCause::Operator);
            }
            Intervention::CloseAt(time) => {
                require(!session.closed, Refusal::MarketClosed)?;
                let scheduled = self.desk.day.as_ref().and_then(|day| day.stages.last());
                let latest = scheduled.map_or(session.due, |&(close, _)| close.max(session.due));
                require(self.desk.now < time && time < latest, Refusal::BadClose)?;
                session.closes_early = time;
            }
            Intervention::CircuitBreak(seconds, reference) => {
                self.break_circuit(seconds, reference)?
            }
            Intervention::EntryCollar(width) => {
                references.set_width(Width::Collar, width, &self.desk.controls)
            }
            Intervention::StaticThreshold(width) => {
                references.set_width(Width::Static, width, &self.desk.controls)
            }
            Intervention::DynamicThreshold(width) => {
                references.set_width(Width::Dynamic, width, &self.desk.controls)
            }
            Intervention::Reference(kind, price) => self.set_reference(kind, price)?,
            Intervention::CorporateEvent(close) => {
                close.map(|price| self.set_reference(ReferenceKind::Close, price)).transpose()?;
                self.kill_where(CancelReason::CorporateEvent, |_, _| true);
            }
            Intervention::CancelOrders => self.kill_where(CancelReason::Operator, |_, _| true),
            Intervention::Notice(_) => {}
            Intervention::Stress(in_force) => self.declare_stress(in_force),
            Intervention::Exceptional(firm, in_force) => {
                self.declare_exceptional(firm, in_force)?
            }
        }
        self.announce(PhaseCause::Operator);
        Ok(())
    }

    fn break_circuit(&mut self, seconds: u32, reference: Option<Price>) -> Result<(), Refusal> {
        require((1..=self.desk.controls.longest_break_s).contains(&seconds), Refusal::BadBreak)?;
        // One break on top of another would outlast the rulebook's longest.
        let halt = self.market.session.halt;
        require(halt.is_none_or(|it| it.cause != PhaseCause::CircuitBreaker), Refusal::BadBreak)?;
        if self.market.status.phase != Phase::Paused {
            self.check_open()?;
        }
        if let Some(price) = reference {
            self.set_reference(ReferenceKind::Static, price)?;
            self.market.references.last = price;
        }
        self.kill_where(CancelReason::CircuitBreaker, |order, _| !order.parked);
        self.market.warnings.clear();
        let ends = self.desk.now.plus_seconds(seconds);
        self.market.session.halt = Some(Halt::pause(PhaseCause::CircuitBreaker, ends));
        Ok(())
    }

    fn resume(&mut self) {
        let (was_in_call, session) = (self.market.status.phase.is_call(), &mut self.market.session);
        session.halt = None;
        // An instrument that was held out of a scheduled call goes back into it.
        let trades_now = session.stage != Stage::Closed && !session.stage.is_call();
        let period =
            if session.stage == Stage::TradingAtLast { Period::Closing } else { Period::Standard };
        if was_in_call || trades_now && self.market.needs_auction() {
            self.uncross(period);
        }
        if self.skips_stage() {
            self.end_phase();
        }
    }

    fn extend(&mut self, seconds: u32) -> Result<(), Refusal> {
        let session = &mut self.market.session;
        require(
            session.deadline() != Timestamp::NEVER && !session.closed,
            Refusal::NothingScheduled,
        )?;
        let later = |time: Timestamp| self.desk.within_day(time.plus_seconds(seconds));
        let is_closing_early = session.closes_early <= session.due;
        match &mut session.halt {
            Some(Halt { cause: PhaseCause::CircuitBreaker, .. }) => return Err(Refusal::BadBreak),
            Some(halt) if halt.ends != Timestamp::NEVER => halt.ends = later(halt.ends),
            _ if is_closing_early => session.closes_early = later(session.closes_early),
            _ => {
                session.due = later(session.due);
                let stage = session.next.saturating_sub(1) as u8;
                self.events.emit(Event::Postponed(self.market.instrument.index, stage, seconds));
            }
        }
        if let Some(halt) = &mut session.halt {
            halt.earliest_end = halt.earliest_end.map(later);
        }
        Ok(())
    }

    fn set_reference(&mut self, kind: ReferenceKind, price: Price) -> Result<(), Refusal> {
        require(self.market.references.allowed.contains(price), Refusal::PriceOutOfRange)?;
        let references = &mut self.market.references;
        references.centre = None;
        match kind {
            ReferenceKind::Close => self.adjust_close(price),
            ReferenceKind::Static => {
                references.awaits_trade = false;
                references.set_static(price);
                // The next period's reference is the last price, which until a trade is this one.
                if references.has_ranges() {
                    references.last = price;
                }
            }
            ReferenceKind::Dynamic => references.last = price,
        }
        Ok(())
    }

    /// After the close, the price to adjust is the one that tomorrow will start from.
    pub(super) fn adjust_close(&mut self, price: Price) {
        self.market.references.set_close(price);
        if self.market.session.closed {
            self.market.closing_price = Some(price);
        }
        self.events.emit(Event::CloseAdjusted(self.market.instrument.index, price));
    }
}
