//! Each instrument has its own book, prices and trade numbers.

use recinto_engine::*;

use crate::venue::*;

const OTHER: InstrumentId = InstrumentId(2);

#[test]
fn orders_on_different_instruments_do_not_meet() {
    both_ways(|mut venue| {
        venue.given([Instruction::List(instrument(OTHER))]);
        venue.given([sell(1).at("9")]);
        venue.check(buy(1).at("11").on(OTHER), &["accepted b2 1@11 on 2", "+ b2 1@11 on 2"]);
    });
}

#[test]
fn an_order_is_found_only_on_its_own_instrument() {
    let mut venue = Venue::new();
    venue.given([Instruction::List(instrument(OTHER))]);
    venue.given([buy(1).at("10")]);
    for request in [cancel(1), change(1, 2).at("10")] {
        venue.check_refused(request.clone().on(OTHER), Refusal::UnknownOrder);
        venue.check_refused(request.on(InstrumentId(9)), Refusal::UnknownInstrument);
    }
}

#[test]
fn g5_each_instrument_has_its_own_tick_and_lot() {
    let mut venue = Venue::new();
    venue.list(OTHER, |other| {
        other.ticks = TickTable::uniform(price("0.25")).unwrap();
        other.lot = Quantity(10);
    });
    venue.given([buy(1).at("10.01"), buy(10).at("10.25").on(OTHER)]);
    venue.check_refused(buy(10).at("10.01").on(OTHER), Refusal::OffTick);
    venue.check_refused(buy(1).at("10.25").on(OTHER), Refusal::OffLot);
}

#[test]
fn a_thousand_instruments_keep_their_own_last_prices_and_trade_numbers() {
    let listings = (0..1_000)
        .map(|nth| (InstrumentId(u32::MAX - nth * 65_536), Price::new(100 + 100 * i64::from(nth))));
    let mut venue = Venue::new();
    venue.flood(listings.clone().map(|(index, _)| Instruction::List(instrument(index))));
    venue.flood(listings.clone().flat_map(|(index, limit)| {
        [buy(1).at_price(limit), sell(1), buy(1)].map(|order| order.on(index))
    }));

    for (index, limit) in listings {
        let events = venue.send(sell(1).on(index));
        let [Event::Accepted(_), Event::Trade(trade), Event::Book(_)] = events[..] else {
            panic!("{events:#?}");
        };
        assert_eq!((trade.instrument, trade.id, trade.price), (index, TradeId(2), limit));
    }
}
