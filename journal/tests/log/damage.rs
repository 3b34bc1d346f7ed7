//! Torn tails are cut, and damage is caught.

use std::os::unix::fs::FileExt;

use crate::*;

/// Each of the last three batches is 64 bytes. They were written after the last sync, so they
/// share a page.
#[test]
fn a_journal_cut_at_any_byte_of_its_last_batches_recovers_and_goes_on() {
    let written = records(5, 20);
    let folder = journal(Durability::Disk, &written[..2]);
    let (mut writer, keeper) = open(folder.path(), NEVER_SYNCED);
    written[2..].iter().for_each(|record| write(&mut writer, record));
    drop((writer, keeper));
    let path = segment(folder.path(), 1);
    let whole = fs::read(&path).unwrap();
    for (kept, length) in (0..=3 * 64).flat_map(|kept| [(kept, 3 * PAGE + kept), (kept, 4 * PAGE)])
    {
        let mut torn = whole[..3 * PAGE + kept].to_vec();
        torn.resize(length, 0);
        fs::write(&path, torn).unwrap();
        let mut reader = Reader::open(folder.path()).unwrap();
        let mut expected = written[..2 + kept / 64].to_vec();
        assert_eq!(read_on(&mut reader).unwrap(), expected);
        assert_eq!(reader.torn_tail().is_some(), kept % 64 > 0);

        write(&mut open(folder.path(), Durability::Disk).0, b"x");
        expected.push(b"x".to_vec());
        let mut reader = Reader::open(folder.path()).unwrap();
        assert_eq!((read_on(&mut reader).unwrap(), reader.torn_tail()), (expected, None));
        for later in
            [folder.path().join("head"), segment(folder.path(), 2), segment(folder.path(), 3)]
        {
            fs::remove_file(later).ok();
        }
    }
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
fn any_byte_flipped_before_the_last_synced_group_is_caught_and_placed() {
    let written = records(4, 700);
    let folder = journal(Durability::Disk, &written);
    let path = segment(folder.path(), 1);
    edit(&path, |bytes| bytes.truncate(6 * PAGE));
    fs::remove_file(segment(folder.path(), 2)).ok();
    let (whole, file) =
        (fs::read(&path).unwrap(), fs::File::options().write(true).open(&path).unwrap());
    // The last batch vouches for the three before it. The zeros that lead up to it are its own.
    for (offset, &byte) in whole[..3 * PAGE + 744].iter().enumerate() {
        file.write_all_at(&[byte ^ 1 << (offset % 8)], offset as u64).unwrap();
        match read(folder.path()) {
            Err(Error::Unfit { path: named, .. }) => assert!(named == path && offset < PAGE),
            Err(Error::Damaged(place)) => {
                assert!(
                    place.segment == path && place.offset.abs_diff(offset) < 744,
                    "{offset}: {place}"
                )
            }
            other => panic!("at {offset}: {other:?}"),
        }
        file.write_all_at(&[byte], offset as u64).unwrap();
    }
    assert_eq!(read(folder.path()).unwrap(), written);

    file.write_all_at(b"!", 2 * PAGE as u64 + 99).unwrap();
    let (before, outcome) = (
        fs::read(&path).unwrap(),
        Recovery::begin(folder.path()).unwrap().finish(Options::default(), || ()),
    );
    assert!(matches!(outcome, Err(Error::Damaged(place)) if place.offset == 2 * PAGE));
    assert!(fs::read(&path).unwrap() == before, "a start that fails changes nothing");
}

#[test]
fn any_byte_flipped_in_a_snapshot_or_cut_from_it_is_caught() {
    let folder = journal(Durability::Disk, &records(2, 20));
    let path = snapshot(folder.path(), 2).path().to_owned();
    let whole = fs::read(&path).unwrap();
    let is_sound = |bytes: &[u8]| {
        fs::write(&path, bytes).unwrap();
        Snapshot::list(folder.path()).unwrap().remove(0).is_ok_and(|it| it.body().is_ok())
    };
    for offset in 0..whole.len() {
        let mut flipped = whole.clone();
        flipped[offset] ^= 0x20;
        assert!(!is_sound(&flipped) && !is_sound(&whole[..offset]), "at {offset}");
    }
    assert!(is_sound(&whole));
}

#[test]
fn a_snapshot_proves_that_its_batch_was_synced_and_belongs_to_one_journal() {
    let [folder, other] = [(); 2].map(|()| journal(Durability::Disk, &records(3, 20)));
    let skip = |folder: &TempDir, it: &Snapshot| {
        Reader::open(folder.path()).unwrap().skip_past(it.bookmark())
    };
    let last = snapshot(folder.path(), 3);
    assert!(skip(&folder, &last).unwrap() && !skip(&other, &last).unwrap());
    edit(&segment(folder.path(), 1), |bytes| bytes[3 * PAGE..].fill(0));
    assert!(matches!(skip(&folder, &last), Err(Error::Damaged(_))));
    write(&mut open(folder.path(), Durability::Disk).0, b"another third batch!");
    assert!(!skip(&folder, &last).unwrap());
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
    // Nothing is left to tell of it in the end but `head`.
    for number in 2..=5 {
        fs::remove_file(segment(folder.path(), number)).ok();
        assert!(matches!(read(folder.path()), Err(Error::Missing(path)) if path == second));
    }
}

#[test]
fn a_newer_format_is_not_taken_for_damage() {
    let (folder, keep) =
        (journal(Durability::Disk, &records(15, 100_000)), tempfile::tempdir().unwrap());
    edit(&segment(folder.path(), 2), |bytes| (bytes[8], bytes[20]) = (2, !bytes[20]));
    assert!(matches!(read(folder.path()), Err(Error::Newer(_))));
    assert!(matches!(recinto_journal::repair(folder.path(), keep.path()), Err(Error::Newer(_))));
}
