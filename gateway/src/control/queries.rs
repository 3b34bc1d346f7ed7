//! The operator's questions. They change nothing, so they are not journalled.

use recinto_engine::{
    AccountName, Band, Event, FirmId, Market, Refusal, Side, Theoretical, TopUpState, TradeId,
};
use serde_json::{Value, json};

use super::Objection;
use super::context::Context;

pub(super) fn status(at: &Context, symbol: Option<&str>) -> Result<Vec<Value>, Objection> {
    if let Some(symbol) = symbol {
        let market = at.market(symbol)?;
        return Ok(vec![market_status(at, market), session(at, market)]);
    }
    let venue = json!({
        "event": "venue",
        "rulebook": at.engine.rulebook().map(|rulebook| &rulebook.name),
        "trading_day": at.engine.day().map(|day| at.dialect.date(day.date)),
        "instruments": at.engine.markets().count(),
        "accesses": at.engine.members().count(),
    });
    Ok([venue]
        .into_iter()
        .chain(at.engine.markets().map(|market| market_status(at, market)))
        .collect())
}

fn market_status(at: &Context, market: &Market) -> Value {
    let price = |price| at.dialect.price(price);
    let band = |band: Option<Band>| band.map(|band| [price(band.low), price(band.high)]);
    let (status, bands, relief) = (market.status(), market.bands(), market.relief());
    let mut line = json!({
        "event": "status",
        "symbol": market.instrument().symbol,
        "phase": status.phase.to_string(),
        "until": status.until.map(|time| at.dialect.time(time)),
        "last": price(market.last_price()),
        "bid": market.best_limit(Side::Buy).map(price),
        "offer": market.best_limit(Side::Sell).map(price),
        "indicative": market.indicative().map(|clearing| price(clearing.price)),
        "orders": market.open_orders(),
        "collar": band(bands.entry),
        "static": band(bands.fixed),
        "dynamic": band(bands.dynamic),
    });
    if bands.reasonable.is_some() {
        line["reasonable"] = json!(band(bands.reasonable));
    }
    if relief.stress_ends() > at.engine.now() {
        line["stress"] = true.into();
    }
    if relief.is_exceptional() {
        line["exceptional"] = true.into();
    }
    if !relief.excused().is_empty() {
        line["excused"] = json!(relief.excused());
    }
    line
}

/// The day's figures. Until the close, the reference price is that of the session before.
fn session(at: &Context, market: &Market) -> Value {
    let (price, (figures, _)) = (|price| at.dialect.price(price), market.figures());
    let latest = market.trades().rev().filter(|trade| trade.kind.forms_price()).take(3);
    let index = market.instrument().index;
    json!({
        "event": "session",
        "symbol": market.instrument().symbol,
        "low": figures.low.map(price),
        "high": figures.high.map(price),
        "last_trades": Value::from_iter(latest.map(|trade| price(trade.price))),
        "volume": figures.volume(),
        "reference": price(market.closing_price().unwrap_or(market.previous_close())),
        "provisional": at.engine.invoices().any(|invoice| invoice.instrument == index),
    })
}

pub(super) fn accounts(at: &Context, name: Option<AccountName>) -> Result<Vec<Value>, Objection> {
    let (engine, mut events) = (at.engine, Vec::new());
    engine
        .rulebook()
        .and_then(|it| it.cover.as_ref())
        .ok_or("orders here need no cover, so there are no accounts")?;
    if let Some(name) = name {
        engine.state_account(engine.account(name).ok_or(Refusal::UnknownAccount)?.0, &mut events);
    } else {
        for (_, account) in engine.accounts() {
            events.push(Event::Funds(account.funds()));
            events
                .extend(account.top_ups().iter().map(|&it| Event::TopUp(it, TopUpState::Waiting)));
        }
    }
    let news = |event: &Event| at.dialect.account_news(event, engine);
    let asked = engine.accounts().filter(|(_, it)| name.is_none_or(|name| name == it.terms().name));
    let awaited = asked.flat_map(|(_, account)| account.awaited()).filter_map(|posting| {
        let mut line = news(&Event::Posted(posting))?;
        line["event"] = "awaited".into();
        Some(line)
    });
    Ok(events.iter().filter_map(news).chain(awaited).collect())
}

pub(super) fn review(
    at: &Context,
    symbol: &str,
    basis: &str,
    firm: Option<FirmId>,
) -> Result<Vec<Value>, Objection> {
    let range = basis
        .split_once('-')
        .and_then(|(from, to)| Some(TradeId(from.parse().ok()?)..=TradeId(to.parse().ok()?)));
    let theoretical = match (basis, range, basis.parse()) {
        ("opening", ..) => Theoretical::Opening,
        ("closing", ..) => Theoretical::Closing,
        ("static", ..) => Theoretical::Static,
        (_, Some(trades), _) => Theoretical::Mean(trades),
        (_, _, Ok(number)) => Theoretical::Given(at.price(number)?),
        _ => {
            return Err(format!(
                "{basis:?} is not opening, closing, static, a price, or trades such as 12-17"
            )
            .into());
        }
    };
    let review = at.engine.review(at.market(symbol)?.instrument().index, &theoretical, firm)?;

    let price = |price| at.dialect.price(price);
    let trades = review.trades.iter().map(|trade| {
        json!({
            "event": "beyond", "symbol": symbol, "trade": trade.id, "price": price(trade.price),
            "quantity": trade.quantity, "buyer": trade.buy.access, "seller": trade.sell.access,
        })
    });
    let total = json!({
        "event": "review", "symbol": symbol, "theoretical": price(review.theoretical),
        "low": price(review.band.low), "high": price(review.band.high), "trades": review.trades.len(),
        "counterparties": review.counterparties, "fee": review.fee,
    });
    Ok(trades.chain([total]).collect())
}
