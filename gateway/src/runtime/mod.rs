//! The threads, rings and sockets that make the state machine a venue.

mod agent;
#[cfg(test)]
mod allocation_test;
mod archivist;
mod assurance;
mod chores;
mod clock;
mod desk;
mod follower;
#[cfg(any(test, feature = "fuzzing"))]
pub(crate) mod fuzzing;
mod gateway;
mod lines;
mod matcher;
mod multicast;
mod node;
mod operator;
mod placement;
pub(crate) mod recovery;
mod rings;
mod shift;
#[cfg(test)]
mod simulation;
mod sockets;
mod venue;

pub use clock::Rehearsal;
pub use desk::Desk;
pub use follower::Watcher;
pub(crate) use lines::Lines;
pub use venue::Venue;
