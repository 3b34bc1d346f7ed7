//! Putting a snapshot channel's image together.
//!
//! Cycles with the same `lastMDSeqNum` repeat one image packet for packet, so the holes in one are
//! filled from the next. Without that, a large image would seldom come whole over a lossy line.

use std::collections::BTreeMap;

use recinto_codec::market_data::{EndOfSnapshot, StartOfSnapshot};
use recinto_codec::{Frame, Packet};

const MOST_BYTES: usize = 1 << 30;
/// What keeping a packet costs, beside its body.
const OVERHEAD_BYTES: usize = 64;

/// A whole image.
pub(super) struct Image {
    /// The last live message that it includes.
    pub(super) through: u64,
    pub(super) time_ns: u64,
    bodies: BTreeMap<u64, Vec<u8>>,
}

impl Image {
    pub(super) fn frames(&self) -> impl Iterator<Item = Frame<'_>> {
        self.bodies.values().flat_map(|body| Packet::frames_of(body))
    }
}

#[derive(Debug, Default)]
pub(super) struct Assembly {
    through: u64,
    /// The number of the present cycle's first packet, and the cycle's time.
    cycle: Option<(u64, u64)>,
    /// By their place in a cycle.
    bodies: BTreeMap<u64, Vec<u8>>,
    /// The place of the last.
    end: Option<u64>,
    bytes: usize,
}

impl Assembly {
    /// Takes the channel's packets in order, and returns each image that they complete.
    pub(super) fn add(&mut self, number: u64, body: &[u8]) -> Option<Image> {
        let frames = || Packet::frames_of(body);
        if let Some(start) = frames().find_map(|frame| frame.decode::<StartOfSnapshot>().ok()) {
            let through = start.last_md_seq_num.get().unwrap_or(0);
            if through != self.through {
                *self = Self { through, ..Self::default() };
            }
            self.cycle = Some((number, start.snapshot_time.raw()));
        }
        let (first, time_ns) = self.cycle?;
        let place = number.checked_sub(first)?;

        let mut differs = false;
        if let Some(end) = frames().find_map(|frame| frame.decode::<EndOfSnapshot>().ok()) {
            self.cycle = None;
            // It may end a later cycle, whose start was lost with this one's end.
            if end.snapshot_time.raw() != time_ns {
                return None;
            }
            differs = self.end.replace(place).is_some_and(|known| known != place);
            self.bodies.split_off(&place);
        } else if self.end.is_some_and(|end| place >= end) {
            return None;
        }
        match self.bodies.insert(place, body.to_vec()) {
            Some(known) => differs |= place > 0 && known != body,
            None => self.bytes += body.len() + OVERHEAD_BYTES,
        }
        if differs || self.bytes > MOST_BYTES {
            *self = Self::default();
        }
        (self.end? + 1 == self.bodies.len() as u64).then(|| {
            let Self { through, bodies, .. } = std::mem::take(self);
            Image { through, time_ns, bodies }
        })
    }
}
