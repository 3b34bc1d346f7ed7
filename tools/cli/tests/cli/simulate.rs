//! Scripts.

use serde_json::json;

use crate::harness::Site;

const HEADER: &str = "time,action,access,symbol,id,side,quantity,price,type,validity\n";

#[test]
fn a_script_gives_its_events_by_the_scripts_own_names() {
    let site = Site::new("sandbox", "");
    let rows = "2026-03-10 09:01:00,new,1,ACME,a,sell,10,10.01,,\n\
                2026-03-10 09:01:00.25,new,2,ACME,b,buy,4,,market,\n\
                ,cancel,2,ACME,a,,,,,\n\
                ,modify,,,a,,,10.02,,\n\
                ,new,2,ACME,c,buy,9,10.02,,ioc\n\
                ,new,2,ACME,d,buy,9,10.00001,,\n\
                ,cancel,1,ACME,never,,,,,\n\
                2026-03-10 10:00:00,wait,,,,,,,,\n";
    site.write("script.csv", &format!("{HEADER}{rows}"));
    let mut events = site.json("simulate venue script.csv");
    events.retain(|event| event["event"] != "phase");
    let told: Vec<_> = events
        .iter()
        .map(|event| format!("{} {}", event["event"], event["id"]).replace('"', ""))
        .collect();
    assert_eq!(
        told,
        [
            "accepted a",
            "accepted b",
            "trade null",
            "rejected a",
            "modified a",
            "accepted c",
            "trade null",
            "cancelled c",
            "rejected d",
            "rejected never",
        ]
    );
    let trade = json!({
        "time": "2026-03-10T09:01:00.25+00:00", "event": "trade", "symbol": "ACME", "price": "10.01",
        "quantity": 4, "buy": "b", "sell": "a", "trade": 1, "kind": "continuous",
    });
    assert_eq!(events[2], trade);
    assert_eq!((&events[6]["price"], &events[6]["quantity"]), (&json!("10.02"), &json!(6)));
    assert_eq!(events[8]["reason"], "the price is not on the tick table");
    assert!(!site.path("venue/journal").exists());
}

#[test]
fn a_bad_script_is_refused_whole_with_its_row() {
    let site = Site::new("sandbox", "");
    for (row, expected) in [
        (",purchase,1,ACME,b,buy,1,10,,", "write one of new, modify, cancel"),
        (",new,1,ACME,b,long,1,10,,", "write one of buy, sell"),
        (",new,1,ACME,b,buy,-1,10,,", "write a whole number"),
        (",new,1,ACME,,buy,1,10,,", "`id` is empty"),
        ("09:02,wait,,,,,,,,", "write the venue's local time"),
        ("2026-03-10T09:02:00+05:00,wait,,,,,,,,", "write the venue's local time"),
        ("2026-03-10 09:00:00,wait,,,,,,,,", "put the rows in order"),
    ] {
        site.write(
            "script.csv",
            &format!("{HEADER}2026-03-10 09:01:00,new,1,ACME,a,buy,1,10,,\n{row}"),
        );
        let error = site.failure("simulate venue script.csv", 1);
        assert!(error.contains("script.csv, row 3") && error.contains(expected), "{error}");
    }
}
