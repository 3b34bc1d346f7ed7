//! The built-in rulebooks, rule by rule, as `recinto simulate` plays them.
//!
//! A test gives a [`script`] and the whole list of [`events`] that the rules call for.
//! Its name begins with the rule's number on its market's page of the manual.

mod events;
mod script;
mod venue;

mod bit_gem;
mod cimd;
mod cover;
mod mcic;
mod mtee;
mod seventh;
mod tge;
