//! An instrument's price over the day, with its thresholds and its phases, in bounded memory.

use recinto_engine::{Band, Bands, Phase, Price, Timestamp};

use super::Recent;

const MAX_POINTS: usize = 240;

/// How things stood at the end of a slice of time, and the range of its prices.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::console) struct Point {
    pub(in crate::console) time: Timestamp,
    pub(in crate::console) last: Price,
    pub(in crate::console) low: Price,
    pub(in crate::console) high: Price,
    /// The static threshold, or else the trading range.
    pub(in crate::console) outer: Option<Band>,
    /// The dynamic threshold, or else the reasonable range.
    pub(in crate::console) inner: Option<Band>,
}

#[derive(Default)]
pub(in crate::console) struct Chart {
    pub(in crate::console) points: Vec<Point>,
    /// When each began.
    pub(in crate::console) phases: Recent<(Timestamp, Phase), 100>,
    /// A slice lasts 2 to this power of nanoseconds.
    scale: u32,
    last: Option<Price>,
    bands: Bands,
}

impl Chart {
    /// An empty one, in the phase that this has ended in.
    pub(super) fn next_day(&self, time: Timestamp, close: Price) -> Self {
        let mut next = Self { last: Some(close), ..Self::default() };
        self.current().into_iter().for_each(|phase| next.phases.push((time, phase)));
        next
    }

    pub(super) fn trade(&mut self, time: Timestamp, price: Price) {
        self.last = Some(price);
        self.plot(time);
    }

    pub(super) fn bands(&mut self, time: Timestamp, bands: Bands) {
        self.bands = bands;
        if self.current().is_some_and(|phase| phase != Phase::Closed) {
            self.plot(time);
        }
    }

    pub(super) fn phase(&mut self, time: Timestamp, phase: Phase) {
        if self.current() != Some(phase) {
            self.phases.push((time, phase));
        }
        if phase != Phase::Closed || !self.points.is_empty() {
            self.plot(time);
        }
    }

    fn current(&self) -> Option<Phase> {
        self.phases.iter().next().map(|&(_, phase)| phase)
    }

    fn plot(&mut self, time: Timestamp) {
        let Some(last) = self.last else { return };
        let Bands { entry, reasonable, fixed, dynamic, .. } = self.bands;
        let (outer, inner) = (fixed.or(entry), dynamic.or(reasonable));
        let point = Point { time, last, low: last, high: last, outer, inner };
        if !self.points.last_mut().is_some_and(|latest| latest.absorb(&point, self.scale)) {
            self.points.push(point);
        }
        while self.points.len() > MAX_POINTS {
            self.scale += 1;
            self.points.dedup_by(|later, earlier| earlier.absorb(later, self.scale));
        }
    }
}

impl Point {
    /// Takes in a later point, if that is of the same slice.
    fn absorb(&mut self, later: &Self, scale: u32) -> bool {
        let is_together = self.time.0 >> scale == later.time.0 >> scale;
        if is_together {
            let (low, high) = (self.low.min(later.low), self.high.max(later.high));
            *self = Self { time: self.time, low, high, ..*later };
        }
        is_together
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn however_many_trades_there_are_the_points_are_few_and_keep_the_extremes_and_the_last() {
        let mut chart = Chart::default();
        for nth in 0..100_000 {
            let units = [(777, 5), (31_337, 900)].into_iter().find(|it| it.0 == nth);
            let price = Price::new(units.map_or(100 + nth % 7, |it| it.1));
            chart.trade(Timestamp(1_000_003 * nth as u64), price);
        }
        let points = &chart.points;
        assert!((MAX_POINTS / 2..=MAX_POINTS).contains(&points.len()));
        let (low, high) =
            (points.iter().map(|it| it.low).min(), points.iter().map(|it| it.high).max());
        let last = points.last().map(|it| it.last);
        assert_eq!([low, high, last], [5, 900, 104].map(|units| Some(Price::new(units))));
    }
}
