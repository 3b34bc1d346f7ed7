//! Standard output, in the form that was asked for.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};

use serde_json::Value;

use super::progress::Progress;

pub(crate) struct Output {
    json: bool,
    stdout: BufWriter<Stdout>,
    is_terminal: bool,
    progress: Progress,
}

impl Output {
    pub(crate) fn new(json: bool) -> Self {
        let (stdout, is_terminal) = (BufWriter::new(io::stdout()), io::stdout().is_terminal());
        Self { json, stdout, is_terminal, progress: Progress::new() }
    }

    pub(crate) fn is_json(&self) -> bool {
        self.json
    }

    /// Prints one line, for people or as JSON.
    pub(crate) fn line(
        &mut self,
        text: impl Display,
        json: impl FnOnce() -> Value,
    ) -> io::Result<()> {
        if self.json { self.write(json()) } else { self.write(text) }
    }

    /// Prints a line that only people get.
    pub(crate) fn text(&mut self, text: impl Display) -> io::Result<()> {
        if self.json { Ok(()) } else { self.write(text) }
    }

    /// Notes how many bytes of some work are done, and of how many. If it goes on for long and
    /// standard error is a terminal, a bar shows there until the next [flush](Self::flush).
    pub(crate) fn progress(&mut self, (done, total): (u64, u64)) -> io::Result<()> {
        if self.progress.is_due() {
            self.stdout.flush()?;
            self.progress.show(done, total);
        }
        self.progress.update(done, total);
        Ok(())
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.progress.hide();
        self.stdout.flush()
    }

    fn write(&mut self, line: impl Display) -> io::Result<()> {
        if self.is_terminal {
            self.progress.hide();
        }
        writeln!(self.stdout, "{line}")
    }
}
