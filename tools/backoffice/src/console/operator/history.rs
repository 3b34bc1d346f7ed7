//! The book at any moment of the journal, and any order's life. Each answer is a replay.

use recinto_engine::{Date, OrderId, Side, Timestamp};
use recinto_gateway::{Dialect, Moment, Replay};
use serde_json::{Value, json};

use super::markets::{curves, ladder};
use crate::console::annals::Annals;
use crate::console::http::{Answer, Call, Problem, Reply};
use crate::console::sessions::Session;
use crate::console::sight::{Sight, joined};
use crate::story::{Biographer, Line, Wanted};

const MAX_ORDERS: usize = 50;
const MAX_STEPS: usize = 2_000;
const FORM: &str = "write a time such as 09:30:15 or 2026-03-10 09:30, or a command's number";

/// When the journal begins, and what it has.
pub(in crate::console) fn span(call: &Call, _: &Session) -> Answer {
    let _turn = call.context.limits.operators_replays.join(&call.caller())?;
    let mut replay = Replay::open(&call.context.folder)?;
    replay.advance(|_| ())?;
    let begins = replay.time();
    Reply::json(call.look(move |sight| {
        let symbols =
            Vec::from_iter(sight.engine.markets().map(|market| &market.instrument().symbol));
        Ok(json!({ "begins": sight.time(begins), "clock": sight.clock(), "symbols": symbols }))
    })?)
}

pub(in crate::console) fn book(call: &Call, _: &Session) -> Answer {
    let (form, moment) = (&call.form, moment(call)?);
    let _turn = call.context.limits.operators_replays.join(&call.caller())?;
    let mut replay = Replay::open_before(&call.context.folder, moment)?;
    if moment.precedes(replay.commands(), replay.time()) {
        return Err(form.fault("at", "the journal begins later than that"));
    }
    replay.stop_after(moment);
    while replay.advance(|_| ())? {}
    replay.catch_up();

    let (engine, annals, sequence) = (replay.engine(), &Annals::default(), replay.commands());
    let now = if let Moment::Time(time) = moment { time } else { replay.time() };
    let sight = Sight {
        engine,
        annals,
        dialect: Dialect::of(engine.rulebook()),
        sequence,
        now,
        is_loading: false,
    };
    let market = engine.market_by_symbol(form.verbatim("symbol").trim());
    let market =
        market.ok_or_else(|| form.fault("symbol", "no such instrument was listed then"))?;
    let public = Side::BOTH.into_iter().flat_map(|side| market.orders(side).take(MAX_ORDERS));
    let orders = public.chain(market.waiting_orders().take(MAX_ORDERS));
    let orders =
        orders.map(|it| joined(sight.order(&it), json!({ "firm": engine.firm_of(it.access) })));
    let (figures, _) = market.figures();
    let figures = json!({ "low": sight.price(figures.low), "high": sight.price(figures.high), "volume": figures.volume() });
    Reply::json(json!({
        "moment": sight.clock(),
        "market": joined(sight.statistics(market), figures),
        "ladder": ladder(&sight, market),
        "curves": curves(&sight, market),
        "orders": Vec::from_iter(orders),
    }))
}

/// The end of the millisecond in `ms`, or else what has been typed in `at`. It is no later than now.
fn moment(call: &Call) -> Result<Moment, Problem> {
    let (dialect, now) = call.look(|sight| Ok((sight.dialect.clone(), sight.now)))?;
    if call.form.text("ms").is_some() {
        let next_ns = call.form.id::<u64>("ms")?.saturating_add(1).saturating_mul(1_000_000);
        return Ok(Moment::Time(now.min(Timestamp(next_ns - 1))));
    }
    call.form.required("at", |text| {
        let today = || dialect.read_time(&format!("{} {text}", dialect.date(dialect.date_at(now))));
        match text.parse() {
            Ok(sequence) => Ok(Moment::Sequence(sequence)),
            Err(_) => dialect
                .read_time(text)
                .or_else(today)
                .map(|it| Moment::Time(it.min(now)))
                .ok_or(FORM),
        }
    })
}

pub(in crate::console) fn order(call: &Call, _: &Session) -> Answer {
    let id: u64 = call.form.id("id")?;
    let dialect = call.look(|sight| Ok(sight.dialect.clone()))?;
    let _turn = call.context.limits.operators_replays.join(&call.caller())?;
    // An id ends in the date of its entry.
    let mut replay =
        Replay::open_before(&call.context.folder, Moment::Time(Date(id as u16).midnight()))?;
    let (mut biographer, mut steps) =
        (Biographer::new(Wanted::Id(OrderId(id)), replay.engine()), Vec::new());
    while steps.len() < MAX_STEPS
        && replay.advance(|applied| {
            let lines = biographer.follow(&applied, &dialect).into_iter();
            steps.extend(lines.map(|(time, line)| {
                step(line.with("sequence", applied.sequence), &dialect.time(time))
            }));
        })?
    {}
    let is_cut_short = steps.len() >= MAX_STEPS;
    let open = biographer.still_open(replay.engine(), &dialect);
    steps.extend(open.map(|line| step(line, &dialect.time(replay.time()))));
    if steps.is_empty() {
        return Err(call.form.fault("id", "the journal has no such order"));
    }
    Reply::json(json!({ "steps": steps, "cut_short": is_cut_short }))
}

/// A member's own id may have more digits than a browser keeps of a number.
fn step(line: Line, time: &str) -> Value {
    let mut object = line.into_object(time);
    if let Some(id) = object.get_mut("client_id").filter(|id| id.is_number()) {
        *id = id.to_string().into();
    }
    object
}
