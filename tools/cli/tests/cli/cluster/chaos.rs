//! Three nodes on hosts of their own, which are killed, frozen and cut off while members trade. The
//! test's own namespace is the members' host, and the router between the others.

use std::fs;
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use recinto_client::{FeedHandler, Listener, Subscriber};
use recinto_gateway::{Layout, control};
use rustix::process::{Pid, Signal, kill_process};

use super::witness::{Witness, cross_examine};
use crate::harness::{PATIENCE, is_inside, shell, wait_until};
use crate::hosts::{Host, Owned};
use crate::truth::{has_the_book, owed};

const ROUTER: Ipv4Addr = Ipv4Addr::new(10, 80, 0, 1);

#[derive(Debug, Clone, Copy, PartialEq)]
enum Fault {
    Kill,
    Freeze,
    /// From the other nodes. Members still reach it.
    Cut,
    Mute,
    Deafen,
    /// From members too.
    Unplug,
    /// From one other node only.
    Estrange,
    /// All three are killed.
    Massacre,
}

use Fault::*;

struct Node {
    host: Host,
    dir: PathBuf,
    process: Option<Owned>,
}

struct World {
    nodes: Vec<Node>,
    /// The first three keep to one node each, so that a deposed leader always has someone to tempt it.
    witnesses: Vec<Witness>,
    consumer: Subscriber,
    random: fastrand::Rng,
    is_trading: bool,
}

fn ip(nth: usize) -> String {
    format!("10.80.{}.2", nth + 1)
}

fn gateway(nth: usize) -> SocketAddr {
    format!("{}:7001", ip(nth)).parse().unwrap()
}

impl Node {
    fn build_all(dir: &Path, count: usize, hold: &str) -> Vec<Self> {
        shell(&format!(
            "ip link set lo up; ip address add {ROUTER}/32 dev lo; echo 1 > /proc/sys/net/ipv4/ip_forward"
        ));
        let mut layout = Layout::default();
        layout.nodes = Some(count as u16);
        let dirs = layout.create(dir, "sandbox").unwrap().into_iter().enumerate();
        dirs.map(|(nth, dir)| Self::build((nth, count), dir, hold)).collect()
    }

    fn build((nth, count): (usize, usize), dir: PathBuf, hold: &str) -> Self {
        let (host, net, own) = (Host::new(), nth + 1, ip(nth));
        let there = host.enter();
        shell(&format!(
            "ip link add name to{net} type veth peer name out netns {}
             ip address add 10.80.{net}.1/24 dev to{net}; ip link set to{net} up
             {there} sh -ec 'ip address add {own}/24 dev out; ip link set out up; ip link set lo up
                             ip route add default via 10.80.{net}.1'",
            host.id()
        ));
        let founders =
            Vec::from_iter((0..count).map(|other| format!("{} = '{}:7003'", other + 1, ip(other))))
                .join(", ");
        let settings = format!(
            "rulebook = 'sandbox'\norder_entry = {{ listen = '{own}:7001', heartbeat_s = 2 }}\n\
             journal = {{ durability = 'quorum', segment_mib = 4, snapshot_commands = 3000 }}\n\
             threads.cores = []\nfeed.address = '{ROUTER}'\n\
             cluster = {{ node = {net}, listen = '{own}:7003', hold = '{hold}', founders = {{ {founders} }} }}"
        );
        fs::write(dir.join("venue.toml"), settings).unwrap();
        let rows = (1..=5).map(|access| format!("{access},{access},10.80.0.0/16\n"));
        fs::write(
            dir.join("members.csv"),
            format!("access,firm,allow\n{}", String::from_iter(rows)),
        )
        .unwrap();
        Self { process: Some(host.serve(&dir)), host, dir }
    }

    fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.process.as_ref().unwrap().0), signal).unwrap();
    }

    fn take_over(&self, nth: usize) -> bool {
        control(&self.dir, "test", &["hand-over".to_owned(), (nth + 1).to_string()]).is_ok()
    }
}

