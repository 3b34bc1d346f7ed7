//! Writing, reading and recovering real files.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use recinto_journal::{Durability, Error, Keeper, Options, Reader, Recovery, Writer};
use tempfile::TempDir;

const PAGE: usize = 4096;
const NEVER_SYNCED: Durability = Durability::Process(Duration::from_secs(3600));

fn open(folder: &Path, durability: Durability) -> (Writer, Keeper) {
    let options = Options { durability, segment_bytes: 1 << 20 };
    Recovery::begin(folder).unwrap().finish(options, || ()).unwrap()
}

fn wait_until(mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !condition() {
        assert!(Instant::now() < deadline, "gave up waiting");
        std::thread::sleep(Duration::from_micros(200));
    }
}

fn write(writer: &mut Writer, record: &[u8]) {
    wait_until(|| writer.reserve(record.len()));
    writer.append(record);
    writer.commit();
}

fn read_on(reader: &mut Reader) -> Result<Vec<Vec<u8>>, Error> {
    let mut records = Vec::new();
    while let Some(batch) = reader.next_batch()? {
        records.extend(batch.records().map(<[u8]>::to_vec));
    }
    Ok(records)
}

fn read(folder: &Path) -> Result<Vec<Vec<u8>>, Error> {
    read_on(&mut Reader::open(folder)?)
}

fn segment(folder: &Path, number: u32) -> PathBuf {
    folder.join(format!("{number:010}.log"))
}

/// A finished journal with a batch for each record. In `Disk` mode each is synced before the next.
fn journal(durability: Durability, records: &[Vec<u8>]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let (mut writer, keeper) = open(folder.path(), durability);
    let progress = keeper.progress();
    for record in records {
        write(&mut writer, record);
        wait_until(|| progress.durable() == progress.committed());
    }
    keeper.stop().unwrap();
    folder
}

fn records(count: u8, bytes: usize) -> Vec<Vec<u8>> {
    (1..=count).map(|fill| vec![fill; bytes]).collect()
}

fn edit(path: &Path, change: impl FnOnce(&mut Vec<u8>)) {
    let mut bytes = fs::read(path).unwrap();
    change(&mut bytes);
    fs::write(path, bytes).unwrap();
}

#[test]
fn records_come_back_in_order_across_segments_and_restarts() {
    for durability in [Durability::Disk, NEVER_SYNCED] {
        let mut expected = records(40, 100_001);
        let folder = journal(durability, &expected);
        write(&mut open(folder.path(), durability).0, b"later");
        expected.push(b"later".to_vec());
        assert!(read(folder.path()).unwrap() == expected);
        assert_eq!(fs::metadata(segment(folder.path(), 4)).unwrap().len(), 1 << 20);
    }
}

#[test]
fn a_batch_keeps_its_records_together_with_its_index_kind_and_term() {
    let folder = journal(Durability::Disk, &records(1, 1));
    let (mut writer, _keeper) = open(folder.path(), Durability::Disk);
    writer.label(2, 7);
    for record in [&b"one"[..], b"", b"three"] {
        assert!(writer.reserve(record.len()));
        writer.append(record);
    }
    writer.commit();

    let mut reader = Reader::open(folder.path()).unwrap();
    reader.next_batch().unwrap();
    let batch = reader.next_batch().unwrap().unwrap();
    assert_eq!((batch.index(), batch.kind(), batch.term()), (2, 2, 7));
    assert!(batch.records().eq([&b"one"[..], b"", b"three"]));
}

#[test]
fn a_live_reader_stops_at_the_committed_position_and_can_go_on() {
    let folder = tempfile::tempdir().unwrap();
    let (mut writer, _keeper) = open(folder.path(), NEVER_SYNCED);
    write(&mut writer, b"one");
    assert!(writer.reserve(3));
    writer.append(b"two");

    let mut reader = Reader::open(folder.path()).unwrap();
    assert_eq!(read_on(&mut reader).unwrap(), [b"one"]);
    writer.commit();
    assert_eq!(read_on(&mut reader).unwrap(), [b"two"]);
}

