//! G5: lots, the largest quantity and the largest value.

use recinto_engine::*;

use crate::venue::*;

#[test]
fn g5_quantities_are_multiples_of_the_lot() {
    both_ways(|mut venue| {
        venue.list(ACME, |acme| acme.lot = Quantity(25));
        venue.check(buy(25).at("10"), &["accepted b1 25@10", "+ b1 25@10"]);
        for quantity in [1, 24, 26, 49, 51] {
            venue.check_refused(buy(quantity).at("10"), Refusal::OffLot);
            venue.check_refused(buy(quantity), Refusal::OffLot);
            venue.check_refused(change(1, quantity).at("10"), Refusal::OffLot);
        }
        venue.check(
            change(1, 50).at("10"),
            &["modified b1 50@10", "- b1 25@10", "+ b1 50@10 again"],
        );
    });
}

#[test]
fn g5_a_quantity_of_zero_is_refused() {
    both_ways(|mut venue| {
        venue.check_refused(buy(0).at("10"), Refusal::ZeroQuantity);
        venue.check_refused(buy(0), Refusal::ZeroQuantity);
    });
}

#[test]
fn g5_the_largest_quantity_is_allowed_and_one_more_is_not() {
    both_ways(|mut venue| {
        venue.configure(|rules| rules.orders.max_quantity = Quantity(100));
        venue.check(buy(100).at("10"), &["accepted b1 100@10", "+ b1 100@10"]);
        venue.check_refused(buy(101).at("10"), Refusal::QuantityTooLarge);
        venue.check_refused(buy(101), Refusal::QuantityTooLarge);
        venue.check_refused(change(1, 101).at("10"), Refusal::QuantityTooLarge);
    });
}

#[test]
fn g5_fifty_million_is_allowed_and_any_more_is_not() {
    for (order, name) in [(buy as fn(u64) -> Request, "b1"), (sell, "s1")] {
        let mut venue = Venue::new();
        venue.given([order(5_000_000).at("10")]);
        venue.check_refused(order(5_000_001).at("10"), Refusal::ValueTooLarge);
        venue.check_refused(order(1).at("50000000.01"), Refusal::ValueTooLarge);
        venue.check_refused(change(1, 5_000_001).at("10"), Refusal::ValueTooLarge);
        venue.check_refused(change(1, 5_000_000).at("10.01"), Refusal::ValueTooLarge);
        venue.check_book(&[&format!("{name} 5000000@10")]);
    }
}

#[test]
fn g5_the_limits_on_a_change_count_what_has_already_traded() {
    both_ways(|mut venue| {
        venue.given([buy(100).at("10"), sell(60).at("10")]);
        venue.configure(|rules| rules.orders.max_value = 1_000);
        venue.check_refused(change(1, 101).at("10"), Refusal::ValueTooLarge);
    });
}

#[test]
fn g5_a_market_order_is_valued_at_the_last_price() {
    for order in [buy, sell] {
        let mut venue = Venue::new();
        venue.given([order(5_000_000).ioc()]);
        venue.check_refused(order(5_000_001), Refusal::ValueTooLarge);

        venue.given([buy(1).at("20"), sell(1).at("20"), order(2_500_000)]);
        venue.check_refused(order(2_500_001), Refusal::ValueTooLarge);
        venue.check_refused(change(5, 2_500_001), Refusal::ValueTooLarge);
    }
}