impl World {
    fn build(dir: &Path, hold: &str, seed: u64) -> Self {
        let nodes = Node::build_all(dir, 3, hold);
        let ports =
            [7101, 7102, 7103, 7201, 7202, 7203].map(|port| SocketAddrV4::new(ROUTER, port));
        let consumer =
            Subscriber::new(Listener::open(&ports, ROUTER).unwrap(), FeedHandler::default());
        // On a busy machine, a node may lose the lead again before its member has logged on.
        let mut witnesses = Vec::new();
        wait_until(|| {
            let nth = witnesses.len();
            let addresses = match nodes.get(nth) {
                Some(node) if !node.take_over(nth) => return false,
                Some(_) => vec![gateway(nth)],
                None => Vec::from_iter((0..3).map(gateway)),
            };
            witnesses.extend(Witness::log_on(nth as u32 + 1, &addresses));
            witnesses.len() == 5
        });
        let random = fastrand::Rng::with_seed(seed);
        Self { nodes, witnesses, consumer, random, is_trading: true }
    }

    #[track_caller]
    fn run_until(&mut self, what: &str, mut condition: impl FnMut(&Self) -> bool) {
        let began = Instant::now();
        while !condition(self) {
            assert!(began.elapsed() < PATIENCE, "gave up waiting for {what}");
            for witness in &mut self.witnesses {
                if self.is_trading {
                    witness.trade(&mut self.random);
                }
                witness.listen();
            }
            (0..50).for_each(|_| self.consumer.receive(Duration::ZERO, &mut Vec::new()).unwrap());
            std::thread::sleep(Duration::from_millis(3));
        }
    }

    fn run_for(&mut self, ms: std::ops::Range<u64>) {
        let end = Instant::now() + Duration::from_millis(self.random.u64(ms));
        self.run_until("time", |_| Instant::now() >= end);
    }

    /// Waits for a node other than `except` to answer a roaming member's new order, and tells which.
    #[track_caller]
    fn await_service(&mut self, except: Option<usize>) -> usize {
        let (began, mut leader) = (Instant::now(), None);
        self.run_until("a leader", |world| {
            let served = world.witnesses[3..].iter().filter_map(|it| it.served);
            let mut nodes = served.filter(|&(_, sent)| sent > began).map(|(node, _)| node);
            leader = nodes
                .find_map(|node| (0..3).find(|&nth| gateway(nth) == node && Some(nth) != except));
            leader.is_some()
        });
        leader.unwrap()
    }

    fn inflict(&mut self, fault: Fault, nth: usize) {
        let (own, other) = (ip(nth), ip((nth + 1) % 3));
        let (from, to) = (format!("ip saddr {own}"), format!("ip daddr {own}"));
        let rules = match fault {
            Kill => return self.nodes[nth].process = None,
            Massacre => return self.nodes.iter_mut().for_each(|node| node.process = None),
            Freeze => return self.nodes[nth].signal(Signal::STOP),
            Cut => vec![("forward", from), ("forward", to)],
            Mute => vec![("forward", from)],
            Deafen => vec![("forward", to)],
            Unplug => vec![("prerouting", from), ("postrouting", to)],
            Estrange => vec![("forward", format!("{from} ip daddr {other}"))],
        };
        let rules = rules.iter().map(|(hook, packets)| {
            format!("add chain ip cuts on_{hook} {{ type filter hook {hook} priority 0; }}; add rule ip cuts on_{hook} {packets} drop; ")
        });
        shell(&format!("nft 'add table ip cuts; {}'", String::from_iter(rules)));
    }

    fn heal(&mut self) {
        shell("nft flush ruleset");
        for node in &mut self.nodes {
            let process = node.process.get_or_insert_with(|| node.host.serve(&node.dir));
            assert!(process.0.try_wait().unwrap().is_none(), "{} has stopped", node.dir.display());
            node.signal(Signal::CONT);
        }
    }

