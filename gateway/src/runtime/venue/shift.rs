//! The gateway and the matcher at work: a single venue's whole run, or one spell of a node's as leader.

use std::sync::{Arc, Weak};
use std::thread::JoinHandle;

use crossbeam::sync::Parker;
use rtrb::RingBuffer;

use super::Office;
use super::desk::Counter;
use super::placement::{Placement, pin};
use crate::runtime::agent::{self, Agent, Alarm, Doorbell, Flag};
use crate::runtime::clock::Clock;
use crate::runtime::gateway::{Gateway, InTurn, Listeners, Outputs, Shutdown, Sockets, Wiring};
use crate::runtime::matcher::{Matcher, Operator, Spill};
use crate::runtime::multicast::Multicast;
use crate::runtime::recovery::Opening;
use crate::runtime::rings::{command_ring, event_ring_slots};
use crate::state::Log;
use crate::{Error, Monitor, Settings, ThreadMode};

/// What outlasts a shift.
pub(in crate::runtime) struct Premises {
    pub(in crate::runtime) settings: Settings,
    pub(in crate::runtime) listeners: Listeners,
    pub(super) placement: Placement,
    pub(in crate::runtime) clock: Clock,
    pub(in crate::runtime) monitor: Monitor,
    pub(super) office: Weak<Office>,
}

/// A shift's way to the network.
pub(in crate::runtime) struct Doors {
    sockets: Sockets,
    multicast: Multicast,
    /// Wakes the gateway.
    pub(in crate::runtime) bell: Arc<Doorbell>,
}

impl Doors {
    pub(in crate::runtime) fn open(
        listeners: &Listeners,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let (sockets, waker) = Sockets::open(listeners)?;
        // If waking fails, the sleeper still wakes at its next tick.
        let bell = Doorbell::new(move || drop(waker.wake()));
        let multicast =
            Multicast::open(&settings.feed, settings.order_entry.partition, bell.clone())?;
        Ok(Self { sockets, multicast, bell })
    }
}

/// Dropping it stops it.
pub(in crate::runtime) struct Shift {
    stop: Flag,
    /// Raised when the gateway has ended, or the matcher has failed.
    ended: Flag,
    bell: Arc<Doorbell>,
    threads: Vec<JoinHandle<Result<(), Error>>>,
    _counter: Arc<Counter>,
}

impl Shift {
    pub(in crate::runtime) fn start<L: Log + Send + 'static>(
        premises: &Premises,
        Doors { sockets, multicast, bell }: Doors,
        Opening { sequencer, board, publisher, assurance }: Opening<L>,
    ) -> Result<Self, Error> {
        let Premises { settings, placement, clock, monitor, office, .. } = premises;
        let earlier = sequencer.machine.sequence - board.activity.commands;
        let probe = monitor.probe(earlier, clock.speed().unwrap_or(1.0))?;
        let parker = Parker::new();
        let unparker = parker.unparker().clone();
        let matcher_bell = Doorbell::new(move || unparker.unpark());
        let (sender, receiver) = command_ring();
        let (producer, consumer) = RingBuffer::new(event_ring_slots(settings, placement.mode));
        let shutdown = Shutdown::default();
        let (jobs, queued) = crossbeam::channel::bounded(1);
        let matcher = Matcher {
            sequencer,
            operator: Operator::new(queued),
            commands: receiver,
            outputs: producer,
            spill: Spill::default(),
            assurance: assurance.clone(),
            clock: clock.clone(),
            parker,
            gateway: bell.clone(),
            commands_ended: shutdown.commands_ended.clone(),
            stopped: false,
        };
        let (outputs, stop) = (Outputs::new(consumer), shutdown.requested.clone());
        let wiring = Wiring { commands: sender, outputs, matcher: matcher_bell.clone(), shutdown };
        let state = (board, publisher);
        let gateway = Gateway::new(
            sockets,
            multicast,
            state,
            wiring,
            assurance.clone(),
            clock.clone(),
            probe,
        );

        let (is_dedicated, ended) = (placement.mode == ThreadMode::Dedicated, Flag::default());
        let jobs_bell = if is_dedicated { &matcher_bell } else { &bell }.clone();
        let counter =
            Arc::new(Counter { jobs, matcher: jobs_bell, assurance, ended: ended.clone() });
        office.upgrade().inspect(|office| office.open(&counter));
        let mut shift =
            Self { stop, ended, bell: bell.clone(), threads: Vec::new(), _counter: counter };
        if is_dedicated {
            shift.spawn(premises, "matcher", (matcher, matcher_bell), Part::Assistant)?;
            shift.spawn(premises, "gateway", (gateway, bell), Part::Lead)?;
        } else {
            shift.spawn(premises, "matcher", (InTurn(gateway, matcher), bell), Part::Lead)?;
        }
        Ok(shift)
    }

    pub(in crate::runtime) fn has_ended(&self) -> bool {
        self.ended.is_raised()
    }

    /// Answers the requests already taken, and logs everyone out.
    pub(in crate::runtime) fn stop(&mut self) -> Result<(), Error> {
        self.stop.raise();
        self.bell.ring();
        let ended: Vec<_> = self.threads.drain(..).map(JoinHandle::join).collect();
        ended
            .into_iter()
            .try_for_each(|ended| ended.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    }

    fn spawn(
        &mut self,
        premises: &Premises,
        name: &str,
        (agent, doorbell): (impl Agent + Send + 'static, Arc<Doorbell>),
        part: Part,
    ) -> Result<(), Error> {
        let core = premises.placement.cores.get(self.threads.len()).copied();
        let (idle, ended) = (premises.settings.threads.idle, self.ended.clone());
        let thread = agent::spawn(name, move || {
            let mut alarm = Alarm(Some(ended.clone()));
            core.into_iter().for_each(pin);
            agent::run(agent, idle, &doorbell, &ended)?;
            alarm.0.take_if(|_| part == Part::Assistant);
            Ok(())
        });
        self.threads.push(thread.inspect_err(|_| self.ended.raise())?);
        Ok(())
    }
}

impl Drop for Shift {
    fn drop(&mut self) {
        if let Err(error) = self.stop() {
            tracing::error!(%error, "the venue failed");
        }
    }
}

/// A shift ends with its lead agent. An assistant may finish before it.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Lead,
    Assistant,
}
