//! The rules of `docs/bit-gem.md`.

mod auctions;
mod controls;
mod crosses;
mod day;
mod icebergs;
mod members;
mod mistakes;
mod orders;
mod prices;
mod stops;
mod supervision;
mod validities;
