//! Reports on a real venue's journal, and the files that they depend on.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use recinto_client::{Order, Side};
use serde_json::{Value, json};

use crate::harness::{NOON, Server, Site};

const KINDS: [&str; 7] =
    ["trades", "prices", "quoting", "quoting-monthly", "order-to-trade", "orders", "clearing"];
/// An LEI made up to pass its check.
const LEI: &str = "RECINTOTEST00000A198";

/// Firm 1 quotes 300 of instrument 1 at 9.95 and 10.05, and firm 2 buys 10 and then 20.
fn trade(server: &Server) {
    let mut maker = server.member(1);
    maker.enter(&Order::limit(1, Side::BUY, 300, 99_500).persistent());
    maker.enter(&Order::limit(1, Side::SELL, 300, 100_500).persistent());
    maker.logout().unwrap();
    let mut taker = server.member(2);
    taker.enter(&Order::market(1, Side::BUY, 10));
    taker.enter(&Order::market(1, Side::BUY, 20));
    taker.logout().unwrap();
}

/// These columns of each row.
fn pick(rows: &[Value], columns: &str) -> Value {
    rows.iter()
        .map(|row| Value::from_iter(columns.split(' ').map(|name| row[name].clone())))
        .collect()
}

fn text(site: &Site, words: &str) -> String {
    let output = site.run(words);
    assert!(output.status.success(), "{words}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn every_report_runs_on_a_new_venue_and_on_one_with_its_tables_replaced() {
    for rulebook in ["bit-gem", "sandbox"] {
        let site = Site::new(rulebook, "");
        site.serve(NOON).terminate();
        site.write("venue/instruments.csv", "symbol,index,reference_price,tick\nX,77,5,0.01");
        site.write("venue/members.csv", "access,firm\n9,9");
        site.serve(NOON).terminate();
        for kind in KINDS {
            let csv = text(&site, &format!("report {kind} venue --format csv"));
            assert!(csv.lines().next().unwrap().contains(",symbol,"), "{kind}: {csv}");
        }
        assert_eq!(
            pick(&site.json("report prices venue --symbol X"), "previous_close"),
            json!([["5.00"]])
        );
    }
}

#[test]
fn g27_to_g30_a_day_s_reports_are_right_while_it_runs_and_outlast_edits_to_the_files() {
    let site = Site::new("bit-gem", "journal.snapshot_commands = 4");
    site.write(
        "venue/members.csv",
        &format!("access,firm,clearing_house,lei\n1,1,LCH,{LEI}\n2,2,LCH"),
    );
    site.write("venue/market_makers.csv", "firm,symbol\n1,ARNO\n2,ARNO");
    site.write("venue/short_codes.csv", "firm,short_code,long_code\n1,1,QUOTER");
    let server = site.serve(NOON);
    trade(&server);
    site.json("ctl venue trade ARNO 1 cancel --by supervision");
    site.json("ctl venue exceptional start ARNO --firm 1");
    site.json("ctl venue stress start --all");
    let status = site.json("ctl venue status ARNO");
    assert_eq!(pick(&status, "event"), json!([["status"], ["session"]]));
    let declared = pick(&status[..1], "stress exceptional excused");
    assert_eq!(declared, json!([[true, null, ["00000001"]]]));
    // Stress is announced, and one firm's circumstances are not.
    let dump = text(&site, "journal dump venue");
    assert!(
        dump.contains("Stressed market conditions have begun.") && !dump.contains("Exceptional")
    );

    let live = site.json("report trades venue");
    let expected =
        json!([[1, "cancelled", "100.50", "00000002"], [2, "stands", "201.00", "00000002"]]);
    assert_eq!(pick(&live, "trade status value buyer"), expected);
    assert!(live[0]["mended_by"].as_str().unwrap().contains("supervision"));
    server.terminate();
    site.serve("--start-at 2026-03-11T12:00").terminate();

    let day = |kind: &str, flags: &str| {
        site.json(&format!("report {kind} venue --day 2026-03-10 {flags}"))
    };
    let prices = day("prices", "--symbol ARNO");
    assert_eq!(pick(&prices, "close close_from volume"), json!([["10.05", "last_trade", 20]]));
    let quoting = day("quoting", "");
    assert_eq!(pick(&quoting[1..], "firm presence met"), json!([["00000002", "0.00", false]]));
    assert_ne!(quoting[0]["presence"], "0.00");
    let ratios = pick(&day("otr", ""), "orders transactions by_count by_volume");
    assert_eq!(ratios, json!([[2, 1, "1.00", "19.00"], [2, 2, "0.00", "0.00"]]));
    let records = day("orders", "--firm 1");
    let events = json!([
        ["NEWO", 300],
        ["NEWO", 300],
        ["PARF", 290],
        ["PARF", 270],
        ["EXPI", 0],
        ["EXPI", 0]
    ]);
    assert_eq!(pick(&records, "event remaining"), events);
    let fields = pick(&records[2..3], "member_lei execution capacity direct_access trade_code");
    assert_eq!(fields, json!([[LEI, "QUOTER", "DEAL", false, live[0]["trade_code"]]]));
    let clearing = pick(&day("clearing", ""), "clearing_house settlement_date");
    assert_eq!(clearing, json!([["LCH", null], ["LCH", "2026-03-12"]]));

    let before = KINDS.map(|kind| day(kind, ""));
    site.write("venue/members.csv", "access,firm\n1,1\n2,2");
    site.write("venue/market_makers.csv", "firm,symbol");
    site.write(
        "venue/instruments.csv",
        "symbol,index,reference_price,tick,settlement_days\nARNO,1,10,D,1",
    );
    let server = site.serve("--start-at 2026-03-13T12:00");
    trade(&server);
    server.terminate();
    assert_eq!(KINDS.map(|kind| day(kind, "")), before);
    let later = site.json("report clearing venue --from 2026-03-13");
    assert_eq!(pick(&later[..1], "clearing_house settlement_date"), json!([["CCG", "2026-03-16"]]));

    // Starting from a snapshot gives the rows that a replay from the first command does.
    let mut whole = site.json("report orders venue");
    whole.retain(|record| record["day"] == "2026-03-13");
    assert_eq!(site.json("report orders venue --day 2026-03-13"), whole);

    let journal = fs::read(site.path("venue/journal/0000000001.log")).unwrap();
    assert!(!journal.windows(6).any(|bytes| bytes == b"QUOTER"));
}

#[test]
fn a_file_takes_the_format_of_its_extension_and_is_whole_or_untouched() {
    let site = Site::new("sandbox", "");
    site.write("venue/instruments.csv", "symbol,index,reference_price,tick\n=1+1,1,10,0.01");
    let server = site.serve(NOON);
    trade(&server);
    server.terminate();
    let saved = |file: &str| {
        assert_eq!(
            text(&site, &format!("report otr venue --firm 1 -o {file}")),
            format!("Wrote 1 row to {file}.\n")
        );
        fs::read(site.path(file)).unwrap()
    };
    let csv = "day,firm,symbol,orders,transactions,by_count,max_by_count,ordered_volume,traded_volume,by_volume,max_by_volume,exceeded\n\
               2026-03-10,\"00000001\",\"'=1+1\",2,1,1.00,,600,30,19.00,,false\n";
    assert_eq!(String::from_utf8(saved("a.CSV")).unwrap(), csv);
    let table = "day         firm      symbol  orders  transactions  by_count  ordered_volume  traded_volume  by_volume  exceeded\n\
                 2026-03-10  00000001  =1+1         2             1      1.00             600             30      19.00  no\n";
    assert_eq!(String::from_utf8(saved("a.txt")).unwrap(), table);
    assert_eq!(text(&site, "report otr venue --firm 1"), table);
    assert_eq!(saved("a.jsonl"), text(&site, "report otr venue --firm 1 --json").as_bytes());
    assert!(saved("a.xlsx").starts_with(b"PK"));

    let records = site.run("report orders venue -o records.csv");
    let warning = "short_codes.csv does not resolve 4 of firm 00000001's records; it lacks 1";
    assert!(String::from_utf8(records.stderr).unwrap().contains(warning));
    assert_eq!(fs::metadata(site.path("records.csv")).unwrap().permissions().mode() & 0o777, 0o600);

    let files = || fs::read_dir(site.path("")).unwrap().count();
    let before = files();
    assert!(
        site.failure("report otr venue -o nowhere/a.csv", 1).contains("cannot write nowhere/a.csv")
    );
    assert!(site.failure("report otr venue -o venue --format csv", 1).contains("plain file"));
    let segment = site.path("venue/journal/0000000001.log");
    let mut bytes = fs::read(&segment).unwrap();
    bytes[4200] ^= 1;
    fs::write(segment, bytes).unwrap();
    assert!(site.failure("report otr venue -o a.CSV", 1).contains("damaged"));
    assert_eq!(
        (fs::read_to_string(site.path("a.CSV")).unwrap(), files()),
        (csv.to_owned(), before)
    );
}

#[test]
fn a_report_s_wrong_usage_exits_with_2() {
    let site = Site::new("sandbox", "");
    for (words, expected) in [
        ("profits venue", "order-to-trade"),
        ("trades venue --day 10/03/2026", "write a date such as 2026-03-10"),
        ("trades venue --from 2026-03-11 --to 2026-03-10", "--to is before --from"),
        ("trades venue --output a.pdf", "or give --format"),
        ("trades venue --json --format csv", "give one"),
        ("prices venue --firm 1", "leave out --firm"),
    ] {
        assert!(site.failure(&format!("report {words}"), 2).contains(expected), "{words}");
    }
    assert!(site.failure("report trades venue", 1).contains("holds no journal yet"));
}

#[test]
fn check_names_the_file_and_row_of_a_fault_in_the_reports_inputs() {
    let makers = |rows: &str| {
        let header = "firm,symbol,role,stress_relief,max_spread,accesses";
        ("market_makers.csv", format!("{header}\n{rows}"))
    };
    let codes = |rows: &str| {
        ("short_codes.csv", format!("firm,short_code,kind,long_code,from,until\n{rows}"))
    };
    let members = |rows: &str| ("members.csv", format!("access,firm,clearing_house,lei\n{rows}"));
    let rules = |line: &str| ("venue.toml", format!("rulebook = 'bit-gem'\nrules.{line}"));
    for ((file, text), expected) in [
        (makers("1,TEVERE"), r#"row 2: `symbol` is "TEVERE": instruments.csv has no such symbol"#),
        (makers("9,ARNO"), r#"row 2: `firm` is "9": members.csv has no such firm"#),
        (makers("1,ARNO\n01,ARNO"), "row 3: `symbol` is \"ARNO\": row 2 gives it to this firm too"),
        (makers("1,ARNO,dealer"), "write one of market_maker, liquidity_provider"),
        (makers("1,ARNO,liquidity_provider,no"), "a liquidity provider always has it"),
        (makers("1,ARNO,,maybe"), "write yes or no"),
        (makers("1,ARNO,,,0.02"), "write a percentage"),
        (makers("1,ARNO,,,,1 2"), "members.csv does not give 2 to this firm"),
        (
            codes("1,5,,A,,2026-03-10\n1,5,,B,2026-03-10"),
            "row 3: `short_code` is \"5\": row 2 has it",
        ),
        (codes("1,5,,A\n1,6,,A"), "row 3: `long_code` is \"A\": row 2 has it"),
        (codes("1,5,entity,RECINTOTEST00000A199"), "its last two digits do not check"),
        (codes("1,5,,Velocità"), "write up to 50 ASCII letters"),
        (codes("1,5,person,12345"), "starts with its country"),
        (codes("1,5,,A,03/13/2026"), "write a date such as 2026-03-10"),
        (codes("1,5,,A,2026-03-11,2026-03-10"), "that is before `from`"),
        (members("1,1,ICE"), "`settlement.clearing_houses`: [CCG, CBOE, LCH]"),
        (members("1,1,,123"), "row 2: `lei` is \"123\": write an LEI"),
        (
            members(&format!("1,1,,{LEI}\n2,1,,RECINTOTEST00000A295")),
            "row 2 gives this firm another",
        ),
        (rules("settlement.days = 31"), "`settlement.days`: 31 is not between 0 and 30"),
        (rules("settlement.holidays = ['xmas']"), "`settlement.holidays`: \"xmas\" is not"),
        (rules("quoting.stress_size_divisor = 0"), "0 is not between 1 and 100"),
    ] {
        let site = Site::new("bit-gem", "");
        site.write(&format!("venue/{file}"), &text);
        let error = site.failure("check venue", 1);
        assert!(error.contains(file) && error.contains(expected), "{text:?} gave: {error}");
    }
}
