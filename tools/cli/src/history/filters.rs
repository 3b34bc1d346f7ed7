//! The options that narrow a listing of a journal, or keep it going.

use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use recinto_engine::FirmId;
use recinto_gateway::{Applied, Dialect};

use super::{Selection, Walk, When};
use crate::interrupt::Interrupt;
use crate::show::Output;

/// How long a new command can wait to be noticed.
const GLANCE: Duration = Duration::from_millis(20);

#[derive(Args)]
pub(crate) struct Filters {
    /// Begin at this local time, or sequence number. A time of day is on the journal's last date
    #[arg(long, value_name = "WHEN")]
    from: Option<When>,
    /// End with this local time, or sequence number
    #[arg(long, value_name = "WHEN")]
    to: Option<When>,
    /// Show only what concerns this firm
    #[arg(long, value_parser = FirmId::padded)]
    firm: Option<FirmId>,
    /// Show only what concerns this instrument
    #[arg(long)]
    symbol: Option<String>,
    /// Show what is journalled from now on, or from --from, until Ctrl-C
    #[arg(long, conflicts_with = "to")]
    pub(crate) follow: bool,
    /// Stop following after so long
    #[arg(long, value_name = "N", requires = "follow")]
    seconds: Option<u32>,
}

impl Filters {
    pub(crate) fn is_any_given(&self) -> bool {
        let Self { from, to, firm, symbol, follow, seconds: _ } = self;
        from.is_some() || to.is_some() || firm.is_some() || symbol.is_some() || *follow
    }

    /// Shows `visit` every command that may hold something of interest.
    pub(crate) fn walk(
        self,
        dir: &Path,
        output: &mut Output,
        mut visit: impl FnMut(&Selection, &Applied, &Dialect, &mut Output) -> Result<()>,
    ) -> Result<(Selection, Walk)> {
        let interrupt = self.follow.then(|| Interrupt::install(self.seconds)).transpose()?;
        let [from, to] = When::resolve([&self.from, &self.to], None, dir, output)?;
        let mut walk = match from {
            None if self.follow => Walk::to_end(dir, output)?,
            _ => Walk::between(dir, from, to)?,
        };
        let mut selection = Selection::new(from, self.firm, self.symbol, walk.replay.engine());
        if self.follow {
            walk.replay.follow();
        }
        while !interrupt.as_ref().is_some_and(Interrupt::has_fired) {
            let has_advanced = walk.step(output, |applied, dialect, output| {
                selection.follow(applied);
                visit(&selection, applied, dialect, output)
            })?;
            if has_advanced {
                continue;
            }
            selection.check()?;
            if !self.follow {
                break;
            }
            output.flush()?;
            std::thread::sleep(GLANCE);
        }
        Ok((selection, walk))
    }
}
