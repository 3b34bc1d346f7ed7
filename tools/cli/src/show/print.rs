//! Printing a [`Line`] with its time.

use std::fmt::Display;
use std::io;

use recinto_engine::Timestamp;
use recinto_gateway::Dialect;

use super::{Line, Output};

pub(crate) trait Print: Sized {
    /// Prints it with its time as programs want it, and as people do.
    fn print_at(self, time: &str, clock: impl Display, output: &mut Output) -> io::Result<()>;

    fn print(self, dialect: &Dialect, time: Timestamp, output: &mut Output) -> io::Result<()> {
        self.print_at(&dialect.time(time), dialect.local(time).strftime("%F %T%.6f"), output)
    }
}

impl Print for Line {
    fn print_at(self, time: &str, clock: impl Display, output: &mut Output) -> io::Result<()> {
        match output.is_json() {
            true => output.line("", || self.into_object(time)),
            false => output.text(format!("{clock}  {}", self.aligned()).trim_end()),
        }
    }
}
