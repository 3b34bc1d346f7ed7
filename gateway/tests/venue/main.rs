//! A whole venue in this process, seen from its sockets and its files.

mod bad_input;
mod feed;
mod files;
mod harness;
mod orders;
mod restart;
mod sessions;
