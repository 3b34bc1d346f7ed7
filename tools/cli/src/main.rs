//! The `recinto` binary: arguments in, output out. The work is done by the libraries.

mod capture;
mod commands;
mod demo;
mod history;
mod interrupt;
mod logs;
mod script;
mod show;
mod trade;
mod watch;

use std::env;
use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::process::ExitCode;

use clap::Parser;
use commands::Command;
use show::Output;

/// An exchange that speaks Euronext Optiq
#[derive(Parser)]
#[command(version, max_term_width = 100, after_help = "Example: recinto demo")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object per line
    #[arg(long, global = true)]
    json: bool,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse_from(with_ctl_help(env::args_os().collect()));
    logs::start(arguments.command.log_level());

    let mut output = Output::new(arguments.json);
    let outcome = arguments.command.run(&mut output);
    match outcome.and(output.flush().map_err(anyhow::Error::from)) {
        Ok(()) => ExitCode::SUCCESS,
        // Whoever was reading, `head` for one, has seen enough.
        Err(error) if error.downcast_ref().is_some_and(is_broken_pipe) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// `ctl` has a grammar of its own after its folder, so that is where `help ctl COMMAND` must ask.
fn with_ctl_help(mut words: Vec<OsString>) -> Vec<OsString> {
    if matches!(&words[..], [_, first, second, _, ..] if first == "help" && second == "ctl") {
        words.splice(1..3, ["ctl", ".", "help"].map(OsString::from));
    }
    words
}

fn is_broken_pipe(error: &io::Error) -> bool {
    error.kind() == ErrorKind::BrokenPipe
}
