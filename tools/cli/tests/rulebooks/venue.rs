//! A scratch venue, and the binary to play scripts on it.

use std::collections::BTreeMap;
use std::process::{Command, Output};

use serde_json::Value;

use crate::{events, script};

/// The instrument that rows and events are about, unless they name another.
pub(crate) const SYMBOL: &str = "ARNO";

/// The kinds of event that every test compares. A `halt` is a phase that the timetable did not bring.
const ALWAYS_SHOWN: &str =
    "trade busted rejected cancelled triggered halt status review warning funds holding";

/// A `bit-gem` venue with accesses 1 to 9, each of a firm of its own, and one share with a previous
/// close of 10 and a tick of 0.01. Its collar is thus 5 to 15, its static threshold 9 to 11, and its
/// dynamic threshold 9.5 to 10.5.
pub(crate) struct Venue {
    rules: String,
    own_rules: String,
    instruments: String,
    members: String,
    /// The words that each account was given, the latest last.
    accounts: BTreeMap<String, String>,
    shown: Vec<&'static str>,
    timed: bool,
    seed: u64,
}

impl Venue {
    pub(crate) fn new() -> Self {
        Self {
            rules: "rulebook = 'bit-gem'\n[rules]\n".into(),
            instruments: format!(
                "symbol,index,reference_price,tick,lot,group,daily_trades\n{SYMBOL},1,10,0.01,1,01,\n"
            ),
            own_rules: String::new(),
            members: (1..=9).map(|access| format!("{access},{access:08}\n")).collect(),
            accounts: BTreeMap::new(),
            shown: ALWAYS_SHOWN.split(' ').collect(),
            timed: false,
            seed: 1,
        }
    }

    /// The same accesses under another rulebook, with a previous close of 100. Each has an account
    /// with a deposit of a million, no VAT, and a million certificates.
    pub(crate) fn of(rulebook: &str) -> Self {
        let rich = |access| (format!("{access}"), format!("deposit=1000000 {SYMBOL}=1000000"));
        Self {
            rules: format!("rulebook = '{rulebook}'\n[rules]\n"),
            instruments: format!(
                "symbol,index,reference_price,tick,trading_range\n{SYMBOL},1,100,0.01,\n"
            ),
            accounts: (1..=9).map(rich).collect(),
            ..Self::new()
        }
    }

    /// Sets columns of `accounts.csv`, and holdings by their symbols: `deposit=50 vat=22 ARNO=10`.
    /// An underscore stands for a space in `refund` and `avoid`.
    pub(crate) fn account(mut self, name: impl ToString, words: &str) -> Self {
        *self.accounts.entry(name.to_string()).or_insert("deposit=0".into()) +=
            &format!(" {words}");
        self
    }

    /// Adds a row of access, firm, account, profile and role to `members.csv`.
    pub(crate) fn member(mut self, row: &str) -> Self {
        self.members += &format!("{row}\n");
        self
    }

    /// With every type of order and every validity switched on.
    pub(crate) fn extended() -> Self {
        Self::new()
            .rule("orders.types = ['limit', 'market', 'market_to_limit', 'stop', 'stop_limit', 'iceberg']")
            .rule("orders.validities = ['day', 'ioc', 'fok', 'gtc', 'gtd', 'gtt', 'auction', 'close']")
            .rule("orders.min_quantity = true")
    }

    /// Writes `own.toml`.
    pub(crate) fn own_rules(self, text: &str) -> Self {
        Self { own_rules: text.to_owned(), ..self }
    }

    /// Adds a line under `[rules]`.
    pub(crate) fn rule(mut self, setting: &str) -> Self {
        self.rules += &format!("{setting}\n");
        self
    }

    /// Adds a row to `instruments.csv`.
    pub(crate) fn listing(mut self, row: &str) -> Self {
        self.instruments += &format!("{row}\n");
        self
    }

    /// Compares these kinds of event too.
    pub(crate) fn showing(mut self, kinds: &'static str) -> Self {
        self.shown.extend(kinds.split(' '));
        self
    }

    /// Puts the day and the minute before each event.
    pub(crate) fn timed(self) -> Self {
        Self { timed: true, ..self }
    }

