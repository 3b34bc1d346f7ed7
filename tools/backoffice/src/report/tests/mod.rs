//! Each report on a scripted venue, against figures worked out apart from the engine.
//!
//! A test's name begins with the rule's number on its market's page of the manual, where it has one.

mod accounts;
mod confirmations;
mod live_orders;
mod orders;
mod quoting;
mod ratio;
mod refused;
mod results;
mod script;
mod trades;
mod venue;
