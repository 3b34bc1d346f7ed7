use std::path::Path;

use anyhow::Result;
use clap::Args;
use recinto_engine::{Market, Order, Price, Side};
use recinto_gateway::Dialect;

use crate::history::{Walk, When};
use crate::show::{Line, Output, Print, print_table};

/// Show an instrument's book at any moment, with its phase and any indicative price
#[derive(Args)]
#[command(
    after_help = "Example: recinto replay venue book ARNO --at \"2026-03-09 09:30\" --orders"
)]
pub(super) struct Book {
    /// The instrument
    symbol: String,
    /// A local time, or a command's sequence number; by default, the journal's end
    #[arg(long, value_name = "WHEN")]
    at: Option<When>,
    /// List each order in its turn, and those that wait out of sight, rather than price levels
    #[arg(long)]
    orders: bool,
    /// Show only the best so many levels, or orders, of each side
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
}

struct Level {
    side: Side,
    price: Option<Price>,
    shown: u64,
    hidden: u64,
    orders: u64,
}

impl Book {
    pub(super) fn run(self, dir: &Path, output: &mut Output) -> Result<()> {
        let [at] = When::resolve([&self.at], None, dir, output)?;
        let walk = Walk::to(dir, at, output)?;
        let (market, dialect) = (walk.market(&self.symbol)?, &walk.dialect);
        let heading = heading(market, dialect).with("sequence", walk.replay.commands());
        heading.print(dialect, walk.time(), output)?;

        let depth = self.depth.unwrap_or(usize::MAX);
        if self.orders {
            let rows = || {
                let public =
                    Side::BOTH.into_iter().flat_map(|side| market.orders(side).take(depth));
                let waiting = market.waiting_orders().take(depth).map(|order| (order, true));
                (public.map(|order| (order, false)).chain(waiting))
                    .map(|(order, is_waiting)| self.order(&order, is_waiting, &walk))
            };
            return Ok(print_table(rows, dialect, walk.time(), output)?);
        }
        let [bids, offers] = Side::BOTH.map(|side| levels(market, side, depth));
        let rows = || offers.iter().rev().chain(&bids).map(|level| self.level(level, dialect));
        Ok(print_table(rows, dialect, walk.time(), output)?)
    }

    fn level(&self, level: &Level, dialect: &Dialect) -> Line {
        Line::new("level", Some(&self.symbol))
            .with("side", level.side.to_string())
            .with("price", level.price.map(|price| dialect.price(price)))
            .with("shown", level.shown)
            .with("hidden", level.hidden)
            .with("orders", level.orders)
    }

    fn order(&self, order: &Order, is_waiting: bool, walk: &Walk) -> Line {
        let price = |price: Option<Price>| price.map(|price| walk.dialect.price(price));
        let hidden = if is_waiting { order.remaining } else { order.hidden };
        let may_park = walk.replay.engine().rulebook().is_some_and(|it| it.orders.parking);
        Line::new("order", Some(&self.symbol))
            .with("side", order.side.to_string())
            .with("price", price(order.price))
            .with("shown", (order.remaining - hidden).0)
            .with("hidden", hidden.0)
            .with("id", order.id.to_string())
            .with("firm", walk.replay.engine().firm_of(order.access).map(String::from))
            .with("client_id", order.client_id.0)
            .with("type", order.order_type.to_string())
            .with("validity", order.validity.to_string())
            .with("stop", price(order.conditions.stop))
            .with_some("parked", may_park.then_some(order.parked))
    }
}

fn heading(market: &Market, dialect: &Dialect) -> Line {
    let (status, indicative) = (market.status(), market.indicative());
    Line::new("book", Some(&market.instrument().symbol))
        .with_status(&status, dialect)
        .with("last_price", dialect.price(market.last_price()))
        .with("indicative_price", indicative.map(|clearing| dialect.price(clearing.price)))
        .with("indicative_quantity", indicative.map(|clearing| clearing.quantity.0))
}

fn levels(market: &Market, side: Side, depth: usize) -> Vec<Level> {
    let (mut levels, mut orders) = (Vec::new(), market.orders(side).peekable());
    while let Some(&Order { price, .. }) = orders.peek().filter(|_| levels.len() < depth) {
        let mut level = Level { side, price, shown: 0, hidden: 0, orders: 0 };
        while let Some(order) = orders.next_if(|order| order.price == price) {
            level.shown += order.shown().0;
            level.hidden += order.hidden.0;
            level.orders += 1;
        }
        levels.push(level);
    }
    levels
}
