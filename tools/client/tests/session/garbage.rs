//! No bytes make a session panic, outgrow its limits or lose count of a request.

use std::collections::BTreeSet;

use crate::rig::*;

/// A message about a few orders and requests, with some of its bytes then spoilt.
fn spoilt(random: &mut fastrand::Rng, ticket: &Ticket, number: u32) -> BytesMut {
    let (order_id, id) = (random.u64(..8), ticket.id + random.i64(-2..3));
    let ack_type =
        [AckType::NEW_ORDER, AckType::REPLACE, AckType::OWNERSHIP_REQUEST][random.usize(..3)];
    let mut bytes = match random.u8(..20) {
        0..6 => wire(Ack { ack_type, client_order_id: id.into(), ..ack(ticket, order_id) }),
        6..10 => wire(fill(order_id, random.u64(..), random.u64(..3))),
        10..13 => wire(kill(order_id, Some(id))),
        13..16 => wire(reject(id, 2101)),
        16 => wire(TradeBustNotification::default()),
        17 => wire(TechnicalReject::default()),
        18 => wire(Logout { log_out_reason_code: LogoutReason::END_OF_DAY }),
        _ => wire(refusal(LogonRejectCode::INVALID_SEQUENCE_NUMBER, number / 2)),
    };
    if let Some(field) = bytes.get_mut(10..14) {
        field.copy_from_slice(&number.to_le_bytes());
    }
    for _ in 0..random.usize(..4) {
        let at = random.usize(..bytes.len());
        bytes[at] = [0, 0x7F, 0x80, 0xFF, random.u8(..)][random.usize(..5)];
    }
    bytes
}

#[test]
fn every_request_has_one_outcome_whatever_the_venue_sends() {
    let mut answered = 0;
    for seed in 0..2_000 {
        let (mut login, mut random) = (login(), fastrand::Rng::with_seed(seed));
        (login.max_orders, login.max_requests, login.max_executions) = (4, 6, 3);
        let mut rig = Rig::open(&login);
        let mut ticket = rig.enter(bid(5, 100));
        let mut open = BTreeSet::from([ticket.id]);
        for step in 0..=300 {
            let place = rig.endpoint.place().unwrap();
            match random.u8(..10) {
                _ if step == 300 => {
                    rig.endpoint.line().logout(rig.now);
                    rig.cut();
                }
                _ if rig.endpoint.line().ended().is_some() => break,
                0 => {
                    ticket = rig.enter(bid(random.u64(..), random.i64(..)));
                    open.insert(ticket.id);
                }
                1 => {
                    let intents = [Intent::Replace, Intent::Cancel, Intent::Inquire, Intent::Adopt];
                    open.insert(rig.submit(intents[random.usize(..4)](ticket)));
                }
                2 if random.u8(..8) == 0 => drop(rig.wait()),
                _ if rig.endpoint.is_logged_on() => {
                    rig.input(&spoilt(&mut random, &ticket, place.last_seen + 1));
                }
                _ => {
                    rig.wait();
                    while rig.endpoint.line().poll_action().is_some() {}
                    rig.say(welcome(random.u32(..20)));
                    rig.input(&spoilt(&mut random, &ticket, place.resend_after + 1));
                }
            }
            for event in rig.events() {
                if let Event::Reply { answers: Some(request), .. }
                | Event::NotCarriedOut(request)
                | Event::InDoubt(request) = event
                {
                    assert!(open.remove(&request.id), "seed {seed}: a second outcome");
                    answered += u32::from(matches!(event, Event::Reply { .. }));
                }
            }
            let trader = &rig.endpoint;
            assert!(trader.orders().len() <= 4 && trader.positions().len() <= 4, "seed {seed}");
            assert!(
                trader.unanswered().len() <= 6 && trader.executions().len() <= 3,
                "seed {seed}"
            );
        }
        assert!(open.is_empty(), "seed {seed}: no outcome");
    }
    assert!(answered > 1_000, "{answered}");
}
