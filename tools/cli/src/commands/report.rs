use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Error, Result};
use clap::Args;
use clap::error::ErrorKind;
use recinto_backoffice::report::{self, Filter, Format, Kind};
use recinto_engine::{Date, FirmId};
use recinto_gateway::Dialect;
use serde_json::json;

use crate::show::Output;

/// Write a report from a venue's journal, live or not
#[derive(Args)]
#[command(
    after_help = "Example: recinto report trades venue --day 2026-03-09 --output trades.xlsx"
)]
pub(crate) struct Report {
    /// What it is about
    kind: Kind,
    /// The venue's folder, or the one that holds its partitions or nodes
    dir: PathBuf,
    /// Only this trading day, such as 2026-03-10
    #[arg(long, value_name = "DATE", value_parser = date, conflicts_with_all = ["from", "to"])]
    day: Option<Date>,
    /// The first trading day
    #[arg(long, value_name = "DATE", value_parser = date)]
    from: Option<Date>,
    /// The last trading day
    #[arg(long, value_name = "DATE", value_parser = date)]
    to: Option<Date>,
    /// Only this firm; it can be given more than once
    #[arg(long, value_parser = FirmId::padded)]
    firm: Vec<FirmId>,
    /// Only this instrument; it can be given more than once
    #[arg(long)]
    symbol: Vec<String>,
    /// Write this file, whole or not at all: .csv, .jsonl, .xlsx or .txt
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format, if not a table or the one that the file's extension stands for
    #[arg(long)]
    format: Option<Format>,
}

fn date(text: &str) -> Result<Date, &'static str> {
    Dialect::read_date(text).ok_or("write a date such as 2026-03-10")
}

impl Report {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        let (filter, format) = self.choices(output.is_json()).unwrap_or_else(|problem| {
            clap::Error::raw(ErrorKind::ArgumentConflict, format!("{problem}\n")).exit()
        });
        let report = report::Report::new(&self.dir, self.kind, filter);
        let written = {
            let bar = Bar(Mutex::new(Some(output)));
            let progress = |done, total| bar.show(done, total);
            match &self.output {
                Some(path) => report.save(path, format, progress),
                None => report.write(&bar, format, progress),
            }
        };
        output.flush()?;
        let written = written.map_err(|error| match error {
            // Left bare, a closed pipe is known for what it is.
            report::Error::Output(cause) => Error::from(cause),
            other => other.into(),
        })?;
        written.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
        let Some(path) = self.output else { return Ok(()) };
        let (file, rows) = (path.display().to_string(), written.rows);
        Ok(output.line(
            format_args!("Wrote {rows} row{} to {file}.", if rows == 1 { "" } else { "s" }),
            || json!({ "event": "written", "file": file, "rows": rows, "warnings": written.warnings }),
        )?)
    }

    /// What the flags come to, or what is wrong with them together.
    fn choices(&self, json: bool) -> Result<(Filter, Format), &'static str> {
        let mut filter = Filter::default();
        (filter.from, filter.to) = (self.day.or(self.from), self.day.or(self.to));
        (filter.firms, filter.symbols) = (self.firm.clone(), self.symbol.clone());
        if filter.to.is_some() && filter.to < filter.from {
            return Err("--to is before --from");
        }
        if !self.kind.has_firms() && !filter.firms.is_empty() {
            return Err("this report is the whole market's; leave out --firm");
        }
        if !self.kind.has_instruments() && !filter.symbols.is_empty() {
            return Err("cash belongs to no one instrument; leave out --symbol");
        }
        let format = match (self.format, &self.output) {
            (Some(Format::Xlsx), None) if io::stdout().is_terminal() => {
                return Err("a workbook cannot be shown here; give --output FILE.xlsx");
            }
            (Some(format), None) if json && format != Format::Json => {
                return Err("--json and --format ask for different things; give one");
            }
            (Some(format), _) => format,
            (None, Some(path)) => Format::of_file(path)
                .ok_or("end the file's name in .csv, .jsonl, .xlsx or .txt, or give --format")?,
            (None, None) if json => Format::Json,
            (None, None) => Format::Table,
        };
        Ok((filter, format))
    }
}

/// Standard output, with a progress bar until the first row needs the terminal.
struct Bar<'a>(Mutex<Option<&'a mut Output>>);

impl<'a> Bar<'a> {
    fn output(&self) -> MutexGuard<'_, Option<&'a mut Output>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn show(&self, done: u64, total: u64) {
        // It can fail only to flush lines, and none has been printed through it.
        self.output().as_mut().map(|output| output.progress((done, total)));
    }
}

impl Write for &Bar<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output().take_if(|_| io::stdout().is_terminal()).map(Output::flush).transpose()?;
        io::stdout().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
