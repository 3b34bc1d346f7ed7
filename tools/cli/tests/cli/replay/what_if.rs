//! A recorded day under other rules.

use recinto_client::TimeInForce;

use super::*;

const FIELDS: &str = "event symbol run phase price quantity trades volume halts refusals \
    closing_price differences corrections_left_out";

fn what_if(site: &Site, flags: &str) -> Vec<String> {
    brief(&site.json(&format!("replay venue what-if {flags}")), FIELDS)
}

fn journal_bytes(site: &Site) -> Vec<u8> {
    std::fs::read(site.path("venue/journal/0000000001.log")).unwrap()
}

/// ARNO trades 10 at 10.00 and 10 at 10.30 on the 10th, and 5 at 10.60 on the 11th.
fn two_days() -> Site {
    let site = site("sandbox", "");
    run_at(&site, "12:00", |server| {
        as_firm(server, 2, |firm| [1000, 1030].map(|cents| firm.enter(&sell(ARNO, 10, cents))));
        as_firm(server, 1, |firm| firm.enter(&buy(ARNO, 20, 1030)));
    });
    run_at(&site, "2026-03-11T12:00", |server| {
        as_firm(server, 1, |firm| {
            [sell(ARNO, 5, 1060), buy(ARNO, 5, 1060)].map(|o| firm.enter(&o))
        });
        await_snapshot(&site);
    });
    site
}

#[test]
fn with_no_change_nothing_differs() {
    let site = gem_day();
    let same = ["compared 0", "total recorded 5 710 2 2", "total what_if 5 710 2 2"];
    assert_eq!(what_if(&site, ""), same);
    assert_eq!(what_if(&site, "--day 2026-03-10 --set controls.dynamic_threshold=5%"), same);
}

#[test]
fn a_tighter_threshold_halts_and_its_own_timers_reopen() {
    let site = two_days();
    let before = journal_bytes(&site);
    let flags = "--day 2026-03-10 --set controls.dynamic_threshold=2%";
    // 10.30 is beyond 10.20, so the first reservation repeats around that, and the second clears.
    assert_eq!(
        what_if(&site, flags),
        [
            "trade_lost ARNO 10.30 10",
            "halt_gained ARNO reserved",
            "halt_gained ARNO reserved",
            "trade_gained ARNO 10.30 10",
            "day_differs ARNO",
            "day ARNO recorded 2 20 0 0 10.30",
            "day ARNO what_if 2 20 2 0 10.30",
            "compared 5",
            "total recorded 2 20 0 0",
            "total what_if 2 20 2 0",
        ]
    );
    let lines = site.json(&format!("replay venue what-if {flags}"));
    let [halted, reopened] =
        [1, 3].map(|at| lines[at]["time"].as_str().unwrap().parse::<jiff::Timestamp>().unwrap());
    assert_eq!(reopened.duration_since(halted).as_nanos(), 360_000_000_000);
    assert!(journal_bytes(&site) == before);
}

#[test]
fn a_changed_close_carries_into_the_next_day_unless_one_day_is_chosen() {
    let site = two_days();
    site.write("pause.toml", "[controls]\nreaction = 'pause'\ndynamic_threshold = '50%'");
    let flags = "--summary --rules pause.toml --set controls.dynamic_threshold=2.95%";
    assert_eq!(
        what_if(&site, flags)[..6],
        [
            "day_differs ARNO",
            "day ARNO recorded 2 20 0 0 10.30",
            "day ARNO what_if 1 10 1 0 10.00",
            "day_differs ARNO",
            "day ARNO recorded 1 5 0 0",
            "day ARNO what_if 0 0 1 0",
        ]
    );
    // From the recorded close of 10.30, 10.60 is 2.91% away.
    assert_eq!(
        what_if(&site, &format!("{flags} --day 2026-03-11")),
        ["compared 0", "total recorded 1 5 0 0", "total what_if 1 5 0 0"]
    );
    site.write(
        "late.toml",
        "timetable.stages = [{ at = '13:00', stage = 'continuous' }, { at = '24:00', stage = 'closed' }]",
    );
    assert_eq!(
        what_if(&site, "--rules late.toml --day 2026-03-11").last().unwrap(),
        "total what_if 0 0 0 2"
    );

    for (flags, status, complaint) in [
        ("--day 2026-03-09", 1, "such a day"),
        ("--day 2026-03-12", 1, "such a day"),
        ("--day soon", 2, "write a date"),
        ("--set controls", 2, "write a setting and its value"),
        ("--set controls.speed=2", 1, "unknown field `speed`"),
        ("--set controls.pause_s=0", 1, "`controls.pause_s`: 0 is not between"),
        ("--set timetable.time_zone=Europe/Rome", 1, "depend on `timetable.time_zone`"),
        ("--rules absent.toml", 1, "absent.toml"),
    ] {
        let said = site.failure(&format!("replay venue what-if {flags}"), status);
        assert!(said.contains(complaint), "{said}");
    }
}

#[test]
fn later_cancels_and_corrections_reach_the_orders_and_trades_that_they_did() {
    let site = site("sandbox", "");
    run_at(&site, "12:00", |server| {
        // The second order is too large under the change, which leaves the first one alive.
        enter_as(server, 1, 7, sell(ARNO, 10, 1050));
        as_firm(server, 2, |firm| {
            firm.enter(&buy(ARNO, 200, 1050).valid(TimeInForce::IMMEDIATE_OR_CANCEL))
        });
        let namesake = enter_as(server, 1, 7, sell(ARNO, 10, 1000));
        as_firm(server, 1, |firm| {
            firm.cancel(&namesake);
            firm.enter(&sell(ARNO, 3, 1010));
        });
        as_firm(server, 2, |firm| firm.enter(&buy(ARNO, 3, 1010)));
        site.json("ctl venue trade ARNO 2 cancel");
        site.json("ctl venue trade ARNO 1 offset 4");
    });
    assert_eq!(
        what_if(&site, "--set orders.max_quantity=100"),
        [
            "trade_lost ARNO 10.50 10",
            "trade_lost ARNO 10.50 4",
            "day_differs ARNO",
            "day ARNO recorded 2 14 0 0",
            "day ARNO what_if 0 0 0 1",
            "compared 3 1",
            "total recorded 2 14 0 0",
            "total what_if 0 0 0 1",
        ]
    );
}
