//! Asking after an order, and taking orders over.

use crate::harness::*;

fn claim(wire: &mut Wire) -> OwnershipRequest {
    let CancelRequest { cl_msg_seq_num, firm_id, client_order_id, .. } =
        wire.cancel(&Ack::default());
    OwnershipRequest {
        cl_msg_seq_num,
        firm_id,
        client_order_id,
        execution_within_firm_short_code: 7.into(),
        symbol_index: 1.into(),
        emm: Mechanism::CENTRAL_ORDER_BOOK,
        ..OwnershipRequest::default()
    }
}

fn inquiry(wire: &mut Wire, orig_client_order_id: i64) -> OpenOrderRequest {
    let OwnershipRequest { cl_msg_seq_num, firm_id, client_order_id, symbol_index, emm, .. } =
        claim(wire);
    OpenOrderRequest {
        cl_msg_seq_num,
        firm_id,
        client_order_id,
        execution_within_firm_short_code: 7.into(),
        orig_client_order_id: orig_client_order_id.into(),
        symbol_index,
        emm,
        ..OpenOrderRequest::default()
    }
}

#[test]
fn any_access_of_the_firm_can_ask_after_an_order_and_changes_nothing() {
    let (mut alpha, mut beta, venue, _site) = open();
    let mut colleague = Wire::member(&venue, 3);
    let entered = alpha.enter(Side::BUY, 10, 1000);
    let asked = inquiry(&mut colleague, 1);
    colleague.send(&asked);
    let found: Ack = colleague.next();
    let terms =
        |ack: Ack| (ack.order_id, ack.order_priority, ack.order_px, ack.order_qty, ack.order_side);
    assert_eq!((found.ack_type, terms(found)), (AckType::OPEN_ORDER_REQUEST, terms(entered)));
    assert_eq!(found.ack_qualifiers, AckQualifiers::REQUEST_WITH_CLIENT_ORDER_ID);

    let prying = inquiry(&mut beta, 1);
    beta.send(&prying);
    beta.expect(&["#2 reject 2101 c1"]);
    beta.enter(Side::SELL, 1, 1000);
    alpha.expect(&["#3 fill o1 1@1000 leaves 9"]);
}

#[test]
fn orders_that_are_taken_over_keep_their_place_and_follow_their_new_owner() {
    let (mut alpha, mut beta, venue, _site) = open();
    let mut heir = Wire::member(&venue, 3);
    let [_, second, _] = [1, 2, 3].map(|quantity| alpha.enter(Side::BUY, quantity, 1000));
    let one = OwnershipRequest { order_id: second.order_id, ..claim(&mut heir) };
    let rest = OwnershipRequest { logical_access_id: 1.into(), ..claim(&mut heir) };
    heir.send_bytes(&[bytes(&one), bytes(&rest)].concat());
    heir.expect(&[
        "#2 ownership -1",
        "#3 OWNERSHIP_REQUEST o2 c1",
        "#4 ownership 1",
        "#5 ownership -1",
        "#6 OWNERSHIP_REQUEST o1 c2",
        "#7 OWNERSHIP_REQUEST o3 c2",
        "#8 ownership 2",
    ]);
    alpha.expect(&[]);
    drop(alpha);
    Wire::resume(venue.address(), 1, 4).expect(&[]);
    beta.enter(Side::SELL, 2, 1000);
    heir.expect(&["#9 fill o1 1@1000 leaves 0", "#10 fill o2 1@1000 leaves 1"]);
}

#[test]
fn another_firm_can_take_over_nothing() {
    let (mut alpha, mut beta, _venue, _site) = open();
    let order_id = alpha.enter(Side::BUY, 1, 1000).order_id;
    for (request, answer) in [
        (OwnershipRequest { order_id, ..claim(&mut beta) }, "#2 reject 2101 o1 c1"),
        (OwnershipRequest { logical_access_id: 1.into(), ..claim(&mut beta) }, "#3 reject 2026 c2"),
        (
            OwnershipRequest { logical_access_id: 99.into(), ..claim(&mut beta) },
            "#4 reject 2026 c3",
        ),
        (claim(&mut beta), "#5 reject 4108 c4"),
    ] {
        beta.send(&request);
        beta.expect(&[answer]);
    }
}
