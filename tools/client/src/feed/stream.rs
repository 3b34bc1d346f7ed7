//! One channel's packets, from any lines, in order and once each.
//!
//! Packet numbers start again each morning and at each restart; a stretch between two such points
//! is an epoch. The restart counter alone cannot name one, since it wraps and is 0 every morning.
//! But within an epoch, packet numbers, send times and `mDSeqNum` all rise together, so a packet
//! that breaks that order belongs to another epoch, and its send time says whether to a later one.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use recinto_codec::PacketHeader;

/// How long without a new packet before a channel is taken for dead: three status messages.
pub(super) const SILENCE: Duration = Duration::from_secs(7);
/// The most packets that wait for an earlier one.
const MOST_HELD: usize = 4_096;

/// What a stream hands on.
pub(super) enum Arrival<'a> {
    /// An epoch has begun, or been joined. It was first heard of through a packet with this mark.
    Epoch(Mark),
    /// The next packet's number and body.
    Packet(u64, &'a [u8]),
    /// So many packets were given up on. None, if they were sent before anyone was listening.
    Lost(Option<u64>),
}

/// A packet's place.
#[derive(Debug, Clone, Copy)]
pub(super) struct Mark {
    pub(super) restarts: u8,
    number: u64,
    time_ns: u64,
    /// The `mDSeqNum` that it follows.
    pub(super) follows: Option<u64>,
}

impl Mark {
    pub(super) fn new(header: &PacketHeader, follows: Option<u64>) -> Self {
        let (restarts, number) = (header.restarts(), header.sequence());
        Self { restarts, number, time_ns: header.time_ns(), follows }
    }

    /// Whether it was sent later, and yet is no further on.
    fn supersedes(&self, other: &Self) -> bool {
        let went_back = self.follows.zip(other.follows).is_some_and(|(ours, theirs)| ours < theirs);
        self.time_ns > other.time_ns && (self.number <= other.number || went_back)
    }
}

#[derive(Debug)]
struct Epoch {
    /// The lowest and the highest packet seen.
    ends: [Mark; 2],
    /// Whether no other was heard before it.
    is_first: bool,
    /// The last send time known of the epoch before.
    floor_ns: u64,
    /// If the clock went back at its start, that epoch's counter, whose packets then look new.
    stale_counter: Option<(u8, Instant)>,
    /// When a new packet last came.
    heard: Instant,
}

#[derive(PartialEq)]
enum Fit {
    Within,
    Later,
    Stray,
}

impl Epoch {
    fn fit(&self, mark: &Mark, now: Instant) -> Fit {
        let [first, last] = &self.ends;
        if mark.time_ns <= self.floor_ns {
            Fit::Stray
        } else if mark.restarts != last.restarts {
            let is_stale = self
                .stale_counter
                .is_some_and(|(counter, until)| counter == mark.restarts && now < until);
            // A rehearsal resumes from its journal's time, which is before its last heartbeat.
            let is_next = mark.restarts == (last.restarts + 1) % 8 && mark.time_ns >= first.time_ns;
            if is_next || mark.time_ns > last.time_ns && !is_stale {
                Fit::Later
            } else {
                Fit::Stray
            }
        } else if self.ends.iter().any(|end| mark.supersedes(end)) {
            Fit::Later
        } else if self.ends.iter().any(|end| end.supersedes(mark)) {
            Fit::Stray
        } else {
            Fit::Within
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Stream {
    epoch: Option<Epoch>,
    /// The number of the last packet handed on or given up on.
    done: u64,
    /// Whether any has been, in any epoch.
    has_begun: bool,
    /// Packets that came early, and when they stop waiting.
    held: BTreeMap<u64, (Instant, Vec<u8>)>,
}

impl Stream {
    /// Takes a packet, which may wait until `deadline` for those before it.
    pub(super) fn receive(
        &mut self,
        mark: Mark,
        body: &[u8],
        now: Instant,
        deadline: Instant,
        deliver: &mut impl FnMut(Arrival),
    ) {
        let fit = self.epoch.as_ref().map_or(Fit::Later, |epoch| epoch.fit(&mark, now));
        let is_new = fit == Fit::Within && mark.number > self.done;
        // After a silence, anything will do: the venue may be a new one, with an earlier clock.
        if fit == Fit::Later || !is_new && self.is_silent(now) {
            self.begin(mark, now);
            deliver(Arrival::Epoch(mark));
        } else if !is_new {
            return;
        }
        if let Some(Epoch { ends: [first, last], heard, .. }) = &mut self.epoch {
            *heard = now;
            *first = if mark.number < first.number { mark } else { *first };
            *last = if mark.number > last.number { mark } else { *last };
        }
        if mark.number == self.done + 1 {
            self.hand_on(mark.number, body, deliver);
        } else if mark.number > self.done {
            self.held.entry(mark.number).or_insert_with(|| (deadline, body.to_vec()));
        }
        self.release(now, deliver);
    }

    /// Hands on the held packets that are next, or have waited long enough.
    pub(super) fn release(&mut self, now: Instant, deliver: &mut impl FnMut(Arrival)) {
        while let Some((&number, &(deadline, _))) = self.held.first_key_value() {
            let missing = number - self.done - 1;
            if missing > 0 {
                if now < deadline && self.held.len() <= MOST_HELD {
                    return;
                }
                deliver(Arrival::Lost(self.has_begun.then_some(missing)));
            }
            if let Some((_, body)) = self.held.remove(&number) {
                self.hand_on(number, &body, deliver);
            }
        }
    }

    /// When the first held packet stops waiting.
    pub(super) fn deadline(&self) -> Option<Instant> {
        self.held.first_key_value().map(|(_, &(deadline, _))| deadline)
    }

    /// When a new packet last came.
    pub(super) fn heard(&self) -> Option<Instant> {
        self.epoch.as_ref().map(|epoch| epoch.heard)
    }

    pub(super) fn is_silent(&self, now: Instant) -> bool {
        self.heard().is_some_and(|heard| now >= heard + SILENCE)
    }

    /// Whether an image is known to be of the present epoch, if there is one.
    pub(super) fn covers(&self, restarts: u8, time_ns: u64, through: u64) -> Option<bool> {
        let Epoch { ends: [first, _], is_first, .. } = self.epoch.as_ref()?;
        // One taken just before a listener's first packet will do, if nothing came between them.
        let adjoins = *is_first && first.follows == Some(through);
        Some(first.restarts == restarts && (first.time_ns <= time_ns || adjoins))
    }

    fn begin(&mut self, mark: Mark, now: Instant) {
        let (floor_ns, stale_counter) = match self.epoch.as_ref().map(|epoch| epoch.ends[1]) {
            Some(last) if last.time_ns < mark.time_ns => (last.time_ns, None),
            last => (0, last.map(|last| (last.restarts, now + SILENCE))),
        };
        let is_first = self.epoch.is_none();
        self.epoch = Some(Epoch { ends: [mark; 2], is_first, floor_ns, stale_counter, heard: now });
        self.done = 0;
        self.held.clear();
    }

    fn hand_on(&mut self, number: u64, body: &[u8], deliver: &mut impl FnMut(Arrival)) {
        (self.done, self.has_begun) = (number, true);
        deliver(Arrival::Packet(number, body));
    }
}
