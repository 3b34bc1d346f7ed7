//! Books, orders' lives and auctions.

use super::*;

#[test]
fn a_book_is_shown_at_a_time_or_a_sequence_number() {
    let site = gem_day();
    let book = |flags: &str| {
        let fields =
            "event phase indicative_price indicative_quantity side price shown hidden orders";
        brief(&site.json(&format!("replay venue book ARNO {flags}")), fields)
    };
    assert_eq!(
        book("--at 08:59"),
        [
            "book call 10.00 150",
            "level sell 10.05 100 0 1",
            "level sell 9.90 150 0 1",
            "level buy 10.10 100 0 1",
            "level buy 10.00 200 0 1",
        ]
    );
    // The venue was down, and the journal has the auction under its start at 09:10.
    let opened = ["book continuous", "level sell 10.05 100 0 1", "level buy 10.00 150 0 1"];
    assert_eq!(book("--at 2026-03-10T09:01"), opened);
    assert_eq!(
        book("--at 12:00 --depth 1"),
        ["book continuous", "level sell 10.03 350 800 1", "level buy 10.00 150 0 1"]
    );
    assert_eq!(book(""), ["book closed"]);

    let stop = &site.json(&format!("replay venue order {}", id(10)))[0]["sequence"];
    let orders = site.json(&format!("replay venue book ARNO --orders --at {stop}"));
    assert_eq!(
        brief(&orders[1..], "id firm side price shown hidden stop"),
        [
            format!("{} 00000001 buy 10.00 150 0", id(2)),
            format!("{} 00000002 sell 10.03 500 1300", id(9)),
            format!("{} 00000002 sell 10.05 100 0", id(6)),
            format!("{} 00000003 buy 10.03 0 50 10.03", id(10)),
        ]
    );

    let text = String::from_utf8(site.run("replay venue book ARNO --at 9:01").stdout).unwrap();
    assert_eq!(
        text.lines().skip(1).collect::<Vec<_>>(),
        [
            "  side  price  shown  hidden  orders",
            "  sell  10.05    100       0       1",
            "   buy  10.00    150       0       1",
        ]
    );
    for (words, status, complaint) in [
        ("book TEVERE", 1, "no symbol \"TEVERE\""),
        ("book ARNO --at 08:00", 1, "begins later"),
        ("book ARNO --at 9999", 1, "the journal ends at command"),
        ("book ARNO --at noon", 2, "write a local time"),
        ("book ARNO --at 0", 2, "write a local time"),
        ("--firm 1 book ARNO", 2, "after its name"),
    ] {
        assert!(
            site.failure(&format!("replay venue {words}"), status).contains(complaint),
            "{words}"
        );
    }
}

#[test]
fn an_orders_life_is_told_with_a_reason_for_each_step() {
    let site = gem_day();
    let life = site.json(&format!("replay venue order {}", id(9)));
    assert_eq!(
        brief(&life, "event request quantity price remaining priority counterpart_firm"),
        [
            "accepted 2000 10.04",
            "modified 1800 10.04 kept",
            "rejected modify",
            "modified 1800 10.03 lost",
            "filled 500 10.03 1300 00000001",
            "refilled 10.03",
            "filled 100 10.03 1200 00000001",
            "filled 50 10.03 1150 00000003",
            "busted 100 10.03 00000001",
            "expired 1150",
            "rejected cancel",
        ]
    );
    let reasons = brief(&life, "reason");
    assert_eq!(reasons[2], "the price is not on the tick table");
    assert_eq!(reasons[3], "a new price sends it to the back of the queue");
    assert!(reasons[8].starts_with("the operator cancelled the trade: supervision"));
    assert_eq!(reasons[9], "the day's trading is over");
    assert!(!reasons.contains(&String::new()));
    assert_eq!(life[4]["counterpart"], id(11));
    assert_eq!(life[9]["time"], "2026-03-10T17:40:00+01:00");
    assert_eq!(site.json("replay venue order --firm 2 --client-id 77"), life);

    assert_eq!(
        brief(&site.json(&format!("replay venue order {}", id(10))), "event reason"),
        [
            "accepted it passed every check, and waits for a trade at 10.03",
            "triggered a trade reached its trigger, 10.03",
            "filled it met the first order on the other side",
        ]
    );
    assert_eq!(
        brief(&site.json(&format!("replay venue order {}", id(2))), "event quantity remaining"),
        ["accepted 200", "filled 50 150", "carried 150", "expired 150"]
    );
    assert!(site.failure("replay venue order 5", 1).contains("has no order 5"));
    assert!(site.failure("replay venue order --firm 1 --client-id 77", 1).contains("has no order"));
    assert!(site.failure("replay venue order --firm 1", 2).contains("--client-id"));
}

