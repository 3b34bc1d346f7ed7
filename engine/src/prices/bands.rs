//! Ranges of prices around a reference.

use serde::{Deserialize, Serialize};

use crate::{PhaseCause, Price};

/// A range of prices, both ends included.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Band {
    /// The lowest.
    pub low: Price,
    /// The highest.
    pub high: Price,
}

impl Band {
    /// The part of it that is inside another.
    pub(crate) fn within(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    /// Whether the price is inside.
    #[inline]
    pub fn contains(self, price: Price) -> bool {
        self.low <= price && price <= self.high
    }
}

/// An instrument's price controls; none where one is off.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bands {
    /// The limits that an order may have: the entry collar, or the trading range.
    pub entry: Option<Band>,
    /// The reasonable range, beyond which an order that is unlikely to trade must be confirmed.
    pub reasonable: Option<Band>,
    /// The static threshold.
    pub fixed: Option<Band>,
    /// The dynamic threshold.
    pub dynamic: Option<Band>,
}

/// One of the two thresholds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Threshold {
    /// The one around the static reference.
    Static,
    /// The one around the last price.
    Dynamic,
}

impl From<Threshold> for PhaseCause {
    fn from(threshold: Threshold) -> Self {
        match threshold {
            Threshold::Static => Self::StaticThreshold,
            Threshold::Dynamic => Self::DynamicThreshold,
        }
    }
}

/// Both thresholds, exactly.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Thresholds {
    pub(super) fixed: Option<Band>,
    pub(super) dynamic: Option<Band>,
}

impl Thresholds {
    #[inline]
    pub(crate) fn allow(self, price: Price) -> bool {
        self.fixed.is_none_or(|band| band.contains(price))
            && self.dynamic.is_none_or(|band| band.contains(price))
    }

    /// The threshold that a price passes, and where that lies. Of two, the one that it met first.
    pub(crate) fn breach(self, price: Price) -> Option<(Threshold, Price)> {
        let passed = [(Threshold::Dynamic, self.dynamic), (Threshold::Static, self.fixed)];
        let edges = passed
            .into_iter()
            .filter_map(|(which, band)| Some((which, price.clamp(band?.low, band?.high))));
        edges
            .filter(|&(_, edge)| edge != price)
            .max_by_key(|(_, edge)| edge.units().abs_diff(price.units()))
    }
}
