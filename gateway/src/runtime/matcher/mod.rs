//! The matcher: takes records from one ring, sequences them, and puts their events on the other.

mod operator;

use std::sync::Arc;
use std::time::Duration;

use crossbeam::sync::Parker;
pub(super) use operator::{Answer, Job, Operator, Order};
use recinto_engine::Timestamp;
use recinto_journal::Writer;
use rtrb::Producer;

use super::agent::{Agent, Doorbell, Flag, TICK};
use super::assurance::Assurance;
use super::clock::Clock;
use super::rings::{CommandReceiver, MAX_RECORD_BYTES, Output};
use crate::Error;
use crate::state::{Log, Sequencer, Step};

/// Room for any instruction but a very long rulebook, which waits for its own.
const OWN_RECORD_BYTES: usize = 64 << 10;

pub(super) struct Matcher<L = Writer> {
    pub(super) sequencer: Sequencer<L>,
    pub(super) commands: CommandReceiver,
    pub(super) operator: Operator,
    pub(super) outputs: Producer<Output>,
    pub(super) spill: Spill,
    pub(super) assurance: Assurance,
    pub(super) clock: Clock,
    pub(super) parker: Parker,
    pub(super) gateway: Arc<Doorbell>,
    /// Raised once the gateway has sent its last command.
    pub(super) commands_ended: Flag,
    pub(super) stopped: bool,
}

/// What the latest command has yet to put on the ring. Its events wait in the machine, so no other
/// command is taken until they have all gone.
#[derive(Default)]
pub(super) struct Spill {
    step: Option<Output>,
    events: std::ops::Range<usize>,
}

impl Spill {
    #[inline]
    fn is_empty(&self) -> bool {
        self.step.is_none() && self.events.is_empty()
    }
}

impl<L: Log> Matcher<L> {
    /// Moves what fits of the spill onto the ring.
    #[inline]
    fn drain_spill(&mut self) -> usize {
        let (Spill { step, events }, ring) = (&mut self.spill, &mut self.outputs);
        let waiting = usize::from(step.is_some()) + events.len();
        let count =
            if ring.cached_slots() >= waiting { waiting } else { waiting.min(ring.slots()) };
        let Some(room) = ring.write_chunk_uninit(count).ok().filter(|_| count > 0) else {
            return 0;
        };
        let first = step.take();
        let end = events.start + count - usize::from(first.is_some());
        let moved = &self.sequencer.machine.events[std::mem::replace(&mut events.start, end)..end];
        room.fill_from_iter(first.into_iter().chain(moved.iter().map(|&it| Output::Event(it))))
    }

    #[inline]
    fn hand_over(&mut self, step: Step) {
        let (batch, events) = (self.sequencer.batch(), self.sequencer.machine.events.len());
        self.spill = Spill { step: Some(Output::Step { step, batch, events }), events: 0..events };
        self.drain_spill();
    }

    /// Takes the commands that are waiting, as one batch.
    #[inline]
    fn take_batch(&mut self, now: Timestamp) -> Result<usize, Error> {
        let mut taken = 0;
        while self.spill.is_empty() && self.sequencer.has_room(MAX_RECORD_BYTES) {
            let Some(record) = self.commands.pop() else { break };
            let step = self.sequencer.submit(record, now)?;
            self.hand_over(step);
            taken += 1;
        }
        self.sequencer.commit();
        Ok(taken)
    }

    /// Does what is due, or else what the operator asks.
    #[cold]
    fn take_own(&mut self, now: Timestamp) -> Result<usize, Error> {
        if !self.sequencer.has_room(OWN_RECORD_BYTES) {
            self.sequencer.commit();
            return Ok(0);
        }
        let step = match self.sequencer.has_duty(now) {
            true => Some(self.sequencer.do_duty(now)?),
            false => self.operator.step(&mut self.sequencer, now)?,
        };
        step.into_iter().for_each(|step| self.hand_over(step));
        self.sequencer.commit();
        Ok(1)
    }

    #[cold]
    fn stop(&mut self) -> Result<usize, Error> {
        if !self.assurance.settle() {
            std::thread::yield_now();
            return Ok(1);
        }
        let step = self.sequencer.stop(self.clock.time())?;
        self.hand_over(step);
        self.sequencer.commit();
        self.stopped = true;
        Ok(1)
    }
}

impl<L: Log> Agent for Matcher<L> {
    #[inline]
    fn step(&mut self) -> Result<usize, Error> {
        let mut work = self.drain_spill();
        // Read before the ring, so that no command can slip in between the two looks.
        let ended = self.commands_ended.is_raised();
        if self.spill.is_empty() && !self.stopped {
            let now = self.clock.time();
            if self.sequencer.has_duty(now) || self.operator.has_work() {
                work += self.take_own(now)?;
            } else if !self.commands.is_empty() {
                work += self.take_batch(now)?;
            } else if ended {
                work += self.stop()?;
            }
        }
        if work > 0 {
            self.gateway.ring();
        }
        Ok(work)
    }

    fn sleep(&mut self) -> Result<(), Error> {
        self.parker.park_timeout(self.patience());
        Ok(())
    }

    fn is_finished(&self) -> bool {
        self.stopped && self.spill.is_empty()
    }
}

impl<L: Log> Matcher<L> {
    /// How long it may sleep. Nobody rings when the journal's next segment is ready.
    pub(super) fn patience(&self) -> Duration {
        let busy = !self.commands.is_empty() || self.operator.has_work();
        let until_duty = self.clock.until(self.sequencer.next_duty());
        if busy || until_duty.is_zero() { TICK / 100 } else { TICK.min(until_duty) }
    }
}
