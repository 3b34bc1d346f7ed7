//! Raft's entries as the journal's batches. Raft counts from 0, and the journal from 1.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use bytes::Bytes;
use openraft::{BasicNode, CommittedLeaderId, EntryPayload, Membership};
use recinto_journal::Batch;
use serde::{Deserialize, Serialize};

use crate::annex::Digest;
use crate::store::Image;

/// The kinds of batch, beside that of records. The numbers are part of the stored format.
const BLANK: u32 = 1;
const ROSTER: u32 = 2;
const ANNEX: u32 = 3;

openraft::declare_raft_types!(pub(crate) Types: D = Payload, R = (), SnapshotData = Image);

pub(crate) type Entry = openraft::Entry<Types>;
pub(crate) type LogId = openraft::LogId<u64>;
pub(crate) type Vote = openraft::Vote<u64>;
pub(crate) type StoredMembership = openraft::StoredMembership<u64, BasicNode>;
pub(crate) type SnapshotMeta = openraft::SnapshotMeta<u64, BasicNode>;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) enum Payload {
    Records(Bytes),
    /// The annex is to be the file with this digest.
    Annex(Digest),
    /// It is stored, and read back, as one of Raft's own blank entries.
    Barrier,
}

/// A batch, and the term in which it was written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Mark {
    pub(crate) batch: u64,
    pub(crate) term: u64,
}

impl Mark {
    pub(crate) fn of(id: &LogId) -> Self {
        Self { batch: batch_of(Some(id)), term: id.leader_id.term }
    }

    pub(crate) fn id(self) -> LogId {
        LogId::new(CommittedLeaderId::new(self.term, 0), self.batch.saturating_sub(1))
    }
}

/// The batch of an entry, or 0 for none.
pub(crate) fn batch_of(id: Option<&LogId>) -> u64 {
    id.map_or(0, |id| id.index.saturating_add(1))
}

/// Who is in the cluster, as that is stored.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Roster {
    /// One set, or two while it is changing. A node that is in none is a learner.
    pub(crate) voters: Vec<BTreeSet<u64>>,
    pub(crate) addresses: BTreeMap<u64, String>,
}

impl Roster {
    pub(crate) fn of(membership: &Membership<u64, BasicNode>) -> Self {
        let addresses = membership.nodes().map(|(&id, node)| (id, node.addr.clone())).collect();
        Self { voters: membership.get_joint_config().clone(), addresses }
    }

    pub(crate) fn membership(&self) -> Membership<u64, BasicNode> {
        let nodes = self.addresses.iter().map(|(&id, address)| (id, BasicNode::new(address)));
        Membership::new(self.voters.clone(), BTreeMap::from_iter(nodes))
    }

    pub(crate) fn votes(&self, node: u64) -> bool {
        self.voters.iter().any(|voters| voters.contains(&node))
    }

    /// Whether the nodes that pass the test are enough to agree on something.
    pub(crate) fn is_majority(&self, test: impl Fn(u64) -> bool) -> bool {
        !self.voters.is_empty()
            && self
                .voters
                .iter()
                .all(|set| 2 * set.iter().filter(|&&id| test(id)).count() > set.len())
    }
}

/// An entry as it is stored and sent: its batch, term, kind and body.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Parcel(pub(crate) u64, pub(crate) u64, pub(crate) u32, pub(crate) Bytes);

impl Parcel {
    pub(crate) fn copy(batch: &Batch) -> Self {
        Self(batch.index(), batch.term(), batch.kind(), Bytes::copy_from_slice(batch.body()))
    }

    pub(crate) fn pack(entry: Entry) -> io::Result<Self> {
        let (kind, body) = match entry.payload {
            EntryPayload::Normal(Payload::Records(body)) => (Batch::RECORDS, body),
            EntryPayload::Normal(Payload::Annex(it)) => (ANNEX, serde_json::to_vec(&it)?.into()),
            EntryPayload::Membership(it) => (ROSTER, serde_json::to_vec(&Roster::of(&it))?.into()),
            EntryPayload::Blank | EntryPayload::Normal(Payload::Barrier) => (BLANK, Bytes::new()),
        };
        let Mark { batch, term } = Mark::of(&entry.log_id);
        Ok(Self(batch, term, kind, body))
    }

    pub(crate) fn unpack(self) -> io::Result<Entry> {
        let Self(batch, term, kind, body) = self;
        let payload = match kind {
            Batch::RECORDS => EntryPayload::Normal(Payload::Records(body)),
            ANNEX => EntryPayload::Normal(Payload::Annex(serde_json::from_slice(&body)?)),
            ROSTER => {
                EntryPayload::Membership(serde_json::from_slice::<Roster>(&body)?.membership())
            }
            BLANK => EntryPayload::Blank,
            _ => return Err(io::Error::other(format!("batch {batch} needs a newer Recinto"))),
        };
        Ok(Entry { log_id: Mark { batch, term }.id(), payload })
    }
}
