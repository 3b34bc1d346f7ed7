//! A whole venue in this process, seen from its sockets and its files.

mod accounts;
mod bad_input;
mod drop_copy;
mod feed;
mod feed_harness;
mod feed_recovery;
mod files;
mod formats;
mod harness;
mod orders;
mod ownership;
mod pace;
mod restart;
mod resume;
mod sessions;
mod tables;
