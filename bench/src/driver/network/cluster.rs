//! Three nodes on this machine: how soon they trade again, and what they cost beside a single venue.

use std::net::{SocketAddr, TcpListener};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::{Parser, value_parser};
use recinto_client::{Event, Listener, Login, Order, Reply, Session, Side};
use recinto_gateway::Layout;
use rustix::process::Signal;

use super::flood::{Flood, Habit};
use super::latency::print_quantiles;
use super::member::{INSTRUMENT, MIDDLE, Member};
use super::open_loop::{PATIENCE, Schedule};
use super::server::{Server, Setup, Site, firm};
use super::throughput::venue_rate;
use crate::measure::{Pairs, median};

/// What the member of the failover waits for a node that says nothing.
const MEMBERS_FAILOVER: Duration = Duration::from_millis(200);

#[derive(Parser)]
#[command(mut_arg("durability", |arg| arg.help("The single venue's: beside `process`, nodes hold commands in memory")))]
pub(crate) struct Cluster {
    /// Requests a second, for the round trip
    #[arg(long, default_value_t = 1_000, value_parser = value_parser!(u32).range(1..=1_000_000))]
    rate: u32,
    /// The length of each run
    #[arg(long, default_value_t = 2, value_parser = value_parser!(u32).range(1..=60))]
    seconds: u32,
    /// How many times to run each
    #[arg(long, default_value_t = 5, value_parser = value_parser!(u32).range(1..=100))]
    runs: u32,
    #[command(flatten)]
    venue: Setup,
}

/// The leader comes last.
type Nodes = Vec<(Server, Listener, Site)>;

impl Cluster {
    pub(crate) fn run(self) -> Result<()> {
        let Self { rate, seconds, runs, venue: Setup { durability, .. } } = &self;
        println!(
            "three nodes that hold {}, beside one in {durability} mode; medians of {runs} runs",
            self.hold()
        );
        for (fate, signal) in [("killed", Signal::KILL), ("frozen", Signal::STOP)] {
            let gaps = (0..*runs).map(|_| self.failover(signal)).collect::<Result<Vec<_>>>()?;
            let gaps = || gaps.iter().map(|gap| gap.as_secs_f64() * 1e3);
            let (typical, worst) = (median(gaps()), gaps().fold(0.0, f64::max));
            println!("leader {fate}: trading resumes in {typical:.0} ms, at worst {worst:.0}");
        }

        let trips = self.compare(|address, listener| {
            Schedule { rate: *rate, seconds: *seconds }
                .drive(&mut Member::connect(address, listener)?)
        })?;
        println!("round trip at {rate} requests/s");
        print_quantiles(&trips, ["cluster", "single"]);
        let rates = self.compare(|address, _listener| {
            venue_rate(
                &mut Flood::log_on(address, 1, Habit::Market)?,
                Duration::from_secs((*seconds).into()),
            )
        })?;
        let [cluster, single, ratio] = rates.medians(|&rate| rate);
        println!("cluster {cluster:.0} requests/s, single {single:.0}, ratio {ratio:.2}");
        Ok(())
    }

    fn hold(&self) -> &str {
        if self.venue.durability == "process" { "memory" } else { "synced" }
    }

    /// Each run has a new venue, and nothing else is running.
    fn compare<T>(&self, drive: impl Fn(SocketAddr, Listener) -> Result<T>) -> Result<Pairs<T>> {
        Pairs::interleave(self.runs, |contender| {
            let mut nodes = if contender == 0 {
                self.start()?
            } else {
                let site = Site::new(&self.venue, 1)?;
                site.serve(0, "").map(|(server, listener)| vec![(server, listener, site)])?
            };
            let (leader, listener, _site) = nodes.pop().context("there is no leader")?;
            let outcome = drive(leader.address, listener);
            drop(leader);
            outcome
        })
    }

    fn start(&self) -> Result<Nodes> {
        let free = || Ok(TcpListener::bind("127.0.0.1:0")?.local_addr()?);
        let links = (0..3).map(|_| free()).collect::<Result<Vec<_>>>()?;
        let founders =
            Vec::from_iter(links.iter().zip(1..).map(|(link, node)| format!("{node} = '{link}'")));
        let (keyring, mut layout) = (tempfile::tempdir()?, Layout::default());
        layout.nodes = Some(1);
        layout.create(keyring.path(), "sandbox")?;

        let mut nodes = Nodes::new();
        for (link, node) in links.iter().zip(1..) {
            let site = Site::new(&self.venue.with_durability("quorum"), 1)?;
            std::fs::copy(
                keyring.path().join("node1/cluster.key"),
                site.path().join("cluster.key"),
            )?;
            let (hold, founders) = (self.hold(), founders.join(", "));
            let (server, listener) = site.serve(0, &format!(
                "threads.cores = []\n[cluster]\nnode = {node}\nlisten = '{link}'\nhold = '{hold}'\nfounders = {{ {founders} }}"
            ))?;
            nodes.push((server, listener, site));
        }
        // Long enough for each node to have made its spare segment.
        std::thread::sleep(Duration::from_secs(1));
        let (leads, began) =
            (|server: &Server| server.metric("leader").is_ok_and(|it: u8| it == 1), Instant::now());
        loop {
            if let Some(leader) = nodes.iter().position(|(server, ..)| leads(server)) {
                nodes.swap(leader, 2);
                return Ok(nodes);
            }
            ensure!(began.elapsed() < PATIENCE, "the cluster has elected nobody");
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    /// From the signal until another node acknowledges a new order, of a member that enters one
    /// after another.
    fn failover(&self, signal: Signal) -> Result<Duration> {
        let nodes = self.start()?;
        let addresses = Vec::from_iter(nodes.iter().map(|(server, ..)| server.address));
        let mut login = Login::new(1, &firm(1));
        login.failover = MEMBERS_FAILOVER;
        let mut member = Session::connect(&addresses[..], &login)?;
        let (began, mut death, mut latest) = (Instant::now(), None, None);
        while began.elapsed() < PATIENCE {
            if member.is_logged_on() && member.unanswered().len() == 0 {
                let order = Order::limit(INSTRUMENT, Side::BUY, 1, MIDDLE);
                latest = Some((member.enter(&order).id, member.address()));
            }
            if death.is_none() && began.elapsed() > Duration::from_millis(500) {
                death = Some((Instant::now(), member.address()));
                nodes[2].0.signal(signal)?;
            }
            if let Some(Event::Reply { reply: Reply::Ack(_), answers: Some(request), .. }) =
                member.next_event(MEMBERS_FAILOVER)?
                && let (Some((died, dead)), Some((id, node))) = (death, latest)
                && (request.id == id && node != dead)
            {
                return Ok(died.elapsed());
            }
        }
        anyhow::bail!("no other node took over")
    }
}
