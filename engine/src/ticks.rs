//! Tick tables: which prices exist, and how they are numbered.

use std::cmp::Ordering::{Greater, Less};

use serde::{Deserialize, Serialize};

use crate::{Band, Price};

/// A valid price's position among all valid prices. Neighbouring prices differ by one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tick(pub(crate) i64);

/// The prices that orders may carry: ranges from zero upwards, each with its own step.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Vec<(Price, Price)>", into = "Vec<(Price, Price)>")]
pub struct TickTable {
    ranges: Box<[Range]>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Range {
    from: i64,
    size: i64,
    first: Tick,
    /// How many times `size` divides by two.
    shift: u32,
    /// The inverse, modulo 2⁶⁴, of the odd part of `size`.
    inverse: u64,
}

/// Why some ranges are not a tick table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TickError {
    /// A size is zero, negative or beyond any price.
    #[error("a tick size must be above zero")]
    Size,
    /// The ranges do not rise from zero.
    #[error("price ranges must start at zero and rise")]
    Order,
    /// A range does not begin on a tick of the one before.
    #[error("each price range must be a whole number of its ticks wide")]
    Boundary,
}

impl TickTable {
    /// A table from pairs of a range's lowest price and its tick size.
    pub fn new(rows: impl IntoIterator<Item = (Price, Price)>) -> Result<Self, TickError> {
        let mut ranges: Vec<Range> = Vec::new();
        for (from, size) in rows {
            if size.units() <= 0 || size > Price::MAX {
                return Err(TickError::Size);
            }
            let first = match ranges.last() {
                None if from.units() == 0 => Tick(0),
                Some(below) if from.units() > below.from && from <= Price::MAX => {
                    below.tick(from).ok_or(TickError::Boundary)?
                }
                _ => return Err(TickError::Order),
            };
            ranges.push(Range::new(from.units(), size.units(), first));
        }
        if ranges.is_empty() { Err(TickError::Order) } else { Ok(Self { ranges: ranges.into() }) }
    }

    /// A table with one tick size at every price.
    pub fn uniform(size: Price) -> Result<Self, TickError> {
        Self::new([(Price::new(0), size)])
    }

    /// The step from `price` to the next price up.
    pub fn size_at(&self, price: Price) -> Price {
        Price::new(self.range(price).size)
    }

    /// The valid price above zero that is nearest to `price`; halves go up.
    pub fn round(&self, price: Price) -> Price {
        self.nearest(price.max(Price::new(self.ranges[0].size)))
    }

    /// The same, where prices go on below zero in the steps of the lowest range.
    pub(crate) fn nearest(&self, price: Price) -> Price {
        let most = Price::MAX.units();
        let price = Price::new(price.units().clamp(-most, most));
        let Range { from, size, .. } = *self.range(price);
        let nearest = from + (price.units() - from + size / 2).div_euclid(size) * size;
        Price::new(if nearest.abs() > most { nearest - nearest.signum() * size } else { nearest })
    }

    /// The valid price nearest to `price` on the side of `toward`. It is above zero if both are.
    pub(crate) fn round_toward(&self, price: Price, toward: Price) -> Price {
        let round = if price.min(toward).units() > 0 { Self::round } else { Self::nearest };
        let (nearest, size) = (round(self, price), self.size_at(price).units());
        match (nearest.cmp(&price), toward.cmp(&price)) {
            (Greater, Less) => round(self, Price::new(nearest.units() - size)),
            (Less, Greater) => round(self, Price::new(nearest.units() + size)),
            _ => nearest,
        }
    }

    /// The position of the valid price that is nearest to `price`.
    pub(crate) fn nearest_tick(&self, price: Price) -> Tick {
        self.tick(self.nearest(price)).expect("rounding gives a valid price")
    }

    /// The price at a position.
    pub(crate) fn price(&self, tick: Tick) -> Price {
        let range = self.ranges[self.ranges[1..].partition_point(|range| range.first <= tick)];
        Price::new(range.from + (tick.0 - range.first.0) * range.size)
    }

    /// The position of a price no further from zero than [`Price::MAX`], if it is valid.
    #[inline(always)]
    pub(crate) fn tick(&self, price: Price) -> Option<Tick> {
        self.range(price).tick(price)
    }

    /// The prices of a band that have the step of a valid one in it, and the position of the first.
    pub(crate) fn around(&self, price: Price, band: Band) -> (Steps, Tick) {
        let Range { from, size, first, .. } = *self.range(price);
        let next = self.ranges[1..].iter().find(|range| range.from > price.units());
        let high = next.map_or(i64::MAX, |next| next.from).min(band.high.units());
        let low = if from == 0 { band.low.units() } else { band.low.units().max(from) };
        let skipped = (low - from + size - 1).div_euclid(size);
        (Steps::new(from + skipped * size, size, high), Tick(first.0 + skipped))
    }

    #[inline(always)]
    fn range(&self, price: Price) -> &Range {
        match &*self.ranges {
            [only] => only,
            all => &all[all[1..].partition_point(|range| range.from <= price.units())],
        }
    }
}

impl Range {
    fn new(from: i64, size: i64, first: Tick) -> Self {
        let Steps { shift, inverse, .. } = Steps::new(from, size, from);
        Self { from, size, first, shift, inverse }
    }

