//! Requests, and the replies that Optiq gives to each.

use recinto_gateway::{DurabilityMode, IdleStrategy, ThreadMode};

use crate::harness::*;

#[test]
fn an_order_is_acknowledged_before_it_fills_and_both_sides_hear() {
    let (mut alpha, mut beta, _venue, _site) = open();
    let resting = alpha.enter(Side::SELL, 10, 1000);
    let incoming = beta.enter(Side::BUY, 4, 1005);
    let (passive, aggressive): (Fill, Fill) = (alpha.next(), beta.next());

    assert!(!resting.ack_qualifiers.has(AckQualifiers::EXECUTED_UPON_ENTRY));
    assert!(incoming.ack_qualifiers.has(AckQualifiers::EXECUTED_UPON_ENTRY));
    assert_eq!(incoming.sending_time.get(), Some(42));
    let path = [incoming.oeg_in_from_member, incoming.book_in, incoming.oeg_out_to_member];
    assert!(path.map(|stamp| stamp.get().unwrap()).is_sorted());
    assert_eq!(incoming.order_id.raw() & 0xffff, incoming.book_in.raw() / 86_400_000_000_000);

    assert_eq!(
        passive.trade_qualifier,
        TradeQualifier::PASSIVE | TradeQualifier::FIRST_TRADE_PRICE
    );
    assert!(aggressive.trade_qualifier.has(TradeQualifier::AGGRESSIVE));
    for (fill, ack, leaves) in [(passive, resting, 6), (aggressive, incoming, 0)] {
        assert_eq!(
            (fill.order_id, fill.order_side, fill.firm_id),
            (ack.order_id, ack.order_side, ack.firm_id)
        );
        assert_eq!((fill.last_traded_px.raw(), fill.leaves_qty.raw()), (100_000, leaves));
        assert_eq!((fill.execution_id.raw(), fill.trade_time), (1, incoming.book_in));
        assert_eq!(fill.trade_unique_identifier.get(), Some("0000000100000001"));
        assert_eq!(fill.client_order_id.get(), None);
    }
}

#[test]
fn an_ioc_remainder_is_killed_and_an_unfillable_fok_is_rejected() {
    let (mut alpha, mut beta, _venue, _site) = open();
    alpha.enter(Side::SELL, 10, 1000);
    for time_in_force in [TimeInForce::FILL_OR_KILL, TimeInForce::IMMEDIATE_OR_CANCEL] {
        let order = NewOrder { time_in_force, ..beta.order(Side::BUY, 15, None) };
        beta.send(&order);
    }
    beta.expect(&[
        "#2 reject 2005 o2 c1",
        "#3 NEW_ORDER o3 c2",
        "#4 fill o3 10@1000 leaves 5",
        "#5 IOC o3",
    ]);
}

#[test]
fn a_replace_is_acknowledged_before_its_fills_and_a_cancel_gets_only_a_kill() {
    let (mut alpha, mut beta, _venue, _site) = open();
    beta.enter(Side::SELL, 4, 1001);
    let ack = alpha.enter(Side::BUY, 10, 1000);
    let (up, too_small, cancel) =
        (alpha.replace(&ack, 10, 1001), alpha.replace(&ack, 4, 1001), alpha.cancel(&ack));
    alpha.send_bytes(&[bytes(&up), bytes(&too_small), bytes(&cancel), bytes(&cancel)].concat());
    alpha.expect(&[
        "#3 REPLACE o2 c2",
        "#4 fill o2 4@1001 leaves 6",
        "#5 reject 1004 o2 c3",
        "#6 CANCELLED_BY_CLIENT o2 c4",
        "#7 reject 2101 o2 c4",
    ]);
}

#[test]
fn the_original_client_id_names_an_order_and_is_echoed_only_when_used() {
    let (mut alpha, _beta, _venue, _site) = open();
    let ack = alpha.enter(Side::BUY, 10, 1000);
    let both = CancelReplace { orig_client_order_id: 99.into(), ..alpha.replace(&ack, 9, 1000) };
    alpha.send(&both);
    let changed: Ack = alpha.next();
    assert_eq!(
        (changed.orig_client_order_id.get(), changed.order_priority),
        (None, ack.order_priority)
    );

    let cancel = CancelRequest {
        order_id: None.into(),
        orig_client_order_id: 1.into(),
        ..alpha.cancel(&ack)
    };
    alpha.send(&cancel);
    let kill: Kill = alpha.next();
    assert_eq!((kill.order_id, kill.orig_client_order_id.get()), (ack.order_id, Some(1)));
}

