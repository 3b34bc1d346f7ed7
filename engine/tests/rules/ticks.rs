//! G5: prices lie on the tick table.

use recinto_engine::*;

use crate::venue::*;

const BANDS: [&str; 6] = ["A", "B", "C", "D", "E", "F"];

/// MiFID II RTS 11: the lowest price of each range, and its tick size in each liquidity band.
const RTS_11: [(&str, [&str; 6]); 19] = [
    ("0", ["0.0005", "0.0002", "0.0001", "0.0001", "0.0001", "0.0001"]),
    ("0.1", ["0.001", "0.0005", "0.0002", "0.0001", "0.0001", "0.0001"]),
    ("0.2", ["0.002", "0.001", "0.0005", "0.0002", "0.0001", "0.0001"]),
    ("0.5", ["0.005", "0.002", "0.001", "0.0005", "0.0002", "0.0001"]),
    ("1", ["0.01", "0.005", "0.002", "0.001", "0.0005", "0.0002"]),
    ("2", ["0.02", "0.01", "0.005", "0.002", "0.001", "0.0005"]),
    ("5", ["0.05", "0.02", "0.01", "0.005", "0.002", "0.001"]),
    ("10", ["0.1", "0.05", "0.02", "0.01", "0.005", "0.002"]),
    ("20", ["0.2", "0.1", "0.05", "0.02", "0.01", "0.005"]),
    ("50", ["0.5", "0.2", "0.1", "0.05", "0.02", "0.01"]),
    ("100", ["1", "0.5", "0.2", "0.1", "0.05", "0.02"]),
    ("200", ["2", "1", "0.5", "0.2", "0.1", "0.05"]),
    ("500", ["5", "2", "1", "0.5", "0.2", "0.1"]),
    ("1000", ["10", "5", "2", "1", "0.5", "0.2"]),
    ("2000", ["20", "10", "5", "2", "1", "0.5"]),
    ("5000", ["50", "20", "10", "5", "2", "1"]),
    ("10000", ["100", "50", "20", "10", "5", "2"]),
    ("20000", ["200", "100", "50", "20", "10", "5"]),
    ("50000", ["500", "200", "100", "50", "20", "10"]),
];

fn table(band: &str) -> TickTable {
    sandbox().ticks.table(band, DECIMALS).unwrap()
}

fn venue_in(band: &str) -> Venue {
    let mut venue = Venue::new();
    venue.list(ACME, |acme| acme.ticks = table(band));
    venue
}

/// Each range's lowest price and tick size in one band, in price units.
fn ranges(column: usize) -> [(i64, i64); 19] {
    RTS_11.map(|(from, sizes)| (price(from).units(), price(sizes[column]).units()))
}

#[test]
fn g5_each_range_of_rts_11_has_its_size_from_its_first_price_to_its_last() {
    for (column, band) in BANDS.into_iter().enumerate() {
        let table = table(band);
        let size_at = |units| table.size_at(Price::new(units)).units();
        for [(_, below), (boundary, above)] in ranges(column).array_windows().copied() {
            assert_eq!([boundary - 1, boundary].map(size_at), [below, above], "{band} {boundary}");
        }
        assert_eq!(size_at(1), ranges(column)[0].1);
        assert_eq!(size_at(Price::MAX.units()), ranges(column)[18].1);
    }
}

#[test]
fn g5_around_each_boundary_of_rts_11_only_prices_on_the_tick_are_accepted() {
    for (column, band) in BANDS.into_iter().enumerate() {
        let mut venue = venue_in(band);
        for [(_, below), (boundary, above)] in ranges(column).array_windows().copied() {
            let offsets = [1, below / 2, below, below + 1, above / 2, above, above + 1];
            for offset in offsets.into_iter().flat_map(|offset| [-offset, 0, offset]) {
                let tick = if offset < 0 { below } else { above };
                for order in [buy(1), sell(1)] {
                    let order = order.at_price(Price::new(boundary + offset)).ioc();
                    if offset % tick == 0 {
                        venue.given([order]);
                    } else {
                        venue.check_refused(order, Refusal::OffTick);
                    }
                }
            }
        }
    }
}

#[test]
fn g5_the_lowest_price_is_one_tick() {
    let mut venue = venue_in("A");
    venue.check(buy(1).at("0.0005"), &["accepted b1 1@0.0005", "+ b1 1@0.0005"]);
    venue.check_refused(buy(1).at("0.0004"), Refusal::OffTick);
    venue.check_refused(buy(1).at("0"), Refusal::PriceOutOfRange);
    venue.check_refused(sell(1).at("-0.0005"), Refusal::PriceOutOfRange);
}

#[test]
fn g5_a_change_must_be_on_the_tick_of_its_new_range() {
    let mut venue = venue_in("A");
    venue.given([buy(1).at("9.95")]);
    venue.check_refused(change(1, 1).at("10.05"), Refusal::OffTick);
    venue.check(
        change(1, 1).at("10.1"),
        &["modified b1 1@10.1", "- b1 1@9.95", "+ b1 1@10.1 again"],
    );
}

#[test]
fn g5_prices_rank_across_a_change_of_tick_size() {
    let mut venue = venue_in("A");
    venue.given(["10", "9.9", "10.1", "9.95"].map(|limit| buy(1).at(limit)));
    venue.given(["20.2", "19.9", "20"].map(|limit| sell(1).at(limit)));
    venue.check_book(&[
        "b3 1@10.1",
        "b1 1@10",
        "b4 1@9.95",
        "b2 1@9.9",
        "s6 1@19.9",
        "s7 1@20",
        "s5 1@20.2",
    ]);
}

#[test]
fn g5_average_daily_trades_choose_the_band() {
    let bands = sandbox().ticks;
    assert_eq!(bands.names().collect::<Vec<_>>(), BANDS);
    for (band, least, most) in [
        ("A", "0", "9.99"),
        ("B", "10", "79.99"),
        ("C", "80", "599.99"),
        ("D", "600", "1999.99"),
        ("E", "2000", "8999.99"),
        ("F", "9000", "1000000"),
    ] {
        for trades in [least, most] {
            assert_eq!(bands.band_for(trades.parse().unwrap()), Some(band), "{trades}");
        }
    }
}
