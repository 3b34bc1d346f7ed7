//! Why an auction has its price: the rules applied in turn to a table of demand and supply.
//!
//! This takes time in proportion to the book, so trading never calls it.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use strum::Display;

use crate::ticks::Tick;
use crate::{Market, Price, Quantity, Side, Threshold};

/// An auction's reckoning, on a book as it stands.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// From the highest price down: every limit in the book, the last price, and the auction's price
    /// with the tick on each side of it.
    pub candidates: Vec<Candidate>,
    /// The one that the auction takes, unless nothing can trade.
    pub chosen: Option<Candidate>,
    /// What settled it.
    pub rule: AuctionRule,
    /// The last price, on the nearest tick.
    pub last_price: Price,
    /// The threshold that the chosen price passes, and where that lies.
    pub breach: Option<(Threshold, Price)>,
}

/// What an auction would do at one price.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Candidate {
    /// The price.
    pub price: Price,
    /// The quantity, hidden or not, that would buy at it.
    pub demand: Quantity,
    /// The quantity that would sell.
    pub supply: Quantity,
    /// Whether it would leave unfilled a limit order with a better price.
    pub strands_better_limit: bool,
}

impl Candidate {
    /// The quantity that would trade.
    pub fn volume(&self) -> Quantity {
        self.demand.min(self.supply)
    }

    /// The quantity that would accept the price and not trade.
    pub fn imbalance(&self) -> Quantity {
        Quantity(self.demand.0.abs_diff(self.supply.0))
    }
}

/// The rule that leaves an auction one price, or the reason that it has none.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum AuctionRule {
    /// No other price trades as much.
    GreatestVolume,
    /// Every other price that trades as much leaves a better-priced limit order unfilled.
    NoBetterLimitUnfilled,
    /// Of the prices that pass both of those, it is the nearest to the last price.
    NearestLastPrice,
    /// Every other price that trades as much leaves a greater imbalance.
    SmallestImbalance,
    /// Of the prices that leave no imbalance, it is the nearest to the middle.
    Middle,
    /// Of the prices with the smallest imbalance, it is the nearest to where the surplus changes side.
    NearestBalance,
    /// Two prices were equally good, and it was drawn. Before the auction, the lower is shown.
    Drawn,
    /// One side of the book is empty, or both.
    EmptySide,
    /// The best bid is below the best offer.
    NotCrossed,
}

/// One side of a book.
struct Curve {
    side: Side,
    at_market: Quantity,
    /// Each limit, with the quantity that accepts it.
    limits: BTreeMap<Price, Quantity>,
}

impl Curve {
    fn of(market: &Market, side: Side) -> Self {
        let mut curve = Self { side, at_market: Quantity::ZERO, limits: BTreeMap::new() };
        let mut total = Quantity::ZERO;
        for (_, quantity, first) in market.book.levels(side.into()) {
            total += quantity;
            match market.book.order(first).price {
                Some(limit) => drop(curve.limits.insert(limit, total)),
                None => curve.at_market = total,
            }
        }
        curve
    }

    fn is_empty(&self) -> bool {
        self.at_market.is_zero() && self.limits.is_empty()
    }

    fn willing(&self, price: Price) -> Quantity {
        self.limits.get(&price).copied().or(self.through_better(price)).unwrap_or(self.at_market)
    }

    /// What must trade for every limit better than `price` to be filled, if there is one.
    fn through_better(&self, price: Price) -> Option<Quantity> {
        let nearest = match self.side {
            Side::Buy => self.limits.range(price..).find(|&(&limit, _)| limit != price),
            Side::Sell => self.limits.range(..price).next_back(),
        };
        nearest.map(|(_, &total)| total)
    }
}

