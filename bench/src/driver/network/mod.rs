//! A whole venue, from outside.

mod cluster;
mod crowd;
mod curve;
mod echo;
mod flood;
mod latency;
mod member;
mod open_loop;
mod pauses;
mod recovery;
mod server;
mod soak;
mod throughput;

pub(crate) use cluster::Cluster;
pub(crate) use crowd::Crowd;
pub(crate) use curve::Curve;
pub(crate) use latency::Latency;
pub(crate) use pauses::Pauses;
pub(crate) use recovery::Recovery;
pub(crate) use soak::Soak;
pub(crate) use throughput::Throughput;
