//! The real binary, run as its users run it.

mod commands;
mod console;
mod crash;
mod faults;
mod feed;
mod harness;
mod lossy;
mod markets;
mod metrics;
mod multicast;
mod relay;
mod replay;
mod report;
mod report_energy;
mod resume;
mod simulate;
mod trade;
mod upkeep;
