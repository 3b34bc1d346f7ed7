//! Sending a recorded feed: its real-time channels at no more than the pace, and its snapshots.

use std::thread::sleep;
use std::time::{Duration, Instant};

use recinto_engine::{Engine, Timestamp};

use super::Beacons;
use crate::FeedSettings;
use crate::history::HistoryError;
use crate::publish::feed::{Feed, Pace, Snapshots, Transmitter};
use crate::runtime::Lines;
use crate::session::Now;

/// How long a venue that starts meanwhile can go unnoticed.
const LOOK_OUT_INTERVAL: Duration = Duration::from_millis(10);
const BACKLOG_REST: Duration = Duration::from_millis(1);

pub(super) struct Station {
    settings: FeedSettings,
    transmitter: Transmitter,
    lines: Lines,
    pace: Pace,
    snapshots: Option<(Snapshots, Lines)>,
    looked_out: Instant,
    /// How many real-time packets have gone on each line.
    pub(super) packets: u64,
    _beacons: Beacons,
}

impl Station {
    pub(super) fn open(settings: &FeedSettings, partition: u16) -> Result<Self, HistoryError> {
        settings.check().map_err(HistoryError::Destination)?;
        let beacons = Beacons::of_rerun(settings)?;
        let snapshot_lines = settings.snapshot_ports().map(|ports| Lines::open(settings, ports));
        Ok(Self {
            settings: settings.clone(),
            transmitter: Transmitter::new(settings, partition),
            lines: Lines::open(settings, settings.live_ports())?,
            pace: Pace::new(settings.pace_mbps),
            snapshots: (snapshot_lines.transpose()?)
                .map(|lines| (Snapshots::new(settings, partition), lines)),
            looked_out: Instant::now(),
            packets: 0,
            _beacons: beacons,
        })
    }

    /// Sends all that the feed has ready, then whatever is due. Tells when more of that will be.
    pub(super) fn attend(
        &mut self,
        feed: &mut Feed,
        engine: &Engine,
        venue: Timestamp,
    ) -> Result<Option<Instant>, HistoryError> {
        let now = || Now { venue, real: Instant::now() };
        loop {
            if self.looked_out.elapsed() >= LOOK_OUT_INTERVAL {
                Beacons::look_out(&self.settings)?;
                self.looked_out = Instant::now();
            }
            self.transmitter.handle_time(feed, now(), |channel, datagram| {
                while !self.pace.admit(Instant::now()) {
                    let now = Instant::now();
                    sleep(self.pace.resumes(now) - now);
                }
                self.lines.send(channel, datagram);
                self.packets += 1;
            });
            if !self.transmitter.has_backlog() {
                break;
            }
            sleep(BACKLOG_REST);
        }
        Ok(self.snapshots.as_mut().and_then(|(snapshots, lines)| {
            snapshots
                .handle_time(feed, engine, now(), |channel, packet| lines.send(channel, packet))
        }))
    }
}
