//! Replicates a journal with OpenRaft. It knows nothing of what the batches mean.
//!
//! Each [`Node`] keeps the Raft log in its own journal, one batch to an entry, and lets that journal's
//! readers see what a majority holds. The leader's host is given a [`Proposer`] in place of the
//! journal's writer, and learns from its [`Mandate`] which of its batches are safe.
//!
//! ```no_run
//! # fn lead(node: &recinto_cluster::Node) {
//! if let Some(mut proposer) = node.take_office() {
//!     assert!(proposer.reserve(5));
//!     proposer.append(b"hello");
//!     proposer.commit(false);
//!     let mandate = proposer.mandate();
//!     while mandate.agreed() < 1 && !mandate.has_ended() {}
//! }
//! # }
//! ```

mod annex;
mod entry;
mod error;
mod files;
mod hub;
mod leadership;
mod link;
mod membership;
mod node;
mod plan;
mod readers;
mod roll;
mod store;

pub use error::Error;
pub use leadership::{Mandate, Proposer};
pub use link::Key;
pub use node::Node;
pub use plan::{Host, Plan};
pub use readers::Readers;
pub use roll::{Peer, Role, Status};
pub use store::is_node;
