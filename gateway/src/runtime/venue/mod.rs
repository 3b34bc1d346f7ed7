//! Starting and stopping a venue.

mod desk;
mod placement;
mod shift;

use std::net::SocketAddr;
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

pub use desk::Desk;
pub(super) use desk::{Office, refused};
use placement::Placement;
use recinto_cluster::{Node, Readers};
use recinto_engine::Timestamp;
use recinto_journal::{Keeper, Progress, Recovery};
pub(super) use shift::{Doors, Premises, Shift};

use super::agent::{self, Flag};
use super::clock::{Clock, Rehearsal};
use super::follower::{Assignment, Chore, Follower, chores};
use super::gateway::Listeners;
use super::node::{self, Deputy, OnAir};
use super::recovery::recover;
use crate::control::Server;
use crate::{
    ClusterSettings, Dialect, DurabilityMode, Error, Layout, Monitor, ThreadMode, VenueFolder,
};

/// A running venue, or one node of a replicated one. Dropping it stops it.
pub struct Venue {
    addresses: [SocketAddr; 2],
    clock: Clock,
    placement: Placement,
    monitor: Monitor,
    stop: Flag,
    control: Option<JoinHandle<()>>,
    office: Option<Arc<Office>>,
    follower: Option<Follower>,
    crew: Option<Crew>,
}

/// What does the trading.
enum Crew {
    Single(Shift, Keeper),
    Replicated(Deputy, Arc<Node>),
}

/// What a single venue and a node each come with.
struct Footing {
    listeners: Listeners,
    clock: Clock,
    progress: Progress,
    chores: Vec<Box<dyn Chore>>,
    node: Option<Arc<Node>>,
}

impl Venue {
    /// Recovers from the folder's journal, applies any edits to its files, and opens for trading.
    ///
    /// A cluster's node instead returns once it has begun to follow, and trades whenever it leads.
    pub fn start(folder: &VenueFolder) -> Result<Self, Error> {
        Self::launch(folder, None)
    }

    /// The same, on a clock other than the real one.
    pub fn rehearse(folder: &VenueFolder, rehearsal: Rehearsal) -> Result<Self, Error> {
        Self::launch(folder, Some(rehearsal))
    }

    fn launch(folder: &VenueFolder, rehearsal: Option<Rehearsal>) -> Result<Self, Error> {
        // A program may have changed them since they were read.
        folder.settings.check().map_err(Error::Refused)?;
        Layout::check_beside(folder)?;
        match &folder.settings.cluster {
            None => Self::single(folder, rehearsal),
            Some(cluster) => Self::replicated(folder, cluster, rehearsal),
        }
    }

    fn single(folder: &VenueFolder, rehearsal: Option<Rehearsal>) -> Result<Self, Error> {
        let (settings, path) = (&folder.settings, VenueFolder::journal(&folder.path));
        if VenueFolder::is_node(&folder.path) {
            return Err(Error::Stray(path));
        }
        let journal = Recovery::begin(&path)?;
        let (listeners, control) = (Listeners::bind(settings)?, Server::bind(&folder.path)?);
        let (doors, chores) = (Doors::open(&listeners, settings)?, chores::for_feed(folder, None)?);
        let waiting =
            (settings.journal.durability == DurabilityMode::Disk).then(|| doors.bell.clone());
        let (opening, keeper, clock) = recover(journal, folder, rehearsal, move || {
            waiting.iter().for_each(|bell| bell.ring())
        })?;

        let footing = Footing { listeners, clock, progress: keeper.progress(), chores, node: None };
        let (mut venue, premises) = Self::furnish(folder, footing)?;
        venue.crew = Some(Crew::Single(Shift::start(&premises, doors, opening)?, keeper));
        venue.take_commands(control)
    }

