//! The operator's work on a cluster.

use serde_json::json;

use super::*;
use crate::harness::NOON;
use crate::truth::{owed, told};

fn bid_often(member: &mut Session, times: u64) {
    for quantity in 1..=times {
        member.enter(&Order::limit(1, Side::BUY, quantity, 99_000).persistent());
    }
    while member.unanswered().len() > 0 {
        member.receive(PATIENCE).unwrap().unwrap();
    }
}

fn open_orders(cluster: &Cluster, node: u64) -> Value {
    cluster.ctl(node, "status ACME")[0]["orders"].clone()
}

#[test]
fn each_node_in_turn_hands_over_and_is_restarted_while_a_member_trades() {
    let mut cluster = Cluster::of_three("sandbox", NOON);
    let mut member = cluster.member(1);
    for node in 1..=3 {
        let asked = cluster.follower();
        wait_until(|| {
            cluster.roles(cluster.leader()).iter().all(|(_, role)| role != "unreachable")
        });
        assert_eq!(cluster.ctl(asked, &format!("hand-over {node}"))[0]["leader"], node);
        bid(&mut member, 1);
        assert_eq!(member.address(), cluster.running[&node].address);

        cluster.running.remove(&node).unwrap().terminate();
        assert!(cluster.log(node).contains("handed over"));
        bid(&mut member, 1);
        cluster.start(node);
    }
    cluster.agree();
    assert_eq!(open_orders(&cluster, cluster.follower()), 6);
    assert!(
        cluster.site.failure("ctl c/node1 hand-over 7", 1).contains("node 7 is not a follower")
    );
}

#[test]
fn a_node_that_has_lost_its_journal_is_turned_away_and_replaced_under_a_new_number() {
    let mut cluster = Cluster::of_three("sandbox", NOON);
    let (lost, leader) = (cluster.follower(), cluster.leader());
    bid(&mut cluster.member(1), 5);
    cluster.kill(lost);
    let refusal = cluster.site.failure(&format!("journal repair c/node{lost}"), 1);
    assert!(refusal.contains("replace this node"));
    fs::remove_dir_all(cluster.site.path(&format!("c/node{lost}/journal"))).unwrap();
    cluster.start(lost);
    assert!(cluster.last_words(lost).contains("add this one under a new number"));

    let ctl = format!("ctl c/node{leader}");
    assert!(
        cluster.site.failure(&format!("{ctl} remove-node {leader}"), 1).contains("hand over first")
    );
    let sound = 6 - leader - lost;
    wait_until(|| cluster.roles(leader).contains(&(lost, "unreachable".to_owned())));
    assert!(cluster.site.failure(&format!("{ctl} remove-node {sound}"), 1).contains("no majority"));
    cluster.ctl(leader, &format!("remove-node {lost}"));
    assert!(cluster.site.failure(&format!("{ctl} add-node {lost} h:1"), 1).contains("new number"));

    cluster.site.json(&format!("init c/node4 --from c/node{leader} --node 4"));
    let address =
        VenueFolder::open(&cluster.site.path("c/node4")).unwrap().settings.cluster.unwrap().listen;
    cluster.ctl(sound, &format!("add-node 4 {address}"));
    // With another cluster's key it gets nothing.
    cluster.site.json("init other --nodes 1");
    let key = cluster.site.path("c/node4/cluster.key");
    fs::copy(cluster.site.path("other/node1/cluster.key"), &key).unwrap();
    cluster.start(4);
    wait_until(|| cluster.log(4).contains("without the cluster's key"));
    assert_eq!(cluster.site.json("journal verify c/node4")[0]["commands"], 0);
    cluster.kill(4);

    fs::copy(cluster.site.path(&format!("c/node{leader}/cluster.key")), key).unwrap();
    cluster.start(4);
    wait_until(|| cluster.roles(leader).contains(&(4, "follower".to_owned())));
    cluster.agree();
    cluster.kill(leader);
    assert_eq!(open_orders(&cluster, cluster.leader()), 1);
}

