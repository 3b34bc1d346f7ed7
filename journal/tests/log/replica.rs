//! A journal as one copy of a cluster's log.

use std::ops::ControlFlow;

use recinto_journal::{Batch, Replica, prune};

use super::*;

fn replica(folder: &Path) -> Replica {
    let options = Options { durability: Durability::Quorum(None), segment_bytes: 1 << 20 };
    Replica::open(folder, options, u64::MAX, || ()).unwrap()
}

/// A batch of 10 KB, so that about a hundred fill a segment.
fn body(term: u64, index: u64) -> Vec<u8> {
    let mut body = Vec::new();
    Batch::push_record(&mut body, &[term as u8, index as u8].repeat(5_000));
    body
}

fn extend(replica: &mut Replica, term: u64, through: u64) {
    for index in replica.last() + 1..=through {
        wait_until(|| replica.append(Batch::RECORDS, term, &body(term, index)).unwrap());
    }
}

/// The term and index of each batch from `first` on, whose bodies are checked.
fn held(replica: &mut Replica, first: u64) -> Vec<(u64, u64)> {
    let mut found = Vec::new();
    let visit = |batch: Batch| {
        assert!(batch.body() == body(batch.term(), batch.index()));
        found.push((batch.term(), batch.index()));
        ControlFlow::Continue(())
    };
    replica.read(first, visit).unwrap();
    found
}

fn run(term: u64, indexes: std::ops::RangeInclusive<u64>) -> Vec<(u64, u64)> {
    indexes.map(|index| (term, index)).collect()
}

#[test]
fn any_batch_is_found_after_a_cut_at_any_place_and_after_a_restart() {
    for kept in [0, 31, 32, 33, 99, 150, 249, 250] {
        let folder = tempfile::tempdir().unwrap();
        let mut log = replica(folder.path());
        extend(&mut log, 1, 250);
        assert_eq!(held(&mut log, 200), run(1, 200..=250));
        log.cut_after(kept).unwrap();
        extend(&mut log, 2, 260);
        let expected = [run(1, 1..=kept), run(2, kept + 1..=260)].concat();
        for _ in 0..2 {
            for first in [260, 1, 32, 33, 34, 100, 201, 261] {
                assert_eq!(held(&mut log, first), expected[first as usize - 1..], "{kept}");
            }
            drop(log);
            log = replica(folder.path());
        }
    }
}

#[test]
fn readers_see_only_what_is_agreed_whether_or_not_it_is_running() {
    let folder = tempfile::tempdir().unwrap();
    let mut log = replica(folder.path());
    extend(&mut log, 1, 5);
    log.agree(2);
    let (mut reader, progress) = (Reader::open(folder.path()).unwrap(), log.progress());
    assert_eq!(read_on(&mut reader).unwrap().len(), 2);

    log.cut_after(3).unwrap();
    assert!(log.append(7, 2, &body(2, 4)).unwrap());
    extend(&mut log, 2, 6);
    log.agree(5);
    let terms = Vec::from_iter(read_on(&mut reader).unwrap().iter().map(|record| record[0]));
    assert_eq!((terms, progress.durable(), progress.committed()), (vec![1, 2], 5, 6));

    drop((log, progress));
    assert_eq!(read(folder.path()).unwrap().len(), 4);
    assert_eq!(replica(folder.path()).progress().durable(), 5);
}

#[test]
fn a_single_writer_keeps_all_of_a_replicas_log_and_goes_on_in_its_term() {
    let folder = tempfile::tempdir().unwrap();
    extend(&mut replica(folder.path()), 9, 2);
    write(&mut open(folder.path(), Durability::Disk).0, &[9, 3].repeat(5_000));
    assert_eq!(read(folder.path()).unwrap().len(), 3);
    assert_eq!(held(&mut replica(folder.path()), 1), run(9, 1..=3));
}

#[test]
fn what_a_prune_deletes_can_be_read_until_it_is_released() {
    let folder = tempfile::tempdir().unwrap();
    let mut log = replica(folder.path());
    extend(&mut log, 1, 250);
    log.agree(250);
    assert_eq!(log.pruned_before(), None);
    assert!(prune(folder.path(), &snapshot(folder.path(), 240)).unwrap().segments > 0);

    let first = log.pruned_before().unwrap();
    assert_eq!(held(&mut log, 1), run(1, 1..=250));
    log.release_through(first);
    assert_eq!((log.pruned_before(), held(&mut log, 1)), (None, run(1, first..=250)));
}

#[test]
fn it_can_begin_again_from_anothers_snapshot_and_keeps_what_it_had() {
    let (other, place) = (journal(Durability::Disk, &records(40, 1)), tempfile::tempdir().unwrap());
    let [folder, incoming, keep] = ["journal", "incoming", "old/1"].map(|it| place.path().join(it));
    let mut log = replica(&folder);
    extend(&mut log, 1, 3);
    let file = Snapshot::folder(&incoming).join("received");
    fs::create_dir_all(Snapshot::folder(&incoming)).unwrap();
    fs::copy(snapshot(other.path(), 40).path(), &file).unwrap();

    log.begin_after(40, (&incoming, Some(&file)), &keep).unwrap();
    extend(&mut log, 2, 42);
    log.agree(42);
    assert_eq!((log.follows(), held(&mut log, 1)), (40, run(2, 41..=42)));
    assert!(matches!(Recovery::begin(&folder), Err(Error::Locked(_))));
    let mut reader = Reader::open(&folder).unwrap();
    assert!(reader.skip_past(Snapshot::list_sound(&folder).unwrap()[0].bookmark()).unwrap());
    assert_eq!((read_on(&mut reader).unwrap().len(), read(&keep).unwrap().len()), (2, 3));
}
