//! What nodes say to each other. Each request has one response, in order.

use std::io;

use bytes::Bytes;
use openraft::raft::{
    AppendEntriesRequest, AppendEntriesResponse, SnapshotResponse, VoteRequest, VoteResponse,
};
use serde::{Deserialize, Serialize};

use crate::annex::{Digest, Edition};
use crate::entry::{LogId, Parcel, SnapshotMeta, Types, Vote};
use crate::leadership::election::Heir;
use crate::roll::Report;

#[derive(Serialize, Deserialize)]
pub(crate) enum Request {
    Append(Shipment),
    /// Would one whose log ends here get a vote? `Done` means yes.
    Canvass(Option<LogId>),
    Vote(VoteRequest<u64>),
    /// The leader is making way for this node.
    Heir(Heir),
    /// A snapshot is on offer. If the answer is `Done`, its files follow.
    Snapshot(Offer),
    Report,
    /// The annex is wanted, if it has this digest.
    FetchAnnex(Digest),
    /// This may become the annex, in place of the edition of that batch.
    StageAnnex {
        replaces: u64,
        content: Bytes,
    },
    /// For the leader: this should become the annex, if that still has the digest `was`.
    AmendAnnex {
        was: Digest,
        content: Bytes,
    },
    /// For the leader's host.
    Question(Bytes),
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Response {
    Appended(AppendEntriesResponse<u64>),
    Voted(VoteResponse<u64>),
    Installed(SnapshotResponse<u64>),
    Report(Report),
    Annex(Option<Bytes>),
    /// What the leader made of a request, and the last batch that was then agreed.
    Answer(Bytes, u64),
    Done,
    Refused(String),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Shipment {
    vote: Vote,
    after: Option<LogId>,
    parcels: Vec<Parcel>,
    agreed: Option<LogId>,
}

impl Shipment {
    pub(super) fn pack(request: AppendEntriesRequest<Types>) -> io::Result<Self> {
        let AppendEntriesRequest { vote, prev_log_id, entries, leader_commit } = request;
        let parcels = entries.into_iter().map(Parcel::pack).collect::<Result<_, _>>()?;
        Ok(Self { vote, after: prev_log_id, parcels, agreed: leader_commit })
    }

    pub(super) fn unpack(self) -> io::Result<AppendEntriesRequest<Types>> {
        let Self { vote, after, parcels, agreed } = self;
        let entries = parcels.into_iter().map(Parcel::unpack).collect::<Result<_, _>>()?;
        Ok(AppendEntriesRequest { vote, prev_log_id: after, entries, leader_commit: agreed })
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Offer {
    pub(super) vote: Vote,
    pub(super) meta: SnapshotMeta,
    /// The batch that named it may be among those that the snapshot stands for.
    pub(super) annex: Option<Edition>,
    /// Each one's name and size, the snapshot's first.
    pub(super) files: Vec<(String, u64)>,
}
