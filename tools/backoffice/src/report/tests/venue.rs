//! A scratch venue, and its reports.

use std::fs;

use recinto_gateway::{Dialect, VenueFolder};
use serde_json::Value;
use tempfile::TempDir;

use super::script::Player;
use crate::report::run::Run;
use crate::report::{Filter, Format, Kind, Report};

/// A `bit-gem` venue with every kind of order, whose calls end on the dot: continuous trading is
/// 09:00 to 17:30, or 30,600 seconds. Accesses 1 to 3 are firms A to C, and 11 is A's too. ARNO and
/// DORA have a previous close of 10 and a tick of 0.01.
pub(super) struct Venue {
    dir: TempDir,
    pub(super) filter: Filter,
}

pub(super) struct Rows {
    rows: Vec<Value>,
    pub(super) warnings: Vec<String>,
}

const SETTINGS: &str = "rulebook = 'bit-gem'
[rules]
timetable.random_end_s = 0
orders.validities = ['day', 'ioc', 'fok', 'gtc', 'gtd', 'gtt', 'auction', 'close']
orders.iceberg_min_value = 0
";

impl Venue {
    pub(super) fn new() -> Self {
        Self { dir: tempfile::tempdir().unwrap(), filter: Filter::default() }
            .file("venue.toml", SETTINGS)
            .file(
                "instruments.csv",
                "symbol,index,reference_price,tick\nARNO,1,10,0.01\nDORA,2,10,0.01",
            )
            .file("members.csv", "access,firm\n1,A\n2,B\n3,C\n11,A")
    }

    /// Under another rulebook, with previous closes of 100 and accesses 1 to 4 for firms A to D. Each
    /// has a deposit of 10,000 and 10,000 of ARNO. A and B pay 22% VAT, C is foreign and pays none,
    /// and D is a public administration that pays 10%.
    pub(super) fn of(rulebook: &str) -> Self {
        let accounts = "account,deposit,vat,holder,foreign\n\
            A,10000,22,,\nB,10000,22,,\nC,10000,0,,yes\nD,10000,10,public_administration,";
        let holdings = ["A", "B", "C", "D"].map(|account| format!("{account},ARNO,10000\n"));
        Self::new()
            .file("venue.toml", &format!("rulebook = '{rulebook}'"))
            .file(
                "instruments.csv",
                "symbol,index,reference_price,tick\nARNO,1,100,0.01\nDORA,2,100,0.01",
            )
            .file("members.csv", "access,firm\n1,A\n2,B\n3,C\n4,D")
            .file("accounts.csv", accounts)
            .file("holdings.csv", &format!("account,symbol,quantity\n{}", holdings.concat()))
    }

    pub(super) fn only(mut self, symbol: &str) -> Self {
        self.filter.symbols.push(symbol.to_owned());
        self
    }

    pub(super) fn firm(mut self, firm: &str) -> Self {
        self.filter.firms.push(firm.parse().unwrap());
        self
    }

    /// Why a report is refused before it starts.
    pub(super) fn complaint(&self, kind: Kind) -> String {
        let report = Report { venue: self.dir.path(), kind, filter: Filter::default() };
        report.compiler().err().expect("it is refused").to_string()
    }

    pub(super) fn file(self, name: &str, text: &str) -> Self {
        fs::write(self.dir.path().join(name), text).unwrap();
        self
    }

    /// With these lines under `[rules]`.
    pub(super) fn rules(self, lines: &str) -> Self {
        self.file("venue.toml", &format!("{SETTINGS}{lines}"))
    }

    pub(super) fn days(mut self, from: &str, to: &str) -> Self {
        (self.filter.from, self.filter.to) = (Dialect::read_date(from), Dialect::read_date(to));
        self
    }

    pub(super) fn player(&self) -> Player {
        Player::new(VenueFolder::open(self.dir.path()).unwrap())
    }

    /// Plays a [script](Player::play). If it has a line `snapshot`, the report starts there.
    pub(super) fn report(&self, kind: Kind, script: &str) -> Rows {
        let (before, after) = script.split_once("snapshot").unwrap_or(("", script));
        let mut player = self.player();
        player.play(before, &mut |_| ());

        let report = Report { venue: self.dir.path(), kind, filter: self.filter.clone() };
        let (compiler, mut out) = (report.compiler().unwrap(), Vec::new());
        let filter = report.applicable_filter();
        let sheet = Format::Json.open(&mut out, "", compiler.columns()).unwrap();
        let mut run = Run::begin(compiler, sheet, &filter, &player.engine);
        player.play(after, &mut |step| run.follow(step).unwrap());
        let written = run.finish(&player.engine).unwrap();

        let rows = serde_json::Deserializer::from_slice(&out).into_iter().map(Result::unwrap);
        let rows: Vec<Value> = rows.collect();
        assert_eq!(rows.len() as u64, written.rows);
        Rows { rows, warnings: written.warnings }
    }
}

impl Rows {
    /// Only those with a value in this column.
    pub(super) fn having(mut self, column: &str) -> Self {
        self.rows.retain(|row| !row[column].is_null());
        self
    }

    pub(super) fn columns(&self) -> Vec<&str> {
        self.rows[0].as_object().unwrap().keys().map(String::as_str).collect()
    }

    /// These columns of each row, between spaces, with `-` for an empty cell.
    pub(super) fn pick(&self, columns: &str) -> Vec<String> {
        let cell = |row: &Value, column| match row.get(column).expect("there is such a column") {
            Value::Null => "-".to_owned(),
            Value::String(text) => text.clone(),
            other => other.to_string(),
        };
        let line =
            |row| Vec::from_iter(columns.split(' ').map(|column| cell(row, column))).join(" ");
        self.rows.iter().map(line).collect()
    }
}