    /// Multiplying by the inverse divides exactly, at a fraction of the cost of a division. For a
    /// price between ticks it gives nonsense, which multiplying back shows.
    #[inline(always)]
    fn tick(&self, price: Price) -> Option<Tick> {
        let offset = price.units() - self.from;
        let ticks = (offset >> self.shift).wrapping_mul(self.inverse.cast_signed());
        (ticks.checked_mul(self.size) == Some(offset)).then(|| Tick(self.first.0 + ticks))
    }
}

/// Evenly spaced numbers. The default is none at all.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Steps {
    first: i64,
    count: u64,
    /// As in a [`Range`].
    inverse: u64,
    shift: u32,
}

impl Steps {
    /// `first`, and every `size` above it as far as `most`.
    pub(crate) fn new(first: i64, size: i64, most: i64) -> Self {
        // Each round of Newton's method doubles the number of correct bits, from three.
        let shift = size.trailing_zeros();
        let odd = (size >> shift).cast_unsigned();
        let refine = |x: u64, _| x.wrapping_mul(2_u64.wrapping_sub(odd.wrapping_mul(x)));
        let count = if most < first { 0 } else { most.abs_diff(first) / size.unsigned_abs() + 1 };
        Self { first, count, inverse: (0..5).fold(odd, refine), shift }
    }

    /// How many of them are below this one. The arithmetic is a permutation that takes them to
    /// 0, 1, 2 and so on, so every other number lands at `count` or beyond.
    #[inline(always)]
    pub(crate) fn position(&self, number: i64) -> Option<i64> {
        let offset = number.wrapping_sub(self.first).cast_unsigned();
        let position = offset.wrapping_mul(self.inverse).rotate_right(self.shift);
        (position < self.count).then_some(position.cast_signed())
    }
}

impl TryFrom<Vec<(Price, Price)>> for TickTable {
    type Error = TickError;

    fn try_from(rows: Vec<(Price, Price)>) -> Result<Self, TickError> {
        Self::new(rows)
    }
}

impl From<TickTable> for Vec<(Price, Price)> {
    fn from(table: TickTable) -> Self {
        table.ranges.iter().map(|range| (Price::new(range.from), Price::new(range.size))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table(rows: &[(i64, i64)]) -> Result<TickTable, TickError> {
        TickTable::new(rows.iter().map(|&(from, size)| (Price::new(from), Price::new(size))))
    }

    #[test]
    fn ticks_count_on_across_ranges() {
        let table = table(&[(0, 2), (10, 5)]).unwrap();
        let ticks = [8, 9, 10, 12, 15].map(|units| table.tick(Price::new(units)));
        assert_eq!(ticks, [Some(Tick(4)), None, Some(Tick(5)), None, Some(Tick(6))]);
    }

    #[test]
    fn a_price_is_on_tick_exactly_if_the_size_divides_it() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100_000 {
            let size = (random.i64(0..Price::MAX.units()) >> random.u32(..50)) + 1;
            let units = random.i64(0..=Price::MAX.units() / size) * size + random.i64(0..2);
            let tick = table(&[(0, size)]).unwrap().tick(Price::new(units));
            assert_eq!(
                tick,
                (units % size == 0).then_some(Tick(units / size)),
                "{units} by {size}"
            );
        }
    }

    #[test]
    fn the_steps_around_a_price_are_the_valid_prices_of_its_range_within_the_band() {
        let table = table(&[(0, 2), (10, 5), (40, 12)]).unwrap();
        for (price, low, high, expected) in [
            (4, -5, 99, vec![-4, -2, 0, 2, 4, 6, 8, 10]),
            (15, 3, 99, vec![10, 15, 20, 25, 30, 35, 40]),
            (15, 11, 24, vec![15, 20]),
            (52, 41, 77, vec![52, 64, 76]),
        ] {
            let band = Band { low: Price::new(low), high: Price::new(high) };
            let (steps, first) = table.around(Price::new(price), band);
            let numbers = (-200..200).chain([i64::MIN, i64::MAX]);
            let found = numbers.filter_map(|it| Some((it, Tick(first.0 + steps.position(it)?))));
            assert!(found.eq(expected.iter().map(|&it| (it, table.tick(Price::new(it)).unwrap()))));
        }
    }

    #[test]
    fn rounding_takes_the_nearest_tick_and_halves_go_up() {
        let table = table(&[(0, 2), (10, 5)]).unwrap();
        let rounded = [0, 7, 9, 12, 13, 15].map(|units| table.round(Price::new(units)).units());
        assert_eq!(rounded, [2, 8, 10, 10, 15, 15]);
        let huge = Price::new(600_000_000_000_000);
        assert_eq!(TickTable::uniform(huge).unwrap().round(Price::MAX), huge);
    }

    #[test]
    fn malformed_tables_are_refused() {
        assert_eq!(table(&[]), Err(TickError::Order));
        assert_eq!(table(&[(5, 1)]), Err(TickError::Order));
        assert_eq!(table(&[(0, 1), (0, 2)]), Err(TickError::Order));
        assert_eq!(table(&[(0, 0)]), Err(TickError::Size));
        assert_eq!(table(&[(0, 3), (10, 5)]), Err(TickError::Boundary));
    }
}
