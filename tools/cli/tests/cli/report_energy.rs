//! The energy markets' reports and replays, on a real venue's journal.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use recinto_client::{Order, Side};
use serde_json::Value;

use crate::harness::{Server, Site, wait_until};

const KINDS: [&str; 8] =
    ["results", "log", "confirmations", "positions", "cash", "refunds", "payments", "refused"];

/// Runs the venue for a moment, from a day of March 2026 and a time.
fn run_at(site: &Site, moment: &str, act: impl FnOnce(&Server)) {
    let server = site.serve(&format!("--start-at 2026-03-{moment}"));
    act(&server);
    server.terminate();
}

/// An order for instrument 1, journalled by the time that this returns.
fn enter(server: &Server, firm: u32, side: Side, quantity: u64, cents: i64) {
    let mut session = server.member(firm);
    session.enter(&Order::limit(1, side, quantity, cents).persistent());
    session.logout().unwrap();
}

/// These fields of each line that a command prints, between spaces, with `-` for an empty one.
fn pick(site: &Site, words: &str, fields: &str) -> Vec<String> {
    let text = |value: &Value| match value {
        Value::Null => "-".to_owned(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    let line =
        |row: &Value| Vec::from_iter(fields.split(' ').map(|name| text(&row[name]))).join(" ");
    site.json(words).iter().map(line).collect()
}

/// The venue's id of the `nth` order, if it was entered on this day of March 2026.
fn id(nth: u64, day: u64) -> u64 {
    nth << 16 | (20_512 + day)
}

#[test]
fn every_report_runs_in_every_format_on_every_market() {
    for rulebook in ["tge-prm", "gme-mcic", "gme-mtee", "cimd-cime", "bit-gem"] {
        let site = Site::new(rulebook, "");
        run_at(&site, "10T11:30", |_| ());
        for (kind, ending) in KINDS.into_iter().zip(["txt", "csv", "jsonl", "xlsx"].repeat(2)) {
            let written = site.json(&format!("report {kind} venue --output out.{ending}"));
            assert_eq!(written[0]["event"], "written", "{rulebook} {kind}");
        }
        let cash = site.run("report cash venue");
        let has_no_accounts = String::from_utf8(cash.stderr).unwrap().contains("keeps no accounts");
        assert_eq!(has_no_accounts, ["cimd-cime", "bit-gem"].contains(&rulebook));
        assert!(site.failure("report log venue --firm 1", 2).contains("leave out --firm"));
        assert!(site.failure("report cash venue --symbol I", 2).contains("leave out --symbol"));
    }
}

#[test]
fn t2_to_t7_a_session_is_reported_while_it_runs_and_restated_when_an_invoice_lapses() {
    let site = Site::new("gme-mtee", "");
    site.write(
        "venue/parties.csv",
        "firm,name,vat_number\n1,Alfa S.p.A.,IT00000000001\n2,Beta S.r.l.",
    );
    let results = |fields| pick(&site, "report results venue --day 2026-03-10 --symbol I", fields);
    let confirmations = "report confirmations venue --day 2026-03-10 --firm 2";
    run_at(&site, "10T10:00", |server| {
        enter(server, 2, Side::SELL, 10, 25_000);
        enter(server, 1, Side::SELL, 1, 25_500);
        enter(server, 1, Side::BUY, 15, 25_500);
        // Firm 5 is a public administration.
        enter(server, 2, Side::SELL, 30, 25_400);
        enter(server, 5, Side::BUY, 30, 25_400);
        enter(server, 6, Side::BUY, 1, 25_000);
        site.json("ctl venue refund 2 above 1000000");
        assert_eq!(results("session provisional volume reference_price"), ["open true 40 250.00"]);
        assert_eq!(site.json(confirmations), [Value::Null; 0]);
    });
    run_at(&site, "11T08:00", |_| ());
    assert_eq!(
        results("session provisional value reference_price"),
        ["closed true 10120.00 253.00"]
    );
    assert_eq!(
        pick(&site, confirmations, "status value vat total counterparty counterparty_name"),
        [
            "stands 2500.00 550.00 3050.00 00000001 Alfa S.p.A.",
            "provisional 7620.00 1676.40 9296.40 00000005 -",
        ]
    );
    assert_eq!(
        pick(&site, "report refused venue", "firm outcome executed unexecuted code"),
        ["00000001 stopped 10 5 -", "00000006 refused 0 1 2034"]
    );
    assert_eq!(pick(&site, "report refunds venue", "account refunded"), ["00000002 3050.00"]);

    // The venue is down when the invoice lapses, 16 days after the only day that is asked for.
    run_at(&site, "30T08:00", |_| ());
    assert_eq!(results("provisional value reference_price"), ["false 2500.00 250.00"]);
    assert_eq!(
        pick(&site, "report payments venue --day 2026-03-10", "amount status ended"),
        ["9296.40 cancelled 2026-03-26"]
    );
    assert_eq!(
        pick(&site, "report positions venue --firm 2", "day net_change closing"),
        ["2026-03-10 -40 4960", "2026-03-26 30 4990"]
    );
    assert_eq!(
        pick(&site, "report cash venue --firm 5 --day 2026-03-26", "opening reversed closing"),
        ["490703.60 9296.40 500000.00"]
    );
    assert_eq!(
        pick(&site, &format!("replay venue order {}", id(5, 10)), "event reason")[1..],
        [
            "filled it met the first order on the other side, and the trade is locked until its invoice is confirmed",
            "busted its trade's invoice was not confirmed in time",
        ]
    );

    let log = site.json("report log venue --from 2026-03-01 --to 2026-03-31 --output log.xlsx");
    assert_eq!(log[0]["rows"], 1);
    assert!(fs::read(site.path("log.xlsx")).unwrap().starts_with(b"PK"));
    site.json("report confirmations venue --output private.csv");
    assert_eq!(fs::metadata(site.path("private.csv")).unwrap().permissions().mode() & 0o077, 0);

    assert!(site.json("check venue").iter().any(|row| row["name"] == "Beta S.r.l."));
    site.write("venue/parties.csv", "firm,name\n1,Alfa S.p.A.\n2,");
    for words in [confirmations, "check venue"] {
        let complaint = site.failure(words, 1);
        assert!(complaint.contains("parties.csv") && complaint.contains("row 3"), "{complaint}");
    }
}

#[test]
fn p9_one_day_s_results_take_in_the_eve_s_deals_whatever_the_snapshots() {
    let site = Site::new("tge-prm", "journal.snapshot_commands = 4");
    let snapshots = || fs::read_dir(site.path("venue/journal/snapshots")).into_iter().flatten();
    let newest = || {
        let names = snapshots().flatten().map(|file| file.path());
        names.filter(|path| path.extension().is_some_and(|it| it == "snap")).max()
    };
    run_at(&site, "09T09:40", |server| {
        enter(server, 2, Side::SELL, 2_000_000_000, 30_000);
        enter(server, 2, Side::SELL, 2_000, 30_000);
        site.json("ctl venue deal PMBG 700 280 --seller 2 --buyer 3");
        let before = newest();
        wait_until(|| {
            site.json("ctl venue refund 1 keep");
            newest() > before
        });
    });
    run_at(&site, "10T10:00", |server| enter(server, 1, Side::BUY, 2_000, 30_000));
    run_at(&site, "10T14:00", |_| ());
    let fields = "auction_price volume value index otc_uncleared_volume otc_uncleared_low";
    assert_eq!(
        pick(&site, "report results venue --day 2026-03-10", fields),
        ["300.00 2000 600.00 300.00 700 280.00"]
    );
    let missing = "the holding does not cover it: 1994000000 missing";
    assert_eq!(pick(&site, "report refused venue --day 2026-03-10", "reason"), [missing]);
    let life = |nth| pick(&site, &format!("replay venue order {}", id(nth, 9)), "reason");
    assert_eq!(life(1), [missing]);
    assert!(life(2).contains(&"it accepted the fixing's price".to_owned()), "{:?}", life(2));
}

#[test]
fn p6_a_fixing_is_explained_by_the_rule_that_settled_it() {
    let site = Site::new("tge-prm", "");
    // Each book is bids and offers, as quantities and limits in cents above 300.
    let books: [[&[(u64, i64)]; 2]; 5] = [
        [&[(10, 1), (5, 0)], &[(10, 0)]],
        [&[(10, 4)], &[(10, 0)]],
        [&[(15, 2)], &[(10, 0)]],
        [&[(10, 2)], &[(15, 0)]],
        [&[(10, 2), (5, 0)], &[(10, 0), (5, 1)]],
    ];
    let days = ["03", "05", "10", "12", "17"];
    for (day, book) in days.into_iter().zip(books) {
        run_at(&site, &format!("{day}T10:00"), |server| {
            for ((firm, side), orders) in [(1, Side::BUY), (2, Side::SELL)].into_iter().zip(book) {
                for &(quantity, cents) in orders {
                    enter(server, firm, side, quantity, 30_000 + cents);
                }
            }
        });
    }
    run_at(&site, "17T14:00", |_| ());
    let explain = |day: &str| {
        let words = format!(
            "replay venue auction PMBG --from 2026-03-{day}T10:00 --to 2026-03-{day}T12:00"
        );
        let mut verdicts = pick(&site, &words, "price verdict");
        verdicts.retain(|row| !row.ends_with("no_volume") && !row.ends_with('-'));
        (pick(&site, &words, "reason").remove(0), verdicts.join(", "))
    };
    for (day, (reason, verdicts)) in days.into_iter().zip([
        (
            "Of the prices that trade 10, 300.01 leaves the smallest imbalance, 0.",
            "300.01 chosen, 300.00 greater_imbalance",
        ),
        (
            "Of the prices that trade 10 and leave no imbalance, 300.02 is nearest to the middle. Between two equally near, a draw decides.",
            "300.04 not_the_middle, 300.03 not_the_middle, 300.02 chosen, 300.01 not_the_middle, 300.00 not_the_middle",
        ),
        (
            "The prices that trade 10 with the smallest imbalance, 5, all have a buy surplus, and 300.02 is the highest.",
            "300.02 chosen, 300.01 further_from_balance, 300.00 further_from_balance",
        ),
        (
            "The prices that trade 10 with the smallest imbalance, 5, all have a sell surplus, and 300.00 is the lowest.",
            "300.02 further_from_balance, 300.01 further_from_balance, 300.00 chosen",
        ),
    ]) {
        assert_eq!(explain(day), (reason.to_owned(), verdicts.to_owned()));
    }
    let drawn = |prices, verdicts| {
        let reason =
            "both trade 10 and leave an imbalance of 5, on opposite sides, so a draw decides.";
        (format!("{prices} {reason}"), format!("300.02 further_from_balance, {verdicts}"))
    };
    let either = [
        drawn("300.00 and 300.01", "300.01 not_drawn, 300.00 chosen"),
        drawn("300.01 and 300.00", "300.01 chosen, 300.00 not_drawn"),
    ];
    assert!(either.contains(&explain("17")), "{:?}", explain("17"));
}
