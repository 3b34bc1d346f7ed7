//! The operator's commands for instruments.

use crate::events::describe;
use crate::venue::Venue;

#[test]
fn g24_a_suspension_bars_everything_until_trading_resumes() {
    Venue::new().check(
        "buy a 5 @10; ctl suspend ARNO; sell b 1 @10; modify a 4; cancel a
         ctl resume ARNO; sell c 9 @10",
        &[
            "suspended",
            "rejected b 2011",
            "rejected a 2011",
            "rejected a 2011",
            "continuous",
            "trade 5 @10 a/c",
        ],
    );
}

#[test]
fn g24_a_suspension_lasts_overnight_and_day_orders_still_expire() {
    Venue::new().check(
        "buy a 5 @10; ctl suspend ARNO; 2026-03-11 buy b 1 @10",
        &["suspended", "expired a 5", "rejected b 2011"],
    );
}

#[test]
fn g24_trading_can_resume_into_cancellations_only_and_into_a_call() {
    Venue::new().check(
        "buy a 5 @10; ctl suspend ARNO
         ctl resume ARNO --into cancel-only; buy b 1 @10; cancel a
         ctl resume ARNO --into call; buy c 1 @10; sell d 1 @10; 11:00 ctl resume ARNO",
        &[
            "suspended",
            "cancel-only",
            "rejected b 2012",
            "cancelled a 5",
            "call",
            "trade 1 @10 c/d",
            "continuous",
        ],
    );
}

#[test]
fn g24_a_call_lasts_until_resume_which_ignores_the_thresholds() {
    Venue::new().timed().check_both_sides(
        "ctl call ARNO; buy a 1 @13; sell b 1 @13; 15:00 ctl resume ARNO",
        &["03-10 10:00 call", "03-10 15:00 trade 1 @13 a/b", "03-10 15:00 continuous"],
    );
}

#[test]
fn g24_a_call_left_alone_ends_in_the_closing_auction() {
    Venue::new().timed().check(
        "ctl call ARNO; buy a 1 @10; sell b 1 @10; 18:00",
        &["03-10 10:00 call", "03-10 17:35 trade 1 @10 a/b"],
    );
}

#[test]
fn g24_a_command_can_name_a_group_or_all() {
    Venue::new().listing("BRENTA,2,10,0.01,1,01").listing("GARDA,3,10,0.01,1,02").check(
        "ctl suspend --group 01; ctl call --all; ctl suspend --group 03",
        &["suspended", "BRENTA suspended", "call", "BRENTA call", "GARDA call", "refused 3001"],
    );
}

#[test]
fn g24_a_phase_can_be_extended_or_ended() {
    let venue = Venue::new().rule("timetable.random_end_s = 0");
    for (command, time) in [
        ("extend ARNO --minutes 10", "09:10"),
        ("delay ARNO --minutes 1 --seconds 60", "09:02"),
        ("end-phase ARNO", "08:00"),
    ] {
        let trades = venue.play(&format!("08:00 buy a 1 @10; sell b 1 @10; ctl {command}; 10:00"));
        let trades = trades.iter().filter(|event| event["event"] == "trade");
        let trades: Vec<_> = trades.map(|event| describe(event, true)).collect();
        assert_eq!(trades, [format!("03-10 {time} trade 1 @10 a/b")]);
    }
}

#[test]
fn g24_a_reservation_can_be_extended_or_ended() {
    let venue = Venue::new().timed();
    let halt = "sell a 1 @10.6; buy b 1 @10.6; modify a @10.5";
    venue.check(
        &format!("{halt}; 10:01 ctl extend ARNO --minutes 5; 11:00"),
        &[
            "03-10 10:00 reserved",
            "03-10 10:01 reserved",
            "03-10 10:08 trade 1 @10.5 b/a",
            "03-10 10:08 continuous",
        ],
    );
    venue.check(
        &format!("{halt}; 10:01 ctl end-phase ARNO; 11:00"),
        &["03-10 10:00 reserved", "03-10 10:01 trade 1 @10.5 b/a", "03-10 10:01 continuous"],
    );
}

#[test]
fn g24_an_ended_phase_still_respects_the_thresholds() {
    Venue::new().check("08:00 buy a 1 @12; sell b 1 @12; ctl end-phase ARNO", &["reserved"]);
}

#[test]
fn g24_after_the_close_no_phase_can_be_moved_or_begun() {
    Venue::new().check(
        "18:00 ctl extend ARNO --minutes 1; ctl end-phase ARNO; ctl call ARNO",
        &["refused 2906", "refused 2906", "refused 2010"],
    );
}

