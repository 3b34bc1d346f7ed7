//! Pruning, copying and repairing. Ten of these records fill a segment.

use recinto_journal::{Cut, Loss, copy, prune, repair};

use crate::*;

fn forty() -> (TempDir, Vec<Vec<u8>>) {
    let written = records(40, 100_000);
    (journal(Durability::Disk, &written), written)
}

#[test]
fn the_log_can_drop_a_suffix_and_a_prefix() {
    let (folder, written) = forty();
    let mut recovery = Recovery::begin(folder.path()).unwrap();
    recovery.discard_after(25);
    let (writer, keeper) = recovery.finish(Options::default(), || ()).unwrap();
    assert_eq!(writer.index(), 26);
    drop((writer, keeper));

    let [_, _, base] = [5, 12, 15].map(|index| snapshot(folder.path(), index));
    let pruned = prune(folder.path(), &base).unwrap();
    assert_eq!((pruned.segments, pruned.snapshots), (1, 1));
    assert!(read(folder.path()).unwrap() == written[10..25]);
}

#[test]
fn a_copy_of_a_live_journal_has_what_was_committed_and_can_be_extended() {
    let ((folder, mut written), to) = (forty(), tempfile::tempdir().unwrap());
    let (from, to) = (folder.path(), to.path());
    let (mut writer, _keeper) = open(from, NEVER_SYNCED);
    snapshot(from, 15);
    snapshot(from, 35);
    assert!(writer.reserve(4));
    writer.append(b"open");
    let done = |through| copy(from, to, through).map(|it| (it.batch, it.segments, it.snapshots));
    assert_eq!(done(15).unwrap(), (15, 2, 1));
    assert!(read(to).unwrap() == written[..15]);
    assert_eq!((done(u64::MAX).unwrap(), done(15).unwrap()), ((40, 3, 1), (15, 0, 0)));
    assert!(read(to).unwrap() == written);

    writer.commit();
    written.push(b"open".to_vec());
    assert_eq!(done(u64::MAX).unwrap(), (41, 1, 0));
    assert!(read(to).unwrap() == written);
    assert!(matches!(copy(to, from, u64::MAX), Err(Error::Locked(_))));
}

#[test]
fn a_copy_never_overwrites_what_the_journal_lacks() {
    let ((folder, written), (other, _), to) = (forty(), forty(), tempfile::tempdir().unwrap());
    let is_refused =
        |to: &TempDir| matches!(copy(folder.path(), to.path(), u64::MAX), Err(Error::Unfit { .. }));
    assert!(is_refused(&other));
    fs::write(other.path().join("copy"), "").unwrap();
    assert!(is_refused(&other), "even if it were a copy");

    copy(folder.path(), to.path(), 5).unwrap();
    write(&mut open(to.path(), Durability::Disk).0, b"its own");
    assert!(is_refused(&to));
    assert!(read(to.path()).unwrap() == [&written[..5], &[b"its own".to_vec()]].concat());

    let early = tempfile::tempdir().unwrap();
    copy(folder.path(), early.path(), 5).unwrap();
    prune(folder.path(), &snapshot(folder.path(), 15)).unwrap();
    assert!(is_refused(&early), "there would be a gap");
}

#[test]
fn a_repair_ends_the_log_before_damage_and_keeps_what_it_cuts() {
    let ((folder, written), keep) = (forty(), tempfile::tempdir().unwrap());
    assert!(repair(folder.path(), keep.path()).unwrap().is_empty());
    snapshot(folder.path(), 5);
    edit(&segment(folder.path(), 2), |bytes| bytes[450_000] ^= 1);
    let before = [2, 3, 4].map(|number| fs::read(segment(folder.path(), number)).unwrap());

    assert!(matches!(
        repair(folder.path(), keep.path()).unwrap()[..],
        [Cut { loss: Loss::Rest(25), .. }]
    ));
    write(&mut open(folder.path(), Durability::Disk).0, &written[0]);
    assert!(read(folder.path()).unwrap() == [&written[..14], &written[..1]].concat());
    assert!([2, 3, 4].map(|number| fs::read(segment(keep.path(), number)).unwrap()) == before);
}

#[test]
fn a_repair_loses_nothing_that_a_snapshot_holds() {
    type Harm = fn(&Path);
    let harms: [(Harm, usize); 6] = [
        (|folder| edit(&segment(folder, 1), |bytes| bytes[750_000] ^= 1), 40),
        (|folder| edit(&segment(folder, 2), |bytes| bytes[450_000] ^= 1), 40),
        (|folder| edit(&segment(folder, 2), |bytes| bytes[9] ^= 1), 40),
        (
            |folder| {
                fs::remove_file(segment(folder, 1))
                    .and(fs::remove_file(segment(folder, 2)))
                    .unwrap()
            },
            40,
        ),
        (|folder| fs::remove_file(segment(folder, 2)).unwrap(), 15),
        (|folder| (2..=5).for_each(|number| _ = fs::remove_file(segment(folder, number))), 15),
    ];
    for (nth, (harm, last)) in harms.into_iter().enumerate() {
        let ((folder, written), keep) = (forty(), tempfile::tempdir().unwrap());
        let first = if nth == 3 { 25 } else { 15 };
        let [_, base] = [5, first as u64].map(|index| snapshot(folder.path(), index));
        harm(folder.path());
        let cuts = repair(folder.path(), keep.path()).unwrap();
        assert_eq!(
            cuts.iter().any(|cut| matches!(cut.loss, Loss::Rest(_))),
            last < 40,
            "harm {nth}"
        );
        write(&mut open(folder.path(), Durability::Disk).0, b"on");

        let mut reader = Reader::open(folder.path()).unwrap();
        assert!(reader.skip_past(base.bookmark()).unwrap(), "harm {nth}");
        assert!(
            read_on(&mut reader).unwrap() == [&written[first..last], &[b"on".to_vec()]].concat(),
            "harm {nth}"
        );
    }
}

#[test]
fn a_damaged_spare_costs_nothing() {
    let ((folder, written), keep) = (forty(), tempfile::tempdir().unwrap());
    fs::write(segment(folder.path(), 5), [[1; PAGE], [0; PAGE]].concat()).unwrap();
    assert!(matches!(
        repair(folder.path(), keep.path()).unwrap()[..],
        [Cut { loss: Loss::Nothing, .. }]
    ));
    assert!(read(folder.path()).unwrap() == written);
}

#[test]
fn a_copy_mends_its_snapshots_and_is_as_private_as_its_original() {
    use std::os::unix::fs::PermissionsExt;
    let (folder, to) = (journal(Durability::Disk, &records(2, 9)), tempfile::tempdir().unwrap());
    let (from, to) = (folder.path(), to.path());
    snapshot(from, 2);
    fs::set_permissions(segment(from, 1), fs::Permissions::from_mode(0o600)).unwrap();
    copy(from, to, u64::MAX).unwrap();
    assert_eq!(fs::metadata(segment(to, 1)).unwrap().permissions().mode() & 0o777, 0o600);

    let copied = || Snapshot::list_sound(to).unwrap().remove(0);
    edit(copied().path(), |bytes| bytes[80] ^= 1);
    assert_eq!(copy(from, to, u64::MAX).unwrap().snapshots, 1);
    assert!(copied().body().is_ok());
    assert!(matches!(copy(to, from, u64::MAX), Err(Error::Unfit { .. })), "the wrong way round");
}
