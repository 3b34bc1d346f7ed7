//! The `bit-gem` rulebook, rule by rule, as `recinto simulate` plays it.
//!
//! A test gives a [`script`] and the whole list of [`events`] that the rules call for.
//! Its name begins with the rule's number in `docs/bit-gem.md`.

mod events;
mod script;
mod venue;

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
