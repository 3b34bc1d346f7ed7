use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use clap::builder::PossibleValuesParser;
use recinto_engine::Rulebook;
use recinto_gateway::VenueFolder;
use serde_json::json;

use crate::show::Output;

/// Write a new venue that is ready to run
#[derive(Args)]
#[command(after_help = "Example: recinto init venue --rulebook sandbox")]
pub(crate) struct Init {
    /// The folder to write it in
    dir: PathBuf,
    /// The rules that it trades by
    #[arg(long, default_value = "sandbox")]
    #[arg(value_parser = PossibleValuesParser::new(Rulebook::built_in_names()))]
    rulebook: String,
}

impl Init {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        let Self { dir, rulebook } = self;
        VenueFolder::create(&dir, &rulebook)?;
        let dir = dir.display().to_string();
        Ok(output.line(
            format_args!("Wrote a {rulebook} venue. Run it with `recinto serve {dir}`."),
            || json!({ "event": "initialised", "dir": dir, "rulebook": rulebook }),
        )?)
    }
}
