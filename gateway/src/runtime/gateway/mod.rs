//! The gateway: takes requests from the sockets, and publishes what has become durable.

mod listeners;
mod sockets;

use std::sync::Arc;
use std::time::{Duration, Instant};

pub(super) use listeners::Listeners;
use recinto_engine::Event;
use rtrb::Consumer;
pub(super) use sockets::Sockets;

use super::agent::{Agent, Doorbell, Flag, TICK};
use super::assurance::Assurance;
use super::clock::Clock;
use super::matcher::Matcher;
use super::multicast::Multicast;
use super::rings::{CommandSender, Output};
use crate::Error;
use crate::monitor::Probe;
use crate::publish::Publisher;
use crate::session::{Now, Switchboard};
use crate::state::{Cause, Log, Step};

/// The most steps that are encoded before any of them is sent.
const STEPS_PER_SEND: usize = 512;
/// The longest that output is held back for more to join it.
const GATHER: Duration = Duration::from_micros(200);
/// How long a stopping venue waits for the matcher, and for members to read their last replies.
const GRACE: Duration = Duration::from_secs(5);

pub(super) struct Gateway {
    sockets: Sockets,
    multicast: Multicast,
    board: Switchboard,
    publisher: Publisher,
    commands: CommandSender,
    outputs: Outputs,
    assurance: Assurance,
    clock: Clock,
    matcher: Arc<Doorbell>,
    probe: Probe,
    next_tick: Instant,
    /// When all output was last sent.
    gathered_since: Instant,
    shutdown: Shutdown,
}

/// What joins the gateway to the matcher.
pub(super) struct Wiring {
    pub(super) commands: CommandSender,
    pub(super) outputs: Outputs,
    pub(super) matcher: Arc<Doorbell>,
    pub(super) shutdown: Shutdown,
}

/// The way from a request to stop to the last reply.
#[derive(Default)]
pub(super) struct Shutdown {
    pub(super) requested: Flag,
    pub(super) commands_ended: Flag,
    deadline: Option<Instant>,
    journalled: bool,
}

/// Puts steps and their events back together, though they may come through the ring in pieces.
pub(super) struct Outputs {
    ring: Consumer<Output>,
    /// A step, and how many events it has.
    open: Option<(Step, usize)>,
    events: Vec<Event>,
}

impl Outputs {
    pub(super) fn new(ring: Consumer<Output>) -> Self {
        Self { ring, open: None, events: Vec::new() }
    }

    /// The next step that is whole and durable. `taken` counts the slots freed.
    #[inline]
    fn next(&mut self, durable: u64, taken: &mut usize) -> Option<(Step, &[Event])> {
        loop {
            if let Some((step, _)) = self.open.take_if(|(_, events)| *events == self.events.len()) {
                return Some((step, &self.events));
            }
            if matches!(self.ring.peek().ok()?, Output::Step { batch, .. } if *batch > durable) {
                return None;
            }
            *taken += 1;
            match self.ring.pop().ok()? {
                Output::Step { step, events, .. } => {
                    self.open = Some((step, events));
                    self.events.clear();
                }
                Output::Event(event) => self.events.push(event),
            }
        }
    }
}

impl Gateway {
    pub(super) fn new(
        sockets: Sockets,
        multicast: Multicast,
        (board, publisher): (Switchboard, Publisher),
        Wiring { commands, outputs, matcher, shutdown }: Wiring,
        assurance: Assurance,
        clock: Clock,
        probe: Probe,
    ) -> Self {
        let next_tick = Instant::now();
        Self {
            sockets,
            multicast,
            board,
            publisher,
            commands,
            outputs,
            assurance,
            clock,
            matcher,
            probe,
            next_tick,
            gathered_since: next_tick,
            shutdown,
        }
    }

    #[inline]
    fn poll(&mut self, timeout: Duration) -> Result<(), Error> {
        self.sockets.poll(timeout, &mut self.board).map_err(Error::system("wait for the sockets"))
    }

