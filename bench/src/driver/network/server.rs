//! The venue under test: the real binary, in a process of its own.

use std::error::Error;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4, TcpStream};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::str::FromStr;

use anyhow::{Context, Result, ensure};
use clap::Args;
use recinto_client::Listener;
use rustix::process::{Pid, Signal, kill_process};
use serde::Deserialize;
use tempfile::TempDir;

const GROUP: Ipv4Addr = Ipv4Addr::new(239, 255, 70, 1);

#[derive(Clone, Args)]
pub(super) struct Setup {
    /// The journal's durability
    #[arg(long, default_value = "process", value_parser = ["process", "disk"])]
    pub(super) durability: String,
    /// The venue's threading mode
    #[arg(long, default_value = "auto", value_parser = ["auto", "shared", "dedicated"])]
    threads: String,
    /// Send the feed to 127.0.0.1, where there is no multicast
    #[arg(long)]
    unicast: bool,
    /// The `recinto` binary; by default, the one beside this program
    #[arg(long, value_name = "PATH")]
    recinto: Option<PathBuf>,
}

impl Setup {
    pub(super) fn with_durability(&self, durability: &str) -> Self {
        Self { durability: durability.to_owned(), ..self.clone() }
    }
}

/// Each access has a firm of its own.
pub(super) fn firm(access: u32) -> String {
    format!("{access:08}")
}

/// A sandbox's folder, on free ports, with accesses from 1 up.
pub(super) struct Site {
    binary: PathBuf,
    folder: TempDir,
    settings: String,
    pub(super) rulebook: &'static str,
    /// How many times faster than the real one its clock runs.
    pub(super) speed: u32,
    pub(super) feed: Ipv4Addr,
    /// Holds the ports that the feed's snapshots go to.
    snapshots: Listener,
}

impl Site {
    pub(super) fn new(options: &Setup, accesses: u32) -> Result<Self> {
        let binary = match &options.recinto {
            Some(path) => path.clone(),
            None => std::env::current_exe()?.with_file_name("recinto"),
        };
        let folder = tempfile::tempdir()?;
        let init =
            Command::new(&binary).arg("init").arg(folder.path()).stdout(Stdio::null()).status();
        let built = || format!("cannot run {}; build the whole workspace", binary.display());
        ensure!(init.with_context(built)?.success(), "`recinto init` failed");
        let rows = (1..=accesses).map(|access| format!("{access},{}\n", firm(access)));
        let members = format!("access,firm\n{}", rows.collect::<String>());
        std::fs::write(folder.path().join("members.csv"), members)?;

        let Setup { durability, threads, .. } = options;
        let settings = format!(
            "order_entry.listen = '127.0.0.1:0'\norder_entry.heartbeat_s = 3600\n\
             journal.durability = '{durability}'\nthreads.mode = '{threads}'"
        );
        let feed = if options.unicast { Ipv4Addr::LOCALHOST } else { GROUP };
        let snapshots = listen(feed)?;
        Ok(Self { binary, folder, settings, rulebook: "sandbox", speed: 1, feed, snapshots })
    }

    pub(super) fn path(&self) -> &Path {
        self.folder.path()
    }

    /// `recinto` with these words, and then the folder.
    pub(super) fn command(&self, words: &str) -> Command {
        let mut command = Command::new(&self.binary);
        command.args(words.split(' ')).arg(self.path()).env("RECINTO_LOG", "error");
        command
    }

    /// Starts the venue on its `nth` day with these settings added, and a listener on its feed.
    pub(super) fn serve(&self, nth: u32, more: &str) -> Result<(Server, Listener)> {
        let (Self { settings, rulebook, speed, feed, .. }, listener) = (self, listen(self.feed)?);
        let ports = [listener.ports()?, self.snapshots.ports()?].concat();
        let names = ["by_order", "by_level", "trades"];
        let names =
            ["", "_snapshot"].iter().flat_map(|kind| names.map(|name| format!("{name}{kind}")));
        let ports = names.zip(ports).map(|(name, port)| format!("feed.{name}_port = {port}\n"));
        let ports: String = ports.collect();
        let text =
            format!("rulebook = '{rulebook}'\n{settings}\nfeed.address = '{feed}'\n{ports}{more}");
        std::fs::write(self.path().join("venue.toml"), text)?;

        // At noon, so that the sandbox's day cannot end during a run.
        let mut serve = self.command(&format!(
            "serve --json --speed {speed} --start-at 2026-03-{:02}T12:00",
            nth + 1
        ));
        let mut process = Process(serve.stdout(Stdio::piped()).spawn()?);
        let mut line = String::new();
        BufReader::new(process.0.stdout.as_mut().context("no pipe")?).read_line(&mut line)?;
        let Serving { order_entry: address, console, threads } =
            serde_json::from_str(&line).context("the venue did not start")?;
        Ok((Server { address, threads, console, process }, listener))
    }
}

pub(super) fn listen(feed: Ipv4Addr) -> Result<Listener> {
    Ok(Listener::open(&[SocketAddrV4::new(feed, 0); 3], Ipv4Addr::LOCALHOST)?)
}

#[derive(Deserialize)]
struct Serving {
    order_entry: SocketAddr,
    console: SocketAddr,
    threads: String,
}

/// A running venue. Dropping it kills it.
pub(super) struct Server {
    pub(super) address: SocketAddr,
    pub(super) threads: String,
    console: SocketAddr,
    process: Process,
}

impl Server {
    pub(super) fn signal(&self, signal: Signal) -> Result<()> {
        Ok(kill_process(Pid::from_child(&self.process.0), signal)?)
    }

    /// Where the system describes its process.
    pub(super) fn proc(&self) -> PathBuf {
        format!("/proc/{}", self.process.0.id()).into()
    }

    pub(super) fn metric<T: FromStr<Err: Error + Send + Sync + 'static>>(
        &self,
        name: &str,
    ) -> Result<T> {
        let (mut stream, mut page) = (TcpStream::connect(self.console)?, String::new());
        stream.write_all(b"GET /metrics HTTP/1.0\r\n\r\n")?;
        stream.read_to_string(&mut page)?;
        let value = page.lines().find_map(|line| line.strip_prefix(&format!("recinto_{name} ")));
        Ok(value.with_context(|| format!("there is no metric {name}"))?.parse()?)
    }
}

struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        // It can only fail if the process has ended already.
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}
