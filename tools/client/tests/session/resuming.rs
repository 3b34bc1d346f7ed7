//! Each reply comes once and in order, whatever happens to the connection.

use crate::rig::*;

#[test]
fn a_cut_at_any_byte_loses_and_repeats_nothing() {
    let script = |rig: &mut Rig| {
        let ticket = rig.enter(bid(10, 100));
        [rig.record(ack(&ticket, 5)), rig.record(fill(5, 4, 6)), rig.record(kill(5, None))].concat()
    };
    for cut in 0..=script(&mut Rig::open(&login())).len() {
        let mut rig = Rig::open(&login());
        let bytes = script(&mut rig);
        bytes[..cut].chunks(7).for_each(|piece| rig.input(piece));
        rig.cut();
        let mut story = rig.story();
        while !rig.endpoint.is_logged_on() {
            rig.admit(1);
            story.extend(rig.story());
        }
        story.retain(|event| event.starts_with('#'));
        assert_eq!(story, ["#2 answers a", "#3", "#4"], "cut at {cut}");
        assert_eq!((rig.endpoint.position(ACME).quantity, rig.book()), (4, vec![]));
    }
}

#[test]
fn a_gap_or_a_repeat_forces_a_resume() {
    for wrong in [2, 4] {
        let mut rig = Rig::open(&login());
        rig.rest(bid(10, 100), 5);
        rig.record(fill(5, 1, 9));
        rig.record(fill(5, 1, 8));
        rig.input(&rig.log[wrong - 1].clone());
        assert_eq!(rig.story(), [format!("off: Gap {{ expected: 3, received: {wrong} }}")]);
        assert_eq!(rig.endpoint.line().poll_action(), Some(Action::Close));
        rig.admit(1);
        assert_eq!(rig.story(), ["on", "#3", "#4"]);
    }
}

#[test]
fn a_reply_that_cannot_be_read_is_asked_for_again() {
    let mut rig = Rig::open(&login());
    rig.rest(bid(10, 100), 5);
    let mut damaged = rig.record(fill(5, 1, 9));
    *damaged.last_mut().unwrap() = 3;
    rig.input(&damaged);
    assert_eq!(rig.story(), ["off: Unreadable(Truncated)"]);
    rig.admit(1);
    assert_eq!(rig.story(), ["on", "#3"]);
}

#[test]
fn transit_times_may_differ_in_a_resend() {
    let mut rig = Rig::open(&login());
    let ticket = rig.rest(bid(10, 100), 5);
    rig.drop_line();
    rig.log.pop();
    rig.record(Ack { oeg_in_from_me: 8.into(), oeg_out_to_member: 9.into(), ..ack(&ticket, 5) });
    rig.admit(1);
    assert_eq!(rig.story(), ["on"]);
}

#[test]
fn a_saved_place_lets_another_process_go_on() {
    let mut first = Rig::open(&login());
    first.rest(bid(10, 100), 5);
    first.record(fill(5, 1, 9));

    let mut login = login();
    login.place = first.endpoint.place();
    let mut second = Rig::new(&login);
    second.log = first.log;
    second.admit(1);
    assert_eq!(second.story(), ["on", "#3"]);
    second.enter(bid(1, 1));
    assert_eq!(second.request::<NewOrder>().cl_msg_seq_num.get(), Some(2));
}

#[test]
fn skipping_the_past_still_loses_nothing_that_follows() {
    let mut login = login();
    login.place = None;
    let mut rig = Rig::new(&login);
    rig.record(greeting());
    rig.record(fill(4, 1, 0));
    rig.admit(9);
    assert!(rig.story().is_empty());
    rig.admit(9);
    assert_eq!((rig.story(), rig.endpoint.place()), (vec!["on".into()], Some(Place::after(2))));

    let ticket = rig.enter(bid(10, 100));
    rig.record(ack(&ticket, 5));
    rig.drop_line();
    rig.admit(10);
    assert_eq!(rig.story(), ["on", "#3 answers a"]);
}

#[test]
fn the_groups_of_a_reply_can_be_read_from_its_frame() {
    let mut rig = Rig::open(&login());
    let (mut bytes, other) = (BytesMut::new(), "00000002".into());
    let counterpart = Counterpart { counterpart_firm_id: other, ..Counterpart::default() };
    Fill { msg_seq_num: 2.into(), ..fill(5, 1, 0) }
        .encoder(&mut bytes)
        .group([counterpart])
        .finish();
    rig.input(&bytes);
    rig.endpoint.poll_event().unwrap();
    let frame = rig.endpoint.line().frame().unwrap();
    assert_eq!(frame.decode::<Fill>().unwrap().first::<Counterpart>(), counterpart);
}
