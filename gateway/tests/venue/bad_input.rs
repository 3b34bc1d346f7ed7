//! What a member gets wrong is refused, and harms nobody else.

use recinto_client::codec::market_data::HealthStatus;
use recinto_engine::Refusal;
use recinto_gateway::{Fault, Replay};
use strum::VariantArray;

use crate::harness::*;

#[test]
fn each_bad_field_has_its_code_and_only_a_functional_refusal_takes_an_order_id() {
    let (mut alpha, _beta, _venue, _site) = open();
    let good = alpha.order(Side::BUY, 10, Some(1000));
    for (order, code) in [
        (NewOrder { order_px: 100_001.into(), ..good }, 1001),
        (NewOrder { symbol_index: 3.into(), order_px: 12_500.into(), ..good }, 1002),
        (NewOrder { order_type: OrderType::MARKET, ..good }, 1003),
        (NewOrder { order_type: OrderType::MID_POINT_PEG, ..good }, 2001),
        (NewOrder { time_in_force: TimeInForce::VALID_FOR_SESSION, ..good }, 2002),
        (NewOrder { order_qty: (u64::MAX - 1).into(), ..good }, 2003),
        (NewOrder { order_qty: 5_000_001.into(), ..good }, 2004),
        (NewOrder { dark_execution_instruction: DarkExecutionInstruction::DARK, ..good }, 2008),
        (NewOrder { execution_instruction: ExecutionInstruction::CONDITIONAL, ..good }, 2008),
        (NewOrder { symbol_index: 77.into(), ..good }, 3001),
        (NewOrder { order_px: i64::MAX.into(), ..good }, 3003),
        (NewOrder { order_px: (-100).into(), ..good }, 3003),
        (NewOrder { order_qty: 0.into(), ..good }, 3004),
        (NewOrder { firm_id: "00000002".into(), ..good }, 3103),
        (NewOrder { emm: Mechanism::OFF_BOOK, ..good }, 3104),
        (NewOrder { order_side: Side::default(), ..good }, 3105),
        (NewOrder { order_type: OrderType::default(), ..good }, 3106),
        (NewOrder { time_in_force: TimeInForce::default(), ..good }, 3107),
        (NewOrder { trading_capacity: TradingCapacity::default(), ..good }, 3108),
        (NewOrder { account_type: AccountType::default(), ..good }, 3109),
        (NewOrder { account_type: AccountType::LIQUIDITY_PROVIDER, ..good }, 3110),
        (NewOrder { order_px: None.into(), ..good }, 4001),
        (NewOrder { cl_msg_seq_num: None.into(), ..good }, 4101),
        (NewOrder { client_order_id: None.into(), ..good }, 4102),
        (NewOrder { symbol_index: None.into(), ..good }, 4103),
        (NewOrder { order_qty: None.into(), ..good }, 4104),
        (NewOrder { execution_within_firm_short_code: None.into(), ..good }, 4105),
        (NewOrder { account_type: AccountType::CLIENT, ..good }, 4106),
        (NewOrder { account_type: AccountType::HOUSE, ..good }, 4107),
    ] {
        alpha.send(&order);
        let reject: Reject = alpha.next();
        assert_eq!((reject.error_code.raw(), reject.rejected_message_id.raw()), (code, 1));
        assert_eq!(reject.client_order_id, order.client_order_id, "{code}");
        assert_eq!(reject.order_id.get().is_some(), code < 3000, "{code}");
        assert_eq!(reject.book_in.get().is_some(), code < 3000, "{code}");
        assert_eq!(reject.firm_id.get().is_none(), code == 3103, "{code}");
    }
}

#[test]
fn a_message_whose_groups_overrun_is_rejected_and_the_session_goes_on() {
    let (mut alpha, _beta, _venue, _site) = open();
    let mut frame = bytes(&alpha.order(Side::BUY, 10, Some(1000)));
    *frame.last_mut().unwrap() = 200;
    alpha.send_bytes(&frame);
    alpha.expect(&["#2 reject 3102"]);
}

