//! The threads, rings and sockets that make the state machine a venue.
//!
//! The [`gateway`], the [`matcher`] and the [`follower`] each have a folder. [`venue`] starts and
//! stops them, and [`node`] decides when the first two run in a cluster.

mod agent;
#[cfg(test)]
mod allocation_test;
mod assurance;
mod clock;
mod follower;
#[cfg(any(test, feature = "fuzzing"))]
pub(crate) mod fuzzing;
mod gateway;
mod matcher;
mod multicast;
mod node;
pub(crate) mod recovery;
mod rings;
#[cfg(test)]
mod simulation;
mod venue;

pub use clock::Rehearsal;
pub use follower::Watcher;
pub(crate) use multicast::Lines;
pub use venue::{Desk, Venue};
