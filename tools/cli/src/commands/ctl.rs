use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, CommandFactory, Parser};
use recinto_gateway::Control;

use crate::show::{Line, Output, Print};

/// Give an operator's command to a running venue
#[derive(Args)]
#[command(after_help = commands())]
pub(crate) struct Ctl {
    /// The venue's folder
    dir: PathBuf,
    /// The command; `recinto ctl DIR help COMMAND` tells more of one
    #[arg(
        required = true,
        trailing_var_arg = true,
        allow_hyphen_values = true,
        value_name = "COMMAND"
    )]
    words: Vec<String>,
}

fn commands() -> String {
    Control::command()
        .help_template("Commands:\n{subcommands}{after-help}")
        .render_help()
        .to_string()
}

impl Ctl {
    pub(super) fn run(mut self, output: &mut Output) -> Result<()> {
        // The flag may follow the command's words, which would otherwise swallow it.
        if self.words.extract_if(.., |word| word == "--json").count() > 0 {
            *output = Output::new(true);
        }
        // Wrong usage is told here, with its own exit status, whether or not a venue is running.
        Control::parse_from(&self.words);
        let user = std::env::var("USER").unwrap_or_else(|_| "operator".to_owned());
        for object in recinto_gateway::control(&self.dir, &user, &self.words)? {
            let time = object["time"].as_str().unwrap_or_default().to_owned();
            Line::from_object(object).print_at(
                &time,
                time.replace('T', " ").get(..19).unwrap_or_default(),
                output,
            )?;
        }
        Ok(())
    }
}
