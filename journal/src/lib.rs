//! A memory-mapped log of opaque records, grouped in checksummed batches.
//!
//! There is one [`Writer`], for which appending is a copy into memory. Its [`Keeper`] does all that
//! can block, on threads of its own. A [`Reader`] may run anywhere, at any time. A [`Snapshot`] holds
//! what the batches up to some point came to, so that they need not be read again, or kept. A
//! [`Replica`] takes the writer's place where the journal is one copy of a cluster's log.
//!
//! ```
//! use recinto_journal::{Options, Reader, Recovery};
//!
//! let folder = tempfile::tempdir()?;
//! let options = Options { segment_bytes: 1 << 20, ..Options::default() };
//! let (mut writer, keeper) = Recovery::begin(folder.path())?.finish(options, || ())?;
//! assert!(writer.reserve(5));
//! writer.append(b"hello");
//! writer.commit();
//! keeper.stop()?;
//!
//! let mut reader = Reader::open(folder.path())?;
//! let batch = reader.next_batch()?.expect("one batch was committed");
//! assert!(batch.records().eq([b"hello"]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod batch;
mod courtesy;
mod disk;
mod error;
mod head;
mod keeper;
mod mapping;
mod options;
mod reader;
mod recovery;
mod replica;
mod segment;
#[cfg(test)]
mod simulation;
mod snapshot;
mod upkeep;
mod writer;

pub use batch::{Batch, Bookmark};
pub use courtesy::give_way;
pub use error::{Error, Place};
pub use keeper::{Keeper, Progress, Room};
pub use options::{Durability, Options};
pub use reader::{ReadAhead, Reader, TornTail};
pub use recovery::Recovery;
pub use replica::Replica;
pub use snapshot::Snapshot;
pub use upkeep::{Copied, Cut, Loss, Pruned, copy, prune, repair};
pub use writer::Writer;
