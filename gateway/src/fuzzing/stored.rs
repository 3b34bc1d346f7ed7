//! Journals and snapshots that are damaged, and ones whose checksums were made to fit the damage.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use recinto_engine::Digest;
use recinto_journal::{Reader, Snapshot};
use tempfile::TempDir;
use zerocopy::FromBytes;

use super::spoiled;
use crate::checkpoint::{Parts, State};
use crate::reply_log::{Keeping, ReplyLog};
use crate::state::{Header, Kind};
use crate::{Error, Moment, Replay, VenueFolder, upkeep};

/// A stored venue of the tests'.
struct Fixture {
    journal: PathBuf,
    /// Its commands, without the checks that would stop a replay at the first difference.
    records: Vec<Vec<u8>>,
    /// After none of them, and then after each.
    digests: Vec<Digest>,
    snapshots: Vec<Snapshot>,
}

static FIXTURES: LazyLock<Vec<Fixture>> = LazyLock::new(|| {
    let listed = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures"));
    let mut folders =
        Vec::from_iter(listed.expect("this is a checkout").flatten().map(|it| it.path()));
    folders.sort();
    folders.iter().map(|folder| Fixture::open(folder).expect("it is sound")).collect()
});

impl Fixture {
    fn open(folder: &Path) -> Result<Self, Error> {
        let (journal, mut records) = (VenueFolder::journal(folder), Vec::new());
        let (mut reader, mut state) = (Reader::open(&journal)?, State::default());
        let mut digests = vec![state.replayer.machine.digest];
        while let Some(batch) = reader.next_batch()? {
            records.extend(batch.records().filter(|record| is_command(record)).map(Vec::from));
            state.replayer.replay_records(batch.records(), |_, it| digests.push(it.digest))?;
        }
        Ok(Self { snapshots: Snapshot::list_sound(&journal)?, journal, records, digests })
    }

    /// The script's first byte picks one, and says whether checksums are made to fit.
    fn pick(script: &[u8]) -> Option<(&'static Self, usize, bool, &[u8])> {
        let (&choice, edits) = script.split_first()?;
        let (nth, is_forged) = (usize::from(choice / 2), choice % 2 == 1);
        Some((&FIXTURES[nth % FIXTURES.len()], nth / FIXTURES.len(), is_forged, edits))
    }

    /// A venue's folder with its first segment, edited.
    fn copy(&self, edits: &[u8]) -> TempDir {
        const SEGMENT: &str = "0000000001.log";
        let folder = tempfile::tempdir().expect("there is a scratch folder");
        let journal = VenueFolder::journal(folder.path());
        fs::create_dir_all(Snapshot::folder(&journal))
            .and_then(|()| fs::read(self.journal.join(SEGMENT)))
            .and_then(|sound| fs::write(journal.join(SEGMENT), spoiled(&sound, edits)))
            .expect("the folder is ours");
        folder
    }

    /// A replay may fail, or end early, but must never differ from what happened.
    fn replay(&self, folder: &Path) -> Result<(), Error> {
        let mut replay = Replay::open_before(folder, Moment::Sequence(u64::MAX))?;
        while replay.advance(|_| ())? {
            assert_eq!(replay.digest(), self.digests[replay.commands() as usize]);
        }
        Ok(())
    }
}

fn is_command(record: &[u8]) -> bool {
    Header::ref_from_prefix(record).is_ok_and(|(header, _)| header.kind() != Some(Kind::Checks))
}

/// Goes on from `state` as a starting venue would, until a record is refused.
fn play<'a>(mut state: State, mut log: ReplyLog, records: impl Iterator<Item = &'a Vec<u8>>) {
    state.publisher.feed.channels.mute();
    drop(state.replay_records(records.map(|record| &record[..]), &mut log, |_| ()));
}

/// Edits a segment, or one record behind its checksum.
pub fn journal(script: &[u8]) {
    let Some((fixture, _, is_forged, edits)) = Fixture::pick(script) else { return };
    if !is_forged {
        let folder = fixture.copy(edits);
        if fixture.replay(folder.path()).is_err() && upkeep::repair(folder.path()).is_ok() {
            fixture.replay(folder.path()).expect("it has been repaired");
        }
        return;
    }
    let mut records = fixture.records.clone();
    for edit in edits.as_chunks::<8>().0 {
        // Half of the edits go to the first records, which hold the rules and the tables.
        let among = if edit[0] < 128 { records.len() } else { records.len().min(24) };
        let nth = usize::from(u16::from_le_bytes([edit[2], edit[3]])) % among;
        records[nth] = spoiled(&records[nth], edit);
    }
    let log = ReplyLog::new(&std::env::temp_dir(), Keeping::ForThisRun);
    play(State::default(), log.expect("a thread can be started"), records.iter());
}

/// Edits a snapshot's file, or its body behind the checksum.
pub fn snapshot(script: &[u8]) {
    let Some((fixture, nth, is_forged, edits)) = Fixture::pick(script) else { return };
    let (sound, folder) = (&fixture.snapshots[nth % fixture.snapshots.len()], fixture.copy(&[]));
    let (journal, mut body) = (VenueFolder::journal(folder.path()), Vec::new());
    sound.body().expect("it is sound").read_to_end(&mut body).expect("it is sound");
    let body = spoiled(&body, if is_forged { edits } else { &[] });
    let copy =
        Snapshot::write(&journal, *sound.bookmark(), *sound.note(), |out| out.write_all(&body));
    let copy = copy.expect("the folder is ours");
    if !is_forged {
        fs::read(copy.path())
            .and_then(|bytes| fs::write(copy.path(), spoiled(&bytes, edits)))
            .expect("the folder is ours");
        return drop(fixture.replay(folder.path()));
    }
    let loaded = Parts::of(&copy).and_then(|mut it| it.all(&journal, Keeping::ForThisRun, 0));
    if let Ok((state, log)) = loaded {
        let done = state.replayer.machine.sequence as usize;
        play(state, log, fixture.records.iter().skip(done));
    }
}
