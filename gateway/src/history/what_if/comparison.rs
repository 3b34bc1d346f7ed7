//! Comparing what one command did under two rulebooks.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use recinto_engine::{
    Command, Date, Event, Instruction, InstrumentId, Intervention, OrderId, Phase, PhaseCause,
    Price, Quantity, Status, Timestamp, Trade,
};

use crate::history::timed;
use crate::{Applied, Cause};

/// One of the two runs of a day.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum World {
    /// As it was journalled.
    Recorded = 0,
    /// Under the changed settings.
    Supposed = 1,
}

/// Something that the changed settings made a difference to.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Difference {
    /// A trade that only one run has.
    Trade(World, Trade),
    /// A reservation or a pause that only one run has.
    Halt(World, Status),
    /// An instrument's day, as recorded and as supposed.
    Day(InstrumentId, Date, [Tally; 2]),
}

/// What a run came to, in one instrument's day or altogether.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// The trades that stand.
    pub trades: i64,
    /// Their quantity.
    pub volume: i64,
    /// The reservations and pauses.
    pub halts: i64,
    /// The members' requests that the rules refused.
    pub refusals: i64,
    /// An instrument's closing price, once it is known.
    pub closing_price: Option<Price>,
}

impl Tally {
    fn count(&mut self, event: &Event) {
        let mut trade = |sign, Quantity(quantity)| {
            self.trades += sign;
            self.volume = self.volume.saturating_add(sign * quantity.cast_signed());
        };
        match event {
            Event::Trade(made) => trade(1, made.quantity),
            Event::Busted(busted, _) => trade(-1, busted.quantity),
            Event::Status(_) => self.halts += 1,
            Event::Rejected { .. } => self.refusals += 1,
            _ => {}
        }
    }
}

/// What makes a trade or a halt the same in both runs. Trades' numbers drift apart, so not those.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Identity {
    Trade(OrderId, OrderId, Price, Quantity),
    Halt(InstrumentId, u8, Option<Timestamp>),
}

impl Identity {
    pub(super) fn of_trade(trade: &Trade) -> Self {
        Self::Trade(trade.buy.order, trade.sell.order, trade.price, trade.quantity)
    }
}

#[derive(Debug, Default)]
pub(super) struct Comparison {
    today: BTreeMap<InstrumentId, [Tally; 2]>,
    pub(super) totals: [Tally; 2],
    /// What has been found and not yet collected.
    pub(super) found: Vec<(Timestamp, Difference)>,
}

impl Comparison {
    /// Compares a recorded command's events with those that it is supposed to have had.
    pub(super) fn compare(&mut self, applied: &Applied, supposed: &[Event]) {
        let mut marks = Vec::new();
        for (world, events) in [(World::Recorded, applied.events), (World::Supposed, supposed)] {
            for (time, event) in timed(events, applied.time) {
                let (instrument, mark) = match (*event, applied.cause) {
                    (Event::Trade(trade), _) => {
                        let mark = (Identity::of_trade(&trade), Difference::Trade(world, trade));
                        (Some(trade.instrument), Some(mark))
                    }
                    (Event::Status(status), _) if begins_halt(&status, time, applied) => {
                        let Status { instrument, phase, until, .. } = status;
                        let identity = Identity::Halt(instrument, phase as u8, until);
                        (Some(instrument), Some((identity, Difference::Halt(world, status))))
                    }
                    (Event::Busted(trade, _), _) => (Some(trade.instrument), None),
                    (Event::Rejected { .. }, Cause::Request(request)) => {
                        (request.instrument(), None)
                    }
                    (Event::ClosingPrice(instrument, price, _), _) => {
                        self.tally(instrument, world).closing_price = Some(price);
                        continue;
                    }
                    _ => continue,
                };
                self.totals[world as usize].count(event);
                if let Some(listed) = instrument.filter(|&id| applied.engine.market(id).is_some()) {
                    self.tally(listed, world).count(event);
                }
                marks.extend(mark.map(|(identity, what)| (world, identity, (time, what))));
            }
        }
        self.keep_unmatched(marks);
    }

    /// Reports each instrument whose day came out otherwise.
    pub(super) fn end_day(&mut self, date: Date, time: Timestamp) {
        let days = std::mem::take(&mut self.today).into_iter();
        let differing = days.filter(|(_, [recorded, supposed])| recorded != supposed);
        self.found.extend(differing.map(|(id, both)| (time, Difference::Day(id, date, both))));
    }

    fn tally(&mut self, instrument: InstrumentId, world: World) -> &mut Tally {
        &mut self.today.entry(instrument).or_default()[world as usize]
    }

    fn keep_unmatched(&mut self, marks: Vec<(World, Identity, (Timestamp, Difference))>) {
        let mut counts: HashMap<Identity, [u32; 2]> = HashMap::new();
        for &(world, identity, _) in &marks {
            counts.entry(identity).or_default()[world as usize] += 1;
        }
        for (world, identity, difference) in marks {
            match &mut counts.entry(identity).or_default()[1 - world as usize] {
                0 => self.found.push(difference),
                unmatched => *unmatched -= 1,
            }
        }
        self.found.sort_by_key(|&(time, _)| time);
    }
}

/// A halt that the operator prolongs is announced again, and is still the same one.
fn begins_halt(status: &Status, time: Timestamp, applied: &Applied) -> bool {
    let is_prolonged = time == applied.time
        && matches!(applied.command, Some(Command::Instruct(instruction))
            if matches!(**instruction, Instruction::Intervene(_, Intervention::Extend(_))));
    matches!(status.phase, Phase::Reserved | Phase::Paused)
        && status.cause != PhaseCause::Operator
        && !is_prolonged
}
