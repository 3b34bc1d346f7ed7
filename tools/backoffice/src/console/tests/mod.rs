//! The console over HTTP, on a real venue. What takes a browser is in `web/tests`.

mod commands;
mod guards;
mod permissions;
mod registrations;
mod restart;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::{Duration, Instant};

use recinto_engine::AccessId;
use recinto_gateway::{Dialect, Rehearsal, Venue, VenueFolder};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{Console, Principal, Registry};

const PATIENCE: Duration = Duration::from_secs(60);

struct Site {
    running: Option<(Console, Venue)>,
    folder: TempDir,
}

impl Site {
    /// A new venue at ten on a Tuesday, with these settings, and these rows in members.csv.
    fn new(rulebook: &str, settings: &str, members: Option<&str>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        VenueFolder::create(folder.path(), rulebook).unwrap();
        let settings = format!(
            "rulebook = '{rulebook}'\norder_entry.listen = '127.0.0.1:0'\nfeed.address = '127.0.0.1'\n\
             journal.segment_mib = 1\nthreads.cores = []\n{settings}"
        );
        std::fs::write(folder.path().join("venue.toml"), settings).unwrap();
        if let Some(rows) = members {
            std::fs::write(folder.path().join("members.csv"), rows).unwrap();
        }
        let mut site = Self { running: None, folder };
        site.restart();
        site
    }

    fn restart(&mut self) {
        self.running = None;
        let folder = VenueFolder::open(self.folder.path()).unwrap();
        let start_at = Dialect::of(Some(&folder.rulebook)).read_time("2026-03-10 10:00");
        let venue = Venue::rehearse(&folder, Rehearsal { start_at, speed: 1.0 }).unwrap();
        self.running = Some((Console::start(&folder, &venue).unwrap(), venue));
    }

    fn venue(&self) -> &Venue {
        &self.running.as_ref().unwrap().1
    }

    fn registry(&self) -> Registry {
        Registry::open(self.folder.path()).unwrap()
    }

    fn stranger(&self) -> Visitor {
        Visitor { address: self.running.as_ref().unwrap().0.address(), headers: Vec::new() }
    }

    fn log_in(&self, principal: Principal) -> Visitor {
        let password = self.registry().issue(&principal).unwrap();
        self.stranger().log_in(&principal.to_string(), &password).unwrap()
    }

    fn member(&self, access: u32) -> Visitor {
        self.log_in(Principal::member(AccessId(access)))
    }

    fn operator(&self) -> Visitor {
        self.log_in(Principal::operator("supervisor").unwrap())
    }
}

#[derive(Debug, Clone)]
struct Visitor {
    address: SocketAddr,
    headers: Vec<(&'static str, String)>,
}

#[derive(Debug)]
struct Response {
    status: u16,
    head: String,
    /// Of a stream, its first event.
    body: String,
    rest: BufReader<TcpStream>,
}

impl Response {
    fn json(&self) -> Value {
        serde_json::from_str(self.body.trim_start_matches("data: ")).unwrap()
    }

    fn header(&self, name: &str) -> Option<&str> {
        self.head.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
    }
}

impl Visitor {
    fn with(&self, name: &'static str, value: &str) -> Self {
        let others = self.headers.iter().filter(|(other, _)| *other != name).cloned();
        Self { headers: others.chain([(name, value.to_owned())]).collect(), ..*self }
    }

    fn log_in(&self, name: &str, password: &str) -> Result<Self, u16> {
        let response = self.post("/api/login", &json!({ "name": name, "password": password }));
        let cookie =
            response.header("set-cookie").ok_or(response.status)?.split(';').next().unwrap();
        Ok(self
            .with("cookie", cookie)
            .with("x-recinto-token", response.json()["token"].as_str().unwrap()))
    }

    fn send(&self, method: &str, path: &str, body: &str) -> Response {
        let usual =
            [("host", self.address.to_string()), ("content-type", "application/json".into())];
        let usual =
            usual.into_iter().filter(|(name, _)| self.headers.iter().all(|it| it.0 != *name));
        let headers =
            usual.chain(self.headers.clone()).map(|(name, value)| format!("{name}: {value}\r\n"));
        let (headers, bytes) = (String::from_iter(headers), body.len());
        let mut stream = TcpStream::connect(self.address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        let request =
            format!("{method} {path} HTTP/1.0\r\n{headers}content-length: {bytes}\r\n\r\n{body}");
        stream.write_all(request.as_bytes()).unwrap();

        let (mut rest, mut head, mut body) = (BufReader::new(stream), String::new(), String::new());
        while !head.ends_with("\r\n\r\n") {
            assert!(rest.read_line(&mut head).unwrap() > 0, "{head}");
        }
        let is_brief = head.contains("text/event-stream") || head.contains("application/json");
        if is_brief { rest.read_line(&mut body) } else { rest.read_to_string(&mut body) }.unwrap();
        Response { status: head[9..12].parse().unwrap(), head, body, rest }
    }

    fn get(&self, path: &str) -> Response {
        self.send("GET", path, "")
    }

    fn post(&self, path: &str, form: &Value) -> Response {
        self.send("POST", path, &form.to_string())
    }

    /// Posts a form as confirmed, which must succeed.
    #[track_caller]
    fn confirm(&self, path: &str, mut form: Value) -> Value {
        form["confirmed"] = "yes".into();
        let response = self.post(path, &form);
        assert_eq!(response.status, 200, "{form}: {}", response.body);
        response.json()
    }

    /// Enters a limit order, and returns its id.
    #[track_caller]
    fn enter(&self, side: &str, quantity: &str, symbol: &str, price: &str) -> String {
        let done = self.confirm("/api/member/orders", order(side, quantity, symbol, price));
        done["done"].as_str().unwrap().split(' ').nth(1).unwrap().to_owned()
    }

    /// A screen, once the day so far has been read.
    fn screen(&self, path: &str) -> Value {
        let began = Instant::now();
        loop {
            let screen = self.get(path).json();
            if screen["clock"]["loading"] == false {
                return screen;
            }
            assert!(began.elapsed() < PATIENCE, "{screen}");
            std::thread::sleep(Duration::from_millis(300));
        }
    }
}

fn order(side: &str, quantity: &str, symbol: &str, price: &str) -> Value {
    json!({ "side": side, "quantity": quantity, "symbol": symbol, "price": price, "type": "limit", "validity": "day" })
}
