//! What a new order must carry, and how it and its trades are named.

use recinto_engine::*;

use crate::venue::*;

#[test]
fn a_limit_order_needs_a_price_and_a_market_order_takes_none() {
    both_ways(|mut venue| {
        venue.check_refused(buy(1).of_type(OrderType::Limit), Refusal::MissingPrice);
        venue.check_refused(buy(1).at("10").of_type(OrderType::Market), Refusal::UnexpectedPrice);
    });
}

#[test]
fn only_the_types_and_validities_of_the_rulebook_are_taken() {
    let mut venue = Venue::new();
    venue.configure(|rules| {
        rules.orders.types = vec![OrderType::Limit];
        rules.orders.validities = vec![Validity::Day];
    });
    venue.check(sell(1).at("10"), &["accepted s1 1@10", "+ s1 1@10"]);
    venue.check_refused(buy(1), Refusal::TypeNotOffered);
    venue.check_refused(buy(1).at("10").ioc(), Refusal::ValidityNotOffered);
    venue.check_refused(buy(1).at("10").fok(), Refusal::ValidityNotOffered);
}

#[test]
fn every_new_order_uses_up_an_id_and_nothing_else_does() {
    let mut venue = Venue::new();
    venue.check(buy(1).at("10.001"), &["rejected #1: OffTick"]);
    venue.check(buy(1).by(AccessId(9)), &["rejected #2: UnknownAccess"]);
    venue.check(buy(1).on(InstrumentId(9)), &["rejected #3: UnknownInstrument"]);
    venue.check(cancel(1), &["rejected: UnknownOrder"]);
    venue.check(change(1, 1).at("10"), &["rejected: UnknownOrder"]);
    venue.check(buy(1).at("10"), &["accepted b4 1@10", "+ b4 1@10"]);
}

#[test]
fn an_id_carries_the_day_of_entry_and_time_never_runs_backwards() {
    const DAY_NS: u64 = 86_400_000_000_000;
    let mut venue = Venue::new();
    for now in [7 * DAY_NS - 1, 7 * DAY_NS, 0] {
        venue.set_time(Timestamp(now));
        venue.given([buy(1).at("10")]);
    }
    let ids: Vec<u64> = venue.orders().map(|order| order.id.0).collect();
    assert_eq!(ids, [1 << 16 | 6, 2 << 16 | 7, 3 << 16 | 7]);
    assert_eq!(venue.engine().now(), Timestamp(7 * DAY_NS));
}

#[test]
fn a_trade_names_its_aggressor_and_both_owners() {
    for side in Side::BOTH {
        let mut venue = Venue::new();
        venue.given([buy(5).at("10").side(side.opposite()).named(ClientOrderId(-7))]);
        let events = venue.send(buy(2).side(side).named(ClientOrderId(8)).by(BETA));
        let [Event::Accepted(_), Event::Trade(trade), Event::Book(_)] = events[..] else {
            panic!("{events:#?}");
        };
        let party = |fill: &Fill| (fill.access, fill.client_id, fill.remaining);
        assert_eq!((trade.id, trade.aggressor), (TradeId(1), Some(side)));
        assert_eq!(party(trade.fill(side)), (BETA, ClientOrderId(8), Quantity(0)));
        assert_eq!(party(trade.fill(side.opposite())), (ALPHA, ClientOrderId(-7), Quantity(3)));
    }
}

#[test]
fn each_side_of_a_cross_says_whether_an_algorithm_was_behind_it() {
    let Command::New(buy) = buy(1).at("10").into() else { unreachable!() };
    let seller = Attribution { flags: 0b100, ..buy.attribution };
    let events = Venue::new().send(Command::Cross(Cross { buy, seller }));
    let flags = events.iter().find_map(|event| match event {
        Event::Trade(trade) => Some([trade.buy.by_algorithm, trade.sell.by_algorithm]),
        _ => None,
    });
    assert_eq!(flags, Some([false, true]));
}
