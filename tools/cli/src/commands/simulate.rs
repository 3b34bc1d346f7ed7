use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use recinto_gateway::{Dialect, VenueFolder};

use crate::script::{self, Player};
use crate::show::Output;

/// Play a script through a venue's engine, with no network and no journal
#[derive(Args)]
#[command(after_help = "Example: recinto simulate venue orders.csv --json")]
pub(crate) struct Simulate {
    /// The venue's folder, which is left untouched
    dir: PathBuf,
    /// A CSV file with columns such as time,action,access,symbol,id,side,quantity,price
    script: PathBuf,
    /// Fixes the random moments, which otherwise differ from run to run
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl Simulate {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        let folder = VenueFolder::open(&self.dir)?;
        let rows = script::read(&self.script, &Dialect::of(Some(&folder.rulebook)))?;
        let Some(first) = rows.first() else { return Ok(()) };
        let mut player = Player::new(
            &folder,
            first.time,
            self.seed.unwrap_or_else(|| fastrand::u64(..)),
            output,
        )?;
        rows.iter().try_for_each(|row| player.play(row))
    }
}
