//! Starting and stopping a venue.

use std::net::SocketAddr;
use std::sync::Arc;
use std::thread::{Builder, JoinHandle};

use crossbeam::sync::Parker;
use recinto_journal::{Keeper, Recovery};
use rtrb::RingBuffer;

use super::agent::{self, Agent, Doorbell, Flag};
use super::chores;
use super::clock::{Clock, Rehearsal};
use super::desk::{Desk, Office};
use super::follower::{Assignment, Follower};
use super::gateway::{Gateway, InTurn, Outputs, Shutdown, Wiring};
use super::matcher::{Matcher, Spill};
use super::multicast::Multicast;
use super::operator::Operator;
use super::placement::{Placement, pin};
use super::recovery::{Recovered, recover};
use super::rings::{command_ring, event_ring_slots};
use super::sockets::Sockets;
use crate::control::Server;
use crate::{DurabilityMode, Error, IdleStrategy, Monitor, ThreadMode, VenueFolder};
use recinto_engine::Timestamp;

/// A running venue. Dropping it stops it.
pub struct Venue {
    address: SocketAddr,
    drop_copy_address: SocketAddr,
    clock: Clock,
    placement: Placement,
    idle: IdleStrategy,
    stop: Flag,
    /// Raised when the gateway has ended, or the matcher has failed.
    abort: Flag,
    doorbell: Arc<Doorbell>,
    threads: Vec<JoinHandle<Result<(), Error>>>,
    monitor: Monitor,
    office: Option<Arc<Office>>,
    follower: Option<Follower>,
    keeper: Option<Keeper>,
}

impl Venue {
    /// Recovers from the folder's journal, applies any edits to its files, and opens for trading.
    pub fn start(folder: &VenueFolder) -> Result<Self, Error> {
        Self::launch(folder, None)
    }

    /// The same, on a clock other than the real one.
    pub fn rehearse(folder: &VenueFolder, rehearsal: Rehearsal) -> Result<Self, Error> {
        Self::launch(folder, Some(rehearsal))
    }

    fn launch(folder: &VenueFolder, rehearsal: Option<Rehearsal>) -> Result<Self, Error> {
        let settings = &folder.settings;
        let journal = Recovery::begin(&VenueFolder::journal(&folder.path))?;
        let (sockets, waker) = Sockets::listen(settings)?;
        let [address, drop_copy_address] = sockets.addresses;
        let control =
            Server::bind(&folder.path).map_err(Error::system("make the control socket"))?;

        // If waking fails, the sleeper still wakes at its next tick.
        let gateway_bell = Doorbell::new(move || drop(waker.wake()));
        let partition = settings.order_entry.partition;
        let multicast = Multicast::open(&settings.feed, partition, gateway_bell.clone())?;
        let chores = chores::for_feed(folder)?;
        let parker = Parker::new();
        let unparker = parker.unparker().clone();
        let matcher_bell = Doorbell::new(move || unparker.unpark());
        let waiting =
            (settings.journal.durability == DurabilityMode::Disk).then(|| gateway_bell.clone());
        let Recovered { sequencer, board, publisher, keeper, clock } =
            recover(journal, folder, rehearsal, move || {
                waiting.iter().for_each(|bell| bell.ring())
            })?;

        let earlier = sequencer.machine.sequence - board.activity.commands;
        let (monitor, probe) =
            Monitor::start(folder, keeper.progress(), earlier, clock.speed().unwrap_or(1.0))
                .map_err(Error::system("start a thread"))?;
        let (sender, receiver) = command_ring();
        let placement = Placement::choose(&settings.threads);
        let (producer, consumer) = RingBuffer::new(event_ring_slots(settings, placement.mode));
        let shutdown = Shutdown::default();
        let (jobs, queued) = crossbeam::channel::bounded(1);
        let matcher = Matcher {
            sequencer,
            operator: Operator::new(queued),
            commands: receiver,
            outputs: producer,
            spill: Spill::default(),
            progress: keeper.progress(),
            clock: clock.clone(),
            parker,
            gateway: gateway_bell.clone(),
            commands_ended: shutdown.commands_ended.clone(),
            stopped: false,
        };
        let (outputs, stop) = (Outputs::new(consumer), shutdown.requested.clone());
        let wiring = Wiring { commands: sender, outputs, matcher: matcher_bell.clone(), shutdown };
        let gateway = Gateway::new(
            sockets,
            multicast,
            (board, publisher),
            wiring,
            keeper.progress(),
            clock.clone(),
            probe,
        );

        let (watchers, newcomers) = crossbeam::channel::unbounded();
        let follower = Follower::spawn(Assignment {
            journal: VenueFolder::journal(&folder.path),
            settings: settings.journal.clone(),
            progress: keeper.progress(),
            partition,
            clock: clock.clone(),
            chores,
            newcomers,
            monitor: monitor.clone(),
        })?;

        let is_dedicated = placement.mode == ThreadMode::Dedicated;
        let office = Office {
            folder: folder.path.clone(),
            jobs,
            matcher: if is_dedicated { &matcher_bell } else { &gateway_bell }.clone(),
            watchers,
            follower: follower.waker(),
            progress: keeper.progress(),
            ended: Flag::default(),
        };
        let mut venue = Self {
            address,
            drop_copy_address,
            clock,
            placement,
            idle: settings.threads.idle,
            stop,
            abort: office.ended.clone(),
            doorbell: gateway_bell.clone(),
            threads: Vec::new(),
            monitor,
            office: Some(Arc::new(office)),
            follower: Some(follower),
            keeper: Some(keeper),
        };
        if is_dedicated {
            venue.spawn("matcher", matcher, matcher_bell, Role::Assistant)?;
            venue.spawn("gateway", gateway, gateway_bell, Role::Lead)?;
        } else {
            venue.spawn("matcher", InTurn(gateway, matcher), gateway_bell, Role::Lead)?;
        }
        let (desk, ended) = (venue.desk(), venue.abort.clone());
        let thread = Builder::new().name("control".to_owned()).spawn(move || {
            control.run(&desk, || ended.is_raised());
            Ok(())
        });
        venue.threads.push(thread.map_err(Error::system("start a thread"))?);
        Ok(venue)
    }

    /// The time on its clock.
    pub fn time(&self) -> Timestamp {
        self.clock.time()
    }

    /// Puts a rehearsal's clock forward. Whatever falls due on the way happens, in order.
    pub fn skip_to(&self, time: Timestamp) {
        self.clock.skip_to(time);
    }

    /// Where members connect.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Where drop copies connect.
    pub fn drop_copy_address(&self) -> SocketAddr {
        self.drop_copy_address
    }

    /// The threading mode that it runs in.
    pub fn thread_mode(&self) -> ThreadMode {
        self.placement.mode
    }

    /// The cores that it asked to be pinned to, the matcher's first.
    pub fn cores(&self) -> &[usize] {
        &self.placement.cores
    }

    /// Its vital signs, for any thread to read.
    pub fn monitor(&self) -> Monitor {
        self.monitor.clone()
    }

    /// The way to act on it, and to watch it, from any thread.
    pub fn desk(&self) -> Desk {
        Desk(self.office.as_ref().map(Arc::downgrade).unwrap_or_default())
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
        (self.office, self.follower) = (None, None);
        self.monitor.close();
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
