//! The venue under test: the real binary, in a process of its own.

use std::io::{BufRead, BufReader};
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, ensure};
use clap::Args;
use recinto_client::Listener;
use serde::Deserialize;
use tempfile::TempDir;

const GROUP: Ipv4Addr = Ipv4Addr::new(239, 255, 70, 1);

#[derive(Args)]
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

/// Each access has a firm of its own.
pub(super) fn firm(access: u32) -> String {
    format!("{access:08}")
}

pub(super) struct Server {
    pub(super) address: SocketAddr,
    pub(super) threads: String,
    _process: Process,
    _folder: TempDir,
    /// Holds the ports that the feed's snapshots go to.
    _snapshots: Listener,
}

struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        // It can only fail if the process has ended already.
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[derive(Deserialize)]
struct Serving {
    order_entry: SocketAddr,
    threads: String,
}

impl Server {
    /// Starts a new sandbox on free ports, with accesses from 1 up, and a listener on its feed.
    pub(super) fn start(options: &Setup, accesses: u32) -> Result<(Self, Listener)> {
        let binary = match &options.recinto {
            Some(path) => path.clone(),
            None => std::env::current_exe()?.with_file_name("recinto"),
        };
        let folder = tempfile::tempdir()?;
        let init =
            Command::new(&binary).arg("init").arg(folder.path()).stdout(Stdio::null()).status();
        let built = || format!("cannot run {}; build the whole workspace", binary.display());
        ensure!(init.with_context(built)?.success(), "`recinto init` failed");

        let feed = if options.unicast { Ipv4Addr::LOCALHOST } else { GROUP };
        let listen = || Listener::open(&[SocketAddrV4::new(feed, 0); 3], Ipv4Addr::LOCALHOST);
        let (listener, snapshots) = (listen()?, listen()?);
        let ports = [listener.ports()?, snapshots.ports()?].concat();
        let Setup { durability, threads, .. } = options;
        let settings = format!(
            "rulebook = 'sandbox'\norder_entry.listen = '127.0.0.1:0'\norder_entry.heartbeat_s = 3600\n\
             journal.durability = '{durability}'\nthreads.mode = '{threads}'\n\
             feed = {{ address = '{feed}', by_order_port = {}, by_level_port = {}, trades_port = {}, \
             by_order_snapshot_port = {}, by_level_snapshot_port = {}, trades_snapshot_port = {} }}",
            ports[0], ports[1], ports[2], ports[3], ports[4], ports[5]
        );
        std::fs::write(folder.path().join("venue.toml"), settings)?;
        let rows = (1..=accesses).map(|access| format!("{access},{}\n", firm(access)));
        let members = format!("access,firm\n{}", rows.collect::<String>());
        std::fs::write(folder.path().join("members.csv"), members)?;

        let mut serve = Command::new(&binary);
        // At noon, so that the sandbox's day cannot end during a run.
        serve
            .args(["serve", "--json", "--start-at", "2026-03-10 12:00"])
            .arg(folder.path())
            .stdout(Stdio::piped());
        let mut process = Process(serve.spawn()?);
        let mut line = String::new();
        BufReader::new(process.0.stdout.as_mut().context("no pipe")?).read_line(&mut line)?;
        let Serving { order_entry, threads } =
            serde_json::from_str(&line).context("the venue did not start")?;
        let (address, _process, _folder, _snapshots) = (order_entry, process, folder, snapshots);
        Ok((Self { address, threads, _process, _folder, _snapshots }, listener))
    }
}
