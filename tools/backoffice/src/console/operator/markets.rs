//! All instruments at a glance, and one in depth.

use recinto_engine::{Market, Order, Price, Side};
use serde_json::{Value, json};

use crate::console::annals::{Chart, Point, Print};
use crate::console::http::{Answer, Call, Reply};
use crate::console::sessions::Session;
use crate::console::sight::{MAX_SCANNED, Sight, joined};

const LEVELS: usize = 40;
/// So many prices are drawn on each side of the indicative one.
const CURVE_REACH: usize = 100;

pub(in crate::console) fn all(call: &Call, _: &Session) -> Answer {
    let filter = call.form.verbatim("filter").to_owned();
    Reply::live(move |sight| {
        let row = |market: &Market| {
            let [bid, offer] = Side::BOTH.map(|side| sight.price(market.best_limit(side)));
            let indicative = sight.price(market.indicative().map(|clearing| clearing.price));
            let book = json!({ "bid": bid, "offer": offer, "indicative": indicative, "orders": market.open_orders() });
            joined(sight.headline(market), book)
        };
        Ok(json!({ "instruments": sight.listed(&filter, row) }))
    })
}

pub(in crate::console) fn one(call: &Call, _: &Session) -> Answer {
    let symbol = call.form.verbatim("symbol").to_owned();
    Reply::live(move |sight| {
        let market = sight.market(&symbol)?;
        let listing = sight.annals.listings.get(&market.instrument().index);
        let prints = listing.iter().flat_map(|listing| listing.prints.iter());
        Ok(json!({
            "market": sight.statistics(market),
            "ladder": ladder(sight, market),
            "trades": Vec::from_iter(prints.map(|print| trade(sight, print))),
            "chart": listing.map(|listing| chart(sight, &listing.chart)),
            "curves": curves(sight, market),
        }))
    })
}

/// The best levels of the bids, and of the offers.
pub(super) fn ladder(sight: &Sight, market: &Market) -> [Vec<Value>; 2] {
    Side::BOTH.map(|side| {
        let (mut levels, mut orders) = (Vec::new(), market.orders(side).take(MAX_SCANNED).peekable());
        while let Some(&Order { price, .. }) = orders.peek().filter(|_| levels.len() < LEVELS) {
            let level = std::iter::from_fn(|| orders.next_if(|order| order.price == price));
            let [shown, hidden, count] = level.fold([0; 3], |[shown, hidden, count], order| {
                [shown + order.shown().0, hidden + order.hidden.0, count + 1]
            });
            levels.push(json!({ "price": sight.price(price), "shown": shown, "hidden": hidden, "orders": count }));
        }
        levels
    })
}

fn trade(sight: &Sight, print: &Print) -> Value {
    let [buyer, seller] = Side::BOTH.map(|side| {
        let fill = print.trade.fill(side);
        json!({ "firm": sight.engine.firm_of(fill.access), "order": fill.order.to_string() })
    });
    joined(sight.print(print), json!({ "buyer": buyer, "seller": seller }))
}

/// Only to be drawn, so times are milliseconds and prices are numbers.
fn chart(sight: &Sight, chart: &Chart) -> Value {
    let point = |&Point { time, last, low, high, outer, inner }: &Point| {
        let [outer, inner] =
            [outer, inner].map(|band| band.map(|it| [it.low, it.high].map(|it| drawn(sight, it))));
        let [last, low, high] = [last, low, high].map(|price| drawn(sight, price));
        json!({ "ms": time.0 / 1_000_000, "last": last, "low": low, "high": high, "outer": outer, "inner": inner })
    };
    let phases = chart
        .phases
        .iter()
        .map(|(time, phase)| json!({ "ms": time.0 / 1_000_000, "phase": phase }));
    json!({ "points": Vec::from_iter(chart.points.iter().map(point)), "phases": Vec::from_iter(phases) })
}

/// In a call, demand and supply at each price, from the lowest.
pub(super) fn curves(sight: &Sight, market: &Market) -> Option<Value> {
    let is_drawn = market.status().phase.is_call() && market.open_orders() <= 2 * MAX_SCANNED;
    let candidates = is_drawn.then(|| market.explain_auction().candidates)?;
    let indicative = market.indicative();
    let centre = indicative.map_or(market.last_price(), |clearing| clearing.price);
    let first = candidates.partition_point(|it| it.price > centre).saturating_sub(CURVE_REACH);
    let steps = candidates.iter().skip(first).take(2 * CURVE_REACH).rev();
    let steps = steps.map(
        |it| json!({ "price": drawn(sight, it.price), "demand": it.demand, "supply": it.supply }),
    );
    let indicative =
        indicative.map(|it| json!({ "price": sight.price(it.price), "quantity": it.quantity }));
    Some(json!({ "steps": Vec::from_iter(steps), "indicative": indicative }))
}

fn drawn(sight: &Sight, price: Price) -> f64 {
    let decimals = sight.engine.rulebook().map_or(0, |rulebook| rulebook.price_decimals);
    price.units() as f64 / 10_f64.powi(decimals.into())
}
