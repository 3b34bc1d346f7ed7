//! A bar on standard error, for work that keeps someone waiting.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// How long the terminal must have been still before a bar appears.
const PATIENCE: Duration = Duration::from_millis(500);
const TEMPLATE: &str = "{wide_bar} {percent:>3}% of {total_bytes}, {eta} to go";

pub(super) struct Progress {
    /// Since when nothing has been shown; none if standard error is not a terminal.
    still_since: Option<Instant>,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub(super) fn new() -> Self {
        Self { still_since: io::stderr().is_terminal().then(Instant::now), bar: None }
    }

    pub(super) fn is_due(&self) -> bool {
        self.bar.is_none() && self.still_since.is_some_and(|since| since.elapsed() >= PATIENCE)
    }

    pub(super) fn show(&mut self, done: u64, total: u64) {
        let style = ProgressStyle::with_template(TEMPLATE).expect("the template is well formed");
        let bar = ProgressBar::new(total).with_style(style).with_position(done);
        bar.reset_eta();
        self.bar = Some(bar.with_finish(ProgressFinish::AndClear));
    }

    pub(super) fn update(&self, done: u64, total: u64) {
        if let Some(bar) = &self.bar {
            bar.set_length(total);
            bar.set_position(done);
        }
    }

    /// Gives the terminal back, until it has been still again.
    pub(super) fn hide(&mut self) {
        self.bar = None;
        self.still_since = self.still_since.map(|_| Instant::now());
    }
}
