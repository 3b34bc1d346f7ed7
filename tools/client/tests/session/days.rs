//! The day's end, seen or missed.

use std::time::Duration;

use crate::rig::*;

/// Away, with two orders live and one request unanswered, while the venue starts a new day.
fn away_at_midnight() -> Rig {
    let mut rig = Rig::open(&login());
    rig.rest(bid(10, 100).persistent(), 5);
    rig.rest(bid(20, 99).persistent().valid(TimeInForce::GOOD_TILL_CANCEL), 6);
    rig.enter(bid(30, 98));
    rig.drop_line();
    rig.log.clear();
    rig
}

#[test]
fn after_the_venues_logout_numbers_start_again() {
    let mut rig = Rig::open(&login());
    rig.rest(bid(10, 100), 5);
    rig.enter(bid(20, 99));
    rig.say(Logout { log_out_reason_code: LogoutReason::END_OF_DAY });
    assert_eq!(rig.story(), ["b dropped", "new day", "off: LoggedOut(END_OF_DAY)"]);

    rig.log.clear();
    rig.record(kill(5, None));
    rig.admit(0);
    assert_eq!(rig.story(), ["on", "#1"]);
    assert_eq!(rig.book(), []);
    rig.enter(bid(1, 1));
    assert_eq!(rig.request::<NewOrder>().cl_msg_seq_num.get(), Some(1));
}

#[test]
fn a_missed_midnight_is_noticed_however_many_replies_the_new_day_has() {
    for replies in [1, 3, 4] {
        let mut rig = away_at_midnight();
        (0..replies).for_each(|leaves| drop(rig.record(fill(6, 1, 19 - leaves))));
        rig.admit(0);
        assert_eq!(rig.story(), ["c in doubt", "missed day"], "{replies}");
        rig.admit(0);
        assert_eq!(rig.story().len() as u64, 1 + replies);
        assert_eq!(rig.book(), [(20 - replies, Some(99))]);
    }
}

#[test]
fn a_new_day_with_nothing_to_resend_is_noticed_by_its_count() {
    let mut rig = away_at_midnight();
    rig.record(kill(5, None));
    rig.record(greeting());
    rig.admit(0);
    assert!(rig.story().is_empty());
    rig.wait();
    assert_eq!(rig.story(), ["off: Silent"]);
    rig.admit(0);
    assert_eq!(rig.story(), ["c in doubt", "missed day"]);
}

#[test]
fn a_greeting_is_not_taken_for_yesterdays() {
    let mut rig = Rig::open(&login());
    rig.reply(kill(4, None));
    rig.reply(UserNotification::default());
    rig.story();
    rig.drop_line();
    rig.log.clear();
    rig.record(greeting());
    rig.record(fill(4, 1, 1));
    rig.record(UserNotification::default());
    rig.admit(0);
    assert_eq!(rig.story(), ["missed day"]);

    // Having seen nothing else, it has only the count to go by.
    let mut rig = Rig::open(&login());
    rig.enter(bid(1, 1));
    rig.drop_line();
    rig.log.clear();
    rig.admit(0);
    assert_eq!(rig.story(), ["a in doubt", "missed day"]);
}

#[test]
fn a_venue_that_has_lost_replies_ends_the_session_before_any_comes_twice() {
    let mut rig = Rig::open(&login());
    rig.rest(bid(10, 100), 5);
    (0..3).for_each(|leaves| rig.reply(fill(5, 1, 9 - leaves)));
    rig.story();
    rig.drop_line();
    rig.log.truncate(3);
    rig.admit(1);
    assert_eq!(rig.story(), ["missed day"]);
    rig.admit(1);
    assert_eq!(rig.story(), ["on", "#1", "off: Rewound"]);
    assert_eq!(rig.endpoint.line().ended(), Some(Disconnection::Rewound));
    assert_eq!(rig.endpoint.position(ACME).quantity, 3);
}

#[test]
fn ids_differ_between_accesses_and_from_those_of_an_earlier_process() {
    let ids = |access, start| {
        let mut trader = Trader::new(&Login::new(access, "00000007"), start);
        (0..1_000).map(move |_| trader.submit(Intent::Enter(bid(1, 1)), start))
    };
    let later = START + Duration::from_millis(1);
    let next_year = START + Duration::from_secs(366 * 86_400);
    let runs = [ids(7, START), ids(8, START), ids(7, later), ids(7, next_year), ids(!0, START)];
    let all: std::collections::BTreeSet<i64> = runs.into_iter().flatten().collect();
    assert!(all.len() == 5_000 && all.first() > Some(&0));
}
