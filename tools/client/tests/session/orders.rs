//! The session knows its own orders.

use crate::rig::*;

/// An acknowledgement that answers no request.
fn news(ticket: &Ticket, order_id: u64, ack_type: AckType) -> Ack {
    Ack { ack_type, client_order_id: None.into(), ..ack(ticket, order_id) }
}

#[test]
fn an_order_is_followed_from_entry_to_its_last_fill() {
    let mut rig = Rig::open(&login());
    let mut ticket = rig.enter(bid(10, 100));
    let state = |rig: &mut Rig| {
        rig.events();
        rig.endpoint.orders().next().map(|open| (open.is_live(), open.remaining, open.unanswered))
    };
    assert_eq!(state(&mut rig), Some((false, 10, 1)));
    rig.reply(ack(&ticket, 5));
    assert_eq!(state(&mut rig), Some((true, 10, 0)));

    // A fill crosses with the change, whose quantity is the new total.
    ticket.order = bid(20, 101);
    let change = rig.submit(Intent::Replace(ticket));
    rig.reply(fill(5, 4, 6));
    assert_eq!(state(&mut rig), Some((true, 6, 1)));
    rig.reply(Ack { client_order_id: change.into(), ..news(&ticket, 5, AckType::REPLACE) });
    assert_eq!(rig.book(), [(16, Some(101))]);

    rig.reply(fill(5, 16, 0));
    let [Event::Reply { order: Some(gone), .. }] = rig.events()[..] else { panic!() };
    assert_eq!((gone.ticket.id, gone.remaining, state(&mut rig)), (ticket.id, 0, None));
}

#[test]
fn an_order_is_named_by_the_venues_id_as_soon_as_that_is_known() {
    let mut rig = Rig::open(&login());
    let ticket = rig.enter(bid(10, 100));
    for names in [(None, Some(ticket.id)), (Some(5), None)] {
        rig.sent();
        rig.submit(Intent::Cancel(ticket));
        let cancel = rig.request::<CancelRequest>();
        assert_eq!((cancel.order_id.get(), cancel.orig_client_order_id.get()), names);
        rig.reply(ack(&ticket, 5));
        rig.events();
    }
}

#[test]
fn an_order_is_cancelled_by_the_type_that_it_has_become() {
    let mut to_limit = Order::market(ACME, Side::BUY, 10);
    to_limit.order_type = OrderType::MARKET_TO_LIMIT;
    for (order, ack_type, price, expected) in [
        (bid(10, 100).stop(99), AckType::STOP_TRIGGERED, Some(100), OrderType::LIMIT),
        (
            Order::market(ACME, Side::BUY, 10).stop(99),
            AckType::STOP_TRIGGERED,
            None,
            OrderType::MARKET,
        ),
        (bid(10, 100).iceberg(2), AckType::ICEBERG_TO_LIMIT, Some(100), OrderType::LIMIT),
        (bid(10, 100).iceberg(2), AckType::REFILLED_ICEBERG, Some(100), OrderType::ICEBERG),
        (to_limit, AckType::MTL_SECOND, Some(100), OrderType::LIMIT),
    ] {
        let mut rig = Rig::open(&login());
        let ticket = rig.rest(order, 5);
        rig.reply(Ack { order_px: price.into(), ..news(&ticket, 5, ack_type) });
        assert_eq!(rig.book(), [(10, price)]);
        rig.submit(Intent::Cancel(ticket));
        assert_eq!(rig.request::<CancelRequest>().order_type, expected, "{ack_type:?}");
    }
}

#[test]
fn a_refusal_drops_an_order_only_if_it_shows_that_there_is_none() {
    let mut rig = Rig::open(&login());
    let ticket = rig.rest(bid(10, 100), 5);
    for (intent, left) in [
        (Intent::Enter(bid(1, 1)), 1),
        (Intent::Replace(Ticket::new(ticket.id, bid(3, 3))), 1),
        (Intent::Cancel(ticket), 1),
        (Intent::Inquire(ticket), 0),
    ] {
        let id = rig.submit(intent);
        rig.reply(reject(id, 2101));
        assert_eq!(rig.book(), vec![(10, Some(100)); left], "{intent:?}");
    }
}

#[test]
fn a_new_process_finds_its_orders_in_the_days_replies() {
    let mut first = Rig::open(&login());
    let ticket = first.rest(bid(10, 100), 5);
    first.rest(bid(7, 99), 6);
    first.record(fill(5, 4, 6));
    first.record(kill(6, None));

    let mut second = Rig::new(&login());
    second.log = first.log;
    second.admit(2);
    assert_eq!(second.book(), [(6, Some(100))]);
    let open = second.endpoint.order(ticket.id).unwrap();
    assert_eq!((open.inferred, open.ticket.order), (true, ticket.order));
}

#[test]
fn a_colleagues_order_is_tracked_once_it_is_taken_over() {
    let mut rig = Rig::open(&login());
    let theirs = Ticket::new(77, bid(10, 100).iceberg(2));
    let client_order_id = rig.submit(Intent::Inquire(theirs)).into();
    assert_eq!(rig.request::<OpenOrderRequest>().orig_client_order_id.get(), Some(77));
    rig.reply(Ack { client_order_id, ..news(&theirs, 5, AckType::OPEN_ORDER_REQUEST) });
    assert_eq!((rig.story(), rig.book()), (vec!["#2 answers a".into()], vec![]));

    for (intent, order_id) in
        [(Intent::Adopt(theirs), 5), (Intent::AdoptAll { instrument: ACME, from: 8 }, 6)]
    {
        let client_order_id = rig.submit(intent).into();
        let count = |orders: i32| OwnershipRequestAck {
            client_order_id,
            total_affected_orders: orders.into(),
            ..OwnershipRequestAck::default()
        };
        rig.reply(count(-1));
        rig.reply(Ack { client_order_id, ..news(&theirs, order_id, AckType::OWNERSHIP_REQUEST) });
        rig.events();
        assert_eq!(rig.endpoint.unanswered().len(), 1);
        rig.reply(count(1));
        rig.events();
        assert_eq!(rig.endpoint.unanswered().len(), 0);
    }
    let known = rig.endpoint.orders().map(|open| (open.ticket.order.order_type, open.inferred));
    assert_eq!(known.collect::<Vec<_>>(), [(OrderType::ICEBERG, false), (OrderType::LIMIT, true)]);
    rig.reply(fill(6, 1, 3));
    rig.endpoint.forget(77);
    assert_eq!(rig.book(), [(3, Some(100))]);
}
