//! Standard output, in the form that was asked for.

use std::fmt::Display;
use std::io::{self, BufWriter, Stdout, Write};

use serde_json::Value;

pub(crate) struct Output {
    json: bool,
    stdout: BufWriter<Stdout>,
}

impl Output {
    pub(crate) fn new(json: bool) -> Self {
        Self { json, stdout: BufWriter::new(io::stdout()) }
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
        if self.json { writeln!(self.stdout, "{}", json()) } else { self.text(text) }
    }

    /// Prints a line that only people get.
    pub(crate) fn text(&mut self, text: impl Display) -> io::Result<()> {
        if self.json { Ok(()) } else { writeln!(self.stdout, "{text}") }
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.stdout.flush()
    }
}
