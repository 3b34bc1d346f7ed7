//! The real binary, run as its users run it.

mod cluster;
mod commands;
mod console;
mod crash;
mod faults;
mod feed;
mod formats;
mod harness;
mod hosts;
mod lossy;
mod markets;
mod metrics;
mod multicast;
mod partitions;
mod relay;
mod replay;
mod report;
mod report_energy;
mod resume;
mod simulate;
mod trade;
mod truth;
mod upkeep;
