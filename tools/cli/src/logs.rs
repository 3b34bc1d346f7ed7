//! The log on standard error, which nothing can flood.

use std::collections::HashMap;
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use tracing::callsite::Identifier;
use tracing::level_filters::LevelFilter;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::util::SubscriberInitExt;
use tracing_subscriber::{EnvFilter, fmt};

/// Each warning or error is logged so many times in a period, and counted after that.
const MOST: u64 = 10;
const PERIOD: Duration = Duration::from_secs(60);

/// `RECINTO_LOG` overrides the level.
pub(crate) fn start(level: LevelFilter) {
    // OpenRaft reports each failed call as an error. A node says for itself what matters of that.
    let wanted = std::env::var("RECINTO_LOG").unwrap_or_default();
    let (filter, directives) = (EnvFilter::builder(), format!("{level},openraft=off,{wanted}"));
    let lines = fmt::layer()
        .with_writer(io::stderr)
        .with_ansi(io::stderr().is_terminal())
        .with_target(false)
        .log_internal_errors(false);
    tracing_subscriber::registry()
        .with(lines)
        .with(Damper::default())
        .with(filter.parse_lossy(directives))
        .init();
}

#[derive(Default)]
struct Damper(Mutex<HashMap<Identifier, Repeats>>);

/// One message's record in its present period.
struct Repeats {
    since: Instant,
    count: u64,
}

impl Repeats {
    /// Whether to log it this time, and anything that should be said first.
    fn admit(&mut self, now: Instant) -> (bool, Option<String>) {
        let mut unsaid = 0;
        if now >= self.since + PERIOD {
            unsaid =
                std::mem::replace(self, Self { since: now, count: 0 }).count.saturating_sub(MOST);
        }
        self.count += 1;
        let remark = match self.count {
            MOST => Some(
                "(after the next line, any more like it within a minute are only counted)"
                    .to_owned(),
            ),
            _ => (unsaid > 0).then(|| format!("({unsaid} lines like the next were left out)")),
        };
        (self.count <= MOST, remark)
    }
}

impl<S: Subscriber> Layer<S> for Damper {
    fn event_enabled(&self, event: &Event<'_>, _: Context<'_, S>) -> bool {
        if *event.metadata().level() > Level::WARN {
            return true;
        }
        let (mut seen, now) =
            (self.0.lock().unwrap_or_else(PoisonError::into_inner), Instant::now());
        let repeats =
            seen.entry(event.metadata().callsite()).or_insert(Repeats { since: now, count: 0 });
        let (is_admitted, remark) = repeats.admit(now);
        // An event cannot be raised from within another, and there is nowhere to report a failure.
        remark.into_iter().for_each(|remark| drop(writeln!(io::stderr(), "{remark}")));
        is_admitted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ten_in_a_minute_are_logged_and_the_rest_are_counted() {
        let start = Instant::now();
        let mut repeats = Repeats { since: start, count: 0 };
        assert_eq!((0..1_000).filter(|_| repeats.admit(start + PERIOD / 2).0).count(), 10);
        let remark = "(990 lines like the next were left out)".to_owned();
        assert_eq!(repeats.admit(start + PERIOD), (true, Some(remark)));
        assert_eq!(repeats.admit(start + PERIOD), (true, None));
    }
}
