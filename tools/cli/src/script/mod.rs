//! The scripts that `recinto simulate` plays.

mod player;
mod rows;

pub(crate) use player::Player;
pub(crate) use rows::read;
