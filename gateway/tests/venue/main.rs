//! A whole venue in this process, seen from its sockets and its files.

mod bad_input;
mod drop_copy;
mod feed;
mod files;
mod harness;
mod orders;
mod ownership;
mod pace;
mod restart;
mod resume;
mod sessions;