#[test]
fn a_life_on_a_live_journal_shows_a_refused_entry_a_halt_and_what_is_still_open() {
    let site = site("sandbox", "rules.controls.dynamic_threshold = '2%'");
    run_at(&site, "12:00", |server| {
        as_firm(server, 2, |firm| firm.enter(&sell(ARNO, 10, 1030)));
        enter_as(server, 1, 5, buy(ARNO, 0, 1030));
        enter_as(server, 1, 5, buy(ARNO, 10, 1030));
        assert_eq!(
            brief(
                &site.json("replay venue order --firm 1 --client-id 5"),
                "event id request cause"
            ),
            [
                format!("rejected {} new", id(2)),
                format!("accepted {}", id(3)),
                format!("halted {} dynamic_threshold", id(3)),
                format!("open {}", id(3)),
            ]
        );
    });
}

#[test]
fn an_auction_is_explained_whether_it_traded_found_no_price_or_was_reserved() {
    let site = gem_day();
    let auctions = |words: &str| site.json(&format!("replay venue auction {words}"));
    let table = [
        "10.10 100 250 100 less_volume",
        "10.05 100 250 100 less_volume",
        "10.01 100 150 100 less_volume",
        "10.00 300 150 150 chosen",
        "9.99 300 150 150 better_limit_unfilled",
        "9.90 300 150 150 better_limit_unfilled",
    ];
    for (flags, outcome) in [("--to 09:01", "traded"), ("--at 08:59", "indicative")] {
        let lines = auctions(&format!("ARNO {flags}"));
        assert_eq!(
            brief(&lines[..1], "period outcome price quantity rule"),
            [format!("opening {outcome} 10.00 150 no_better_limit_unfilled")]
        );
        assert_eq!(brief(&lines[1..], "price demand supply volume verdict"), table);
    }
    assert_eq!(
        brief(&auctions("ARNO --to 09:01 --depth 1")[1..], "price"),
        ["10.01", "10.00", "9.99"]
    );

    let headings = |words| {
        brief(&only("auction", auctions(words)), "period outcome price rule passes threshold")
    };
    assert_eq!(headings("ARNO --from 09:01"), ["closing no_price not_crossed"]);
    assert_eq!(
        headings("BRENTA"),
        ["opening no_price not_crossed", "closing no_price not_crossed"]
    );
    // 32 is beyond 5% of 30. The repeat centres the thresholds on 31.50, which lets it through.
    assert_eq!(
        headings("CERVINO"),
        [
            "opening reserved 32.00 greatest_volume dynamic_threshold 31.50",
            "standard reserved 32.00 greatest_volume dynamic_threshold 31.50",
            "standard traded 32.00 greatest_volume",
            "closing no_price empty_side",
        ]
    );
    assert!(site.failure("replay venue auction ARNO --at 12:00", 1).contains("not in a call"));
    assert!(site.failure("replay venue auction TEVERE", 1).contains("no symbol \"TEVERE\""));
}

#[test]
fn the_last_price_decides_an_auction_that_volume_leaves_open() {
    let site = site("sandbox", "");
    run_at(&site, "12:00", |server| {
        site.json("ctl venue call ARNO");
        as_firm(server, 1, |firm| {
            [buy(ARNO, 5, 1020), sell(ARNO, 5, 1010)].map(|o| firm.enter(&o))
        });
        site.json("ctl venue resume ARNO");
    });
    let text = String::from_utf8(site.run("replay venue auction ARNO").stdout).unwrap();
    assert_eq!(
        text.trim_end().lines().skip(1).collect::<Vec<_>>(),
        [
            "  price  demand  supply  volume  imbalance  surplus                  verdict",
            "  10.20       5       5       5          0        -  further_from_last_price",
            "  10.11       5       5       5          0        -  further_from_last_price",
            "  10.10       5       5       5          0        -                   chosen",
            "  10.09       5       0       0          5      buy                no_volume",
            "  10.00       5       0       0          5      buy                no_volume",
            "Of the prices that trade 5 and leave no better-priced limit unfilled, \
             10.10 is nearest to the last price, 10.00.",
        ]
    );
}
