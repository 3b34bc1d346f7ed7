//! Sending the real-time channels.

mod lines;

pub(crate) use lines::Lines;
use std::sync::Arc;

use super::agent::Doorbell;
use crate::history::Beacons;
use crate::publish::feed::{Feed, Transmitter};
use crate::session::Now;
use crate::{Error, FeedSettings};

pub(super) struct Multicast {
    transmitter: Transmitter,
    lines: Lines,
    /// The gateway's own, which keeps it awake while a retransmission is being paced.
    doorbell: Arc<Doorbell>,
    /// When it last had a backlog.
    behind_at: Option<Now>,
    _beacons: Beacons,
}

impl Multicast {
    pub(super) fn open(
        settings: &FeedSettings,
        partition: u16,
        doorbell: Arc<Doorbell>,
    ) -> Result<Self, Error> {
        let lines = Lines::open(settings, settings.live_ports())?;
        Ok(Self {
            transmitter: Transmitter::new(settings, partition),
            lines,
            doorbell,
            behind_at: None,
            _beacons: Beacons::of_venue(settings),
        })
    }

    /// Sends every packet that the feed has ready.
    #[inline]
    pub(super) fn send(&mut self, feed: &mut Feed, now: Now) {
        self.transmitter
            .transmit(feed, now, |channel, datagram| self.lines.queue(channel, datagram));
        self.lines.flush();
        if self.transmitter.has_backlog() {
            self.behind_at = Some(now);
            self.doorbell.ring();
        }
    }

    /// How many packets there have been, and how many of them the system refused.
    pub(super) fn packets(&self) -> (u64, u64) {
        (self.lines.packets, self.lines.failures)
    }

    /// Shows on every channel that the venue is alive, when that is due.
    pub(super) fn handle_time(&mut self, feed: &mut Feed, now: Now) {
        let Self { transmitter, lines, .. } = self;
        transmitter.handle_time(feed, now, |channel, datagram| lines.send(channel, datagram));
    }
}

impl Drop for Multicast {
    fn drop(&mut self) {
        if let Some(now) = self.behind_at {
            self.transmitter.flush(now, |channel, datagram| self.lines.send(channel, datagram));
        }
    }
}