#[test]
fn unknown_messages_get_an_unnumbered_reject_and_ten_end_the_session() {
    let (mut alpha, _beta, _venue, _site) = open();
    alpha.send(&logon(1));
    alpha.send(&Ack::default());
    alpha.expect(&["technical reject 3101 of 100", "technical reject 3101 of 3"]);
    alpha.send_bytes(&bytes(&HealthStatus::default()).repeat(8));
    let farewell = ["logout TOO_MANY_UNKNOWN_MESSAGES", "closed"];
    alpha.expect(&[&["technical reject 3101 of 1103"; 8][..], &farewell].concat());
}

#[test]
fn a_frame_that_is_too_short_or_too_long_ends_only_its_own_session() {
    for length in [0, 9, 1025, u16::MAX] {
        let (mut alpha, mut beta, _venue, _site) = open();
        let order = bytes(&alpha.order(Side::BUY, 10, Some(1000)));
        alpha.send_bytes(&[&order[..], &length.to_le_bytes()].concat());
        alpha.expect(&["#2 NEW_ORDER o1 c1", "logout TOO_MANY_UNKNOWN_MESSAGES", "closed"]);
        assert_eq!(beta.enter(Side::SELL, 1, 2000).msg_seq_num.raw(), 2);
    }
}

#[test]
fn damaged_requests_are_each_answered_and_their_journal_replays() {
    let (mut alpha, _beta, venue, site) = open();
    let ack = alpha.enter(Side::BUY, 10, 1000);
    let seeds = [
        bytes(&alpha.order(Side::SELL, 3, Some(1000))),
        bytes(&alpha.order(Side::BUY, 2, None)),
        bytes(&alpha.replace(&ack, 20, 999)),
        bytes(&alpha.cancel(&ack)),
        bytes(&alpha.mass_cancel()),
    ];
    let mut random = fastrand::Rng::with_seed(1);
    let mut stream = Vec::new();
    for _ in 0..20_000 {
        let mut frame = seeds[random.usize(..seeds.len())].clone();
        for _ in 0..random.usize(1..4) {
            // All but the frame's length, template and schema.
            let at = Some(random.usize(7..frame.len())).filter(|&at| at > 7).unwrap_or(2);
            frame[at] = [0, 1, 0x7f, 0x80, 0xff, random.u8(..)][random.usize(..6)];
        }
        stream.extend(frame);
    }
    stream.extend(bytes(&Logout::default()));
    let mut writer = alpha.stream.try_clone().unwrap();
    let sending = std::thread::spawn(move || std::io::Write::write_all(&mut writer, &stream));
    assert!(std::iter::from_fn(|| alpha.frame()).count() >= 20_000);
    sending.join().unwrap().unwrap();
    venue.stop().unwrap();

    let mut replay = Replay::open(site.dir.path()).unwrap();
    while replay.advance(|_| ()).unwrap() {}
    assert!(replay.commands() > 20_000);
    assert_eq!(replay.engine().markets().try_for_each(|market| market.audit()), Ok(()));
}

#[test]
fn the_manual_lists_every_error_code_with_its_reason() {
    let manual =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/errors.md")).unwrap();
    let refusals = Refusal::VARIANTS.iter().map(|reason| (reason.code(), reason.to_string()));
    let faults = Fault::VARIANTS.iter().map(|fault| (fault.code(), fault.to_string()));
    let mut codes: Vec<_> = refusals.chain(faults).collect();
    codes.sort();
    let rows: Vec<_> =
        codes.iter().map(|(code, reason)| format!("| {code} | {reason} |")).collect();
    let listed = manual
        .lines()
        .filter(|line| line.get(2..6).is_some_and(|code| code.parse::<u16>().is_ok()));
    assert_eq!(listed.collect::<Vec<_>>(), rows);
}
