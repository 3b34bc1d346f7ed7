//! The first message each way, by which two holders of the key make sure of who the other is.

use std::io;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::hub::{Post, lock};

/// Rises when nodes of the release before could not follow what is said.
const PROTOCOL_VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub(super) struct Greeting {
    version: u32,
    pub(super) from: u64,
    incarnation: u64,
    founding: Option<u64>,
    lease: Duration,
    to: u64,
    /// The incarnation by which the sender knows `to`.
    known_as: Option<u64>,
}

impl Greeting {
    pub(super) fn new(post: &Post, to: u64) -> Self {
        post.store.recall(|memo| Self {
            version: PROTOCOL_VERSION,
            from: memo.node,
            incarnation: memo.incarnation,
            founding: memo.founding,
            lease: post.store.plan.lease,
            to,
            known_as: memo.acquaintances.get(&to).copied(),
        })
    }

    /// Fails unless this node may deal with the sender, which it takes for `expected`.
    pub(super) fn check(&self, post: &Post, expected: u64) -> io::Result<()> {
        let (own, Self { from, to, .. }) = (Self::new(post, self.from), self);
        let objection = if self.version != own.version {
            format!("node {from} runs a release that is too far from this one")
        } else if (*from, *to) != (expected, own.from) {
            format!("node {from} and this one have reached each other at another node's address")
        } else if self.founding.zip(own.founding).is_some_and(|(theirs, ours)| theirs != ours) {
            format!("node {from} began with other founders, or another journal, than this one")
        } else if self.known_as.is_some_and(|known| known != own.incarnation) {
            // It may have promised a vote, or held a batch, that it now knows nothing of.
            let reason = format!(
                "node {from} knew another node {to}, whose journal this one does not have; remove \
                 node {to} from the cluster, and add this one under a new number"
            );
            post.halt(Error::Halted(reason.clone()));
            reason
        } else if own.known_as.is_some_and(|known| known != self.incarnation) {
            format!("node {from} has lost its journal; replace it")
        } else {
            return self.befriend(post, &own);
        };
        tracing::warn!("{objection}");
        Err(io::Error::other(objection))
    }

    fn befriend(&self, post: &Post, own: &Self) -> io::Result<()> {
        lock(&post.contacts).leases.insert(self.from, self.lease);
        if own.known_as.is_none() || own.founding.is_none() {
            post.store.remember(|memo| {
                memo.acquaintances.insert(self.from, self.incarnation);
                memo.founding = memo.founding.or(self.founding);
            })?;
        }
        Ok(())
    }
}
