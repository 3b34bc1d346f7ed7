//! Showing things to people and to programs.

mod auction;
mod effects;
mod events;
mod journal;
mod output;
mod print;
mod progress;
mod table;

pub(crate) use auction::AuctionTable;
pub(crate) use effects::print_events;
pub(crate) use events::Narrator;
pub(crate) use journal::{command_line, print_command};
pub(crate) use output::Output;
pub(crate) use print::Print;
pub(crate) use recinto_backoffice::story::{Biographer, Line, Wanted, details};
pub(crate) use table::print_table;
