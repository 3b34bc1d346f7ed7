//! A venue's folder, and the binary to run on it.

use std::hash::{BuildHasher, RandomState};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4, TcpStream};
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::sync::LazyLock;
use std::time::Duration;

use recinto_client::{Listener, Login, Session};
use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use tempfile::TempDir;

pub(crate) const RECINTO: &str = env!("CARGO_BIN_EXE_recinto");
pub(crate) const PATIENCE: Duration = Duration::from_secs(60);
/// A clock well away from the midnight at which the sandbox's day ends.
pub(crate) const NOON: &str = "--start-at 2026-03-10T12:00";

static SEED: LazyLock<RandomState> = LazyLock::new(RandomState::new);

pub(crate) fn lines(stdout: &[u8]) -> Vec<Value> {
    stdout.lines().map(|line| serde_json::from_str(&line.unwrap()).unwrap()).collect()
}

#[track_caller]
pub(crate) fn shell(script: &str) {
    let output = Command::new("sh").args(["-ec", script]).output().unwrap();
    assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
}

/// Whether this is a new namespace of that kind. If it is not, the test has just passed in one.
pub(crate) fn is_inside(namespace: &str, test: &str) -> bool {
    const INSIDE: &str = "RECINTO_TEST_NAMESPACE";
    let is_inside = std::env::var_os(INSIDE).is_some();
    if !is_inside {
        let mut again = Command::new("unshare");
        again.args([namespace, "--map-root-user"]).arg(std::env::current_exe().unwrap());
        let output =
            again.args(["--ignored", "--nocapture", test]).env(INSIDE, "1").output().unwrap();
        let [said, complained] =
            [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        println!("{said}{complained}");
        assert!(said.contains("ok. 1 passed"));
    }
    is_inside
}

#[track_caller]
pub(crate) fn wait_until(mut condition: impl FnMut() -> bool) {
    let deadline = std::time::Instant::now() + PATIENCE;
    while !condition() {
        assert!(std::time::Instant::now() < deadline, "gave up waiting");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// A scratch folder with a new venue in `venue/`, whose feed goes to 127.0.0.1.
pub(crate) struct Site {
    dir: TempDir,
    pub(crate) listener: Listener,
}

impl Site {
    pub(crate) fn new(rulebook: &str, settings: &str) -> Self {
        let any_port = SocketAddrV4::new(Ipv4Addr::LOCALHOST, 0);
        let listener = Listener::open(&[any_port; 3], Ipv4Addr::LOCALHOST).unwrap();
        let ports = listener.ports().unwrap();
        let site = Self { dir: tempfile::tempdir().unwrap(), listener };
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
        let printed = String::from_utf8_lossy(&output.stdout);
        assert_eq!((output.status.code(), &*printed), (Some(status), ""), "{words}");
        String::from_utf8(output.stderr).unwrap()
    }

    pub(crate) fn serve(&self, flags: &str) -> Server {
        Server::start(
            self.command(&format!("serve venue --json {flags}")).env("RECINTO_LOG", "error"),
        )
    }

    /// The same, with its log in `log` and after `prepare` has had its way with the command.
    pub(crate) fn serve_logged(&self, flags: &str, prepare: impl FnOnce(&mut Command)) -> Server {
        let mut serve = self.command(&format!("serve venue --json {flags}"));
        prepare(serve.stderr(std::fs::File::create(self.path("log")).unwrap()));
        Server::start(&mut serve)
    }

    /// Moves a venue that `init` wrote to a loopback address of this test's own, and its feed to
    /// the site's listener.
    pub(crate) fn rehouse(&self, dir: &str, edit: impl FnOnce(String) -> String) {
        let [a, b, c, ..] = SEED.hash_one(self.dir.path()).to_le_bytes();
        let (path, ports) = (self.path(dir).join("venue.toml"), self.listener.ports().unwrap());
        let text = std::fs::read_to_string(&path).unwrap();
        let mut settings: toml::Table = text
            .replace("127.0.0.1:", &format!("127.{}.{b}.{}:", a | 1, c % 250 + 2))
            .parse()
            .unwrap();
        let feed = format!(
            "address = '127.0.0.1'\nby_order_port = {}\nby_level_port = {}\ntrades_port = {}\nsnapshot_interval_ms = 0",
            ports[0], ports[1], ports[2]
        );
        settings.insert("feed".into(), toml::Value::Table(feed.parse().unwrap()));
        settings.insert(
            "console".into(),
            toml::Value::Table("listen = '127.0.0.1:0'".parse().unwrap()),
        );
        settings["journal"].as_table_mut().unwrap().insert("segment_mib".into(), 1.into());
        std::fs::write(path, edit(settings.to_string())).unwrap();
    }

    pub(crate) fn log(&self) -> String {
        std::fs::read_to_string(self.path("log")).unwrap()
    }
}

/// A running `recinto serve`. Dropping it sends SIGKILL.
pub(crate) struct Server {
    pub(crate) child: Child,
    pub(crate) address: SocketAddr,
    pub(crate) console: SocketAddr,
}

impl Server {
    pub(crate) fn start(serve: &mut Command) -> Self {
        let (mut child, mut line) = (serve.stdout(Stdio::piped()).spawn().unwrap(), String::new());
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let [address, console] = ["order_entry", "console"]
            .map(|key| lines(line.as_bytes())[0][key].as_str().unwrap().parse().unwrap());
        Self { child, address, console }
    }

    /// The status and body of a page.
    pub(crate) fn get(&self, path: &str) -> (u16, String) {
        let (mut stream, mut page) = (TcpStream::connect(self.console).unwrap(), String::new());
        write!(stream, "GET {path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")
            .unwrap();
        stream.read_to_string(&mut page).unwrap();
        (page[9..12].parse().unwrap(), page.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    /// The value of the series that starts so, if there is one.
    pub(crate) fn metric(&self, series: &str) -> Option<f64> {
        let (_, page) = self.get("/metrics");
        let line = page.lines().find(|line| line.starts_with(&format!("recinto_{series}")))?;
        line.rsplit(' ').next()?.parse().ok()
    }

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
