//! Why a venue cannot start, go on or be replayed.

use std::io;
use std::path::PathBuf;

use recinto_engine::Refusal;

/// A failure of the venue as a whole. A member's mistakes are never one of these.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The journal cannot be read or written.
    #[error(transparent)]
    Journal(#[from] recinto_journal::Error),
    /// One of the venue's files cannot be read or written.
    #[error(transparent)]
    File(#[from] crate::FileError),
    /// The venue's node cannot take part in its cluster, or has refused something.
    #[error(transparent)]
    Cluster(#[from] recinto_cluster::Error),
    /// A command has had another outcome on this node than on the leader that wrote it.
    #[error(
        "this node differs from the leader at command {command}, in batch {batch} of term {term}; \
         if both run the same release, replace this node"
    )]
    Differs {
        /// The command's number.
        command: u64,
        /// The batch that it is in.
        batch: u64,
        /// The term of the leader.
        term: u64,
    },
    /// The journal is that of a cluster's node, and the settings are a single venue's.
    #[error(
        "{} is a cluster's, and venue.toml has no [cluster]; to leave that cluster for good, delete cluster.json there",
        .0.display()
    )]
    Stray(PathBuf),
    /// The operating system refused something.
    #[error("cannot {action}: {cause}")]
    System {
        /// What was being done.
        action: String,
        /// What it said.
        cause: io::Error,
    },
    /// A record has a sound checksum but cannot be understood.
    #[error("the journal's record {sequence} {problem}")]
    Record {
        /// Its sequence number.
        sequence: u64,
        /// What is wrong with it.
        problem: String,
    },
    /// A snapshot has sound checksums, and yet cannot be used.
    #[error("{}: {problem}", path.display())]
    Snapshot {
        /// Its file.
        path: PathBuf,
        /// Why not.
        problem: String,
    },
    /// The journal's first segments are gone, and no snapshot stands in for them.
    #[error(
        "{} has lost its first segments, and no good snapshot stands in for them; restore it from a backup",
        .0.display()
    )]
    NoBeginning(PathBuf),
    /// Replaying a command did not give the events that it gave when it was live.
    #[error("command {0} does not replay as it ran; use the version of Recinto that wrote it")]
    Diverged(u64),
    /// The venue's files ask for a change that its present state does not allow.
    #[error("cannot {change}: {reason}; undo that edit, or cancel the orders first")]
    Edit {
        /// The change.
        change: String,
        /// Why not.
        reason: Refusal,
    },
    /// What an operator asked for was refused.
    #[error("{0}")]
    Refused(String),
    /// The timetable gives no next trading day.
    #[error("cannot schedule the next trading day: {0}")]
    Calendar(String),
    /// The journal is a rehearsal's, and later than the real time.
    #[error(
        "the journal is a rehearsal's, and its time is in the future; carry it on with --speed 1"
    )]
    JournalAhead,
    /// A rehearsal would begin in the past of a venue that is in use on the real clock.
    #[error(
        "this venue has run on the real clock, past the rehearsal's start, and cannot go back; \
         rehearse in a new folder, from `recinto init`"
    )]
    JournalReal,
    /// The journal has no room, and its next segment could not be made.
    #[error("the journal has no room for another record; free some disk space")]
    NoRoom,
}

impl Error {
    pub(crate) fn system(action: impl ToString) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::System { action: action.to_string(), cause }
    }
}
