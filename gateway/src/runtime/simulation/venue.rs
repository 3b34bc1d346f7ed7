//! The venue's parts, stepped in turn over a disk that forgets what it has not synced.

use std::collections::{BTreeMap, VecDeque};
use std::net::Ipv4Addr;
use std::time::Duration;

use recinto_engine::{Engine, Event};

use super::World;
use super::network::{Link, Received};
use crate::VenueFolder;
use crate::publish::Publisher;
use crate::publish::feed::{Feed, Snapshots, Transmitter};
use crate::reply_log::{Keeping, ReplyLog};
use crate::runtime::agent::TICK;
use crate::runtime::recovery::reopen;
use crate::runtime::rings::{CommandReceiver, CommandSender, MAX_RECORD_BYTES, command_ring};
use crate::session::{ConnectionId, Service, Switchboard};
use crate::state::{Log, Machine, Replayer, Sequencer, Step};

#[derive(Debug, Default)]
pub(super) struct Disk {
    batches: Vec<Vec<Vec<u8>>>,
    open: Vec<Vec<u8>>,
    synced: usize,
}

impl Log for Disk {
    fn index(&self) -> u64 {
        self.batches.len() as u64 + 1
    }

    fn reserve(&mut self, _: usize) -> bool {
        true
    }

    fn append(&mut self, record: &[u8]) {
        self.open.push(record.to_vec());
    }

    fn commit(&mut self) {
        self.batches.push(std::mem::take(&mut self.open));
    }
}

impl Disk {
    pub(super) fn replay(
        &self,
        from: usize,
        replayer: &mut Replayer,
        mut observe: impl FnMut(&Step, &Machine),
    ) {
        for batch in &self.batches[from..self.synced] {
            replayer.replay_records(batch.iter().map(Vec::as_slice), &mut observe).unwrap();
        }
    }
}

/// The follower: how many batches it has taken, and what it has made of them.
struct Follower(usize, Replayer, Feed);

pub(super) struct Venue {
    sequencer: Sequencer<Disk>,
    board: Switchboard,
    publisher: Publisher,
    commands: (CommandSender, CommandReceiver),
    /// What waits to be durable, with its batch.
    outputs: VecDeque<(u64, Step, Vec<Event>)>,
    links: BTreeMap<ConnectionId, Link>,
    transmitter: Transmitter,
    follower: Follower,
    snapshots: Snapshots,
    next_tick: Duration,
    next_sync: Duration,
}

pub(super) fn switchboard(folder: &VenueFolder) -> Switchboard {
    let log = ReplyLog::new(&folder.path, Keeping::ForThisRun).unwrap();
    Switchboard::new(&folder.settings.order_entry, log, [])
}

impl Venue {
    pub(super) fn start(disk: Disk, folder: &VenueFolder, world: &World) -> Box<Self> {
        let (mut board, mut publisher, mut replayer) =
            (switchboard(folder), Publisher::default(), Replayer::default());
        disk.replay(0, &mut replayer, |step, machine| {
            board.handle_durable(step, &machine.events, &mut publisher, step.time);
        });
        publisher.feed.channels.drain(|_, _| ());
        let mut sequencer = Sequencer::new(replayer.machine, replayer.time, disk);
        sequencer.secret = || Ok(7);
        reopen(&mut sequencer, Some(folder), None, world.now().venue, |step, events| {
            board.handle_durable(step, events, &mut publisher, step.time);
        })
        .unwrap();
        sequencer.commit();
        sequencer.log.synced = sequencer.log.batches.len();
        let mut shadow = Feed::default();
        shadow.channels.mute();
        Box::new(Self {
            sequencer,
            board,
            publisher,
            commands: command_ring(),
            outputs: VecDeque::new(),
            links: BTreeMap::new(),
            transmitter: Transmitter::new(&folder.settings.feed, 0),
            follower: Follower(0, Replayer::default(), shadow),
            snapshots: Snapshots::new(&folder.settings.feed, 0),
            next_tick: world.time,
            next_sync: world.time,
        })
    }

