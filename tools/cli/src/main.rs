//! The `recinto` binary: arguments in, output out. The work is done by the libraries.

mod capture;
mod commands;
mod demo;
mod history;
mod interrupt;
mod script;
mod show;
mod trade;

use std::io::{self, ErrorKind, IsTerminal};
use std::process::ExitCode;

use clap::Parser;
use commands::Command;
use show::Output;
use tracing::level_filters::LevelFilter;
use tracing_subscriber::EnvFilter;

/// An exchange that speaks Euronext Optiq. Try `recinto demo`.
#[derive(Parser)]
#[command(version, max_term_width = 100)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object per line
    #[arg(long, global = true)]
    json: bool,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let filter = EnvFilter::builder().with_default_directive(LevelFilter::INFO.into());
    tracing_subscriber::fmt()
        .with_env_filter(filter.with_env_var("RECINTO_LOG").from_env_lossy())
        .with_writer(io::stderr)
        .with_ansi(io::stderr().is_terminal())
        .with_target(false)
        .log_internal_errors(false)
        .init();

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

fn is_broken_pipe(error: &io::Error) -> bool {
    error.kind() == ErrorKind::BrokenPipe
}
