//! Members that send too fast, or read too slowly.

use std::io::Write;
use std::time::Duration;

use recinto_gateway::Venue;

use crate::harness::*;

fn with_rate(rate: u32) -> (Venue, Site) {
    let site = Site::new();
    site.write("members.csv", format!("access,firm,rate\n1,1,{rate}\n2,2,\n"));
    (site.start(), site)
}

fn orders(wire: &mut Wire, count: usize) -> Vec<u8> {
    (0..count).flat_map(|_| bytes(&wire.order(Side::BUY, 1, Some(1000)))).collect()
}

/// The next so many answers: the acknowledged requests, then the refused ones with their codes.
fn answers(wire: &mut Wire, count: usize) -> (Vec<Ack>, Vec<(u32, u16)>) {
    let (mut acks, mut refusals) = (Vec::new(), Vec::new());
    for bytes in (0..count).map(|_| wire.frame().unwrap()) {
        let frame = Frame::split(&bytes).unwrap().unwrap();
        match frame.decode::<TechnicalReject>() {
            Ok(it) => refusals
                .push((it.rejected_client_message_sequence_number.raw(), it.error_code.raw())),
            Err(_) => acks.push(*frame.decode::<Ack>().unwrap()),
        }
    }
    (acks, refusals)
}

#[test]
fn an_access_that_does_not_queue_is_refused_its_excess_and_gains_nothing_by_reconnecting() {
    let (venue, _site) = with_rate(1);
    let mut alpha = Wire::connect(&venue, 1);
    let burst = orders(&mut alpha, 3);
    alpha.send_bytes(
        &[&bytes(&Logon { queueing_indicator: 0.into(), ..logon(1) })[..], &burst].concat(),
    );
    assert_eq!([alpha.hear(), alpha.hear()], ["logon 0", "#1 instruments"]);
    let (first, refusals) = answers(&mut alpha, 3);
    assert_eq!((first.len(), refusals), (1, vec![(2, 2085), (3, 2085)]));
    drop(alpha);

    let mut alpha = Wire::resume(venue.address(), 1, 2);
    alpha.expect(&["#3 CANCEL_ON_DISCONNECT o1"]);
    let next = alpha.enter(Side::BUY, 1, 1000);
    assert!(next.book_in.raw() - first[0].oeg_in_from_member.raw() > 990_000_000);
    let mut beta = Wire::member(&venue, 2);
    let unthrottled = orders(&mut beta, 50);
    beta.send_bytes(&unthrottled);
    assert_eq!(answers(&mut beta, 50).1, []);
}

#[test]
fn a_queue_holds_five_seconds_of_requests_and_is_emptied_in_order_before_a_logout() {
    let (venue, _site) = with_rate(1);
    let mut alpha = Wire::member(&venue, 1);
    let (burst, logout) =
        (orders(&mut alpha, 8), Logout { log_out_reason_code: LogoutReason::REGULAR });
    alpha.send_bytes(&[&burst[..], &bytes(&logout)].concat());
    let (acks, refusals) = answers(&mut alpha, 8);
    assert_eq!(refusals, [(7, 2087), (8, 2087)]);
    for (nth, ack) in (0..).zip(&acks) {
        assert_eq!(ack.client_order_id.raw(), nth + 1);
        assert_eq!(ack.ack_qualifiers.has(AckQualifiers::QUEUE), nth > 0);
        assert!(ack.book_in.raw() - acks[0].oeg_in_from_member.raw() >= nth as u64 * 990_000_000);
    }
    alpha.expect(&["closed"]);
}

#[test]
fn a_queue_is_dropped_with_its_connection() {
    let (venue, _site) = with_rate(1);
    let mut alpha = Wire::member(&venue, 1);
    let burst = orders(&mut alpha, 6);
    alpha.send_bytes(&burst);
    alpha.stream.shutdown(std::net::Shutdown::Write).unwrap();
    alpha.expect(&["#2 NEW_ORDER o1 c1", "closed"]);
    Wire::resume(venue.address(), 1, 2).expect(&["#3 CANCEL_ON_DISCONNECT o1"]);
}

#[test]
fn a_member_that_stops_reading_is_dropped_and_resumes_with_nothing_missing() {
    let site = Site::new();
    let mut folder = site.folder();
    folder.settings.order_entry.stall_timeout_s = 1;
    let venue = launch(&folder);
    let (mut deaf, mut beta) = (Wire::member(&venue, 1), Wire::member(&venue, 2));
    deaf.stream.set_write_timeout(Some(PATIENCE)).unwrap();
    let was_dropped = (0..1_000).any(|_| {
        let refused = (0..1_000).flat_map(|_| bytes(&deaf.order(Side::BUY, 0, Some(1000))));
        let refused: Vec<u8> = refused.collect();
        beta.expect(&[]);
        deaf.stream.write_all(&refused).is_err()
    });
    assert!(was_dropped);

    let mut alpha = Wire::resume(venue.address(), 1, 1);
    let taken = alpha.order(Side::BUY, 0, None).cl_msg_seq_num.raw() - 1;
    assert!(taken > 5_000, "{taken}");
    for number in 1..=taken {
        let reject: Reject = alpha.next();
        assert_eq!(
            (reject.msg_seq_num.raw(), reject.client_order_id.raw()),
            (number + 1, number.into())
        );
    }
    alpha.expect(&[]);
}

#[test]
fn a_burst_of_fills_disconnects_nobody_who_reads_however_slowly() {
    const FILLS: u32 = 100_000;
    let site = Site::new();
    let mut folder = site.folder();
    folder.settings.order_entry.stall_timeout_s = 2;
    let venue = launch(&folder);
    let (mut alpha, mut beta) = (Wire::member(&venue, 1), Wire::member(&venue, 2));
    let mut iceberg = BytesMut::new();
    NewOrder { order_type: OrderType::ICEBERG, ..alpha.order(Side::BUY, FILLS.into(), Some(1000)) }
        .encoder(&mut iceberg)
        .group([OrderOptions { disclosed_qty: 1.into(), ..OrderOptions::default() }])
        .finish();
    alpha.send_bytes(&iceberg);
    alpha.next::<Ack>();
    beta.enter(Side::SELL, FILLS.into(), 1000);

    for nth in 1..=FILLS {
        assert_eq!(beta.next::<Fill>().leaves_qty.raw(), u64::from(FILLS - nth));
        assert_eq!(alpha.next::<Fill>().msg_seq_num.raw(), 2 * nth + 1);
        (nth < FILLS).then(|| alpha.next::<Ack>());
        // In all, for longer than a member may stall.
        if nth % 4_000 == 0 {
            std::thread::sleep(Duration::from_millis(120));
        }
    }
    alpha.expect(&[]);
    beta.expect(&[]);
}