#[test]
fn process_mode_is_durable_before_any_sync_and_disk_mode_starts_each_group_on_a_fresh_page() {
    let folder = journal(Durability::Disk, &records(3, 10));
    let bytes = fs::read(segment(folder.path(), 1)).unwrap();
    assert!((1..=3).all(|page| bytes[page * PAGE..].starts_with(b"RBAT")));

    let (mut writer, keeper) = open(folder.path(), NEVER_SYNCED);
    write(&mut writer, b"four");
    assert_eq!((keeper.progress().durable(), keeper.progress().synced()), (4, 3));
}

#[test]
fn a_second_writer_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let _first = open(folder.path(), Durability::Disk);
    assert!(matches!(Recovery::begin(folder.path()), Err(Error::Locked(_))));
}

#[test]
fn a_last_batch_torn_at_any_byte_is_cut_and_the_log_goes_on() {
    let written = records(3, 20);
    let folder = journal(Durability::Disk, &written);
    let path = segment(folder.path(), 1);
    let whole = fs::read(&path).unwrap();
    for kept in 1..64 {
        fs::write(&path, &whole).unwrap();
        edit(&path, |bytes| bytes[3 * PAGE + kept..].fill(0));
        let mut reader = Reader::open(folder.path()).unwrap();
        assert_eq!(read_on(&mut reader).unwrap(), written[..2]);
        assert_eq!(reader.torn_tail().unwrap().place.offset, 2 * PAGE + 64);
    }

    write(&mut open(folder.path(), Durability::Disk).0, b"x");
    let mut reader = Reader::open(folder.path()).unwrap();
    assert_eq!(read_on(&mut reader).unwrap(), [&written[0][..], &written[1], b"x"]);
    assert_eq!(reader.torn_tail(), None);
}

#[test]
fn unsynced_batches_beyond_a_lost_page_are_erased_and_never_come_back() {
    let written = records(6, PAGE - 44);
    let folder = journal(NEVER_SYNCED, &written);
    edit(&segment(folder.path(), 1), |bytes| bytes[5 * PAGE..6 * PAGE].fill(0));
    write(&mut open(folder.path(), NEVER_SYNCED).0, &written[0]);
    assert!(read(folder.path()).unwrap() == [&written[..4], &written[..1]].concat());
}

#[test]
fn any_byte_flipped_in_a_synced_batch_or_the_gap_after_it_is_damage() {
    let folder = journal(Durability::Disk, &records(4, 20));
    let path = segment(folder.path(), 1);
    for offset in (2 * PAGE..2 * PAGE + 72).chain([3 * PAGE - 1]) {
        edit(&path, |bytes| bytes[offset] ^= 0x10);
        let outcome = Recovery::begin(folder.path()).unwrap().finish(Options::default(), || ());
        assert!(
            matches!(outcome, Err(Error::Damaged(place)) if (2 * PAGE..=offset).contains(&place.offset)),
            "at {offset}"
        );
        edit(&path, |bytes| bytes[offset] ^= 0x10);
    }
    assert_eq!(read(folder.path()).unwrap(), records(4, 20));
}

#[test]
fn a_missing_shortened_or_foreign_segment_is_named() {
    let folder = journal(Durability::Disk, &records(40, 100_000));
    let other = journal(Durability::Disk, &records(40, 100_000));
    let second = segment(folder.path(), 2);

    edit(&second, |bytes| bytes.truncate(500_001));
    assert!(matches!(read(folder.path()), Err(Error::Damaged(place)) if place.segment == second));
    edit(&second, Vec::clear);
    assert!(matches!(read(folder.path()), Err(Error::Unfit { path, .. }) if path == second));
    fs::copy(segment(other.path(), 2), &second).unwrap();
    assert!(matches!(read(folder.path()), Err(Error::Unfit { path, .. }) if path == second));
    fs::remove_file(&second).unwrap();
    assert!(matches!(read(folder.path()), Err(Error::Damaged(place)) if place.offset > 1_000_000));
}

#[test]
fn the_log_can_drop_a_suffix_and_a_prefix() {
    let written = records(40, 100_000);
    let folder = journal(Durability::Disk, &written);
    let mut recovery = Recovery::begin(folder.path()).unwrap();
    recovery.discard_after(15);
    let (writer, keeper) = recovery.finish(Options::default(), || ()).unwrap();
    assert_eq!(writer.index(), 16);
    drop((writer, keeper));

    fs::remove_file(segment(folder.path(), 1)).unwrap();
    assert!(read(folder.path()).unwrap() == written[10..15]);
}