#[test]
fn a_firm_can_touch_only_its_own_orders() {
    let (mut alpha, mut beta, _venue, _site) = open();
    let ack = alpha.enter(Side::BUY, 10, 1000);
    let (replace, cancel, all) =
        (beta.replace(&ack, 5, 1000), beta.cancel(&ack), beta.mass_cancel());
    let posing = CancelRequest { firm_id: ack.firm_id, ..cancel };
    let aimed = MassCancel { logical_access_id: 1.into(), ..all };
    beta.send_bytes(&[bytes(&replace), bytes(&cancel), bytes(&posing), bytes(&aimed)].concat());
    beta.expect(&[
        "#2 reject 2101 o1 c1",
        "#3 reject 2101 o1 c2",
        "#4 reject 3103 o1 c2",
        "#5 mass cancel -1",
        "#6 mass cancel 0",
    ]);
    beta.enter(Side::SELL, 10, 1000);
    alpha.expect(&["#3 fill o1 10@1000 leaves 0"]);
}

#[test]
fn another_session_of_the_firm_hears_its_own_cancel_and_takes_over_what_it_replaces() {
    let (mut alpha, mut beta, venue, _site) = open();
    let mut colleague = Wire::member(&venue, 3);
    let (first, second) = (alpha.enter(Side::BUY, 10, 1000), alpha.enter(Side::BUY, 10, 1000));
    let (cancel, replace) = (colleague.cancel(&first), colleague.replace(&second, 5, 1000));
    colleague.send_bytes(&[bytes(&cancel), bytes(&replace)].concat());
    colleague.expect(&["#2 CANCELLED_BY_CLIENT o1 c1", "#3 REPLACE o2 c2"]);
    beta.enter(Side::SELL, 5, 1000);
    colleague.expect(&["#4 fill o2 5@1000 leaves 0"]);
    alpha.expect(&[]);
}

#[test]
fn a_mass_cancel_brackets_a_kill_to_each_owner() {
    let (mut alpha, _beta, venue, _site) = open();
    let mut colleague = Wire::member(&venue, 3);
    alpha.enter(Side::BUY, 1, 999);
    colleague.enter(Side::BUY, 1, 998);
    alpha.enter(Side::SELL, 1, 1001);
    let bids = MassCancel {
        symbol_index: None.into(),
        instrument_group_code: "01".into(),
        order_side: Side::BUY,
        ..alpha.mass_cancel()
    };
    alpha.send(&bids);
    alpha.expect(&["#4 mass cancel -1", "#5 CANCELLED_BY_CLIENT o1", "#6 mass cancel 2"]);
    colleague.expect(&["#3 CANCELLED_BY_CLIENT o2"]);
}

#[test]
fn a_sweep_larger_than_a_ring_of_8_slots_arrives_whole_in_every_mode() {
    const ORDERS: u64 = 3_000;
    for (mode, idle, durability) in [
        (ThreadMode::Shared, IdleStrategy::Sleep, DurabilityMode::Disk),
        (ThreadMode::Shared, IdleStrategy::Spin, DurabilityMode::Process),
        (ThreadMode::Dedicated, IdleStrategy::Sleep, DurabilityMode::Disk),
        (ThreadMode::Dedicated, IdleStrategy::Yield, DurabilityMode::Process),
    ] {
        let site = Site::new();
        let mut folder = site.folder();
        let threads = &mut folder.settings.threads;
        (threads.mode, threads.idle, threads.event_ring_slots) = (mode, idle, 8);
        folder.settings.journal.durability = durability;
        let venue = launch(&folder);

        let mut alpha = Wire::member(&venue, 1);
        let mut orders: Vec<_> =
            (0..ORDERS).map(|_| alpha.order(Side::SELL, 1, Some(1000))).collect();
        orders.extend([alpha.order(Side::BUY, ORDERS, None), alpha.order(Side::BUY, 1, Some(900))]);
        alpha.send_bytes(&orders.iter().map(bytes).collect::<Vec<_>>().concat());
        for id in 1..=ORDERS + 1 {
            assert_eq!(alpha.next::<Ack>().client_order_id.raw(), id as i64);
        }
        for done in 1..=ORDERS {
            assert_eq!(alpha.next::<Fill>().leaves_qty.raw(), ORDERS - done);
            assert_eq!(alpha.next::<Fill>().order_id.raw() >> 16, done);
        }
        alpha.expect(&["#9003 NEW_ORDER o3002 c3002"]);
    }
}
