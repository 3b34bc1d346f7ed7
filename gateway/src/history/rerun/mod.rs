//! Publishing a recorded day again.
//!
//! The feed is a function of the journal, so its messages and their numbers come out as they did.
//! It always starts where its numbers do, since a consumer takes that for an empty book.

mod beacons;
mod station;
mod tempo;

use std::ops::Range;
use std::time::{Duration, Instant};

pub(crate) use beacons::Beacons;
use recinto_engine::Timestamp;
use station::Station;
use tempo::Tempo;
use zerocopy::FromBytes;

use super::HistoryError;
use crate::checkpoint;
use crate::publish::feed::Feed;
use crate::state::{Header, Kind, Replayer};
use crate::{Error, Moment, VenueFolder};

/// The longest that it waits without asking whether to carry on.
const GLANCE: Duration = Duration::from_millis(20);

/// Which part of a journal to publish again, and how fast. The default is all of it, at once.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Rerun {
    /// A day, from its local midnight to the next; otherwise all that the journal has.
    pub day: Option<Range<Timestamp>>,
    /// Recorded seconds to a real one; otherwise as fast as the feed's pace allows.
    pub speed: Option<f64>,
    /// Whatever came before this goes as fast as the pace allows.
    pub from: Option<Timestamp>,
    /// Whatever came after this is left out.
    pub to: Option<Timestamp>,
    /// Whether status messages and snapshots go on after the end.
    pub hold: bool,
}

/// How far a [`Rerun`] has got.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct RerunStatus {
    /// The recorded time.
    pub time: Timestamp,
    /// How many commands have been published.
    pub commands: u64,
    /// How many real-time packets have gone on each line.
    pub packets: u64,
    /// How many bytes of the journal have been read, and of how many.
    pub progress: (u64, u64),
    /// Whether it has reached its end.
    pub is_complete: bool,
}

impl Rerun {
    /// Publishes the journal of `folder` as its `[feed]` says, for as long as `carry_on` agrees.
    pub fn publish(
        &self,
        folder: &VenueFolder,
        carry_on: impl FnMut(&RerunStatus) -> bool,
    ) -> Result<RerunStatus, HistoryError> {
        let partition = folder.settings.order_entry.partition;
        let station = Station::open(&folder.settings.feed, partition)?;
        let day = self.day.clone().unwrap_or(Timestamp(0)..Timestamp::NEVER);
        let journal = VenueFolder::journal(&folder.path);
        let (state, mut reader) = checkpoint::open_before(&journal, Moment::Time(day.start))?;
        let mut broadcast = Broadcast {
            replayer: state.replayer,
            feed: state.publisher.feed,
            station,
            tempo: Tempo::new(self.speed, self.from),
            day,
            to: self.to.unwrap_or(Timestamp::NEVER),
            status: RerunStatus::default(),
            carry_on,
            is_stopped: false,
        };
        broadcast.feed.partition = partition;

        let (last, skipped) = (reader.committed().unwrap_or(u64::MAX), reader.bytes_read());
        broadcast.status.progress.1 = reader.bytes_left().unwrap_or(0);
        while broadcast.goes_on() {
            let batch = reader.next_batch().map_err(Error::from)?;
            match batch.filter(|batch| batch.index() <= last) {
                Some(batch) => batch.records().try_for_each(|record| broadcast.take(record))?,
                None => broadcast.status.is_complete = true,
            }
            broadcast.status.progress.0 = reader.bytes_read() - skipped;
            broadcast.attend(Duration::ZERO)?;
        }
        if broadcast.status.is_complete && !broadcast.is_on_air() {
            return Err(HistoryError::NoSuchDay);
        }
        while self.hold && !broadcast.is_stopped {
            broadcast.attend(GLANCE)?;
        }
        Ok(broadcast.status)
    }
}

struct Broadcast<F> {
    replayer: Replayer,
    feed: Feed,
    station: Station,
    tempo: Tempo,
    day: Range<Timestamp>,
    to: Timestamp,
    status: RerunStatus,
    carry_on: F,
    is_stopped: bool,
}

impl<F: FnMut(&RerunStatus) -> bool> Broadcast<F> {
    fn goes_on(&self) -> bool {
        !self.is_stopped && !self.status.is_complete
    }

    fn is_on_air(&self) -> bool {
        self.status.commands > 0
    }

    /// Waits for a record's time, and leaves its messages in the feed.
    fn take(&mut self, record: &[u8]) -> Result<(), HistoryError> {
        if let Ok((header, _)) = Header::ref_from_prefix(record) {
            let time = header.time();
            self.status.is_complete |= time > self.to || !self.is_on_air() && time >= self.day.end;
            if header.kind() == Some(Kind::Started) || !self.is_on_air() {
                self.tempo.skip_to(time);
            }
            self.wait_for(time)?;
        }
        if !self.goes_on() {
            return Ok(());
        }
        let Self { replayer, feed, day, status, .. } = self;
        Ok(replayer.replay_records([record], |step, machine| {
            let is_on_air = status.commands > 0;
            if machine.engine.day().is_some_and(|next| next.begins >= day.end) {
                status.is_complete = true;
                return;
            }
            let epoch = feed.channels.epoch_serial();
            feed.follow(step, &machine.events, step.time);
            status.time = step.time;
            if !is_on_air {
                if feed.channels.epoch_serial() == epoch || step.time < day.start {
                    return feed.channels.drain(|_, _| ());
                }
                feed.channels.forget_earlier();
            }
            status.commands += 1;
        })?)
    }

    fn wait_for(&mut self, time: Timestamp) -> Result<(), HistoryError> {
        while self.goes_on()
            && self.is_on_air()
            && let Some((now, left)) = self.tempo.before(time)
        {
            self.status.time = self.status.time.max(now);
            self.attend(left.min(GLANCE))?;
        }
        Ok(())
    }

    /// Sends what is ready, then rests for so long, unless a snapshot needs it sooner.
    fn attend(&mut self, rest: Duration) -> Result<(), HistoryError> {
        let mut wake = Instant::now() + rest;
        if self.is_on_air() {
            let engine = &self.replayer.machine.engine;
            let due = self.station.attend(&mut self.feed, engine, self.status.time)?;
            wake = due.map_or(wake, |due| due.min(wake));
            self.status.packets = self.station.packets;
        }
        self.is_stopped |= !(self.carry_on)(&self.status);
        std::thread::sleep(wake.saturating_duration_since(Instant::now()));
        Ok(())
    }
}