#[test]
fn g24_an_early_close_has_no_auction_and_lasts_for_the_day() {
    Venue::new().showing("summary accepted").check(
        "17:31 buy a 1 @10.1; sell b 1 @10.1; ctl close ARNO
         17:36 buy c 1 @10; 2026-03-11 08:00 buy d 1 @10",
        &[
            "accepted a",
            "accepted b",
            "closed",
            "expired a 1",
            "expired b 1",
            "close 10, official none, volume 0",
            "rejected c 2010",
            "accepted d",
        ],
    );
}

#[test]
fn g24_controls_can_be_changed_lifted_and_restored() {
    Venue::new().check(
        "ctl controls ARNO --collar 20% --static 7.5% --dynamic off; ctl status ARNO
         buy a 1 @12.01; buy b 1 @10.7; sell c 1 @10.7
         ctl reference ARNO 10; ctl controls ARNO --dynamic default; ctl status ARNO",
        &[
            "continuous: collar 8..12, static 9.25..10.75, dynamic none",
            "rejected a 2015",
            "trade 1 @10.7 b/c",
            "continuous: collar 8..12, static 9.25..10.75, dynamic 9.5..10.5",
        ],
    );
}

#[test]
fn g24_each_reference_price_can_be_set() {
    for (kind, bands) in [
        ("close", "collar 6..18, static 10.8..13.2, dynamic 11.4..12.6"),
        ("static", "collar 6..18, static 10.8..13.2, dynamic 9.5..10.5"),
        ("dynamic", "collar 5..15, static 9..11, dynamic 11.4..12.6"),
    ] {
        let rows = format!("ctl reference ARNO 12 --kind {kind}; ctl status ARNO");
        Venue::new().check(&rows, &[format!("continuous: {bands}")]);
    }
    Venue::new().check("ctl reference ARNO 0", &["refused 3003"]);
}

#[test]
fn g24_a_corporate_event_removes_orders_and_adjusts_the_close() {
    Venue::extended().check(
        "buy old 5 @10 validity=gtc; 18:00 ctl corporate-event ARNO --reference 5
         2026-03-11 08:00 buy stale 1 @10; buy a 1 @5.2; sell b 1 @4.8; 09:01",
        &["cancelled old 5", "rejected stale 2015", "trade 1 @5 a/b"],
    );
}

#[test]
fn g24_orders_are_cancelled_by_name_or_all_at_once() {
    Venue::new().check(
        "buy a 1 @9; buy b 2 @9; sell c 3 @11; buy stop 4 stop=@10.1
         ctl cancel b; ctl cancel b; ctl cancel-all ARNO",
        &["cancelled b 2", "refused 2101", "cancelled a 1", "cancelled c 3", "cancelled stop 4"],
    );
}

#[test]
fn g24_a_notice_is_published() {
    Venue::new().listing("GARDA,2,10,0.01,1,02").showing("notice").check(
        "ctl notice 'Late opening'; ctl notice Results --symbol GARDA",
        &["notice Late opening", "GARDA notice Results"],
    );
}

#[test]
fn g24_an_instrument_trades_from_its_listing_to_its_delisting() {
    Venue::new().check(
        "ctl list NERA --index 2 --reference 20 --tick 0.05 --lot 10
         buy a 30 @20.05 symbol=NERA; sell b 10 @20 symbol=NERA; sell odd 5 @20 symbol=NERA
         ctl delist NERA; sell c 10 @20 symbol=NERA",
        &[
            "NERA trade 10 @20.05 a/b",
            "NERA rejected odd 1002",
            "NERA cancelled a 20",
            "NERA rejected c 3001",
        ],
    );
}

#[test]
fn g24_a_listing_cannot_take_a_symbol_or_change_a_tick_under_live_orders() {
    Venue::new().check(
        "ctl list ARNO --index 2 --reference 10 --tick 0.01
         buy a 1 @10.01; ctl list ARNO --index 1 --reference 10 --tick 0.05",
        &["refused 2902", "refused 2901"],
    );
}

#[test]
fn g24_a_command_must_name_a_listed_instrument() {
    Venue::new()
        .check("ctl suspend NESSUNO; ctl status NESSUNO", &["refused 3001", "refused 3001"]);
}

#[test]
fn g24_an_instrument_resumed_during_the_opening_call_waits_for_the_auction() {
    Venue::new().timed().check(
        "08:00 buy a 1 @10; sell b 1 @10; ctl suspend ARNO; ctl resume ARNO; 09:05",
        &["03-10 08:00 suspended", "03-10 08:00 call", "03-10 09:00 trade 1 @10 a/b"],
    );
}
