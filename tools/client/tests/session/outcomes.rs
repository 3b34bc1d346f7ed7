//! Every request ends in exactly one way.

use crate::rig::*;

fn throttled(number: u32) -> TechnicalReject {
    TechnicalReject {
        rejected_client_message_sequence_number: number.into(),
        error_code: 2085.into(),
        ..TechnicalReject::default()
    }
}

/// With one order live, and three more on their way as requests b, c and d, numbered 2 to 4.
fn busy() -> (Rig, [Ticket; 3]) {
    let mut rig = Rig::open(&login());
    rig.rest(bid(1, 100), 5);
    let tickets = [2, 3, 4].map(|quantity| rig.enter(bid(quantity, 100)));
    rig.sent();
    (rig, tickets)
}

#[test]
fn requests_that_the_venue_never_took_are_reported_and_not_sent_again() {
    let (mut rig, [b, ..]) = busy();
    rig.record(ack(&b, 6));
    rig.drop_line();
    rig.admit(2);
    assert_eq!(rig.story(), ["c dropped", "d dropped", "on", "#3 answers b"]);
    assert_eq!((rig.sent(), rig.book().len()), (vec![], 2));
}

#[test]
fn a_throttles_refusal_may_overtake_earlier_answers() {
    let (mut rig, [b, _, d]) = busy();
    rig.say(throttled(3));
    rig.reply(ack(&b, 6));
    rig.reply(ack(&d, 7));
    assert_eq!(rig.story(), ["throttle answers c", "#3 answers b", "#4 answers d"]);
    assert_eq!(rig.book().len(), 3);
}

#[test]
fn a_throttled_request_whose_refusal_was_lost_shows_by_being_passed_over() {
    let (mut rig, [b, _, d]) = busy();
    rig.record(ack(&b, 6));
    rig.record(ack(&d, 7));
    rig.drop_line();
    rig.admit(4);
    assert_eq!(rig.story(), ["on", "#3 answers b", "c dropped", "#4 answers d"]);
}

#[test]
fn a_request_while_logged_off_or_beyond_a_limit_is_not_carried_out() {
    let mut login = login();
    (login.max_orders, login.max_requests) = (1, 2);
    let mut rig = Rig::open(&login);
    let ticket = rig.enter(bid(1, 100));
    rig.enter(bid(2, 100));
    rig.submit(Intent::Inquire(ticket));
    rig.submit(Intent::Cancel(ticket));
    assert_eq!(rig.story(), ["b dropped", "d dropped"]);

    let mut rig = Rig::open(&login);
    rig.drop_line();
    rig.enter(bid(1, 100));
    assert_eq!((rig.story(), rig.sent(), rig.book()), (vec!["a dropped".into()], vec![], vec![]));
}

#[test]
fn a_mass_cancel_is_answered_by_its_count() {
    let mut rig = Rig::open(&login());
    rig.rest(bid(1, 100), 5);
    let client_order_id = rig.submit(Intent::CancelAll { instrument: ACME }).into();
    let count = |orders: i32| MassCancelAck {
        client_order_id,
        total_affected_orders: orders.into(),
        ..MassCancelAck::default()
    };
    rig.reply(count(-1));
    rig.reply(kill(5, None));
    rig.reply(count(1));
    assert_eq!(rig.story(), ["#3", "#4", "#5 answers b"]);
    assert_eq!(rig.book(), []);
}

#[test]
fn requests_of_the_callers_own_making_are_answered_too() {
    let mut rig = Rig::open(&login());
    rig.rest(bid(1, 100), 5);
    let declaration_id = 9.into();
    rig.endpoint.send(|_, out| NewOrder::default().encode(out), START);
    let refuse = DeclarationCancelAndRefusal { declaration_id, ..Default::default() };
    rig.endpoint.send(|_, out| refuse.encode(out), START);
    let id = rig.endpoint.send(|_, out| DeclarationEntry::default().encode(out), START);

    rig.reply(Reject { rejected_message_id: NewOrder::TEMPLATE.into(), ..Reject::default() });
    rig.reply(DeclarationNotice { declaration_id: 8.into(), ..Default::default() });
    rig.reply(DeclarationNotice { declaration_id, ..Default::default() });
    rig.reply(DeclarationEntryAck { client_order_id: id.into(), ..Default::default() });
    assert_eq!(rig.story(), ["#3 answers b", "#4", "#5 answers c", "#6 answers d"]);
}

#[test]
fn a_logout_waits_for_answers_and_leaves_the_rest_in_doubt() {
    let (mut rig, [b, c, _]) = busy();
    rig.endpoint.line().logout(START);
    rig.request::<Logout>();
    rig.reply(ack(&b, 6));
    rig.reply(reject(c.id, 1001));
    rig.cut();
    assert_eq!(rig.story(), ["#3 answers b", "#4 answers c", "d in doubt", "off: Left"]);
    assert_eq!(rig.endpoint.line().poll_timeout(), None);
}
