//! The commands, one to a file.

mod check;
mod completions;
mod ctl;
mod demo;
mod feed;
mod init;
mod journal;
mod login;
mod replay;
mod report;
mod serve;
mod simulate;
mod trade;

use anyhow::Result;
use clap::Subcommand;
use tracing::level_filters::LevelFilter;

use crate::show::Output;

#[derive(Subcommand)]
pub(crate) enum Command {
    Demo(demo::Demo),
    Init(init::Init),
    Check(check::Check),
    Serve(serve::Serve),
    Ctl(ctl::Ctl),
    #[command(subcommand)]
    Login(login::Login),
    Simulate(simulate::Simulate),
    Trade(trade::Trade),
    Feed(feed::Feed),
    #[command(subcommand)]
    Journal(journal::Journal),
    Replay(replay::Replay),
    Report(report::Report),
    Completions(completions::Completions),
}

impl Command {
    /// A routine line of the log would spoil the demo's screen.
    pub(crate) fn log_level(&self) -> LevelFilter {
        if matches!(self, Self::Demo(_)) { LevelFilter::WARN } else { LevelFilter::INFO }
    }

    pub(crate) fn run(self, output: &mut Output) -> Result<()> {
        match self {
            Self::Demo(command) => command.run(output),
            Self::Init(command) => command.run(output),
            Self::Check(command) => command.run(output),
            Self::Serve(command) => command.run(output),
            Self::Ctl(command) => command.run(output),
            Self::Login(command) => command.run(output),
            Self::Simulate(command) => command.run(output),
            Self::Trade(command) => command.run(output),
            Self::Feed(command) => command.run(output),
            Self::Journal(command) => command.run(output),
            Self::Replay(command) => command.run(output),
            Self::Report(command) => command.run(output),
            Self::Completions(command) => command.run(output),
        }
    }
}
