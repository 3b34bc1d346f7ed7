use std::path::Path;

use anyhow::{Result, ensure};
use clap::Args;
use recinto_gateway::AuctionWatch;

use crate::history::{Selection, Walk, When};
use crate::show::{AuctionTable, Output};

/// Show why each of an instrument's auctions had its price, or none
#[derive(Args)]
#[command(after_help = "Examples:
  recinto replay venue auction ARNO --from 09:00 --to 09:10
  recinto replay venue auction ARNO --at 08:58")]
pub(super) struct Auction {
    /// The instrument
    symbol: String,
    /// Only auctions from this local time, or sequence number
    #[arg(long, value_name = "WHEN")]
    from: Option<When>,
    /// Only auctions up to this local time, or sequence number
    #[arg(long, value_name = "WHEN")]
    to: Option<When>,
    /// Show instead what the call in progress at this moment would have done
    #[arg(long, value_name = "WHEN", conflicts_with_all = ["from", "to"])]
    at: Option<When>,
    /// Show only so many prices on each side of the auction's
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
}

impl Auction {
    pub(super) fn run(self, dir: &Path, output: &mut Output) -> Result<()> {
        let [from, to, at] = When::resolve([&self.from, &self.to, &self.at], None, dir, output)?;
        let table = AuctionTable { symbol: &self.symbol, depth: self.depth.unwrap_or(usize::MAX) };
        if at.is_some() {
            let walk = Walk::to(dir, at, output)?;
            let market = walk.market(&self.symbol)?;
            let (symbol, phase) = (&self.symbol, market.status().phase);
            ensure!(
                phase.is_call(),
                "{symbol} is not in a call at {}, but {phase}; without --at, its auctions are listed",
                walk.dialect.time(walk.time())
            );
            return Ok(table.print_indicative(market, &walk, output)?);
        }

        let mut walk = Walk::between(dir, from, to)?;
        let mut watch = AuctionWatch::new(dir, &walk.replay, &self.symbol)?;
        let mut selection =
            Selection::new(from, None, Some(self.symbol.clone()), walk.replay.engine());
        let mut is_empty = true;
        walk.finish(output, |applied, dialect, output| {
            selection.follow(applied);
            for auction in watch.follow(applied) {
                if selection.has_begun(applied.sequence, auction.time) {
                    is_empty = false;
                    table.print_due(&auction, applied.sequence, dialect, output)?;
                }
            }
            Ok(())
        })?;
        selection.check()?;
        if is_empty {
            output.text(format_args!("No auction of {} fell due.", self.symbol))?;
        }
        Ok(())
    }
}
