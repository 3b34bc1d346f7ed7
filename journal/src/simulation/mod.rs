//! A journal in `disk` mode lives through kills, failed syncs and power cuts, from one seed.

mod disk;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

use disk::Disk;
use fastrand::Rng;

use crate::{Durability, Error, Reader, Recovery, Snapshot};

/// Small, so that a short life fills several.
const SEGMENT_BYTES: usize = 64 << 10;
const LIVES: u32 = 6;

thread_local! {
    static DISK: RefCell<Option<Disk>> = const { RefCell::new(None) };
}

pub(crate) fn with_disk<T>(act: impl FnOnce(&mut Disk) -> T) -> Option<T> {
    DISK.with_borrow_mut(|disk| disk.as_mut().map(act))
}

type Tally = BTreeMap<&'static str, u64>;

struct World<'a> {
    folder: &'a Path,
    random: Rng,
    /// The record of each batch that has been committed, and not lost since.
    written: Vec<Vec<u8>>,
    acknowledged: usize,
    tally: &'a mut Tally,
}

impl World<'_> {
    fn count(&mut self, what: &'static str, how_many: usize) {
        *self.tally.entry(what).or_default() += how_many as u64;
    }

    /// Checks what has survived, and carries on from there until something goes wrong.
    fn live(&mut self, steps: u32) -> Result<(), Error> {
        let mut recovery = Recovery::begin(self.folder)?;
        let mut survivors = 0;
        while let Some(batch) = recovery.next_batch()? {
            assert!(batch.records().eq([&self.written[survivors]]), "batch {}", batch.index());
            survivors += 1;
        }
        assert!(survivors >= self.acknowledged, "{survivors} of {} are left", self.acknowledged);
        let is_torn = recovery.reader().is_some_and(|reader| reader.torn_tail().is_some());
        self.count("torn tails", is_torn.into());
        self.check_snapshots();

        let end = recovery.settle(SEGMENT_BYTES)?;
        self.count("unacknowledged batches lost", self.written.len() - survivors);
        self.written.truncate(survivors);
        let shared = end.share(Durability::Disk);
        let (mut writer, mut syncer, mut preparer) = end.staff(shared, SEGMENT_BYTES);
        let (progress, mut group) = (syncer.progress(), None);
        for _ in 0..steps {
            self.acknowledged = progress.durable() as usize;
            match self.random.u8(..20) {
                0..10 => {
                    let longest = [40, 400, 9_000][self.random.usize(..3)];
                    let mut record = vec![0; self.random.usize(..longest)];
                    self.random.fill(&mut record);
                    if writer.reserve(record.len()) {
                        writer.append(&record);
                        writer.commit();
                        self.written.push(record);
                    }
                }
                10..16 => match group.take() {
                    Some(group) => syncer.sync(group)?,
                    None => group = syncer.claim(),
                },
                16 | 17 => preparer.provide()?,
                18 => with_disk(Disk::write_some).unwrap(),
                _ => self.take_snapshot()?,
            }
        }
        Ok(())
    }

    /// A snapshot here holds the last record that it includes.
    fn take_snapshot(&mut self) -> Result<(), Error> {
        let mut reader = Reader::open(self.folder)?;
        while let Some(batch) = reader.next_batch()? {
            if batch.index() as usize == self.acknowledged && self.random.u8(..4) == 0 {
                let record = &self.written[self.acknowledged - 1];
                Snapshot::write(self.folder, batch.bookmark(), [0; _], |out| {
                    out.write_all(record)
                })?;
            }
        }
        Ok(())
    }

    fn check_snapshots(&mut self) {
        for snapshot in Snapshot::list(self.folder).unwrap() {
            let (snapshot, mut body) = (snapshot.unwrap(), Vec::new());
            snapshot.body().unwrap().read_to_end(&mut body).unwrap();
            assert_eq!(body, self.written[snapshot.bookmark().index() as usize - 1]);
            assert!(Reader::open(self.folder).unwrap().skip_past(snapshot.bookmark()).unwrap());
            self.count("snapshots read", 1);
        }
    }
}

fn play(seed: u64, tally: &mut Tally) {
    let folder = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
    let (folder, random) = (folder.path(), Rng::with_seed(seed));
    DISK.set(Some(Disk::holding(folder, seed)));
    fastrand::seed(seed);
    let mut world = World { folder, random, written: Vec::new(), acknowledged: 0, tally };
    for life in 1..=LIVES {
        // Half of the lives end in a power cut, and so does the last.
        let is_cut = life == LIVES || world.random.bool();
        let syncs_left = if is_cut { world.random.u32(..40) } else { u32::MAX };
        let fails = !is_cut && world.random.bool();
        with_disk(|disk| (disk.syncs_left, disk.fails_from) = (syncs_left, fails.then_some(3)));
        let steps = world.random.u32(..150);
        match world.live(steps) {
            Err(error) if error.is_damage() => panic!("{error}"),
            Err(_) if is_cut => world.count("cuts within a sync", 1),
            Err(Error::Sync { .. }) => world.count("failed syncs", 1),
            Err(error) => panic!("{error}"),
            Ok(()) => world.count("kills", (!is_cut).into()),
        }
        if is_cut {
            with_disk(Disk::cut_power);
            world.count("power cuts", 1);
        }
    }
    world.live(0).unwrap();
    world.count("batches acknowledged", world.acknowledged);
    world.count("pages dropped or torn", DISK.take().unwrap().pages_dropped as usize);
}

#[test]
fn no_power_cut_loses_anything_acknowledged() {
    let mut tally = Tally::new();
    let seeds =
        std::env::var("SEEDS").map_or(200, |count| count.parse().expect("SEEDS is a count"));
    for seed in 0..seeds {
        let played =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| play(seed, &mut tally)));
        assert!(played.is_ok(), "seed {seed} failed");
    }
    println!("{tally:#?}");
    assert!(tally.len() == 9 && tally.values().all(|&count| count > 100), "a fault is too rare");
}
