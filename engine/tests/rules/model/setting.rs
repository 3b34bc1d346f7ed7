//! The instruments, members and trading days that the model and the engine are both given.

use recinto_engine::*;

pub(super) const SECOND_NS: u64 = 1_000_000_000;
pub(super) const FIRST_DATE: Date = Date(100);

/// Listed out of numerical order. The first's reference is half a tick off, the second's is beside
/// a change of tick size, and the last's is near the lowest price.
pub(super) const LISTINGS: [Listing; 4] = [
    Listing {
        index: InstrumentId(3),
        group: "AA",
        reference: 501_250,
        ticks: &[(0, 2_500)],
        lot: 25,
    },
    Listing {
        index: InstrumentId(2),
        group: "BB",
        reference: 9_990,
        ticks: &[(0, 5), (5_000, 40), (10_000, 50), (20_000, 250)],
        lot: 10,
    },
    Listing { index: InstrumentId(5), group: "AA", reference: 20_000, ticks: &[(0, 100)], lot: 1 },
    Listing {
        index: InstrumentId(1),
        group: "BB",
        reference: 3,
        ticks: &[(0, 1), (1_000, 7)],
        lot: 3,
    },
];

pub(super) const ACCESSES: [(AccessId, &str); 6] = [
    (AccessId(1), "ALPHA"),
    (AccessId(2), "ALPHA"),
    (AccessId(3), "BETA"),
    (AccessId(40), "GAMMA"),
    (AccessId(5), "BETA"),
    (AccessId(6), "ALPHA"),
];

pub(super) fn firm(access: AccessId) -> Option<&'static str> {
    ACCESSES.iter().find(|&&(id, _)| id == access).map(|&(_, firm)| firm)
}

/// A trading day of a few minutes, which lasts a few hundred commands.
pub(super) fn short_day(date: Date) -> Day {
    let stages = [
        (5, Stage::OpeningCall),
        (40, Stage::Continuous),
        (201, Stage::ClosingCall),
        (220, Stage::TradingAtLast),
        (260, Stage::Closed),
    ];
    let (begins, ends) = (date.midnight(), Date(date.0 + 1).midnight());
    let stages = stages.map(|(seconds, stage)| (after(begins, seconds), stage)).into();
    Day { date, begins, ends, stages, appointments: Vec::new(), seed: [1, 2] }
}

pub(super) fn after(instant: Timestamp, seconds: u32) -> Timestamp {
    Timestamp(instant.0 + u64::from(seconds) * SECOND_NS)
}

/// An instrument's definition, with prices in units.
#[derive(Clone, Copy)]
pub(super) struct Listing {
    pub(super) index: InstrumentId,
    pub(super) group: &'static str,
    pub(super) reference: i64,
    /// Each range's lowest price and tick size, rising.
    pub(super) ticks: &'static [(i64, i64)],
    pub(super) lot: u64,
}

impl Listing {
    pub(super) fn tick_at(&self, units: i64) -> i64 {
        self.range_at(units).1
    }

    /// The highest multiple of the tick that is not above `units`.
    pub(super) fn floor(&self, units: i64) -> i64 {
        let (from, size) = self.range_at(units);
        units - (units - from) % size
    }

    /// The lowest multiple of the tick that is not below `units`.
    pub(super) fn ceiling(&self, units: i64) -> i64 {
        let below = self.floor(units - 1);
        below + self.tick_at(below)
    }

    /// The tick that is nearest to a price; halves go up.
    pub(super) fn nearest(&self, price: Price) -> Price {
        Price::new(self.floor(price.units() + self.tick_at(price.units()) / 2))
    }

    fn range_at(&self, units: i64) -> (i64, i64) {
        *self.ticks.iter().rfind(|&&(from, _)| from <= units).unwrap()
    }
}
