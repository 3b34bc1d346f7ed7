//! The operator's instructions, and when they are refused.

use recinto_engine::*;

use crate::venue::*;

fn symbols(venue: &Venue) -> Vec<&str> {
    venue.engine().markets().map(|market| market.instrument().symbol.as_str()).collect()
}

#[test]
fn an_engine_without_a_rulebook_takes_no_order() {
    let mut venue = Venue::default();
    venue.given([admit(ALPHA, "ALPHA")]);
    venue.check_refused(buy(1).at("10"), Refusal::UnknownInstrument);
    assert_eq!(venue.engine().rulebook(), None);
}

#[test]
fn a_new_rulebook_governs_later_commands_and_leaves_live_orders_alone() {
    let mut venue = Venue::new();
    venue.given([buy(100).at("10")]);
    venue.configure(|rules| rules.orders.max_quantity = Quantity(10));
    venue.check_refused(sell(11).at("10"), Refusal::QuantityTooLarge);
    venue.check(sell(10).at("10"), &["accepted s3 10@10", "trade 10@10 b1/s3", "~ b1 90@10"]);
}

#[test]
fn a_rulebook_with_a_setting_out_of_range_is_refused_whole() {
    let edits: [fn(&mut OrderRules); 6] = [
        |orders| orders.max_quantity = Quantity(0),
        |orders| orders.max_quantity = Quantity(u64::MAX),
        |orders| orders.max_value = 0,
        |orders| orders.max_value = u64::MAX,
        |orders| orders.max_open_per_firm = 0,
        |orders| orders.max_open = u32::MAX,
    ];
    let mut venue = Venue::new();
    for edit in edits {
        let mut rulebook = sandbox();
        edit(&mut rulebook.orders);
        venue.check_refused(Instruction::Configure(rulebook.into()), Refusal::InvalidRulebook);
        assert_eq!(venue.engine().rulebook(), Some(&sandbox()));
    }
}

#[test]
fn price_decimals_are_fixed_while_an_instrument_is_listed() {
    let mut finer = sandbox();
    finer.price_decimals = 6;
    let mut venue = Venue::new();
    venue.check_refused(Instruction::Configure(finer.clone().into()), Refusal::DecimalsFixed);
    venue.given([Instruction::Delist(ACME), Instruction::Configure(finer.clone().into())]);
    assert_eq!(venue.engine().rulebook(), Some(&finer));
}

#[test]
fn a_symbol_names_one_instrument_at_a_time() {
    let mut twin = instrument(ACME);
    twin.index = InstrumentId(2);
    let mut venue = Venue::new();
    venue.check_refused(Instruction::List(twin.clone()), Refusal::SymbolTaken);

    venue.list(ACME, |acme| acme.symbol = "RENAMED".to_owned());
    venue.check(
        Instruction::List(twin.clone()),
        &["day begins from 10 on 2", "restated on 2", "phase continuous on 2"],
    );
    assert_eq!(venue.engine().market_by_symbol("SYM1").map(Market::instrument), Some(&twin));
    assert_eq!(symbols(&venue), ["RENAMED", "SYM1"]);
}

#[test]
fn an_instrument_needs_a_lot_and_a_reference_price_in_range() {
    let mut venue = Venue::new();
    for (lot, reference, refusal) in [
        (0, 100, Refusal::ZeroQuantity),
        (1, 0, Refusal::PriceOutOfRange),
        (1, -100, Refusal::PriceOutOfRange),
        (1, Price::MAX.units() + 1, Refusal::PriceOutOfRange),
    ] {
        let mut faulty = instrument(InstrumentId(2));
        (faulty.lot, faulty.reference_price) = (Quantity(lot), Price::new(reference));
        venue.check_refused(Instruction::List(faulty), refusal);
    }
    assert_eq!(symbols(&venue), ["SYM1"]);
}

#[test]
fn the_tick_table_cannot_change_under_live_orders() {
    let mut coarser = instrument(ACME);
    coarser.ticks = TickTable::uniform(price("1")).unwrap();
    let mut venue = Venue::new();
    venue.given([buy(1).at("10.01")]);
    venue.check_refused(Instruction::List(coarser.clone()), Refusal::BookNotEmpty);

    venue.given([cancel(1)]);
    venue.check(Instruction::List(coarser), &[]);
    venue.check_refused(buy(1).at("10.01"), Refusal::OffTick);
}

#[test]
fn the_lot_cannot_change_under_live_orders() {
    let mut larger = instrument(ACME);
    larger.lot = Quantity(10);
    let mut venue = Venue::new();
    venue.given([buy(1).at("10")]);
    venue.check_refused(Instruction::List(larger), Refusal::BookNotEmpty);
}