    /// A power cut, which some unsynced batches survive.
    pub(super) fn crash(self, world: &mut World) -> Disk {
        self.links.values().for_each(|link| link.borrow_mut().cut(world));
        let mut disk = self.sequencer.log;
        disk.synced = world.random.usize(disk.synced..=disk.batches.len());
        disk.batches.drain(disk.synced..).for_each(|_| world.count("batches lost"));
        world.count("crashes");
        disk
    }

    pub(super) fn disk(&self) -> &Disk {
        &self.sequencer.log
    }

    pub(super) fn engine(&self) -> &Engine {
        &self.sequencer.machine.engine
    }

    pub(super) fn accept(&mut self, service: Service, world: &World) -> Link {
        let id = self.board.connect(Ipv4Addr::LOCALHOST.into(), service, world.now());
        self.links.entry(id).or_default().clone()
    }

    /// Lets each of the venue's threads have a turn, or miss it. Returns the feed's datagrams.
    pub(super) fn step(&mut self, world: &mut World) -> Vec<Vec<u8>> {
        self.receive(world);
        if world.one_in(2) {
            self.sequence(world);
        }
        if self.next_sync <= world.time {
            (self.sequencer.log.synced, self.next_sync) =
                (self.sequencer.log.batches.len(), world.later(10));
        }
        let (now, durable) = (world.now(), self.sequencer.log.synced);
        while let Some((_, step, events)) =
            self.outputs.pop_front_if(|output| output.0 <= durable as u64)
        {
            self.board.handle_durable(&step, &events, &mut self.publisher, now.venue);
        }

        let mut datagrams = Vec::new();
        let mut send = |_, datagram: &[u8]| datagrams.push(datagram.to_vec());
        self.transmitter.transmit(&mut self.publisher.feed, now, &mut send);
        if self.next_tick <= world.time {
            self.next_tick = world.time + TICK;
            self.board.handle_time(now);
            self.transmitter.handle_time(&mut self.publisher.feed, now, &mut send);
        }
        if world.one_in(10) {
            let Follower(taken, replayer, feed) = &mut self.follower;
            self.sequencer.log.replay(
                std::mem::replace(taken, durable),
                replayer,
                |step, machine| {
                    feed.follow(step, &machine.events, step.time);
                },
            );
            self.snapshots.handle_time(feed, &replayer.machine.engine, now, &mut send);
        }
        self.board.release_throttled(now);
        self.send(world);
        datagrams
    }

    fn receive(&mut self, world: &World) {
        for (&id, link) in &self.links {
            let connection = self.board.connection(id).unwrap();
            match connection.wants_input().then(|| link.borrow_mut().to_venue.read(world)).flatten()
            {
                Some(Received::Bytes(bytes)) => connection.handle_received(&bytes),
                Some(Received::End) => connection.handle_end_of_input(),
                None if connection.has_work() => {}
                None => continue,
            }
            self.board.handle_input(id, &mut self.commands.0, world.now());
        }
    }

    fn sequence(&mut self, world: &World) {
        let (sequencer, now) = (&mut self.sequencer, world.now().venue);
        while sequencer.has_room(MAX_RECORD_BYTES) {
            let step = if sequencer.has_duty(now) {
                sequencer.do_duty(now)
            } else if let Some(record) = self.commands.1.pop() {
                sequencer.submit(record, now)
            } else {
                break;
            };
            self.outputs.push_back((
                sequencer.batch(),
                step.unwrap(),
                sequencer.machine.events.clone(),
            ));
        }
        sequencer.commit();
    }

    fn send(&mut self, world: &mut World) {
        let mut stirred = Vec::new();
        self.board.poll_stirred(&mut stirred);
        for id in stirred {
            let Some(link) = self.links.get(&id).cloned() else { continue };
            let pipe = &mut link.borrow_mut().to_member;
            match pipe.write(self.board.poll_output(id), world) {
                0 if self.board.poll_output(id).is_empty() => {}
                0 => self.board.stir(id),
                bytes => self.board.handle_sent(id, bytes, world.now()),
            }
            let connection = self.board.connection(id).unwrap();
            pipe.closed |= connection.has_said_all();
            if connection.is_finished() {
                self.links.remove(&id);
                self.board.remove(id);
            }
        }
    }
}
