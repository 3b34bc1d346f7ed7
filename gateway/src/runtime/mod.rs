//! The threads, rings and sockets that make the state machine a venue.

mod agent;
mod clock;
mod gateway;
mod matcher;
mod multicast;
mod placement;
mod recovery;
mod rings;
mod sockets;
mod venue;

pub use venue::Venue;
