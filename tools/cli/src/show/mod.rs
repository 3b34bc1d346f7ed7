//! Showing things to people and to programs.

mod antenna;
mod events;
mod journal;
mod line;
mod output;
mod progress;
mod screen;
mod watch;

pub(crate) use antenna::Antenna;
pub(crate) use events::Narrator;
pub(crate) use journal::{print_command, replay_each};
pub(crate) use line::{Line, details};
pub(crate) use output::Output;
pub(crate) use screen::Screen;
pub(crate) use watch::Watch;
