//! Real multicast, each test in a network namespace of its own. They need `unshare`, `ip`, and the
//! right to make a namespace, so they run only with `--ignored`.

use std::process::Command;

use serde_json::Value;

use crate::harness::{RECINTO, lines};

/// Runs a shell script in which `$0` is the binary, in a scratch folder, with only loopback.
fn in_namespace(script: &str) -> Vec<Value> {
    let dir = tempfile::tempdir().unwrap();
    let output = Command::new("unshare")
        .args([
            "--net",
            "--map-root-user",
            "sh",
            "-ec",
            &format!("ip link set lo up; {script}"),
            RECINTO,
        ])
        .current_dir(dir.path())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    lines(&output.stdout)
}

#[test]
#[ignore = "needs a network namespace"]
fn the_demo_trades_and_its_journal_holds_every_trade_that_its_feed_showed() {
    let printed = in_namespace("$0 demo --seconds 3 --keep demo --json; $0 replay demo --json");
    let progress = printed.iter().rfind(|line| line["event"] == "progress").unwrap();
    let replayed =
        printed.iter().filter(|line| line["event"] == "trade" && line["sequence"].is_u64()).count();
    assert!(replayed > 0);
    assert_eq!((&progress["trades"], &progress["missed"]), (&replayed.into(), &0.into()));
}

#[test]
#[ignore = "needs a network namespace"]
fn each_markets_demo_plays_its_whole_story() {
    for (rulebook, events) in [
        (
            "tge-prm",
            "declared declaration funds parked rejected modified active auction official_price",
        ),
        ("gme-mcic", "rejected top_up posted priced cancelled funds official_price"),
        ("gme-mtee", "avoids seen invoice official_price holding"),
        ("cimd-cime", "warning confirmed rejected status closing_price"),
        ("sandbox", "accepted done"),
    ] {
        let printed = in_namespace(&format!("$0 demo --rulebook {rulebook} --seconds 2 --json"));
        let said: Vec<_> = printed.iter().map(|line| line["event"].as_str().unwrap()).collect();
        for event in events.split(' ') {
            assert!(said.contains(&event), "{rulebook} has no {event}: {said:?}");
        }
        assert!(!said.contains(&"mistake"), "{rulebook}: {printed:?}");
        assert!(printed.last().unwrap()["trades"].as_u64() > Some(0), "{rulebook}");
    }
}

#[test]
#[ignore = "needs a network namespace"]
fn feed_hears_a_venue_on_the_default_group() {
    let printed = in_namespace(
        "$0 init venue --rulebook bit-gem >/dev/null; $0 demo --seconds 4 >/dev/null & $0 feed venue --seconds 4 --json --symbol ARNO; wait $!",
    );
    assert!(printed.iter().all(|line| line["symbol"] == "ARNO"));
    for event in ["trade", "book"] {
        assert!(printed.iter().any(|line| line["event"] == event), "no {event}");
    }
}

#[test]
#[ignore = "needs a network namespace"]
fn line_b_has_the_default_group_and_its_snapshots_serve_a_late_listener() {
    let printed = in_namespace(
        "$0 init venue >/dev/null; cp -r venue listener
        sed -i 's/^# line_b = false/line_b = true/' venue/venue.toml
        sed -i 's/^# address = .*/address = \"239.255.70.2\"/' listener/venue.toml
        mkfifo ready; $0 serve venue --start-at 2026-03-10T12:00 >ready & trap \"kill $!; wait\" EXIT
        read -r serving <ready; $0 feed listener --seconds 5 --json",
    );
    let phases = printed.iter().filter(|line| line["event"] == "phase");
    let phases: Vec<_> =
        phases.map(|line| (line["symbol"].as_str(), line["phase"].as_str())).collect();
    assert_eq!(phases, ["ACME", "BOREA", "CALCE"].map(|symbol| (Some(symbol), Some("continuous"))));
}

fn barring(hook: &str) -> String {
    format!(
        "nft 'add table ip t; add chain ip t c {{ type filter hook {hook} priority 0; }}; \
         add rule ip t c ip daddr 224.0.0.0/4 drop'"
    )
}

#[test]
#[ignore = "needs a network namespace"]
fn where_multicast_is_barred_the_demo_says_so_and_goes_on_without_it() {
    let no_groups = "echo 0 >/proc/sys/net/ipv4/igmp_max_memberships".to_owned();
    for bar in [barring("output"), barring("input"), no_groups] {
        let printed = in_namespace(&format!(
            "{bar}; $0 demo --seconds 2 --json 2>log; grep -q 'multicast is not allowed' log"
        ));
        assert_eq!(printed[0]["feed"], "127.0.0.1", "{bar}");
        assert!(printed.last().unwrap()["trades"].as_u64() > Some(0), "{bar}");
    }
}

#[test]
#[ignore = "needs a network namespace"]
fn a_venue_that_may_neither_multicast_nor_pin_trades_on_and_says_what_to_do() {
    let printed = in_namespace(&format!(
        "{}; $0 init venue >/dev/null
        printf 'rulebook = \"sandbox\"\\nthreads.cores = [999]' >venue/venue.toml
        mkfifo ready; $0 serve venue --start-at 2026-03-10T12:00 >ready 2>log & trap \"kill $!; wait\" EXIT
        read -r serving <ready; echo 'buy 1 ACME 10' | $0 trade venue --json
        $0 feed venue --seconds 6 2>heard
        grep -q 'losing packets.*one consumer.s .address' log
        grep -q 'cannot pin.*set .cores.' log
        grep -q 'nothing has arrived.*127.0.0.1' heard",
        barring("output")
    ));
    assert!(printed.iter().any(|line| line["event"] == "accepted"));
}
