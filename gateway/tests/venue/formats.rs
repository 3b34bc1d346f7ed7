//! What any version has stored opens whole. A fixture and its figures are never changed.

use std::path::Path;
use std::process::Command;

use recinto_gateway::{Moment, Rehearsal, Replay, Venue, VenueFolder, upkeep};

/// Each fixture, its last command, its digest, and the last command of each of its snapshots.
const FIXTURES: [(&str, u64, &str, &[u64]); 4] = [
    ("format-1", 1_114, "47b16ed8ddf64641", &[310, 400, 702]),
    ("format-1-cimd", 48, "9d92cce5c00bf96d", &[11, 26, 28, 38, 41, 42, 47]),
    ("format-1-node", 81, "d912ce4fc90995d9", &[28, 37, 39, 66, 71, 74, 80]),
    ("format-1-tge", 64, "4cda76cd67bc3686", &[17, 35, 37, 44, 49, 52, 53, 63]),
];

fn replay_from(dir: &Path, start: u64) -> Replay {
    let mut replay = Replay::open_before(dir, Moment::Sequence(start + 1)).unwrap();
    assert_eq!(replay.commands(), start);
    while replay.advance(|_| ()).unwrap() {}
    replay
}

#[test]
fn every_format_replays_to_its_digest_from_any_snapshot_and_can_be_served() {
    for (name, commands, digest, snapshots) in FIXTURES {
        let (fixtures, scratch) =
            (concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures"), tempfile::tempdir().unwrap());
        let dir = scratch.path().join(name);
        assert!(
            Command::new("cp")
                .arg("-R")
                .arg(Path::new(fixtures).join(name))
                .arg(&dir)
                .status()
                .unwrap()
                .success()
        );
        let checked = upkeep::check_snapshots(&dir).unwrap().into_iter().map(Result::unwrap);
        assert_eq!(Vec::from_iter(checked), snapshots, "{name}");
        for &start in [0].iter().chain(snapshots) {
            let replay = replay_from(&dir, start);
            assert_eq!(
                (replay.commands(), &*replay.digest().to_string()),
                (commands, digest),
                "{name} from {start}"
            );
        }

        // The binary's tests serve that one, with its console.
        if VenueFolder::is_node(&dir) {
            continue;
        }
        let mut folder = VenueFolder::open(&dir).unwrap();
        folder.settings.order_entry.listen = "127.0.0.1:0".parse().unwrap();
        (folder.settings.feed.address, folder.settings.feed.snapshot_interval_ms) =
            ([127, 0, 0, 1].into(), 0);
        let start_at = Some(replay_from(&dir, 0).time());
        Venue::rehearse(&folder, Rehearsal { start_at, speed: 1.0 }).unwrap().stop().unwrap();
        assert!(replay_from(&dir, 0).commands() >= commands + 2, "it started and stopped");
    }
}
