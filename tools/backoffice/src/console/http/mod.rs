//! From a socket to a handler, and back. Nothing here knows what a screen shows.

pub(super) mod assets;
mod dispatch;
mod problem;
mod reply;
mod server;
mod stream;
mod tls;

pub(super) use dispatch::{Call, router};
pub(super) use problem::Problem;
pub(super) use reply::{Answer, Reply, Rows, json_response};
pub(super) use server::Server;
pub(super) use tls::acceptor;
