//! Sizes at which hidden limits, overflow, leaks, recursion and quadratic scans would show.

use recinto_engine::*;

use crate::venue::*;

const MANY: u64 = 100_000;

/// The largest quantity that a rulebook may allow.
const MOST: u64 = 100_000_000_000;

/// Lifts every limit on an order as far as it goes, and makes every price a valid one.
fn unbounded() -> Venue {
    let mut venue = Venue::new();
    venue.configure(|rules| {
        rules.orders.max_quantity = Quantity(MOST);
        rules.orders.max_value = i64::MAX.unsigned_abs();
    });
    venue.list(ACME, |acme| acme.ticks = TickTable::uniform(Price::new(1)).unwrap());
    venue
}

/// The number of the resting order in each trade.
fn counterparties(events: &[Event]) -> impl Iterator<Item = u64> {
    events.iter().filter_map(|event| match event {
        Event::Trade(trade) => Some(trade.fill(trade.aggressor.unwrap().opposite()).order.0 >> 16),
        _ => None,
    })
}

#[test]
fn one_order_sweeps_a_hundred_thousand_at_one_price_in_time_order() {
    both_ways(|mut venue| {
        venue.flood((0..MANY).map(|_| sell(1).at("10")));
        venue.check_refused(buy(MANY + 1).at("10").fok(), Refusal::CannotFill);
        assert!(counterparties(&venue.send(buy(MANY).at("10").fok())).eq(1..=MANY));
        venue.check_book(&[]);
    });
}

#[test]
fn one_order_sweeps_a_hundred_thousand_levels_in_price_order() {
    for gap in [1, 1_000_003] {
        for (side, step) in [(Side::Buy, gap), (Side::Sell, -gap)] {
            let mut venue = unbounded();
            let improving = (0..).map(|nth| Price::new(Price::MAX.units() / 2 + nth * step));
            let orders = improving.map(|limit| buy(1).side(side).at_price(limit));
            venue.flood(orders.take(MANY as usize));
            let events = venue.send(buy(MANY).side(side.opposite()));
            assert!(counterparties(&events).eq((1..=MANY).rev()), "{side}s {gap} apart");
            venue.check_book(&[]);
        }
    }
}

#[test]
fn a_hundred_thousand_orders_with_one_client_id_are_cancelled_from_the_middle_and_then_at_once() {
    let mut venue = Venue::new();
    venue.flood((0..MANY).map(|_| buy(1).at("10").named(ClientOrderId(7))));
    venue.flood((MANY / 4..MANY * 3 / 4).map(cancel));
    let events = venue.send(mass_cancel());
    let cancelled = events.iter().filter_map(|event| match event {
        Event::Cancelled(order, CancelReason::MassCancel) => Some(order.id.0 >> 16),
        _ => None,
    });
    assert!(cancelled.eq((1..MANY / 4).chain(MANY * 3 / 4..=MANY)));
    venue.check_book(&[]);
}

#[test]
fn the_lowest_and_highest_prices_share_a_book() {
    let mut venue = unbounded();
    let extremes = [Price::new(1), Price::MAX];
    venue.given(extremes.map(|limit| sell(1).at_price(limit)));
    venue.check(
        buy(2).at_price(Price::MAX),
        &[
            "accepted b3 2@100000000000",
            "trade 1@0.0001 b3/s1",
            "- s1 1@0.0001",
            "trade 1@100000000000 b3/s2",
            "- s2 1@100000000000",
        ],
    );
    venue.given(extremes.map(|limit| buy(1).at_price(limit)));
    venue.check(
        sell(2).at_price(Price::new(1)),
        &[
            "accepted s6 2@0.0001",
            "trade 1@100000000000 b5/s6",
            "- b5 1@100000000000",
            "trade 1@0.0001 b4/s6",
            "- b4 1@0.0001",
        ],
    );
}

#[test]
fn prices_beyond_the_range_are_refused_without_overflow() {
    let mut venue = unbounded();
    venue.given([buy(1).at("10")]);
    for units in [i64::MIN, -1, 0, Price::MAX.units() + 1, i64::MAX] {
        for request in [buy(1), sell(1), change(1, 1)] {
            venue.check_refused(request.at_price(Price::new(units)), Refusal::PriceOutOfRange);
        }
    }
}

#[test]
fn quantities_and_values_beyond_the_range_are_refused_without_overflow() {
    let mut venue = unbounded();
    venue.given([buy(1).at("10")]);
    for quantity in [MOST + 1, 1 << 63, u64::MAX] {
        for request in [buy(quantity), sell(quantity), change(1, quantity)] {
            venue.check_refused(request.at("0.0001"), Refusal::QuantityTooLarge);
        }
    }
    venue.check_refused(buy(MOST).at_price(Price::MAX), Refusal::ValueTooLarge);

    // In 64 bits, this order's value would wrap to zero.
    venue.configure(|rules| rules.orders.max_value = 1);
    venue.check_refused(buy(1 << 32).at_price(Price::new(1 << 32)), Refusal::ValueTooLarge);
}

#[test]
fn a_level_holds_many_orders_of_the_largest_quantity() {
    let mut venue = unbounded();
    venue.flood((0..1_000).map(|_| sell(MOST).at("10")));
    venue.check(
        buy(MOST).at("10").fok(),
        &[
            "accepted b1001 100000000000@10 fok",
            "trade 100000000000@10 b1001/s1",
            "- s1 100000000000@10",
        ],
    );
}

#[test]
fn a_full_venue_refuses_one_more_and_fills_again_once_emptied() {
    // One more than a 16-bit index can reach.
    const CAP: u32 = 65_537;
    let mut venue = Venue::new();
    venue.configure(|rules| rules.orders.max_open = CAP);
    for emptying in [sell(CAP.into()).ioc(), mass_cancel()] {
        let limits = (0..CAP).map(|nth| Price::new(100 + 100 * i64::from(nth % 999)));
        venue.flood(limits.map(|limit| buy(1).at_price(limit)));
        venue.check_refused(buy(1).at("10").by(BETA), Refusal::VenueFull);
        venue.given([emptying]);
        venue.check_book(&[]);
    }
}

#[test]
fn long_churn_leaks_no_place_and_leaves_an_old_order_first() {
    let mut venue = Venue::new();
    venue.configure(|rules| (rules.orders.max_open_per_firm, rules.orders.max_open) = (3, 3));
    venue.given([buy(1).at("0.01")]);
    venue.flood((0..MANY).flat_map(|round| {
        let limit = Price::new(200 + 100 * round.cast_signed());
        let (filled, cancelled) = (2 + 3 * round, 3 + 3 * round);
        [
            buy(1).at("0.01"),
            buy(1).at("0.01"),
            change(filled, 2).at_price(limit),
            cancel(cancelled),
            sell(3).at_price(limit).ioc(),
        ]
    }));
    venue.given([buy(1).at("0.01"), buy(1).at("0.01")]);
    venue.check_book(&["b1 1@0.01", "b300002 1@0.01", "b300003 1@0.01"]);
}
