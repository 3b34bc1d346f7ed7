//! Equal events give equal digests, and any difference shows.

use recinto_engine::*;

use crate::venue::*;

/// A field's name, and a way to alter it.
type Edit<T> = (&'static str, fn(&mut T));

fn digest(events: &[Event]) -> Digest {
    let mut digest = Digest::default();
    events.iter().for_each(|event| digest.update(event));
    digest
}

/// The events of a partial fill, and the order and trade in them.
fn sample() -> (Vec<Event>, Order, Trade) {
    let mut venue = Venue::new();
    venue.given([sell(5).at("10")]);
    let events = venue.send(buy(2).at("10"));
    let [Event::Accepted(order), Event::Trade(trade), Event::Book(_)] = events[..] else {
        panic!("{events:#?}");
    };
    (events, order, trade)
}

/// Checks that none of the edits goes unnoticed in the event that `wrap` makes.
#[track_caller]
fn check_noticed<T: Copy>(original: T, edits: &[Edit<T>], wrap: impl Fn(T) -> Event) {
    let unnoticed = edits.iter().filter(|(_, edit)| {
        let mut edited = original;
        edit(&mut edited);
        digest(&[wrap(edited)]) == digest(&[wrap(original)])
    });
    let fields: Vec<&str> = unnoticed.map(|&(field, _)| field).collect();
    assert!(fields.is_empty(), "the digest ignores {fields:?} in {:?}", wrap(original));
}

#[test]
fn two_engines_given_the_same_commands_have_the_same_digest() {
    assert_eq!(digest(&sample().0), digest(&sample().0));
}

#[test]
fn a_lost_repeated_or_reordered_event_changes_the_digest() {
    let (events, ..) = sample();
    let [a, b, c] = events[..] else { unreachable!() };
    for other in [&[][..], &[a, b], &[b, c], &[a, b, c, c], &[a, c, b], &[b, a, c]] {
        assert_ne!(digest(other), digest(&events), "{other:#?}");
    }
}

#[test]
fn every_kind_of_event_and_every_reason_has_its_own_digest() {
    let (_, order, trade) = sample();
    let quote = order.quote();
    let events = [
        Event::Accepted(order),
        Event::Modified(order),
        Event::Cancelled(order, CancelReason::Requested),
        Event::Cancelled(order, CancelReason::MassCancel),
        Event::Cancelled(order, CancelReason::ImmediateRemainder),
        Event::Rejected { reason: Refusal::OffTick, order: None, detail: None },
        Event::Rejected { reason: Refusal::OffLot, order: None, detail: None },
        Event::Rejected { reason: Refusal::OffLot, order: Some(order.id), detail: None },
        Event::Activated(order, Activation::Triggered),
        Event::Activated(order, Activation::Refilled),
        Event::Found(order),
        Event::Adopted(order),
        Event::Carried { order, public: true },
        Event::Carried { order, public: false },
        Event::Restated(ACME),
        Event::Trade(trade),
        Event::Busted(trade, Timestamp(1)),
        Event::Busted(trade, Timestamp(0)),
        Event::Clock(Timestamp(0)),
        Event::Clock(Timestamp(1)),
        Event::Indicative(ACME, None),
        Event::Uncrossing(ACME, Period::Opening, None),
        Event::Uncrossing(ACME, Period::Closing, None),
        Event::Bands(ACME, Bands::default()),
        Event::DayBegan(ACME, trade.price),
        Event::CloseAdjusted(ACME, trade.price),
        Event::ClosingPrice(ACME, trade.price, ClosingSource::Auction),
        Event::ClosingPrice(ACME, trade.price, ClosingSource::Average),
        Event::Book(BookChange::Added { quote, replaces: None }),
        Event::Book(BookChange::Added { quote, replaces: Some(Priority(1)) }),
        Event::Book(BookChange::Reduced { quote, by: Quantity(1) }),
        Event::Book(BookChange::Reduced { quote, by: Quantity(2) }),
        Event::Book(BookChange::Removed(quote)),
    ];
    for (nth, &event) in events.iter().enumerate() {
        for &other in &events[..nth] {
            assert_ne!(digest(&[event]), digest(&[other]), "{event:?} and {other:?}");
        }
    }
}

#[test]
fn every_field_of_an_order_is_in_the_digest() {
    let edits: &[Edit<Order>] = &[
        ("id", |order| order.id.0 += 1),
        ("price", |order| order.price = None),
        ("hidden", |order| order.hidden.0 += 1),
        ("remaining", |order| order.remaining.0 -= 1),
        ("priority", |order| order.priority.0 += 1),
        ("client_id", |order| order.client_id.0 += 1),
        ("access", |order| order.access = BETA),
        ("side", |order| order.side = Side::Sell),
        ("order_type", |order| order.order_type = OrderType::Market),
        ("validity", |order| order.validity = Validity::Ioc),
        ("persistent", |order| order.persistent = true),
        ("quantity", |order| order.quantity.0 += 1),
        ("instrument", |order| order.instrument.0 += 1),
        ("stop", |order| order.conditions.stop = Some(price("11"))),
        ("peak", |order| order.conditions.peak.0 += 1),
        ("until", |order| order.conditions.until.0 += 1),
        ("self_trade_id", |order| order.conditions.self_trade_id = Some(0)),
        ("self_trade", |order| order.conditions.self_trade = Some(SelfTrade::Resting)),
        ("triggered_validity", |order| order.conditions.triggered_validity = Some(Validity::Day)),
        ("execution", |order| order.attribution.execution += 1),
        ("client", |order| order.attribution.client = Some(0)),
        ("decision", |order| order.attribution.decision = Some(0)),
        ("account_type", |order| order.attribution.account_type += 1),
        ("capacity", |order| order.attribution.capacity += 1),
        ("flags", |order| order.attribution.flags += 1),
    ];
    let (_, order, _) = sample();
    check_noticed(order, edits, Event::Accepted);
    check_noticed(order, edits, Event::Modified);
    check_noticed(order, edits, |order| Event::Cancelled(order, CancelReason::Requested));
    check_noticed(order, edits, |order| Event::Activated(order, Activation::Triggered));
}

#[test]
fn every_field_of_a_trade_is_in_the_digest() {
    let edits: &[Edit<Trade>] = &[
        ("instrument", |trade| trade.instrument.0 += 1),
        ("id", |trade| trade.id.0 += 1),
        ("price", |trade| trade.price = price("11")),
        ("quantity", |trade| trade.quantity.0 += 1),
        ("aggressor", |trade| trade.aggressor = Some(Side::Sell)),
        ("no aggressor", |trade| trade.aggressor = None),
        ("kind", |trade| trade.kind = TradeKind::AtLast),
        ("first", |trade| trade.first = !trade.first),
        ("by_operator", |trade| trade.by_operator = true),
        ("buy.order", |trade| trade.buy.order.0 += 1),
        ("buy.client_id", |trade| trade.buy.client_id.0 += 1),
        ("buy.access", |trade| trade.buy.access = BETA),
        ("buy.remaining", |trade| trade.buy.remaining.0 += 1),
        ("sell.order", |trade| trade.sell.order.0 += 1),
        ("sell.client_id", |trade| trade.sell.client_id.0 += 1),
        ("sell.access", |trade| trade.sell.access = BETA),
        ("sell.remaining", |trade| trade.sell.remaining.0 += 1),
    ];
    let (.., trade) = sample();
    check_noticed(trade, edits, Event::Trade);
}

#[test]
fn every_field_of_a_quote_is_in_the_digest() {
    let edits: &[Edit<Quote>] = &[
        ("instrument", |quote| quote.instrument.0 += 1),
        ("side", |quote| quote.side = Side::Sell),
        ("price", |quote| quote.price = None),
        ("priority", |quote| quote.priority.0 += 1),
        ("quantity", |quote| quote.quantity.0 += 1),
    ];
    let (quote, by) = (sample().1.quote(), Quantity(1));
    check_noticed(quote, edits, |quote| Event::Book(BookChange::Added { quote, replaces: None }));
    check_noticed(quote, edits, |quote| Event::Book(BookChange::Reduced { quote, by }));
    check_noticed(quote, edits, |quote| Event::Book(BookChange::Removed(quote)));
}

/// The events of a request that finds an offer of 5 at 10.
fn events_of(request: Request) -> Vec<Event> {
    let mut venue = Venue::new();
    venue.given([Instruction::List(instrument(InstrumentId(2)))]);
    venue.given([sell(5).at("10")]);
    venue.send(request)
}

#[test]
fn requests_with_different_outcomes_have_different_digests() {
    let histories = [
        buy(2).at("9"),
        buy(3).at("9"),
        buy(2).at("9.01"),
        buy(2).at("9").by(BETA),
        buy(2).at("9").on(InstrumentId(2)),
        buy(2).at("9").ioc(),
        sell(2).at("9"),
        buy(2).at("10"),
        buy(2),
        buy(0),
        buy(9).fok(),
        change(1, 4).at("10"),
        change(1, 5).at("10"),
        change(1, 6).at("10"),
        cancel(1),
        cancel(2),
        mass_cancel(),
    ]
    .map(events_of);
    for (nth, events) in histories.iter().enumerate() {
        for other in &histories[..nth] {
            assert_ne!(digest(events), digest(other), "{events:#?} and {other:#?}");
        }
    }
}
