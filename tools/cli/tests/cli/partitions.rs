//! Instruments split over several venues.

use std::fs;

use recinto_client::{Error, Event, Login, Order, Reply, Router, Side};
use serde_json::{Value, json};

use crate::harness::{NOON, PATIENCE, Server, Site};

fn column(lines: &[Value], name: &str) -> Value {
    lines.iter().map(|line| line[name].clone()).collect()
}

#[test]
fn the_client_routes_by_instrument_and_reports_span_the_partitions() {
    let site = Site::new("sandbox", "");
    site.json("init p --partitions 2");
    let checked = site.json("check p");
    let listed = Vec::from_iter(checked.iter().filter(|it| it["kind"] == "instrument").cloned());
    assert_eq!(column(&listed, "index"), json!([1, 3, 2]));
    let servers = [0, 1].map(|nth| {
        site.rehouse(&format!("p/partition{nth}"), |text| text);
        Server::start(&mut site.command(&format!("serve p/partition{nth} --json {NOON}")))
    });

    let partitions = [(0, servers[0].address), (1, servers[1].address)];
    let mut router = Router::connect(partitions, &Login::new(1, "00000001")).unwrap();
    let mut filled = Vec::new();
    for (quantity, instrument) in (1..).zip([1, 2, 3, 2]) {
        for side in [Side::BUY, Side::SELL] {
            router.enter(&Order::limit(instrument, side, quantity * 100, 100_000)).unwrap();
        }
        while filled.len() < 2 * quantity as usize {
            if let (partition, Event::Reply { reply: Reply::Fill(_), .. }) =
                router.next_event(PATIENCE).unwrap().unwrap()
            {
                filled.push(partition);
            }
        }
    }
    assert_eq!(filled, [0, 0, 1, 1, 0, 0, 1, 1]);
    assert!(matches!(router.enter(&Order::limit(9, Side::BUY, 1, 1)), Err(Error::Unlisted(9))));
    router.logout().unwrap();

    let mut apart =
        [0, 1].map(|nth| site.json(&format!("report trades p/partition{nth}"))).concat();
    apart.sort_by_key(|trade| trade["time"].to_string());
    assert_eq!((site.json("report trades p"), apart.len()), (apart, 4));
    let warnings = |words: &str| String::from_utf8(site.run(words).stderr).unwrap();
    let symbol = listed[2]["symbol"].as_str().unwrap();
    assert!(!warnings(&format!("report prices p --symbol {symbol}")).contains("no instrument"));
    assert_eq!(warnings("report prices p --symbol NONE").matches("no instrument").count(), 1);

    drop(servers);
    fs::remove_dir_all(site.path("p/partition1/journal")).unwrap();
    assert!(site.failure("report trades p", 1).contains("partition1/journal holds no journal"));
}

#[test]
fn each_partition_has_feed_channels_of_its_own_and_each_node_ports_of_its_own() {
    let site = Site::new("sandbox", "");
    let folders = site.json("init p --partitions 2 --nodes 2");
    let ports = folders.iter().map(|it| {
        let settings = &site.json(&format!("check {}", it["dir"].as_str().unwrap()))[1];
        json!([
            settings["order_entry"]["listen"],
            settings["feed"]["by_order_port"],
            settings["cluster"]["listen"]
        ])
    });
    let expected =
        [(7001, 7101), (7011, 7101), (8001, 8101), (8011, 8101)].map(|(orders, feed)| {
            json!([format!("127.0.0.1:{orders}"), feed, format!("127.0.0.1:{}", orders + 2)])
        });
    assert_eq!(Vec::from_iter(ports), expected);

    // Its comments are still under the tables that they belong to.
    let file = "p/partition1/node2/venue.toml";
    site.write(file, &fs::read_to_string(site.path(file)).unwrap().replace("# idle =", "idle ="));
    site.json("check p/partition1/node2");
}

#[test]
fn what_would_split_an_accounts_cover_is_refused() {
    const WHY: &str = "the same cash or certificates could be spent in both";
    let site = Site::new("gme-mtee", "");
    assert!(site.failure("init p --rulebook gme-mtee --partitions 2", 1).contains(WHY));
    assert!(!site.path("p").exists());

    site.write(
        "venue/instruments.csv",
        "symbol,index,reference_price,tick,partition\nA,1,250,0.01,0\nB,2,250,0.01,1",
    );
    site.write("venue/accounts.csv", "account,deposit\n1,100\n2,200");
    let check = |members: &str, holdings: &str| {
        site.write("venue/members.csv", &format!("access,firm,partition\n{members}"));
        site.write("venue/holdings.csv", &format!("account,symbol,quantity\n{holdings}"));
        String::from_utf8(site.run("check venue").stderr).unwrap()
    };
    for (members, holdings, complaint) in [
        ("1,1,\n2,2,1", "", "access 1 would trade on account 00000001 in every partition"),
        ("1,1,0\n2,1,1", "", "account 00000001 would trade in partitions 0 and 1"),
        (
            "1,1,0\n2,2,1",
            "1,B,5",
            "account 00000001 is partition 0's, and holds an instrument of partition 1",
        ),
    ] {
        let said = check(members, holdings);
        assert!(said.contains(complaint) && said.contains(WHY), "{said}");
    }
    assert_eq!(check("1,1,0\n2,2,1", "1,A,5\n2,B,7"), "");
    let kept = site.json("check venue");
    assert_eq!(column(&kept[2..], "kind"), json!(["instrument", "member", "account", "holding"]));

    // Folders that have tables of their own are checked against each other.
    fs::create_dir(site.path("p")).unwrap();
    crate::harness::shell(&format!(
        "cd {}; cp -r ../venue partition0; cp -r ../venue partition1; cd partition1
         echo 'order_entry.partition = 1' >> venue.toml; echo 'account,symbol,quantity' > holdings.csv
         printf 'access,firm,partition\\n1,1,1' > members.csv",
        site.path("p").display()
    ));
    for words in ["check p", "serve p/partition1"] {
        assert!(site.failure(words, 1).contains("partition0 has account 00000001 too"));
    }
}
