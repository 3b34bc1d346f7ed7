//! A snapshot and the rest of the journal give the same bytes as the live run.

mod days;

use std::collections::BTreeMap;
use std::path::Path;

use bytes::BytesMut;
use recinto_engine::{AccessId, Timestamp};
use recinto_journal::Reader;

use super::{Moment, State, resume};
use crate::VenueFolder;
use crate::publish::Publisher;
use crate::reply_log::{Keeping, ReplyLog};
use crate::state::{Cause, Machine, Replayer};

/// All that a venue sends, and the state that it ends in.
#[derive(Default)]
struct Output {
    /// By command, each packet with its channel.
    feed: BTreeMap<u64, Vec<(usize, Vec<u8>)>>,
    /// By day, each access's messages.
    replies: BTreeMap<u32, Vec<BytesMut>>,
    state: Vec<u8>,
}

impl Output {
    fn note_feed(&mut self, command: u64, publisher: &mut Publisher) {
        let packets = self.feed.entry(command).or_default();
        publisher
            .feed
            .channels
            .drain(|channel, body| packets.push((channel as usize, body.into())));
    }

    fn finish(&mut self, machine: Machine, publisher: Publisher, log: &mut ReplyLog) {
        self.replies.insert(log.day(), replies_of(log));
        log.begin_day();
        let state = State { replayer: Replayer::resume(machine, Timestamp(0)), publisher };
        state.encode(log, &mut self.state).unwrap();
    }
}

fn replies_of(log: &ReplyLog) -> Vec<BytesMut> {
    Vec::from_iter((1..=9).map(|access| {
        let (mut cursor, mut out) = (log.after(AccessId(access), 0).unwrap(), BytesMut::new());
        while let unread @ 1.. = log.unread(cursor, None).unwrap() {
            log.read(&mut cursor, unread, &mut out).unwrap();
        }
        out
    }))
}

/// Follows a journal as the follower does, and takes snapshots of the batches that are chosen.
fn take_snapshots(journal: &Path, mut is_chosen: impl FnMut(&State) -> bool) -> Vec<u64> {
    let (mut reader, mut taken) = (Reader::open(journal).unwrap(), Vec::new());
    let (mut state, mut log) = super::latest(journal, None, Keeping::ForSnapshots).unwrap();
    state.publisher.feed.channels.mute();
    while let Some(batch) = reader.next_batch().unwrap() {
        state.replay(&batch, &mut log).unwrap();
        if is_chosen(&state) {
            state.store(&mut log, journal, batch.bookmark()).unwrap();
            taken.push(state.replayer.machine.sequence);
        }
    }
    taken
}

fn run_on_from(journal: &Path, command: u64) -> Output {
    let (mut reader, mut output) = (Reader::open(journal).unwrap(), Output::default());
    let found = resume(journal, &mut reader, Moment::Sequence(command + 1), |parts| {
        parts.all(journal, Keeping::ForThisRun, 1)
    });
    let (State { mut replayer, mut publisher }, mut log) = found.unwrap().unwrap();
    assert_eq!(replayer.machine.sequence, command);
    while let Some(batch) = reader.next_batch().unwrap() {
        let outcome = replayer.replay_records(batch.records(), |step, machine| {
            publisher.publish(step, &machine.events, step.time, &mut log);
            output.note_feed(machine.sequence, &mut publisher);
            if let Cause::DayEnded = step.cause {
                output.replies.insert(log.day(), replies_of(&log));
                log.begin_day();
            }
        });
        outcome.unwrap();
    }
    output.finish(replayer.machine, publisher, &mut log);
    output
}

#[test]
fn a_snapshot_from_any_point_of_any_day_leads_to_the_same_bytes() {
    let seeds = std::env::var("SEEDS").map_or(8, |count| count.parse().expect("SEEDS is a count"));
    let (mut seen, mut points, mut with_file) = (BTreeMap::<String, u64>::new(), 0, 0);
    for seed in 0..seeds {
        let (dir, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(seed));
        let live = days::play(dir.path(), seed, 6_000, [1, 6][seed as usize / 2 % 2]);
        let journal = VenueFolder::journal(dir.path());
        let chosen = |state: &State| {
            random.u32(..if state.replayer.machine.is_between_days() { 4 } else { 250 }) == 0
        };
        for command in take_snapshots(&journal, chosen) {
            let (again, at) =
                (run_on_from(&journal, command), format!("seed {seed}, from {command}"));
            assert!(again.feed.iter().eq(live.output.feed.range(command + 1..)), "{at}: the feed");
            for (day, replies) in &again.replies {
                assert!(*replies == live.output.replies[day], "{at}: the replies of day {day}");
            }
            assert!(again.state == live.output.state, "{at}: the last state");
            points += 1;
        }
        with_file += (0..9).filter(|&day| ReplyLog::file(&journal, day).exists()).count();
        live.events.into_iter().for_each(|(what, count)| *seen.entry(what).or_default() += count);
    }
    println!("{points} points, {with_file} days with a file of replies, {seen:?}");
    let wanted = "reserved suspended trading_at_last OpeningAuction ClosingAuction Triggered Refilled \
                  Awakened Waiting Declared Busted Carried";
    assert!(with_file > 0 && wanted.split_whitespace().all(|what| seen.contains_key(what)));
}

/// Writes a fixture of the present format to the folder that `FIXTURE` names.
#[test]
#[ignore = "run once for each new format version"]
fn write_fixture() {
    let dir = std::path::PathBuf::from(std::env::var_os("FIXTURE").expect("FIXTURE is a folder"));
    std::fs::create_dir(&dir).unwrap();
    days::play(&dir, 2, 1_500, 6);
    let journal = VenueFolder::journal(&dir);
    let mut marks = [400, 700].into_iter().peekable();
    let mut was_between = false;
    take_snapshots(&journal, |State { replayer: Replayer { machine, .. }, .. }| {
        let is_first_close =
            machine.is_between_days() && !std::mem::replace(&mut was_between, true);
        is_first_close || marks.next_if(|&mark| machine.sequence >= mark).is_some()
    });
    // The zeros at the end of a segment need not be kept.
    for entry in std::fs::read_dir(&journal).unwrap() {
        let path = entry.unwrap().path();
        let Ok(bytes) = std::fs::read(&path) else { continue };
        match bytes
            .iter()
            .rposition(|&byte| byte != 0)
            .map(|last| (last + 1).next_multiple_of(4_096))
        {
            Some(end @ 8_192..) => std::fs::write(&path, &bytes[..end]).unwrap(),
            _ => std::fs::remove_file(&path).unwrap(),
        }
    }
}
