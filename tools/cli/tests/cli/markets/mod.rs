//! Several days of each energy market, on a real venue that is killed between one act and the next.
//! Every figure was worked out from the rules, apart from the engine.

mod cimd;
mod mcic;
mod mtee;
mod tge;

use crate::harness::{Server, Site};

struct Run {
    server: Option<Server>,
    site: Site,
}

impl Run {
    fn new(rulebook: &str, tables: &[(&str, &str)]) -> Self {
        let site = Site::new(rulebook, "journal.durability = 'process'");
        tables.iter().for_each(|(name, text)| site.write(&format!("venue/{name}.csv"), text));
        Self { server: None, site }
    }

    /// Kills the venue, and starts it again at a time in March 2026.
    fn restart(&mut self, day: u8, time: &str) {
        self.server = None;
        self.server = Some(self.site.serve(&format!("--start-at 2026-03-{day:02}T{time}")));
    }

    /// Types the lines that start with `>` into `recinto trade`, and expects the others.
    #[track_caller]
    fn member(&self, access: u32, dialogue: &str) {
        let (typed, expected): (Vec<_>, Vec<_>) =
            dialogue.lines().map(str::trim).partition(|line| line.starts_with('>'));
        let input: String = typed.iter().map(|line| format!("{}\n", &line[1..])).collect();
        let address = self.server.as_ref().unwrap().address;
        let heard = crate::trade::text(&self.site, address, &format!("--access {access}"), &input);
        let words = |line: &String| line.split_whitespace().collect::<Vec<_>>().join(" ");
        assert_eq!(heard.iter().map(words).collect::<Vec<_>>(), expected);
    }

    /// Some fields of each object that a command prints, joined by spaces.
    #[track_caller]
    fn fields(&self, command: &str, names: &str) -> Vec<String> {
        let cell = |value: &serde_json::Value| value.to_string().replace('"', "");
        let has_all = |line: &&serde_json::Value| names.split(' ').all(|it| line.get(it).is_some());
        let lines = self.site.json(command);
        let row = |line: &serde_json::Value| {
            names.split(' ').map(|name| cell(&line[name])).collect::<Vec<_>>().join(" ")
        };
        lines.iter().filter(has_all).map(row).collect()
    }

    fn holdings(&self, accounts: &str) -> Vec<String> {
        let of = |name| self.fields(&format!("ctl venue accounts {name}"), "symbol held");
        accounts.split(' ').flat_map(of).collect()
    }

    /// Stops the venue, and has its journal re-executed.
    fn verify(mut self) {
        self.server.take().unwrap().terminate();
        self.site.json("journal verify venue");
    }
}
