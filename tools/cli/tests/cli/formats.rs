//! A node that an earlier version stored, with its cluster's state, accounts and logins.

use crate::console::cookie;
use crate::harness::{Server, Site, shell, wait_until};

#[test]
fn a_stored_node_leads_again_with_its_balances_and_its_logins() {
    let site = Site::new("sandbox", "");
    site.json("init new --nodes 1");
    let fixture =
        concat!(env!("CARGO_MANIFEST_DIR"), "/../../gateway/tests/fixtures/format-1-node");
    shell(&format!(
        "cd '{}'; cp -R '{fixture}' old; cp new/node1/cluster.key old",
        site.path("").display()
    ));
    site.rehouse("old", |text| text + "[order_entry]\nlisten = '127.0.0.1:0'");
    let server = Server::start(&mut site.command("serve old --json --start-at 2026-03-11T10:00"));
    wait_until(|| {
        server.metric("leader") == Some(1.0) && site.run("ctl old accounts").status.success()
    });

    let deposit = |account| {
        let lines = site.json(&format!("ctl old accounts {account}"));
        lines.iter().find_map(|line| Some(line["deposit"].as_str()?.to_owned())).unwrap()
    };
    // One was refunded down to its instruction, one sold 5 and bought 2, and one bought 14.
    assert_eq!([1, 3, 5].map(deposit), ["1500000.00", "1000927.20", "495730.00"]);
    assert!(cookie(&server, "3", "4hjfubq7ajxa43u5ty8q").is_some());
    server.terminate();
    assert!(site.json("journal verify old")[0]["commands"].as_u64() > Some(81));
}
