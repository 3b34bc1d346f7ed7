//! The most requests that a venue answers, beside a pipelined echo that multicasts as many bytes.

use std::net::{Ipv4Addr, UdpSocket};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::{Parser, value_parser};
use recinto_client::Listener;
use recinto_client::codec::Packet;

use super::echo::{self, MESSAGE_BYTES};
use super::flood::{Flood, Habit};
use super::open_loop::{PATIENCE, Responder};
use super::server::{Setup, Site, listen};
use crate::measure::{Core, Pairs, on_core};

/// The most requests that await their answers, on either side.
const WINDOW: usize = 8_192;
/// How long a listener waits to be sure that no more is coming.
const QUIET: Duration = Duration::from_millis(100);

#[derive(Parser)]
pub(crate) struct Throughput {
    /// The length of each run
    #[arg(long, default_value_t = 2, value_parser = value_parser!(u64).range(1..=60))]
    seconds: u64,
    /// How many times to run each
    #[arg(long, default_value_t = 5, value_parser = value_parser!(u32).range(1..=100))]
    runs: u32,
    #[command(flatten)]
    venue: Setup,
}

impl Throughput {
    pub(crate) fn run(self) -> Result<()> {
        let (mut threads, mut feed_bytes) = (String::new(), 0);
        let length = Duration::from_secs(self.seconds);
        // A new venue each time, or its follower would still be at work during the echo's run.
        let pairs = Pairs::interleave(self.runs, |contender| {
            let site = Site::new(&self.venue, 1)?;
            if contender == 1 {
                return echo_rate(site.feed, feed_bytes, length);
            }
            let (server, mut listener) = site.serve(0, "")?;
            let mut flood = Flood::log_on(server.address, 1, Habit::Market)?;
            (threads, feed_bytes) = (server.threads.clone(), weigh(&mut flood, &mut listener)?);
            on_core(Core::First, || venue_rate(&mut flood, length))
        })?;
        let ([venue, echo, ratio], Self { seconds, runs, .. }) = (pairs.medians(|&it| it), &self);
        println!(
            "{} journal, {threads} threads, {feed_bytes} bytes of feed a request, median of {runs} \
             runs of {seconds} s\nvenue {venue:.0} requests/s, echo {echo:.0}, ratio {ratio:.2}",
            self.venue.durability
        );
        Ok(())
    }
}

/// How many bytes of feed a request causes.
fn weigh(flood: &mut Flood, listener: &mut Listener) -> Result<usize> {
    let mut hear = || -> Result<usize> {
        let heard = (0..10_000)
            .map_while(|_| listener.receive(QUIET).map(|it| it.map(<[u8]>::len)).transpose());
        Ok(heard.sum::<Result<_, _>>()?)
    };
    hear()?;
    flood.push()?;
    flood.finish()?;
    let bytes = hear()? / flood.answered().max(1);
    ensure!(bytes > 0, "no feed packet arrived; try --unicast");
    Ok(bytes)
}

pub(super) fn venue_rate(flood: &mut Flood, length: Duration) -> Result<f64> {
    let (began, before) = (Instant::now(), flood.answered());
    while began.elapsed() < length {
        let answered = flood.answered();
        if flood.begun() < answered + WINDOW {
            flood.push()?;
        }
        flood.drain()?;
        if flood.answered() == answered {
            std::thread::yield_now();
        }
    }
    flood.finish()?;
    Ok((flood.answered() - before) as f64 / began.elapsed().as_secs_f64())
}

/// Its datagrams are full, and go to a socket that is not read, as the venue's do.
fn echo_rate(group: Ipv4Addr, feed_bytes: usize, length: Duration) -> Result<f64> {
    let (listener, socket) = (listen(group)?, UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))?);
    socket.connect((group, listener.ports()?[0]))?;
    let mut owed = 0;
    let multicast = |read: &[u8]| {
        owed += read.len() * feed_bytes / MESSAGE_BYTES;
        let packets = owed / Packet::MAX_BYTES;
        owed %= Packet::MAX_BYTES;
        (0..packets).try_for_each(|_| socket.send(&[0; Packet::MAX_BYTES]).map(drop))
    };
    let drive = |client: &mut echo::Client| {
        let (began, mut sent, mut answered) = (Instant::now(), 0, 0);
        while began.elapsed() < length || answered < sent {
            ensure!(began.elapsed() < length + PATIENCE, "the echo has stopped answering");
            if began.elapsed() < length {
                (sent..answered + WINDOW).for_each(|_| client.request());
                sent = answered + WINDOW;
            }
            answered += client.poll()? as usize;
        }
        Ok(answered as f64 / began.elapsed().as_secs_f64())
    };
    echo::run(drive, multicast)
}
