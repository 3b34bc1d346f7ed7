//! Logging on, keeping alive, and leaving.

use std::net::Shutdown;

use crate::harness::*;

#[test]
fn a_logon_is_refused_with_the_reason() {
    let (mut alpha, beta, venue, _site) = open();
    drop(beta);
    for (attempt, answer) in [
        (logon(9), "UNKNOWN_CONNECTION 0/0"),
        (logon(4), "UNKNOWN_CONNECTION 0/0"),
        (Logon { oe_partition_id: 1.into(), ..logon(3) }, "UNKNOWN_CONNECTION 0/0"),
        (logon(1), "ALREADY_LOGGED_ON 0/1"),
        (Logon { queueing_indicator: 2.into(), ..logon(3) }, "INVALID_QUEUEING_INDICATOR 0/0"),
        (Logon { last_msg_seq_num: 1.into(), ..logon(3) }, "INVALID_SEQUENCE_NUMBER 0/0"),
    ] {
        let mut wire = Wire::connect(&venue, 0);
        wire.send(&attempt);
        wire.expect(&[answer, "closed"]);
    }
    assert_eq!(alpha.enter(Side::BUY, 1, 1000).msg_seq_num.raw(), 2);
}

#[test]
fn anything_but_a_logon_first_is_met_with_silence() {
    let site = Site::new();
    let venue = site.start();
    let mut cut_short = bytes(&logon(1));
    cut_short[2] += 1;
    for first in [&bytes(&Heartbeat {})[..], &cut_short, b"GET / HTTP/1.1\r\n\r\n", &[0, 0]] {
        let mut wire = Wire::connect(&venue, 1);
        wire.send_bytes(first);
        wire.expect(&["closed"]);
    }
}

#[test]
fn requests_sent_with_the_logon_and_the_logout_are_answered_between_them() {
    let site = Site::new();
    let venue = site.start();
    let mut wire = Wire::connect(&venue, 1);
    let (before, after) =
        (wire.order(Side::BUY, 1, Some(1000)), wire.order(Side::BUY, 1, Some(1000)));
    let logout = Logout { log_out_reason_code: LogoutReason::REGULAR };
    wire.send_bytes(&[bytes(&logon(1)), bytes(&before), bytes(&logout), bytes(&after)].concat());
    wire.expect(&["logon 0", "#1 instruments", "#2 NEW_ORDER o1 c1", "closed"]);

    let mut again = Wire::connect(&venue, 1);
    again.send(&Logon { last_msg_seq_num: 2.into(), ..logon(1) });
    again.expect(&["logon 1", "#3 CANCEL_ON_DISCONNECT o1"]);
}

#[test]
fn a_request_split_at_every_byte_is_answered_after_the_sender_has_closed_its_side() {
    let (mut alpha, _beta, _venue, _site) = open();
    for byte in bytes(&alpha.order(Side::BUY, 1, Some(1000))) {
        alpha.send_bytes(&[byte]);
    }
    alpha.stream.shutdown(Shutdown::Write).unwrap();
    alpha.expect(&["#2 NEW_ORDER o1 c1", "closed"]);
}

#[test]
fn silence_draws_a_test_request_and_then_ends_the_session() {
    let site = Site::new();
    let mut folder = site.folder();
    folder.settings.order_entry.heartbeat_s = 1;
    let venue = launch(&folder);
    let mut alpha = Wire::connect(&venue, 1);
    alpha.send(&logon(1));

    let frames = std::iter::from_fn(|| alpha.frame());
    let templates: Vec<u16> =
        frames.map(|frame| u16::from_le_bytes([frame[4], frame[5]])).collect();
    assert_eq!(templates.iter().filter(|&&template| template == TestRequest::TEMPLATE).count(), 1);
}

#[test]
fn a_connection_that_does_not_log_on_in_time_is_closed_however_it_dawdles() {
    let site = Site::new();
    let mut folder = site.folder();
    folder.settings.order_entry.logon_timeout_s = 1;
    let venue = launch(&folder);
    let [mut silent, mut slow] = [1, 2].map(|access| Wire::connect(&venue, access));
    slow.send_bytes(&bytes(&logon(2))[..20]);
    silent.expect(&["closed"]);
    slow.expect(&["closed"]);
}

#[test]
fn the_oldest_connection_without_a_session_makes_way() {
    let site = Site::new();
    let mut folder = site.folder();
    (folder.settings.order_entry.max_pending, folder.settings.order_entry.logon_timeout_s) =
        (2, 3_600);
    let venue = launch(&folder);
    let mut alpha = Wire::member(&venue, 1);
    let [mut first, mut second, mut third] = [2; 3].map(|access| Wire::connect(&venue, access));
    first.expect(&["closed"]);
    Wire::member(&venue, 3);
    second.expect(&["closed"]);
    third.send(&logon(2));
    third.expect(&["logon 0", "#1 instruments"]);
    alpha.expect(&[]);
}

#[test]
fn a_session_ends_when_its_source_is_no_longer_allowed() {
    let (mut alpha, mut beta, _venue, site) = open();
    site.ctl("add-member 1 1 --allow 192.0.2.7/32");
    alpha.expect(&["logout BY_MARKET_OPERATIONS", "closed"]);
    beta.expect(&[]);
}

#[test]
fn senders_of_older_schema_versions_trade() {
    let (mut alpha, _beta, _venue, _site) = open();
    // The root block's length, and how many groups there were.
    for (number, (version, block, groups)) in
        (2..).zip([(116_u16, 60_u16, 6), (203, 64, 7), (354, 74, 8)])
    {
        let whole = bytes(&alpha.order(Side::BUY, 1, Some(1000)));
        let (root, headers) = whole[10..].split_at(size_of::<NewOrder>());
        let header =
            [10 + block + 2 * groups, block, NewOrder::TEMPLATE, 0, version].map(u16::to_le_bytes);
        alpha.send_bytes(
            &[header.as_flattened(), &root[..block.into()], &headers[..2 * usize::from(groups)]]
                .concat(),
        );
        alpha.expect(&[&format!("#{number} NEW_ORDER o{0} c{0}", number - 1)]);
    }
}

#[test]
fn a_venue_with_nothing_to_say_sends_heartbeats() {
    let site = Site::new();
    let mut folder = site.folder();
    folder.settings.order_entry.heartbeat_s = 2;
    let venue = launch(&folder);
    let mut alpha = Wire::member(&venue, 1);
    // Speaking in between keeps the venue from asking whether we are there.
    std::thread::sleep(std::time::Duration::from_secs(1));
    alpha.send(&Heartbeat {});
    alpha.expect(&["heartbeat"]);
}

#[test]
fn a_stopping_venue_logs_everyone_out() {
    let (mut alpha, _beta, venue, _site) = open();
    venue.stop().unwrap();
    alpha.expect(&["logout BY_MARKET_OPERATIONS", "closed"]);
}