#[test]
fn a_new_reference_price_keeps_live_orders_and_prices_their_first_trade() {
    let mut venue = Venue::new();
    venue.given([buy(1)]);
    venue.list(ACME, |acme| acme.reference_price = price("12"));
    venue.check(sell(1), &["accepted s2 1@market", "trade 1@12 b1/s2", "- b1 1@market"]);
}

#[test]
fn a_new_definition_does_not_restart_trade_numbers() {
    let mut venue = Venue::new();
    venue.given([buy(1), sell(1)]);
    venue.list(ACME, |acme| acme.lot = Quantity(2));
    venue.given([buy(2)]);
    let events = venue.send(sell(2));
    assert!(
        matches!(events[..], [_, Event::Trade(Trade { id: TradeId(2), .. }), _]),
        "{events:#?}"
    );
}

#[test]
fn only_a_listed_instrument_without_live_orders_can_be_delisted() {
    both_ways(|mut venue| {
        venue.given([buy(1)]);
        venue.check_refused(Instruction::Delist(ACME), Refusal::BookNotEmpty);
        venue.given([cancel(1)]);
        venue.check(Instruction::Delist(ACME), &[]);
        venue.check_refused(Instruction::Delist(ACME), Refusal::UnknownInstrument);
        venue.check_refused(buy(1), Refusal::UnknownInstrument);
    });
}

#[test]
fn a_delisting_leaves_the_other_books_in_order_and_within_reach() {
    let others = [3, 2].map(InstrumentId);
    let mut venue = Venue::new();
    venue.given(others.map(|index| Instruction::List(instrument(index))));
    venue.given(others.map(|index| buy(1).at("10").on(index)));
    venue.given([Instruction::Delist(ACME), Instruction::List(instrument(ACME))]);
    assert_eq!(symbols(&venue), ["SYM1", "SYM3", "SYM2"], "it takes its old place again");
    venue.check(cancel(2).on(others[1]), &["cancelled b2 1@10 on 2: Requested", "- b2 1@10 on 2"]);
    venue.check_book(&["b1 1@10 on 3"]);
}

#[test]
fn a_revoked_access_can_do_nothing_until_it_is_admitted_again() {
    let mut venue = Venue::new();
    venue.given([buy(1).at("10")]);
    venue.check(Instruction::Revoke(ALPHA), &[]);
    for request in [buy(1).at("10"), change(1, 2).at("10"), cancel(1), mass_cancel()] {
        venue.check_refused(request, Refusal::UnknownAccess);
    }
    let admitted: Vec<AccessId> = venue.engine().members().map(|member| member.access).collect();
    assert_eq!(admitted, [ALPHA_TOO, BETA]);

    venue.check(admit(ALPHA, "ALPHA"), &[]);
    venue.check(cancel(1), &["cancelled b1 1@10: Requested", "- b1 1@10"]);
}

#[test]
fn the_orders_of_a_revoked_access_still_trade_and_its_firm_can_cancel_them() {
    let mut venue = Venue::new();
    venue.given([buy(5).at("10")]);
    venue.given([Instruction::Revoke(ALPHA)]);
    venue.check(sell(2).by(BETA), &["accepted s2 2@market by 3", "trade 2@10 b1/s2", "~ b1 3@10"]);
    venue.check(
        mass_cancel().by(ALPHA_TOO).owned_by(ALPHA),
        &["cancelled b1 3@10 filled 2: MassCancel", "- b1 3@10"],
    );
}

#[test]
fn an_access_never_passes_to_another_firm() {
    let mut venue = Venue::new();
    venue.check_refused(admit(ALPHA, "BETA"), Refusal::AccessTaken);
    venue.given([Instruction::Revoke(ALPHA)]);
    venue.check_refused(admit(ALPHA, "BETA"), Refusal::AccessTaken);
}

#[test]
fn an_unknown_access_cannot_be_revoked() {
    Venue::new().check_refused(Instruction::Revoke(AccessId(9)), Refusal::UnknownAccess);
}

#[test]
fn a_venue_holds_sixty_five_thousand_accesses() {
    let mut venue = Venue::new();
    venue.flood((4..=65_000).map(|access| admit(AccessId(access), &access.to_string())));
    venue.check_refused(admit(AccessId(65_001), "ALPHA"), Refusal::TableFull);
    venue.check(buy(1).by(AccessId(65_000)), &["accepted b1 1@market by 65000", "+ b1 1@market"]);
}
