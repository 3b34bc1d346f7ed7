//! The engine's behaviour, seen through its public interface alone.
//!
//! Most tests send requests to a [`venue::Venue`] and compare every event with a line of text;
//! `venue/notation.rs` explains the lines. A name's prefix is the rule that the test shows: `g5`
//! for ticks, lots and sizes, `g6` for price-time priority and `g7` for market orders.
//! [`model`] states the same rules a second time and compares the two on random commands.

mod model;
mod venue;

mod alignment;
mod cancels;
mod caps;
mod changes;
mod digest;
mod entry;
mod explanations;
mod extremes;
mod instruments;
mod market_orders;
mod operator;
mod ownership;
mod price_time;
mod sizes;
mod ticks;
mod validities;
