//! Stop and stop-limit orders.

use crate::venue::Venue;

#[test]
fn g8_a_stop_is_hidden_until_a_trade_reaches_its_trigger() {
    Venue::new().check_both_sides(
        "buy stop 5 stop=@10.1; sell a 1 @10.09; sell b 9 @10.1; buy c 1 @10.09; buy d 1 @10.1",
        &["trade 1 @10.09 c/a", "trade 1 @10.1 d/b", "triggered stop", "trade 5 @10.1 stop/b"],
    );
}

#[test]
fn g8_a_trigger_that_the_last_price_has_reached_is_refused() {
    Venue::new().check_both_sides(
        "buy passed 1 stop=@9.99; buy on 1 stop=@10; buy ahead 1 stop=@10.01",
        &["rejected passed 1007", "rejected on 1007"],
    );
}

#[test]
fn g8_a_triggered_stop_limit_has_a_new_priority() {
    Venue::new().check_both_sides(
        "buy stop 5 @10 stop=@10.1; buy later 5 @10; sell a 1 @10.2; buy b 1 @10.2; sell c 6 @10",
        &["trade 1 @10.2 b/a", "triggered stop", "trade 5 @10 later/c", "trade 1 @10 stop/c"],
    );
}

#[test]
fn g8_stops_enter_after_the_order_first_reached_first_then_oldest() {
    Venue::new().check_both_sides(
        "buy far 1 @9.9 stop=@10.2; buy old 1 @9.9 stop=@10.1; buy young 1 @9.9 stop=@10.1
         sell a 1 @10.1; sell b 1 @10.2; buy c 2 @10.2",
        &[
            "trade 1 @10.1 c/a",
            "trade 1 @10.2 c/b",
            "triggered old",
            "triggered young",
            "triggered far",
        ],
    );
}

#[test]
fn g8_a_stop_triggers_others_which_wait_their_turn() {
    Venue::new().check_both_sides(
        "buy third 1 stop=@10.2; buy first 1 stop=@10.1; buy second 1 stop=@10.1
         sell a 1 @10.1; sell b 3 @10.2; buy c 1 @10.1",
        &[
            "trade 1 @10.1 c/a",
            "triggered first",
            "trade 1 @10.2 first/b",
            "triggered second",
            "trade 1 @10.2 second/b",
            "triggered third",
            "trade 1 @10.2 third/b",
        ],
    );
}

#[test]
fn g8_stops_that_the_opening_triggers_enter_after_it() {
    Venue::new().check_both_sides(
        "08:00 buy stop 5 stop=@10.1; buy a 1 @10.1; sell b 9 @10.1; 09:01",
        &["trade 1 @10.1 a/b", "triggered stop", "trade 5 @10.1 stop/b"],
    );
}

#[test]
fn g8_stops_that_the_close_triggers_expire() {
    Venue::new().check_both_sides(
        "17:31 buy stop 5 stop=@10.1; buy a 1 @10.1; sell b 9 @10.1; 17:36",
        &["trade 1 @10.1 a/b", "expired stop 5"],
    );
}

const TRIGGER_THEN_BREACH: &str =
    "buy stop 1 stop=@10.4; sell a 1 @10.4; sell b 5 @10.6; buy c 2 @10.6; 10:04";

#[test]
fn g8_a_triggered_stop_joins_a_reservations_call() {
    Venue::new().check_both_sides(
        TRIGGER_THEN_BREACH,
        &[
            "trade 1 @10.4 c/a",
            "reserved",
            "triggered stop",
            "trade 1 @10.6 stop/b",
            "trade 1 @10.6 c/b",
            "continuous",
        ],
    );
}

#[test]
fn g8_a_triggered_stop_waits_out_a_pause() {
    Venue::new().rule("controls.reaction = 'pause'").check_both_sides(
        TRIGGER_THEN_BREACH,
        &[
            "trade 1 @10.4 c/a",
            "cancelled c 1",
            "cancel-only",
            "continuous",
            "triggered stop",
            "trade 1 @10.6 stop/b",
        ],
    );
}