impl Market {
    /// What an auction would do with the book as it stands, and why.
    pub fn explain_auction(&self) -> Explanation {
        let curves = Side::BOTH.map(|side| Curve::of(self, side));
        let at = |price| {
            let [demand, supply] = curves.each_ref().map(|curve| curve.willing(price));
            let stranded = |curve: &Curve| curve.through_better(price) > Some(demand.min(supply));
            Candidate { price, demand, supply, strands_better_limit: curves.iter().any(stranded) }
        };
        let last_price = self.last_on_tick();
        let limits = curves.iter().flat_map(|curve| curve.limits.keys().copied());
        let mut candidates: Vec<_> = limits.chain([last_price]).map(at).collect();

        let (chosen, rule) = match candidates.iter().map(Candidate::volume).max() {
            _ if curves.iter().any(Curve::is_empty) => (None, AuctionRule::EmptySide),
            None | Some(Quantity::ZERO) => (None, AuctionRule::NotCrossed),
            Some(greatest) if self.seeks_balance() => {
                self.explain_fixing(&candidates, greatest, at)
            }
            Some(greatest) => self.explain_nearest(&candidates, greatest, at),
        };
        let beside = chosen.iter().flat_map(|chosen| self.ticks_beside(chosen.price)).map(at);
        candidates.extend(beside.chain(chosen));
        candidates.sort_unstable_by_key(|candidate| std::cmp::Reverse(candidate.price));
        candidates.dedup();
        let breach = chosen.and_then(|chosen| self.references.thresholds().breach(chosen.price));
        Explanation { candidates, chosen, rule, last_price, breach }
    }

    fn explain_nearest(
        &self,
        candidates: &[Candidate],
        greatest: Quantity,
        at: impl Fn(Price) -> Candidate,
    ) -> (Option<Candidate>, AuctionRule) {
        let ties = |candidate: &Candidate| candidate.volume() == greatest;
        let passes = |candidate: &Candidate| ties(candidate) && !candidate.strands_better_limit;
        let chosen = (candidates.iter().copied().filter(passes))
            .min_by_key(|candidate| candidate.price.units().abs_diff(self.last_on_tick().units()));
        // The prices that pass a rule are adjacent, so the next tick each way tells if any other does.
        let rivals: Vec<_> =
            chosen.iter().flat_map(|it| self.ticks_beside(it.price)).map(at).collect();
        let rule = match rivals.iter().map(|rival| (passes(rival), ties(rival))).max() {
            Some((true, _)) => AuctionRule::NearestLastPrice,
            Some((_, true)) => AuctionRule::NoBetterLimitUnfilled,
            _ => AuctionRule::GreatestVolume,
        };
        (chosen, rule)
    }

    /// Demand and supply change only at a limit or beside one, so the prices that tie end there.
    fn explain_fixing(
        &self,
        limits: &[Candidate],
        greatest: Quantity,
        at: impl Fn(Price) -> Candidate,
    ) -> (Option<Candidate>, AuctionRule) {
        let prices = limits.iter().flat_map(|it| self.ticks_beside(it.price).chain([it.price]));
        let prices: BTreeSet<Price> = prices.collect();
        let ties: Vec<_> =
            prices.into_iter().map(&at).filter(|it| it.volume() == greatest).collect();
        let smallest = ties.iter().map(Candidate::imbalance).min();
        let best: Vec<_> = ties.iter().filter(|it| Some(it.imbalance()) == smallest).collect();
        let buyers = best.iter().rfind(|it| it.demand > it.supply).map(|it| it.price);
        let sellers = best.iter().find(|it| it.demand < it.supply).map(|it| it.price);
        let (price, rule) = match (&best[..], buyers, sellers) {
            ([], ..) => return (None, AuctionRule::NotCrossed),
            ([only], ..) if ties.len() == 1 => (only.price, AuctionRule::GreatestVolume),
            ([only], ..) => (only.price, AuctionRule::SmallestImbalance),
            (_, Some(lower), Some(higher)) => {
                (self.lesser(Ordering::Equal, [lower, higher]), AuctionRule::Drawn)
            }
            (_, Some(price), None) | (_, None, Some(price)) => (price, AuctionRule::NearestBalance),
            ([lowest, .., highest], ..) => {
                (self.middle(lowest.price, highest.price), AuctionRule::Middle)
            }
        };
        (Some(at(price)), rule)
    }

    fn ticks_beside(&self, price: Price) -> impl Iterator<Item = Price> {
        let (ticks, allowed) = (&self.instrument.ticks, self.references.allowed);
        let beside = [-1, 1].map(|step| ticks.price(Tick(ticks.nearest_tick(price).0 + step)));
        beside.into_iter().filter(move |&price| allowed.contains(price))
    }
}
