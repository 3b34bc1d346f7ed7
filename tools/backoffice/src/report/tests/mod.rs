//! Each report on a scripted venue, against figures worked out by hand.
//!
//! A test's name begins with the rule's number in `docs/bit-gem.md`, where it has one.

mod live_orders;
mod orders;
mod quoting;
mod ratio;
mod script;
mod trades;
mod venue;
