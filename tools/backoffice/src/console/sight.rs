//! The venue as a screen sees it, and what several screens say alike.
//!
//! Prices, amounts and ids are strings, so that no script rounds them.

use recinto_engine::{
    Band, Engine, InstrumentId, Market, Order, Phase, Price, Rulebook, Timestamp, Validity,
};
use recinto_gateway::Dialect;
use serde_json::{Value, json};

use super::annals::{Annals, Print};
use super::http::Problem;

/// The most instruments in a list. A filter finds the others.
const MAX_LISTED: usize = 200;
/// The most orders that one look at the follower goes through on each side.
pub(super) const MAX_SCANNED: usize = 50_000;

/// The venue at one moment.
pub(super) struct Sight<'a> {
    pub(super) engine: &'a Engine,
    pub(super) annals: &'a Annals,
    pub(super) dialect: Dialect,
    pub(super) sequence: u64,
    pub(super) now: Timestamp,
    /// Whether the annals are still being read from the journal, and so are empty.
    pub(super) is_loading: bool,
}

impl Sight<'_> {
    pub(super) fn clock(&self) -> Value {
        json!({ "time": self.time(self.now), "sequence": self.sequence, "loading": self.is_loading })
    }

    pub(super) fn time(&self, time: Timestamp) -> String {
        self.dialect.local(time).strftime("%FT%T%.3f%:z").to_string()
    }

    pub(super) fn price(&self, price: impl Into<Option<Price>>) -> Option<String> {
        price.into().map(|price| self.dialect.price(price))
    }

    pub(super) fn band(&self, band: Option<Band>) -> Option<[String; 2]> {
        band.map(|band| [band.low, band.high].map(|price| self.dialect.price(price)))
    }

    pub(super) fn rulebook(&self) -> Result<&Rulebook, Problem> {
        self.engine.rulebook().ok_or_else(Problem::busy)
    }

    pub(super) fn symbol(&self, instrument: InstrumentId) -> Option<&str> {
        Some(&self.engine.ever_listed(instrument)?.instrument().symbol)
    }

    pub(super) fn market(&self, symbol: &str) -> Result<&Market, Problem> {
        let market = self.engine.market_by_symbol(symbol);
        market.ok_or_else(|| Problem::refused(format!("no instrument {symbol:?} is listed")))
    }

    /// The first instruments with `filter` in their symbol or their name, and how many have it.
    pub(super) fn listed(&self, filter: &str, row: impl Fn(&Market) -> Value) -> Value {
        let filter = filter.trim().to_lowercase();
        let has_it = |text: &String| filter.is_empty() || text.to_lowercase().contains(&filter);
        let mut markets = (self.engine.markets()).filter(|market| {
            has_it(&market.instrument().symbol) || has_it(&market.instrument().name)
        });
        let rows = Vec::from_iter(markets.by_ref().take(MAX_LISTED).map(row));
        json!({ "total": rows.len() + markets.count(), "rows": rows })
    }

    /// What anyone may know of an instrument, in a line.
    pub(super) fn headline(&self, market: &Market) -> Value {
        let (instrument, status) = (market.instrument(), market.status());
        let listing = self.annals.listings.get(&instrument.index);
        let postponed_s =
            listing.filter(|_| status.phase == Phase::Call).map_or(0, |it| it.postponed_s);
        let next = self.engine.next_change(market);
        let next = next
            .map(|next| Timestamp(next.0.saturating_add(u64::from(postponed_s) * 1_000_000_000)));
        json!({
            "symbol": instrument.symbol,
            "name": instrument.name,
            "phase": status.phase,
            "next": next.map(|time| self.time(time)),
            "last": self.price(market.last_price()),
            "previous_close": self.price(market.previous_close()),
            "volume": listing.map_or(0, |it| it.figures.volume().0),
        })
    }

    /// The same in full. Until the close, the reference price is that of the session before.
    pub(super) fn statistics(&self, market: &Market) -> Value {
        let (instrument, bands) = (market.instrument(), market.bands());
        let figures =
            self.annals.listings.get(&instrument.index).map(|it| it.figures).unwrap_or_default();
        let latest = market.trades().rev().take(MAX_SCANNED).filter(|it| it.kind.forms_price());
        let indicative = market.indicative().map(|clearing| {
            json!({ "price": self.price(clearing.price), "quantity": clearing.quantity })
        });
        joined(
            self.headline(market),
            json!({
                "low": self.price(figures.low),
                "high": self.price(figures.high),
                "latest": Vec::from_iter(latest.take(3).map(|trade| self.price(trade.price))),
                "reference": self.price(market.closing_price().unwrap_or(market.previous_close())),
                "provisional": self.engine.invoices().any(|it| it.instrument == instrument.index),
                "indicative": indicative,
                "collar": self.band(bands.entry),
                "reasonable": self.band(bands.reasonable),
                "static": self.band(bands.fixed),
                "dynamic": self.band(bands.dynamic),
            }),
        )
    }

    /// What its owner may know of an order.
    pub(super) fn order(&self, order: &Order) -> Value {
        let until = match order.validity {
            Validity::Gtd => Some(self.dialect.date(order.conditions.until.date())),
            Validity::Gtt => {
                Some(self.dialect.local(order.conditions.until).strftime("%T").to_string())
            }
            _ => None,
        };
        json!({
            "id": order.id.to_string(), "symbol": self.symbol(order.instrument), "side": order.side,
            "type": order.order_type, "validity": order.validity, "until": until,
            "price": self.price(order.price), "stop": self.price(order.conditions.stop),
            "quantity": order.quantity, "remaining": order.remaining, "parked": order.parked,
        })
    }

    /// What anyone may know of a trade.
    pub(super) fn print(&self, Print { time, trade, is_busted }: &Print) -> Value {
        json!({
            "time": self.time(*time), "symbol": self.symbol(trade.instrument), "number": trade.id,
            "price": self.price(trade.price), "quantity": trade.quantity, "kind": trade.kind,
            "busted": is_busted,
        })
    }
}

/// The fields of two objects.
pub(super) fn joined(mut first: Value, second: Value) -> Value {
    if let (Some(fields), Value::Object(more)) = (first.as_object_mut(), second) {
        fields.extend(more);
    }
    first
}
