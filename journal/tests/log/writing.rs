//! Appending, and reading back.

use crate::*;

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
fn a_batch_keeps_its_records_together_with_its_index() {
    let folder = journal(Durability::Disk, &records(1, 1));
    let (mut writer, _keeper) = open(folder.path(), Durability::Disk);
    for record in [&b"one"[..], b"", b"three"] {
        assert!(writer.reserve(record.len()));
        writer.append(record);
    }
    writer.commit();

    let mut reader = Reader::open(folder.path()).unwrap();
    reader.next_batch().unwrap();
    let batch = reader.next_batch().unwrap().unwrap();
    assert_eq!((batch.index(), batch.kind(), batch.term()), (2, 0, 0));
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
fn a_reader_follows_a_journal_through_stops_and_starts() {
    let folder = journal(Durability::Disk, &records(1, 1));
    let mut reader = Reader::open(folder.path()).unwrap();
    assert_eq!((read_on(&mut reader).unwrap().len(), reader.committed()), (1, None));
    for run in [b"first run", b"later run"] {
        let (mut writer, _keeper) = open(folder.path(), Durability::Disk);
        assert_eq!(read_on(&mut reader).unwrap().len(), 0);
        write(&mut writer, run);
        assert_eq!(read_on(&mut reader).unwrap(), [run]);
    }
}

#[test]
fn a_reader_knows_roughly_how_far_it_has_to_go() {
    let folder = journal(NEVER_SYNCED, &records(25, 100_000));
    let mut reader = Reader::open(folder.path()).unwrap();
    let (start, left) = (reader.bytes_read(), reader.bytes_left().unwrap());
    read_on(&mut reader).unwrap();
    assert!((reader.bytes_read() - start).abs_diff(left) < PAGE as u64 && left > 2_500_000);
}

#[test]
fn holes_in_a_restored_segment_are_filled_before_it_is_written_to() {
    use std::os::unix::fs::MetadataExt;
    let folder = journal(Durability::Disk, &records(1, 1));
    let file = fs::File::options().write(true).open(segment(folder.path(), 1)).unwrap();
    file.set_len(2 * PAGE as u64).and_then(|()| file.set_len(1 << 20)).unwrap();
    let (_writer, keeper) = open(folder.path(), Durability::Disk);
    keeper.stop().unwrap();
    assert!(file.metadata().unwrap().blocks() * 512 >= 1 << 20);
}

#[test]
fn reading_ahead_gives_the_same_batches_then_any_error_and_can_be_polled() {
    let written = [records(30, 90_000), records(200, 3), records(1, 0)].concat();
    let folder = journal(Durability::Disk, &written);
    let ahead = || recinto_journal::ReadAhead::new(Reader::open(folder.path()).unwrap()).unwrap();
    let mut reader = ahead();
    for (record, index) in written.iter().zip(1..) {
        assert!(reader.next_batch().unwrap().unwrap().records().eq([record]));
        assert_eq!(reader.index(), index);
    }
    assert!(reader.next_batch().unwrap().is_none());
    write(&mut open(folder.path(), Durability::Disk).0, b"later");
    assert!(reader.next_batch().unwrap().unwrap().records().eq([b"later"]));

    edit(&segment(folder.path(), 1), |bytes| bytes[700_000] ^= 1);
    let mut reader = ahead();
    assert!((0..7).all(|_| reader.next_batch().is_ok_and(|batch| batch.is_some())));
    assert!(matches!(reader.next_batch(), Err(Error::Damaged(_))));
}

#[test]
fn a_record_that_is_too_long_is_refused_in_an_open_batch_too() {
    let folder = tempfile::tempdir().unwrap();
    let options = recinto_journal::Options { segment_bytes: 1 << 20, ..Default::default() };
    let recovery = recinto_journal::Recovery::begin(folder.path()).unwrap();
    let (mut writer, _keeper) = recovery.finish(options, || ()).unwrap();
    let most = recinto_journal::Writer::MAX_RECORD_BYTES;
    assert_eq!([most + 1, most, most + 1].map(|bytes| writer.reserve(bytes)), [false, true, false]);
}