    /// Each member hears all that is left, and cancels what it has.
    fn wind_up(&mut self) {
        self.is_trading = false;
        for nth in [0, 1, 2, 3, 4] {
            let began = Instant::now();
            while !self.witnesses[nth].is_square() {
                assert!(began.elapsed() < PATIENCE, "access {} has lost an order", nth + 1);
                if self.witnesses[nth].session.is_logged_on() {
                    self.witnesses[nth].session.cancel_all(1);
                } else if let Some(node) = self.nodes.get(nth) {
                    node.take_over(nth);
                }
                self.run_for(200..201);
            }
        }
    }
}

fn suffer(test: &str, hold: &str) {
    if !is_inside("--net", test) {
        return;
    }
    let number = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let (faults, dir) = (number("FAULTS", 9), tempfile::tempdir().unwrap());
    let mut world = World::build(dir.path(), hold, number("SEED", 1));
    let kinds = [Kill, Freeze, Cut, Mute, Deafen, Unplug, Estrange, Massacre];
    for (count, fault) in (0..faults).zip(kinds.into_iter().cycle()) {
        let leader = world.await_service(None);
        world.run_for(50..300);
        // The first round of each kind is the leader's, and lasts until it has been replaced.
        let is_free = count >= kinds.len() as u64;
        let target = if is_free && world.random.bool() { world.random.usize(..3) } else { leader };
        println!("{count}: {fault:?} node {}, while node {} leads", target + 1, leader + 1);
        world.inflict(fault, target);
        if is_free && world.random.u8(..3) == 0 || fault == Massacre {
            world.run_for(0..700);
        } else {
            world.await_service(Some(target).filter(|_| fault != Estrange));
            world.run_for(100..500);
        }
        world.heal();
    }
    world.await_service(None);
    world.wind_up();

    let [orders, trades, elections] = cross_examine(&world.witnesses);
    let ends = |world: &World| Vec::from_iter(world.nodes.iter().map(|node| owed(&node.dir)));
    world.run_until("one digest", |world| {
        ends(world).windows(2).all(|it| it[0].1.digest() == it[1].1.digest())
    });
    let (owed, replay) = ends(&world).remove(0);
    assert!(world.witnesses.iter().all(|it| it.heard == owed[&it.access]));
    world.run_until("the book", |world| has_the_book(&world.consumer, replay.engine()));
    println!("{faults} faults, {elections} changes of leader, {orders} orders, {trades} trades");
    assert!(elections >= faults.min(6) as usize && trades > 10 * faults as usize);
}

#[test]
#[ignore = "needs network namespaces and nftables"]
fn nothing_is_lost_or_doubled_where_commands_are_held_synced() {
    suffer("held_synced", "synced");
}

#[test]
#[ignore = "needs network namespaces and nftables"]
fn nothing_is_lost_or_doubled_where_commands_are_held_in_memory() {
    suffer("held_in_memory", "memory");
}

#[test]
#[ignore = "needs network namespaces and nftables"]
fn a_leader_that_keeps_only_a_minority_lets_it_help_to_elect_another() {
    if !is_inside("--net", "keeps_only_a_minority") {
        return;
    }
    let dir = tempfile::tempdir().unwrap();
    let mut nodes = Node::build_all(dir.path(), 5, "memory");
    wait_until(|| nodes[0].take_over(0));
    nodes.pop();
    shell(&format!(
        "nft 'add table ip cuts; add chain ip cuts between {{ type filter hook forward priority 0; }};
              add rule ip cuts between ip saddr {} ip daddr {{ {}, {} }} drop'",
        ip(0), ip(2), ip(3)
    ));
    wait_until(|| {
        control(&nodes[2].dir, "test", &["status".to_owned()]).unwrap()[0]["leader"].as_u64()
            > Some(1)
    });
}
