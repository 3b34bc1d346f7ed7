//! A member that was away hears all that it missed, and its orders do not trade without it.

use recinto_engine::Timestamp;

use crate::harness::*;

const TOMORROW_NOON: Timestamp = Timestamp(1_773_230_400_000_000_000);

#[test]
fn a_logon_is_followed_by_every_reply_above_the_number_that_it_gives() {
    let (mut alpha, mut beta, venue, site) = open();
    alpha.leave(Side::BUY, 10, 1000);
    drop(alpha);
    beta.enter(Side::SELL, 4, 1000);
    let day = ["#1 instruments", "#2 NEW_ORDER o1 c1", "#3 fill o1 4@1000 leaves 6"];
    for seen in 0..=3 {
        Wire::resume(venue.address(), 1, seen).expect(&day[seen as usize..]);
    }
    drop(venue);

    let venue = site.start();
    let mut unasking = Wire::connect(&venue, 1);
    unasking.send(&logon(1));
    unasking.expect(&["logon 1"]);
    drop(unasking);
    Wire::resume(venue.address(), 1, 0).expect(&day);
}

#[test]
fn a_resend_from_the_disk_is_whole_and_is_followed_by_what_happened_meanwhile() {
    let (mut alpha, _beta, venue, site) = open();
    for _ in 0..20 {
        let orders: Vec<_> =
            (0..500).map(|_| bytes(&alpha.order(Side::BUY, 1, Some(1000)))).collect();
        alpha.send_bytes(&orders.concat());
        orders.iter().for_each(|_| _ = alpha.next::<Ack>());
    }
    drop(venue);

    let venue = site.start();
    let mut alpha = Wire::resume(venue.address(), 1, 77);
    let order = alpha.order(Side::BUY, 1, Some(1000));
    alpha.send(&order);
    (78..=10_001)
        .for_each(|n| assert_eq!(alpha.hear(), format!("#{n} NEW_ORDER o{0} c{0}", n - 1)));
    (1..=10_000).for_each(|n| {
        assert_eq!(alpha.hear(), format!("#{} CANCEL_ON_DISCONNECT o{n}", n + 10_001))
    });
    alpha.expect(&["#20002 NEW_ORDER o10001 c10001"]);
}

#[test]
fn a_disconnection_cancels_the_orders_of_that_access_that_have_not_opted_out() {
    let (mut alpha, mut beta, venue, _site) = open();
    let mut colleague = Wire::member(&venue, 3);
    alpha.enter(Side::BUY, 1, 1003);
    alpha.leave(Side::BUY, 1, 1002);
    colleague.enter(Side::BUY, 1, 1001);
    // A change that leaves the opt-out out erases it.
    let changed = alpha.leave(Side::BUY, 1, 1004);
    let change = alpha.replace(&changed, 2, 1004);
    alpha.send(&change);
    alpha.expect(&["#5 REPLACE o4 c4"]);
    drop(alpha);

    let mut alpha = Wire::resume(venue.address(), 1, 5);
    alpha.expect(&["#6 CANCEL_ON_DISCONNECT o1", "#7 CANCEL_ON_DISCONNECT o4"]);
    beta.enter(Side::SELL, 9, 1000);
    beta.expect(&["#3 fill o5 1@1002 leaves 8", "#4 fill o5 1@1001 leaves 7"]);
}

#[test]
fn the_days_end_closes_every_session_and_starts_the_numbers_again() {
    let (mut alpha, mut beta, venue, site) = open();
    for opts_out in [false, true] {
        let order = NewOrder {
            time_in_force: TimeInForce::GOOD_TILL_CANCEL,
            ..alpha.order(Side::BUY, 5, Some(1000))
        };
        alpha.send(&if opts_out { persistent(order) } else { order });
        alpha.next::<Ack>();
    }
    let carried = alpha.leave(Side::BUY, 5, 999);
    venue.skip_to(TOMORROW_NOON);
    alpha.expect(&["#5 EXPIRED o3", "#6 CANCEL_ON_DISCONNECT o1", "logout END_OF_DAY", "closed"]);
    beta.expect(&["logout END_OF_DAY", "closed"]);

    let mut stale = Wire::connect(&venue, 1);
    stale.send(&Logon { last_msg_seq_num: 6.into(), ..logon(1) });
    stale.expect(&["INVALID_SEQUENCE_NUMBER 0/0", "closed"]);
    Wire::member(&venue, 2).enter(Side::SELL, 1, 1000);
    let mut alpha = Wire::resume(venue.address(), 1, 0);
    alpha.expect(&["#1 fill o2 1@1000 leaves 4", "#2 instruments"]);

    // Only what was entered today is cancelled, even if it no longer opts out.
    let yesterdays = Ack { order_id: (carried.order_id.raw() - (1 << 16)).into(), ..carried };
    let change = alpha.replace(&yesterdays, 4, 1000);
    alpha.send(&change);
    alpha.expect(&["#3 REPLACE o2 c1"]);
    drop(venue);
    let venue = site.start();
    Wire::resume(venue.address(), 1, 2).expect(&["#3 REPLACE o2 c1"]);
}