#[test]
fn a_node_that_was_down_while_the_others_were_pruned_catches_up_from_a_snapshot() {
    let mut cluster = Cluster::write(Site::new("sandbox", ""), "--nodes 3", NOON);
    for node in 1..=3 {
        let path = cluster.site.path(&format!("c/node{node}/venue.toml"));
        let text = fs::read_to_string(&path).unwrap();
        fs::write(path, text.replace("[journal]\n", "[journal]\nsnapshot_commands = 2000\n"))
            .unwrap();
        cluster.start(node);
    }
    bid(&mut cluster.member(1), 1);
    cluster.agree();
    cluster.kill(3);
    cluster.leader();
    bid_often(&mut cluster.member(2), 9_000);
    (1..=2).for_each(|node| cluster.kill(node));
    cluster.clock = "--start-at 2026-03-11T12:00".to_owned();
    (1..=2).for_each(|node| cluster.start(node));

    // Enough for the day's replies to be in a file beside the snapshots.
    let mut member = cluster.member(1);
    bid_often(&mut member, 4_000);
    for node in 1..=2 {
        // Nothing goes until its follower has reached the day's end.
        let prune = format!("journal prune c/node{node} --before 2026-03-11");
        wait_until(|| cluster.site.json(&prune)[0]["segments"].as_u64() > Some(0));
        wait_until(|| cluster.running[&node].metric("commands_since_snapshot") < Some(2_000.0));
    }
    member.logout().unwrap();
    // A node notices a prune within a second.
    std::thread::sleep(Duration::from_secs(2));
    cluster.start(3);
    wait_until(|| cluster.log(3).contains("the journal now begins at the leader's snapshot"));
    cluster.agree();
    assert!(
        cluster.site.json("journal verify c/node3/removed/1")[0]["commands"].as_u64() > Some(0)
    );

    // It has all that it needs to lead, even after a restart.
    cluster.kill(3);
    cluster.start(3);
    wait_until(|| cluster.site.run("ctl c/node3 hand-over 3").status.success());
    let (mut member, mut acks) = (cluster.member(1), 0);
    assert_eq!(member.address(), cluster.running[&3].address);
    while acks < 4_000 {
        acks += u32::from(matches!(member.receive(PATIENCE).unwrap().unwrap(), Reply::Ack(_)));
    }
    assert_eq!(open_orders(&cluster, 3), 4_000);
}

#[test]
fn a_single_venue_grows_into_a_cluster_with_its_journal_and_its_logins() {
    let site = Site::new("sandbox", "");
    site.write(
        "venue/venue.toml",
        "rulebook = 'sandbox'\norder_entry.listen = '127.0.0.1:7001'\n[journal]\n",
    );
    site.rehouse("venue", |text| text);
    let server = site.serve(NOON);
    bid(&mut server.member(1), 5);
    site.json("login issue venue --access 2");
    assert!(site.failure("init c --from venue --nodes 3", 1).contains("stop it first"));
    server.terminate();

    let mut cluster = Cluster::write(site, "--from venue --nodes 3", NOON);
    (2..=3).for_each(|node| cluster.start(node));
    let mut member = cluster.member(1);
    let earlier = told(&member.receive(PATIENCE).unwrap().unwrap());
    assert_eq!(earlier.as_slice(), owed(&cluster.site.path("venue")).0[&1]);
    bid(&mut member, 6);
    cluster.start(1);
    cluster.agree();
    assert_eq!(
        (open_orders(&cluster, 1), &cluster.site.json("login list c/node1")[0]["name"]),
        (json!(2), &json!("2"))
    );

    // Alone, it would be a second leader.
    cluster.kill(1);
    assert!(
        cluster
            .site
            .failure("init again --from c/node1 --nodes 3", 1)
            .contains("is a cluster's node")
    );
    fs::copy(cluster.site.path("venue/venue.toml"), cluster.site.path("c/node1/venue.toml"))
        .unwrap();
    assert!(cluster.site.failure("serve c/node1", 1).contains("is a cluster's"));
}

#[test]
fn a_new_leaders_older_files_undo_nothing() {
    let mut cluster = Cluster::of_three("sandbox", NOON);
    let (leader, follower) = (cluster.leader(), cluster.follower());
    cluster.site.write(&format!("c/node{leader}/members.csv"), "access,firm\n1,1\n9,9\n");
    let refusal = cluster.site.failure(&format!("ctl c/node{follower} reload"), 1);
    assert_eq!(refusal, format!("error: only the leader can do that; go to node {leader}\n"));
    cluster.ctl(leader, "reload");
    cluster.kill(leader);
    bid(&mut cluster.member(9), 1);
    assert!(
        cluster
            .log(cluster.leader())
            .contains("this node's files are not those that were last loaded")
    );
}

#[test]
fn a_leader_keeps_to_the_shortest_lease_and_no_nodes_own_logins_are_lost() {
    let mut cluster = Cluster::write(Site::new("sandbox", ""), "--nodes 2", NOON);
    let settings = fs::read_to_string(cluster.site.path("c/node1/venue.toml")).unwrap();
    cluster
        .site
        .write("c/node1/venue.toml", &settings.replace("lease_ms = 1200", "lease_ms = 9000"));
    for node in 1..=2 {
        cluster.site.json(&format!("login issue c/node{node} --access {node}"));
        cluster.start(node);
    }
    wait_until(|| cluster.site.run("ctl c/node2 hand-over 1").status.success());
    cluster.kill(2);
    std::thread::sleep(Duration::from_millis(1_300));
    assert_eq!(cluster.running[&1].metric("leader"), Some(0.0));
    cluster.start(2);
    wait_until(|| {
        (1..=2).any(|node| cluster.site.path(&format!("c/node{node}/removed/console.db")).exists())
    });
}
