//! Starting and stopping a venue.

use std::net::SocketAddr;
use std::sync::Arc;
use std::thread::{Builder, JoinHandle};
use std::time::Instant;

use crossbeam::sync::Parker;
use recinto_journal::{Keeper, Recovery};
use rtrb::RingBuffer;

use super::agent::{self, Agent, Doorbell, Flag};
use super::clock::Clock;
use super::gateway::{Gateway, InTurn, Outputs, Shutdown};
use super::matcher::{Matcher, Spill};
use super::multicast::Multicast;
use super::placement::{Placement, pin};
use super::recovery::{Recovered, recover};
use super::rings::command_ring;
use super::sockets::Sockets;
use crate::session::Switchboard;
use crate::{DurabilityMode, Error, IdleStrategy, ThreadMode, VenueFolder};

/// A running venue. Dropping it stops it.
pub struct Venue {
    address: SocketAddr,
    placement: Placement,
    idle: IdleStrategy,
    stop: Flag,
    /// Raised when the gateway has ended, or the matcher has failed.
    abort: Flag,
    doorbell: Arc<Doorbell>,
    threads: Vec<JoinHandle<Result<(), Error>>>,
    keeper: Option<Keeper>,
}

impl Venue {
    /// Recovers from the folder's journal, applies any edits to its files, and opens for trading.
    pub fn start(folder: &VenueFolder) -> Result<Self, Error> {
        let (settings, clock) = (&folder.settings, Clock);
        let journal = Recovery::begin(&VenueFolder::journal(&folder.path))?;
        let listen = settings.order_entry.listen;
        let listening = || Error::system(format!("listen on {listen} (`listen` in venue.toml)"));
        let (sockets, waker) = Sockets::listen(listen).map_err(listening())?;
        let address = sockets.address().map_err(listening())?;
        let multicast = Multicast::open(&settings.feed, settings.order_entry.partition).map_err(
            Error::system(format!(
                "send the feed to {} ([feed] in venue.toml)",
                settings.feed.address
            )),
        )?;

        // If waking fails, the sleeper still wakes at its next tick.
        let gateway_bell = Doorbell::new(move || drop(waker.wake()));
        let parker = Parker::new();
        let unparker = parker.unparker().clone();
        let matcher_bell = Doorbell::new(move || unparker.unpark());
        let waiting =
            (settings.journal.durability == DurabilityMode::Disk).then(|| gateway_bell.clone());
        let Recovered { sequencer, publisher, keeper } =
            recover(journal, folder, clock, move || waiting.iter().for_each(|bell| bell.ring()))?;

        let (sender, receiver) = command_ring();
        let (producer, consumer) =
            RingBuffer::new(settings.threads.event_ring_slots.max(1) as usize);
        let shutdown = Shutdown::default();
        let matcher = Matcher {
            sequencer,
            commands: receiver,
            outputs: producer,
            spill: Spill::default(),
            progress: keeper.progress(),
            clock,
            parker,
            gateway: gateway_bell.clone(),
            commands_ended: shutdown.commands_ended.clone(),
            stopped: false,
        };
        let gateway = Gateway {
            sockets,
            multicast,
            board: Switchboard::new(&settings.order_entry, &folder.accesses),
            publisher,
            commands: sender,
            outputs: Outputs::new(consumer),
            progress: keeper.progress(),
            clock,
            matcher: matcher_bell.clone(),
            next_tick: Instant::now(),
            shutdown,
        };

        let mut venue = Self {
            address,
            placement: Placement::choose(&settings.threads),
            idle: settings.threads.idle,
            stop: gateway.shutdown.requested.clone(),
            abort: Flag::default(),
            doorbell: gateway_bell.clone(),
            threads: Vec::new(),
            keeper: Some(keeper),
        };
        if venue.placement.mode == ThreadMode::Dedicated {
            venue.spawn("matcher", matcher, matcher_bell, Role::Assistant)?;
            venue.spawn("gateway", gateway, gateway_bell, Role::Lead)?;
        } else {
            venue.spawn("matcher", InTurn(gateway, matcher), gateway_bell, Role::Lead)?;
        }
        Ok(venue)
    }

    /// Where members connect.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// The threading mode that it runs in.
    pub fn thread_mode(&self) -> ThreadMode {
        self.placement.mode
    }

    /// The cores that it asked to be pinned to, the matcher's first.
    pub fn cores(&self) -> &[usize] {
        &self.placement.cores
    }

    /// Whether it is still trading. If it is not, [`Self::stop`] tells why.
    pub fn is_running(&self) -> bool {
        !self.abort.is_raised()
    }

    /// Answers the requests already taken, logs everyone out, and syncs the journal.
    pub fn stop(mut self) -> Result<(), Error> {
        self.join()
    }

    fn spawn(
        &mut self,
        name: &str,
        agent: impl Agent + Send + 'static,
        doorbell: Arc<Doorbell>,
        role: Role,
    ) -> Result<(), Error> {
        let core = self.placement.cores.get(self.threads.len()).copied();
        let (idle, abort) = (self.idle, self.abort.clone());
        let thread = Builder::new().name(name.to_owned()).spawn(move || {
            let mut alarm = Alarm(Some(abort.clone()));
            core.into_iter().for_each(pin);
            agent::run(agent, idle, &doorbell, &abort)?;
            alarm.0.take_if(|_| role == Role::Assistant);
            Ok(())
        });
        self.threads.push(
            thread.inspect_err(|_| self.abort.raise()).map_err(Error::system("start a thread"))?,
        );
        Ok(())
    }

    fn join(&mut self) -> Result<(), Error> {
        self.stop.raise();
        self.doorbell.ring();
        let ended: Vec<_> = self.threads.drain(..).map(JoinHandle::join).collect();
        self.keeper.take().map(Keeper::stop).transpose()?;
        ended
            .into_iter()
            .try_for_each(|ended| ended.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    }
}

impl Drop for Venue {
    fn drop(&mut self) {
        if let Err(error) = self.join() {
            tracing::error!(%error, "the venue failed");
        }
    }
}

/// The venue ends with its lead agent. An assistant may finish before it.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Lead,
    Assistant,
}

/// Raises a flag when its thread ends, by a panic too.
struct Alarm(Option<Flag>);

impl Drop for Alarm {
    fn drop(&mut self) {
        self.0.iter().for_each(Flag::raise);
    }
}
