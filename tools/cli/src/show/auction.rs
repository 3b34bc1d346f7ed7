//! An auction's reckoning, as a table of demand and supply.

use std::io;

use recinto_engine::{
    AuctionRule, Candidate, Explanation, Market, Period, PhaseCause, Price, Side, Timestamp,
};
use recinto_gateway::{Auction, Dialect};

use super::{Line, Output, Print, print_table};
use crate::history::Walk;

pub(crate) struct AuctionTable<'a> {
    pub(crate) symbol: &'a str,
    /// How many prices to show on each side of the auction's, or else of the last price.
    pub(crate) depth: usize,
}

impl AuctionTable<'_> {
    pub(crate) fn print_due(
        &self,
        auction: &Auction,
        sequence: u64,
        dialect: &Dialect,
        output: &mut Output,
    ) -> io::Result<()> {
        let outcome = match (auction.held, auction.explanation.chosen) {
            (false, _) => "reserved",
            (true, Some(_)) => "traded",
            (true, None) => "no_price",
        };
        let heading = self.heading(auction.period, outcome, sequence);
        self.print(heading, &auction.explanation, dialect, auction.time, output)
    }

    pub(crate) fn print_indicative(
        &self,
        market: &Market,
        walk: &Walk,
        output: &mut Output,
    ) -> io::Result<()> {
        let heading = self.heading(market.status().period, "indicative", walk.replay.commands());
        self.print(heading, &market.explain_auction(), &walk.dialect, walk.time(), output)
    }

    fn heading(&self, period: Period, outcome: &str, sequence: u64) -> Line {
        let line = Line::new("auction", Some(self.symbol)).with("period", period.to_string());
        line.with("outcome", outcome).with("sequence", sequence)
    }

    fn print(
        &self,
        heading: Line,
        explanation: &Explanation,
        dialect: &Dialect,
        time: Timestamp,
        output: &mut Output,
    ) -> io::Result<()> {
        let Explanation { candidates, chosen, rule, last_price, breach, .. } = explanation;
        let reason = reason(explanation, dialect);
        heading
            .with("price", chosen.map(|chosen| dialect.price(chosen.price)))
            .with("quantity", chosen.map_or(0, |chosen| chosen.volume().0))
            .with("rule", rule.to_string())
            .with("last_price", dialect.price(*last_price))
            .with_some("passes", breach.map(|(which, _)| PhaseCause::from(which).to_string()))
            .with_some("threshold", breach.map(|(_, edge)| dialect.price(edge)))
            .with_some("reason", output.is_json().then_some(&*reason))
            .print(dialect, time, output)?;

        let centre = chosen.map_or(*last_price, |chosen| chosen.price);
        let above = candidates.partition_point(|candidate| candidate.price > centre);
        let rows = || {
            let near =
                candidates.iter().enumerate().filter(|(at, _)| at.abs_diff(above) <= self.depth);
            near.map(|(_, candidate)| self.row(candidate, explanation, dialect))
        };
        print_table(rows, dialect, time, output)?;
        output.text(format_args!("{reason}\n"))
    }

    fn row(&self, candidate: &Candidate, explanation: &Explanation, dialect: &Dialect) -> Line {
        let Candidate { price, demand, supply, .. } = *candidate;
        let surplus = if demand > supply { Side::Buy } else { Side::Sell };
        Line::new("candidate", Some(self.symbol))
            .with("price", dialect.price(price))
            .with("demand", demand.0)
            .with("supply", supply.0)
            .with("volume", candidate.volume().0)
            .with("imbalance", demand.0.abs_diff(supply.0))
            .with("surplus", (demand != supply).then(|| surplus.to_string()))
            .with("verdict", verdict(candidate, explanation))
    }
}

/// The first rule that a price fails.
fn verdict(candidate: &Candidate, explanation: &Explanation) -> &'static str {
    let Some(chosen) = explanation.chosen.filter(|_| !candidate.volume().is_zero()) else {
        return "no_volume";
    };
    match explanation.rule {
        _ if candidate.price == chosen.price => "chosen",
        _ if candidate.volume() < chosen.volume() => "less_volume",
        AuctionRule::NoBetterLimitUnfilled | AuctionRule::NearestLastPrice => {
            if candidate.strands_better_limit {
                "better_limit_unfilled"
            } else {
                "further_from_last_price"
            }
        }
        _ if candidate.imbalance() > chosen.imbalance() => "greater_imbalance",
        AuctionRule::Middle => "not_the_middle",
        AuctionRule::Drawn if Some(candidate.price) == rival(chosen, explanation) => "not_drawn",
        _ => "further_from_balance",
    }
}

/// The nearest price at which the surplus is on the other side.
fn rival(chosen: Candidate, explanation: &Explanation) -> Option<Price> {
    let has_buyers_left = |candidate: &Candidate| candidate.demand > candidate.supply;
    let others =
        explanation.candidates.iter().filter(|it| has_buyers_left(it) != has_buyers_left(&chosen));
    others.map(|it| it.price).min_by_key(|price| price.units().abs_diff(chosen.price.units()))
}

fn reason(explanation: &Explanation, dialect: &Dialect) -> String {
    let Explanation { chosen, rule, last_price, breach, .. } = *explanation;
    let Some(chosen) = chosen else {
        return match rule {
            AuctionRule::EmptySide => "There is no price: a side of the book is empty.",
            _ => "There is no price: the best bid is below the best offer.",
        }
        .to_owned();
    };
    let (price, volume) = (dialect.price(chosen.price), chosen.volume());
    let imbalance = chosen.imbalance();
    let choice = match rule {
        AuctionRule::GreatestVolume => {
            format!("{price} trades {volume}, more than any other price.")
        }
        AuctionRule::NoBetterLimitUnfilled => format!(
            "Of the prices that trade {volume}, only {price} leaves no better-priced limit unfilled."
        ),
        AuctionRule::SmallestImbalance => format!(
            "Of the prices that trade {volume}, {price} leaves the smallest imbalance, {imbalance}."
        ),
        AuctionRule::Middle => format!(
            "Of the prices that trade {volume} and leave no imbalance, {price} is nearest to the \
             middle. Between two equally near, a draw decides."
        ),
        AuctionRule::NearestBalance => {
            let (side, end) =
                if chosen.demand > chosen.supply { ("buy", "highest") } else { ("sell", "lowest") };
            format!(
                "The prices that trade {volume} with the smallest imbalance, {imbalance}, all have \
                 a {side} surplus, and {price} is the {end}."
            )
        }
        AuctionRule::Drawn => format!(
            "{price} and {} both trade {volume} and leave an imbalance of {imbalance}, on opposite \
             sides, so a draw decides.",
            dialect.price(rival(chosen, explanation).unwrap_or(chosen.price))
        ),
        _ => format!(
            "Of the prices that trade {volume} and leave no better-priced limit unfilled, \
             {price} is nearest to the last price, {}.",
            dialect.price(last_price)
        ),
    };
    match breach {
        Some((which, edge)) => {
            let which = PhaseCause::from(which).to_string().replace('_', " ");
            format!("{choice} It passes the {which}, at {}.", dialect.price(edge))
        }
        None => choice,
    }
}