    fn replicated(
        folder: &VenueFolder,
        cluster: &ClusterSettings,
        rehearsal: Option<Rehearsal>,
    ) -> Result<Self, Error> {
        let (clock, on_air) = (Clock::start(rehearsal), OnAir::default());
        let (node, desk) = node::start(folder, cluster, clock.clone())?;
        let (listeners, control) =
            (Listeners::bind(&folder.settings)?, Server::bind(&folder.path)?);
        let (progress, chores) = (node.progress(), chores::for_feed(folder, Some(on_air.clone()))?);

        let footing = Footing { listeners, clock, progress, chores, node: Some(node.clone()) };
        let (mut venue, premises) = Self::furnish(folder, footing)?;
        desk.get_or_init(|| venue.desk());
        let deputy = Deputy::spawn(node.clone(), folder.clone(), premises, on_air)?;
        venue.crew = Some(Crew::Replicated(deputy, node));
        venue.take_commands(control)
    }

    /// Starts all that does not trade.
    fn furnish(folder: &VenueFolder, footing: Footing) -> Result<(Self, Premises), Error> {
        let (Footing { listeners, clock, progress, chores, node }, settings) =
            (footing, &folder.settings);
        let monitor = Monitor::new(folder, progress.clone(), node.as_ref());
        let (watchers, newcomers) = crossbeam::channel::unbounded();
        let follower = Follower::spawn(Assignment {
            journal: VenueFolder::journal(&folder.path),
            settings: settings.journal.clone(),
            progress,
            readers: node.as_ref().map_or_else(Readers::default, |node| node.readers()),
            partition: settings.order_entry.partition,
            clock: clock.clone(),
            chores,
            newcomers,
            monitor: monitor.clone(),
        })?;
        let office = Arc::new(Office {
            folder: folder.path.clone(),
            counter: Mutex::default(),
            watchers,
            follower: follower.waker(),
            node,
            dialect: Dialect::of(Some(&folder.rulebook)),
            clock: clock.clone(),
        });
        let premises = Premises {
            settings: settings.clone(),
            listeners,
            placement: Placement::choose(&settings.threads),
            clock: clock.clone(),
            monitor: monitor.clone(),
            office: Arc::downgrade(&office),
        };
        let venue = Self {
            addresses: premises.listeners.addresses(),
            clock,
            placement: premises.placement.clone(),
            monitor,
            stop: Flag::default(),
            control: None,
            office: Some(office),
            follower: Some(follower),
            crew: None,
        };
        Ok((venue, premises))
    }

    fn take_commands(mut self, control: Server) -> Result<Self, Error> {
        let (desk, stop) = (self.desk(), self.stop.clone());
        let run = move || control.run(&desk, || stop.is_raised());
        let thread = agent::spawn("control", run);
        self.control = Some(thread?);
        Ok(self)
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
        self.addresses[0]
    }

    /// Where drop copies connect.
    pub fn drop_copy_address(&self) -> SocketAddr {
        self.addresses[1]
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

    /// Whether it is still at work. If it is not, [`Self::stop`] tells why.
    pub fn is_running(&self) -> bool {
        match &self.crew {
            Some(Crew::Single(shift, _)) => !shift.has_ended(),
            Some(Crew::Replicated(deputy, _)) => !deputy.has_ended(),
            None => false,
        }
    }

    /// Answers the requests already taken, logs everyone out, and syncs the journal. A leader first
    /// hands over, if another node is ready.
    pub fn stop(mut self) -> Result<(), Error> {
        self.join()
    }

    fn join(&mut self) -> Result<(), Error> {
        let traded = match &mut self.crew {
            Some(Crew::Single(shift, _)) => shift.stop(),
            // A node's own failure is the cause of whatever else went wrong.
            Some(Crew::Replicated(deputy, node)) => {
                let served = deputy.stop(node);
                self.follower = None;
                node.stop().map_err(Error::from).and(served)
            }
            None => Ok(()),
        };
        self.stop.raise();
        self.control.take().map(JoinHandle::join);
        (self.office, self.follower) = (None, None);
        self.monitor.close();
        if let Some(Crew::Single(_, keeper)) = self.crew.take() {
            keeper.stop()?;
        }
        traded
    }
}

impl Drop for Venue {
    fn drop(&mut self) {
        if let Err(error) = self.join() {
            tracing::error!(%error, "the venue failed");
        }
    }
}