    pub(crate) fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    fn balances(&self) -> [String; 2] {
        const COLUMNS: [&str; 8] =
            ["deposit", "vat", "exempt", "holder", "foreign", "active", "refund", "avoid"];
        let mut accounts = format!("account,{}\n", COLUMNS.join(","));
        let mut holdings = "account,symbol,quantity\n".to_owned();
        for (name, words) in &self.accounts {
            let mut cells: BTreeMap<_, _> =
                words.split(' ').filter_map(|it| it.split_once('=')).collect();
            let row =
                COLUMNS.map(|column| cells.remove(column).unwrap_or_default().replace('_', " "));
            accounts += &format!("{name},{}\n", row.join(","));
            holdings.extend(cells.iter().map(|(symbol, held)| format!("{name},{symbol},{held}\n")));
        }
        [accounts, holdings]
    }

    fn simulate(&self, script: &String) -> Output {
        let ([accounts, holdings], dir) = (self.balances(), tempfile::tempdir().unwrap());
        for (name, text) in [
            ("venue.toml", &self.rules),
            ("own.toml", &self.own_rules),
            ("instruments.csv", &self.instruments),
            ("members.csv", &format!("access,firm,account,profile,role\n{}", self.members)),
            ("accounts.csv", &accounts),
            ("holdings.csv", &holdings),
            ("script.csv", script),
        ] {
            std::fs::write(dir.path().join(name), text).unwrap();
        }
        Command::new(env!("CARGO_BIN_EXE_recinto"))
            .args(["--json", "simulate", ".", "script.csv", "--seed", &self.seed.to_string()])
            .current_dir(dir.path())
            .output()
            .unwrap()
    }

    /// Checks that the venue's files are refused whole, in these words.
    #[track_caller]
    pub(crate) fn check_unfit(&self, words: &str) {
        let Output { status, stdout, stderr } = self.simulate(&script::parse("buy a 1 @1").csv);
        let complaint = String::from_utf8(stderr).unwrap();
        assert!(
            status.code() == Some(1) && stdout.is_empty() && complaint.contains(words),
            "{complaint}"
        );
    }

    /// Every event from the first row's time on.
    #[track_caller]
    pub(crate) fn play(&self, rows: &str) -> Vec<Value> {
        let script = script::parse(rows);
        let output = self.simulate(&script.csv);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        serde_json::Deserializer::from_slice(&output.stdout)
            .into_iter::<Value>()
            .map(Result::unwrap)
            .skip_while(|event| events::local_time(event) < script.start)
            .collect()
    }

    #[track_caller]
    pub(crate) fn check(&self, rows: &str, expected: &[impl AsRef<str>]) {
        let events: Vec<_> = (self.play(rows).iter())
            .filter(|event| self.shown.contains(&events::kind(event)))
            .map(|event| events::describe(event, self.timed))
            .collect();
        assert_eq!(events, expected.iter().map(AsRef::as_ref).collect::<Vec<_>>(), "\n{rows}");
    }

    /// Checks a script, and then its mirror image: sides swapped and prices reflected around 10.
    #[track_caller]
    pub(crate) fn check_both_sides(&self, rows: &str, expected: &[&str]) {
        self.check(rows, expected);
        self.check(&mirror(rows), &expected.iter().copied().map(mirror).collect::<Vec<_>>());
    }
}

fn mirror(text: &str) -> String {
    let pieces = text.split_inclusive([' ', ';', '\n']).map(|piece| {
        let (word, gap) = piece.split_at(piece.trim_end_matches([' ', ';', '\n']).len());
        let image = match (word, word.split_once('@'), word.split_once('/')) {
            ("buy", ..) => "sell".into(),
            ("sell", ..) => "buy".into(),
            (_, Some((column, price)), _) => {
                let reflected = format!("{:.4}", 20.0 - price.parse::<f64>().unwrap());
                format!("{column}@{}", events::shortest(&reflected))
            }
            (_, _, Some((buy, sell))) => format!("{sell}/{buy}"),
            _ => word.into(),
        };
        image + gap
    });
    pieces.collect()
}
