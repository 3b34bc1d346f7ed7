//! A venue's folder, and the binary to run on it.

use std::io::{BufRead, BufReader};
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4};
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use recinto_client::{Listener, Login, Session};
use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use tempfile::TempDir;

pub(crate) const RECINTO: &str = env!("CARGO_BIN_EXE_recinto");
pub(crate) const PATIENCE: Duration = Duration::from_secs(60);
/// A clock well away from the midnight at which the sandbox's day ends.
pub(crate) const NOON: &str = "--start-at 2026-03-10T12:00";

pub(crate) fn lines(stdout: &[u8]) -> Vec<Value> {
    stdout.lines().map(|line| serde_json::from_str(&line.unwrap()).unwrap()).collect()
}

/// A scratch folder with a new venue in `venue/`, whose feed goes to 127.0.0.1.
pub(crate) struct Site {
    dir: TempDir,
    _listener: Listener,
}

impl Site {
    pub(crate) fn new(rulebook: &str, settings: &str) -> Self {
        let any_port = SocketAddrV4::new(Ipv4Addr::LOCALHOST, 0);
        let listener = Listener::open(&[any_port; 3], Ipv4Addr::LOCALHOST).unwrap();
        let ports = listener.ports().unwrap();
        let site = Self { dir: tempfile::tempdir().unwrap(), _listener: listener };
        site.json(&format!("init venue --rulebook {rulebook}"));
        site.write(
            "venue/venue.toml",
            &format!(
                "rulebook = '{rulebook}'\norder_entry.listen = '127.0.0.1:0'\njournal.segment_mib = 1\n\
                 feed = {{ address = '127.0.0.1', by_order_port = {}, by_level_port = {}, trades_port = {}, snapshot_interval_ms = 0 }}\n\
                 {settings}",
                ports[0], ports[1], ports[2]
            ),
        );
        site
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.dir.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    pub(crate) fn command(&self, words: &str) -> Command {
        let mut command = Command::new(RECINTO);
        command.args(words.split_whitespace()).current_dir(self.dir.path());
        command
    }

    pub(crate) fn run(&self, words: &str) -> Output {
        self.command(words).output().unwrap()
    }

    /// The objects that a successful command prints.
    #[track_caller]
    pub(crate) fn json(&self, words: &str) -> Vec<Value> {
        let output = self.run(&format!("--json {words}"));
        assert!(output.status.success(), "{words}: {}", String::from_utf8_lossy(&output.stderr));
        lines(&output.stdout)
    }

    /// The complaint of a command that fails with this status, having printed nothing else.
    #[track_caller]
    pub(crate) fn failure(&self, words: &str, status: i32) -> String {
        let output = self.run(words);
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(status), &[][..]), "{words}");
        String::from_utf8(output.stderr).unwrap()
    }

    pub(crate) fn serve(&self, flags: &str) -> Server {
        let mut serve = self.command(&format!("serve venue --json {flags}"));
        let mut child = serve.env("RECINTO_LOG", "error").stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let address = lines(line.as_bytes())[0]["order_entry"].as_str().unwrap().parse().unwrap();
        Server { child, address }
    }
}

/// A running `recinto serve`. Dropping it sends SIGKILL.
pub(crate) struct Server {
    child: Child,
    pub(crate) address: SocketAddr,
}

impl Server {
    pub(crate) fn member(&self, access: u32) -> Session {
        Session::connect(self.address, &Login::new(access, &format!("{access:08}"))).unwrap()
    }

    pub(crate) fn terminate(mut self) {
        kill_process(Pid::from_child(&self.child), Signal::TERM).unwrap();
        assert!(self.child.wait().unwrap().success());
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).unwrap();
    }
}
