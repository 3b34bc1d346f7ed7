//! The scripts that `recinto simulate` plays.

mod accounts;
mod orders;
mod player;
mod rows;

pub(crate) use player::Player;
pub(crate) use rows::read;
