//! Clusters of real processes.

mod chaos;
mod failover;
mod nodes;
mod witness;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::net::SocketAddr;
use std::time::Duration;

use recinto_client::{Event, Login, Order, Reply, Session, Side};
use recinto_gateway::VenueFolder;
use serde_json::Value;

use crate::harness::{PATIENCE, Server, Site, wait_until};

/// A cluster in `c/`, on one machine.
struct Cluster {
    site: Site,
    running: BTreeMap<u64, Server>,
    clock: String,
}

impl Cluster {
    /// `init` is the words after `recinto init c`.
    fn write(site: Site, init: &str, clock: &str) -> Self {
        for line in site.json(&format!("init c {init}")) {
            // Other tests keep the machine busy, and no election is wanted but those that are caused.
            let patient =
                |text: String| text.replace("[cluster]\n", "[cluster]\nlease_ms = 1200\n");
            site.rehouse(line["dir"].as_str().unwrap(), patient);
        }
        Self { site, running: BTreeMap::new(), clock: clock.to_owned() }
    }

    fn of_three(rulebook: &str, clock: &str) -> Self {
        let init = format!("--nodes 3 --rulebook {rulebook}");
        let mut cluster = Self::write(Site::new("sandbox", ""), &init, clock);
        (1..=3).for_each(|node| cluster.start(node));
        cluster
    }

    fn start(&mut self, node: u64) {
        let log =
            File::options().append(true).create(true).open(self.site.path(&format!("log{node}")));
        let mut serve = self.site.command(&format!("serve c/node{node} --json {}", self.clock));
        self.running.insert(node, Server::start(serve.stderr(log.unwrap())));
    }

    fn kill(&mut self, node: u64) {
        self.running.remove(&node).unwrap();
    }

    fn log(&self, node: u64) -> String {
        fs::read_to_string(self.site.path(&format!("log{node}"))).unwrap()
    }

    /// What a node that has to stop by itself says last.
    fn last_words(&mut self, node: u64) -> String {
        let child = &mut self.running.get_mut(&node).unwrap().child;
        wait_until(|| child.try_wait().unwrap().is_some());
        assert_eq!(child.wait().unwrap().code(), Some(1));
        self.kill(node);
        self.log(node).lines().last().unwrap().to_owned()
    }

    #[track_caller]
    fn ctl(&self, node: u64, words: &str) -> Vec<Value> {
        self.site.json(&format!("ctl c/node{node} {words}"))
    }

    /// Each node and its role, as one of them sees it.
    fn roles(&self, node: u64) -> Vec<(u64, String)> {
        let lines = self.ctl(node, "status").into_iter().filter(|line| line["event"] == "node");
        lines
            .map(|it| (it["node"].as_u64().unwrap(), it["role"].as_str().unwrap().to_owned()))
            .collect()
    }

    /// Waits until all that are running follow the same one of them.
    fn leader(&self) -> u64 {
        let mut leaders = Vec::new();
        wait_until(|| {
            leaders = self
                .running
                .keys()
                .map(|&node| self.ctl(node, "status")[0]["leader"].as_u64())
                .collect();
            leaders.dedup();
            matches!(leaders[..], [Some(leader)] if self.running.contains_key(&leader))
        });
        leaders[0].unwrap()
    }

    fn follower(&self) -> u64 {
        let leader = self.leader();
        *self.running.keys().find(|&&node| node != leader).unwrap()
    }

    fn gateways(&self) -> Vec<SocketAddr> {
        VenueFolder::open(&self.site.path("c/node1")).unwrap().settings.cluster.unwrap().gateways
    }

    fn member(&self, access: u32) -> Session {
        let mut login = Login::new(access, &format!("{access:08}"));
        (login.patience, login.failover) = (PATIENCE, Duration::from_secs(10));
        Session::connect(&self.gateways()[..], &login).unwrap()
    }

    /// Waits until all that are running have come to the same digest, and returns its command.
    fn agree(&self) -> u64 {
        let mut ends = Vec::new();
        wait_until(|| {
            let verify = |node| self.site.json(&format!("journal verify c/node{node}")).remove(0);
            let end = |it: Value| (it["commands"].as_u64().unwrap(), it["digest"].to_string());
            ends = self.running.keys().map(verify).map(end).collect();
            ends.dedup();
            ends.len() == 1
        });
        ends[0].0
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        let logs = (1..=9).filter(|node| self.site.path(&format!("log{node}")).exists());
        logs.filter(|_| std::thread::panicking())
            .for_each(|node| println!("node {node}:\n{}", self.log(node)));
    }
}

/// Enters a bid that nothing will meet, and waits for it to be accepted.
#[track_caller]
fn bid(member: &mut Session, quantity: u64) {
    while !member.is_logged_on() {
        member.next_event(PATIENCE).unwrap().unwrap();
    }
    let ticket = member.enter(&Order::limit(1, Side::BUY, quantity, 99_000).persistent());
    loop {
        match member.next_event(PATIENCE).unwrap().unwrap() {
            Event::Reply { reply: Reply::Ack(_), answers: Some(it), .. } if it.id == ticket.id => {
                return;
            }
            Event::NotCarriedOut(_) => return bid(member, quantity),
            _ => {}
        }
    }
}
