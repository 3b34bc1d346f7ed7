//! The snapshot channels, without any I/O: a copy of the state and the time in, datagrams out.

use std::convert::identity;
use std::time::{Duration, Instant};

use bytes::BytesMut;
use recinto_codec::market_data::{Channel, EndOfSnapshot, StartOfSnapshot};
use recinto_codec::{Message, Packet, PacketHeader};
use recinto_engine::Engine;
use recinto_journal::give_way;

use super::Feed;
use super::outlet::Outlet;
use crate::FeedSettings;
use crate::session::Now;

/// How many packets' worth of messages to try to compress into one, the most first.
const MERGERS: [usize; 4] = [5, 3, 2, 1];

/// Sends an image of each channel, cycle after cycle. Each datagram goes on every line.
#[derive(Debug)]
pub(crate) struct Snapshots {
    outlet: Outlet,
    interval: Duration,
    compress: bool,
    next_cycle: Option<Instant>,
}

impl Snapshots {
    /// One for each start of the venue.
    pub(crate) fn new(settings: &FeedSettings, partition: u16) -> Self {
        let ids = Channel::ALL.map(|channel| channel.snapshot_id(partition));
        Self {
            outlet: Outlet::new(ids, settings.pace_mbps),
            interval: Duration::from_millis(settings.snapshot_interval_ms.into()),
            compress: settings.compress_snapshots,
            next_cycle: None,
        }
    }

    /// Sends whatever is due, and tells when more will be, status messages aside.
    ///
    /// `feed` and `engine` must have taken the same steps, as far as the venue's start at least.
    pub(crate) fn handle_time(
        &mut self,
        feed: &mut Feed,
        engine: &Engine,
        now: Now,
        mut send: impl FnMut(Channel, &[u8]),
    ) -> Option<Instant> {
        // Nothing comes between the packets of an image, so that each has its place in it.
        if !self.outlet.has_backlog() {
            if let Some(earlier) = feed.channels.earlier.as_deref()
                && earlier.epoch.serial == self.outlet.epoch.serial
            {
                self.outlet.enter(earlier.epoch, now);
                self.outlet.take_leave(earlier.sequence(), now);
            }
            self.outlet.enter(feed.channels.epoch, now);
            self.outlet.take_leave(feed.channels.sequence(), now);
            self.outlet.keep_alive(feed.channels.sequence(), now);
            // An image of yesterday must not bear a time at which today's feed may have begun.
            if self.next_cycle.is_none_or(|due| now.real >= due) && now.venue < feed.epoch_ends() {
                self.next_cycle = Some(now.real + self.interval);
                self.cycle(feed, engine, now);
            }
        }
        self.outlet.release(0, now, &mut send);
        self.outlet.resumes(now.real).or(self.next_cycle.filter(|&due| due > now.real))
    }

    fn cycle(&mut self, feed: &mut Feed, engine: &Engine, now: Now) {
        let mut bodies: [Vec<Vec<u8>>; 3] = Default::default();
        let mut image = feed.image(engine, now.venue);
        image.drain(|channel, body| {
            bodies[channel as usize].push(body.to_vec());
            give_way();
        });

        let (last_md_seq_num, snapshot_time) = (image.sequence().into(), now.venue.0.into());
        let (mut start, mut end) = (BytesMut::new(), BytesMut::new());
        StartOfSnapshot { last_md_seq_num, snapshot_time }.encode(&mut start);
        EndOfSnapshot { last_md_seq_num, snapshot_time }.encode(&mut end);
        for (channel, bodies) in Channel::ALL.into_iter().zip(bodies) {
            self.outlet.queue(channel, PacketHeader::with_snapshot_start, start.to_vec());
            self.queue(channel, bodies);
            self.outlet.queue(channel, PacketHeader::with_snapshot_end, end.to_vec());
        }
    }

    fn queue(&mut self, channel: Channel, mut bodies: Vec<Vec<u8>>) {
        let mut rest = &mut bodies[..];
        while !rest.is_empty() {
            let compressed = MERGERS
                .into_iter()
                .filter(|_| self.compress)
                .find_map(|count| Some((count, Packet::compress(&rest.get(..count)?.concat())?)));
            let count = compressed.as_ref().map_or(1, |&(count, _)| count);
            match compressed {
                Some((_, block)) => {
                    self.outlet.queue(channel, PacketHeader::with_compression, block)
                }
                None => self.outlet.queue(channel, identity, std::mem::take(&mut rest[0])),
            }
            rest = &mut rest[count..];
            give_way();
        }
    }
}