    #[inline]
    fn receive(&mut self) -> Result<usize, Error> {
        self.poll(Duration::ZERO)?;
        if self.shutdown.requested.is_raised() {
            self.shutdown.deadline.get_or_insert_with(|| Instant::now() + GRACE);
            self.shutdown.commands_ended.raise();
            self.matcher.ring();
            return Ok(0);
        }
        if !self.sockets.has_input() {
            return Ok(0);
        }
        self.commands.journal_room = self.assurance.room();
        let turns = self.sockets.receive(&mut self.board, &mut self.commands, self.clock.now());
        self.matcher.ring();
        Ok(turns)
    }

    /// Replies go first: a datagram takes as long as a third of a round trip.
    #[inline]
    fn send(&mut self) -> usize {
        let (now, durable, mut taken) = (self.clock.now(), self.assurance.durable(), 0);
        if !self.assurance.may_speak(now.real) {
            return 0;
        }
        let mut is_burst = false;
        for _ in 0..STEPS_PER_SEND {
            let Some((step, events)) = self.outputs.next(durable, &mut taken) else { break };
            self.board.handle_durable(&step, events, &mut self.publisher, now.venue);
            is_burst |= events.len() > STEPS_PER_SEND;
            self.probe.time(&step, now.venue);
            if let Cause::Stopped = step.cause {
                let sooner = self.assurance.haste().map(|haste| now.real + haste);
                (self.shutdown.journalled, self.shutdown.deadline) =
                    (true, sooner.or(self.shutdown.deadline));
            }
        }
        if taken > 0 {
            self.matcher.ring();
        }
        if now.real >= self.next_tick {
            self.tick(now);
        }
        self.board.release_throttled(now);

        // The time that a burst took to encode must not count as a member's failure to read it.
        let now = if is_burst { self.clock.now() } else { now };
        // While more requests are waiting, what they cause is gathered into fewer writes and packets.
        let gathering = self.sockets.has_input() && now.real < self.gathered_since + GATHER;
        let writes = self.sockets.send(&mut self.board, gathering, now);
        if !gathering {
            self.multicast.send(&mut self.publisher.feed, now);
            self.gathered_since = now.real;
        }
        taken + writes
    }

    #[cold]
    fn tick(&mut self, now: Now) {
        self.next_tick = now.real + TICK;
        self.board.handle_time(now);
        self.sockets.retry();
        self.multicast.send(&mut self.publisher.feed, now);
        self.multicast.handle_time(&mut self.publisher.feed, now);

        let levels = (self.board.len(), self.board.sessions());
        let activity = &mut self.board.activity;
        (activity.connections, activity.sessions) = levels;
        (activity.feed_packets, activity.feed_failures) = self.multicast.packets();
        activity.command_ring_bytes = self.commands.waiting_bytes();
        activity.event_ring_slots = self.outputs.ring.slots();
        self.probe.report(activity, now.real);
    }

    fn sleep_for(&mut self, longest: Duration) -> Result<(), Error> {
        let longest = if self.shutdown.journalled { longest.min(TICK / 10) } else { longest };
        // A tick may have left a connection with something to do.
        let pending = self.sockets.has_input() && !self.shutdown.requested.is_raised();
        let release =
            self.board.next_release().map(|at| at.saturating_duration_since(Instant::now()));
        self.poll(if pending { TICK / 100 } else { longest.min(release.unwrap_or(longest)) })
    }
}

impl Agent for Gateway {
    #[inline]
    fn step(&mut self) -> Result<usize, Error> {
        Ok(self.receive()? + self.send())
    }

    fn sleep(&mut self) -> Result<(), Error> {
        self.sleep_for(TICK)
    }

    fn is_finished(&self) -> bool {
        self.shutdown.journalled && self.board.len() == 0
            || self.shutdown.deadline.is_some_and(|deadline| Instant::now() > deadline)
            || self.assurance.has_ended()
    }
}

/// Both agents on one thread, through the same rings.
pub(super) struct InTurn<L>(pub(super) Gateway, pub(super) Matcher<L>);

impl<L: Log> Agent for InTurn<L> {
    #[inline]
    fn step(&mut self) -> Result<usize, Error> {
        let Self(gateway, matcher) = self;
        Ok(gateway.receive()? + matcher.step()? + gateway.send())
    }

    fn sleep(&mut self) -> Result<(), Error> {
        self.0.sleep_for(self.1.patience())
    }

    fn is_finished(&self) -> bool {
        self.0.is_finished()
    }
}
