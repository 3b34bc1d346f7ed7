//! Who is shown what.

use std::net::TcpStream;

use recinto_client::codec::drop_copy::*;
use recinto_client::codec::{BytesMut, Frame, Message};
use recinto_gateway::Venue;

use crate::harness::*;

/// Firm 1 has accesses 1 and 3. Firm 7 clears 1 and 2, firm 8 sponsors 2, and firm 9 is a stranger.
const MEMBERS: &str = "access,firm,clearer,sponsor,drop_copy,covers
1,1,7,,,
2,2,7,8,,
3,1,,,,
11,1,,,orders trades,
13,1,,,orders,3
17,7,,,trades,
18,8,,,trades,
19,9,,,orders trades declarations,1 2
28,8,,,trades,
";

fn open() -> (Wire, Wire, Venue, Site) {
    let site = Site::new();
    site.write("members.csv", MEMBERS);
    let venue = site.start();
    (Wire::member(&venue, 1), Wire::member(&venue, 2), venue, site)
}

fn copy(venue: &Venue, access: u32) -> Wire {
    Wire::resume(venue.drop_copy_address(), access, 0)
}

#[test]
fn each_copy_is_shown_only_the_accesses_that_its_firm_owns_clears_or_sponsors() {
    let (mut alpha, mut beta, venue, site) = open();
    let mut live = copy(&venue, 11);
    let resting = alpha.enter(Side::BUY, 10, 1000);
    beta.enter(Side::SELL, 4, 1000);
    alpha.next::<Fill>();
    let (off_tick, cancel) = (alpha.replace(&resting, 0, 1000), alpha.cancel(&resting));
    alpha.send_bytes(&[bytes(&off_tick), bytes(&cancel)].concat());
    alpha.expect(&["#4 reject 3004 o1 c2", "#5 CANCELLED_BY_CLIENT o1 c3"]);
    let mut colleague = Wire::member(&venue, 3);
    colleague.leave(Side::BUY, 1, 900);
    site.ctl("trade ACME 1 cancel");

    let own = [
        "#1 NEW o1 of 1 leaves 10",
        "#2 FILL o1 of 1 leaves 6",
        "#3 trade 4 BUY by 1",
        "#4 refused 3004",
        "#5 CANCEL o1 of 1 leaves 0",
        "#6 NEW o3 of 3 leaves 1",
        "#7 bust o1",
    ];
    live.expect(&own);
    drop(venue);
    let venue = site.start();
    copy(&venue, 11).expect(&own);
    copy(&venue, 13).expect(&["#1 NEW o3 of 3 leaves 1"]);
    copy(&venue, 17).expect(&["#1 trade 4 BUY by 1 SELL by 2", "#2 bust o1", "#3 bust o2"]);
    copy(&venue, 19).expect(&[]);
    copy(&venue, 18).expect(&["#1 trade 4 SELL by 2", "#2 bust o2"]);
}

#[test]
fn the_copy_of_a_fill_has_the_orders_terms_and_nothing_of_the_other_side() {
    let (mut alpha, mut beta, venue, _site) = open();
    let entered = alpha.leave(Side::BUY, 10, 1001);
    beta.enter(Side::SELL, 4, 1000);
    let (fill, mut own) = (alpha.next::<Fill>(), copy(&venue, 11));
    let (new, copied) = (own.next::<DCLongOrder>(), own.next::<DCLongOrder>());
    assert_eq!(
        (copied.order_px, copied.order_qty, copied.order_priority),
        (entered.order_px, entered.order_qty, entered.order_priority)
    );
    assert_eq!(
        (copied.last_traded_px, copied.last_shares, copied.trade_unique_identifier),
        (fill.last_traded_px, fill.last_shares, fill.trade_unique_identifier)
    );
    assert_eq!(copied.execution_instruction, ExecutionInstruction::DISABLED_CANCEL_ON_DISCONNECT);
    assert_eq!((copied.firm_id.get(), copied.counterpart_firm_id.get()), (Some("00000001"), None));
    assert_eq!(
        (new.oeg_in_from_member, copied.oeg_in_from_member.get()),
        (entered.oeg_in_from_member, None)
    );
    assert_eq!(own.next::<DCTrade>().event_id, copied.event_id);
}

#[test]
fn a_copy_cannot_trade_and_a_trader_cannot_copy() {
    let (_alpha, _beta, venue, _site) = open();
    for (address, access) in [(venue.address(), 11), (venue.drop_copy_address(), 3)] {
        let mut wire = Wire::over(TcpStream::connect(address).unwrap(), access);
        wire.send(&logon(access));
        wire.expect(&["UNKNOWN_CONNECTION 0/0", "closed"]);
    }
    let mut own = copy(&venue, 11);
    let order = NewOrder { firm_id: "00000001".into(), ..own.order(Side::BUY, 1, Some(1000)) };
    own.send(&order);
    own.expect(&["technical reject 3101 of 1"]);
}

#[test]
fn g25_a_sponsored_access_is_killed_when_its_sponsor_loses_its_last_copy() {
    let (_alpha, mut beta, venue, _site) = open();
    let [first, last, clearer] = [18, 28, 17].map(|access| copy(&venue, access));
    for mut spare in [first, clearer] {
        spare.send(&Logout { log_out_reason_code: LogoutReason::REGULAR });
        spare.expect(&["closed"]);
    }
    assert_eq!(beta.leave(Side::BUY, 1, 1000).msg_seq_num.raw(), 2);
    drop(last);
    beta.expect(&["#3 ACCESS_BLOCKED", "#4 KILL_COMMAND o1"]);
}

#[test]
fn the_copy_of_a_stop_has_the_date_that_it_will_last_until_once_triggered() {
    let (mut alpha, _beta, venue, _site) = open();
    let stop =
        NewOrder { order_type: OrderType::STOP_LIMIT, ..alpha.order(Side::BUY, 1, Some(1010)) };
    let options = OrderOptions {
        stop_px: 100_500.into(),
        stop_triggered_time_in_force: TriggeredTimeInForce::GOOD_TILL_DATE,
        order_expiration_date: 320.into(),
        ..OrderOptions::default()
    };
    let mut bytes = BytesMut::new();
    stop.encoder(&mut bytes).group(None::<ShortCodes>).group([options]).finish();
    alpha.send_bytes(&bytes);
    alpha.next::<Ack>();
    let bytes = copy(&venue, 11).frame().unwrap();
    let copied = Frame::split(&bytes).unwrap().unwrap().decode::<DCLongOrder>().unwrap();
    assert_eq!(copied.group::<Conditions>().next().unwrap().order_expiration_date.get(), Some(320));
}
