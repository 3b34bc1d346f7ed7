//! Heartbeats, dead venues and trying again.

use std::time::Duration;

use crate::rig::*;

const fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

#[test]
fn a_member_that_only_listens_sends_heartbeats() {
    let mut rig = Rig::open(&login());
    rig.now += seconds(20);
    rig.say(Heartbeat {});
    assert_eq!((rig.story().len(), rig.wait()), (0, seconds(10)));
    rig.request::<Heartbeat>();
}

#[test]
fn a_test_request_is_answered_once_however_often_it_comes() {
    let mut rig = Rig::open(&login());
    (0..100).for_each(|_| rig.say(TestRequest {}));
    assert!(rig.story().is_empty());
    rig.request::<Heartbeat>();
}

#[test]
fn a_silent_venue_is_asked_and_then_given_up() {
    let mut rig = Rig::open(&login());
    for answers in [true, false] {
        assert_eq!(rig.wait(), seconds(30));
        rig.request::<TestRequest>();
        if answers {
            rig.say(Heartbeat {});
            assert!(rig.story().is_empty());
        }
    }
    assert_eq!(rig.wait(), seconds(10));
    assert_eq!(rig.story(), ["off: Silent"]);
    assert_eq!(rig.endpoint.line().poll_action(), Some(Action::Close));
}

#[test]
fn an_unanswered_logon_is_given_up() {
    let mut rig = Rig::new(&login());
    rig.accept();
    assert_eq!((rig.wait(), rig.story()), (seconds(10), vec!["off: Silent".into()]));
}

#[test]
fn a_venue_with_no_greeting_is_open_after_a_wait() {
    let mut rig = Rig::new(&login());
    rig.admit(0);
    assert!(rig.story().is_empty());
    rig.wait();
    assert_eq!(rig.story(), ["on"]);
}

#[test]
fn attempts_slow_down_and_move_on_to_the_next_address() {
    let mut rig = Rig::open(&login());
    for (candidate, most_ms) in
        [20, 40, 80, 160, 320, 640, 1280, 2000, 2000].into_iter().enumerate()
    {
        rig.drop_line();
        assert_eq!(rig.endpoint.line().poll_action(), Some(Action::Close));
        assert_eq!(rig.endpoint.line().poll_action(), None);
        let waited = rig.wait().as_millis();
        assert!((most_ms / 2..=most_ms).contains(&waited), "{waited} ms");
        assert_eq!(rig.endpoint.line().poll_action(), Some(Action::Connect { candidate }));
    }
}

#[test]
fn only_a_refusal_that_can_pass_is_tried_again() {
    use LogonRejectCode as Code;
    for (code, passes) in [
        (Code::ALREADY_LOGGED_ON, true),
        (Code::SYSTEM_UNAVAILABLE, true),
        (Code::UNKNOWN_CONNECTION, false),
        (Code::SESSION_DISABLED, false),
    ] {
        let mut rig = Rig::new(&login());
        rig.accept();
        rig.say(refusal(code, 0));
        assert_eq!(rig.events(), [Event::Disconnected(Disconnection::Refused(code))]);
        assert_eq!(rig.endpoint.line().poll_timeout().is_some(), passes, "{code:?}");
    }
}
