//! OpenRaft's own suite, and what it leaves out: starting again.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use openraft::RaftLogReader;
use openraft::entry::RaftEntry;
use openraft::storage::{RaftLogStorage, RaftLogStorageExt};
use openraft::testing::{StoreBuilder, Suite};
use tempfile::TempDir;

use super::*;
use crate::Key;
use crate::entry::{Entry, Types, Vote};

fn plan(folder: &Path, node: u64, founders: &[u64]) -> Plan {
    let _ = Key::create(&folder.join("key"));
    Plan {
        node,
        listen: ([127, 0, 0, 1], 0).into(),
        founders: BTreeMap::from_iter(founders.iter().map(|&id| (id, format!("node{id}:1")))),
        key: Key::read(&folder.join("key")).unwrap(),
        lease: Duration::from_secs(1),
        sync_interval: None,
        segment_bytes: 1 << 20,
        journal: folder.join("journal"),
        attic: folder.join("removed"),
        annex: folder.join("annex"),
    }
}

struct Journals(Option<Duration>);

impl StoreBuilder<Types, Store, Store, TempDir> for Journals {
    async fn build(&self) -> Result<(TempDir, Store, Store), StorageError<u64>> {
        let folder = tempfile::tempdir().unwrap();
        let store =
            Store::open(Plan { sync_interval: self.0, ..plan(folder.path(), 0, &[]) }).unwrap();
        Ok((folder, store.clone(), store))
    }
}

#[test]
fn openrafts_suite_passes_when_batches_are_held_synced() {
    Suite::test_all(Journals(None)).unwrap();
}

#[test]
fn openrafts_suite_passes_when_batches_are_held_in_memory() {
    Suite::test_all(Journals(Some(Duration::from_millis(100)))).unwrap();
}

fn lazy(folder: &Path, node: u64, founders: &[u64]) -> Result<Store, Error> {
    Store::open(Plan {
        sync_interval: Some(Duration::from_secs(1)),
        ..plan(folder, node, founders)
    })
}

async fn terms(store: &mut Store) -> Vec<u64> {
    let entries = store.try_get_log_entries(..).await.unwrap();
    entries.iter().map(|entry| entry.log_id.leader_id.term).collect()
}

#[tokio::test]
async fn a_restart_keeps_the_vote_and_the_log_and_finishes_a_cut() {
    let folder = tempfile::tempdir().unwrap();
    let mut store = lazy(folder.path(), 1, &[1, 2, 3]).unwrap();
    let blanks = (2..=5).map(|batch| Entry::new_blank(Mark { batch, term: batch / 2 }.id()));
    store.blocking_append(blanks).await.unwrap();
    store.save_vote(&Vote::new_committed(2, 3)).await.unwrap();
    store.remember(|memo| memo.cutting_after = Some(4)).unwrap();
    drop(store);

    for _ in 0..2 {
        let mut store = lazy(folder.path(), 1, &[1, 2, 3]).unwrap();
        assert_eq!(store.read_vote().await.unwrap(), Some(Vote::new_committed(2, 3)));
        assert_eq!((terms(&mut store).await, store.progress.durable()), (vec![0, 1, 1, 2], 1));
        assert_eq!(store.recall(|memo| memo.cutting_after), None);
    }
    let mut store = lazy(folder.path(), 1, &[1, 2, 3]).unwrap();
    store.save_vote(&Vote::new_committed(3, 1)).await.unwrap();
    assert_eq!(store.read_vote().await.unwrap(), Some(Vote::new(3, 1)));
}

#[test]
fn a_journal_serves_only_its_own_node_and_one_that_joins_brings_none() {
    let folder = tempfile::tempdir().unwrap();
    let refusal = |node| lazy(folder.path(), node, &[1, 2]).err().map(|it| it.to_string());
    assert_eq!(refusal(1), None);
    assert!(refusal(2).unwrap().contains("this is node 1's journal"));
    std::fs::write(Memo::path(&folder.path().join("journal")), "{").unwrap();
    assert!(refusal(1).unwrap().contains("it is damaged"));
    std::fs::remove_file(Memo::path(&folder.path().join("journal"))).unwrap();
    assert!(refusal(4).unwrap().contains("must start with no journal"));
}
