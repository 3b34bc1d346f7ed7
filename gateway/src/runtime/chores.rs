//! What the follower does for the feed: snapshots, and the reference file.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use recinto_journal::give_way;

use super::follower::Chore;
use super::lines::Lines;
use crate::checkpoint::State;
use crate::publish::feed::Snapshots;
use crate::session::Now;
use crate::{Error, VenueFolder};

pub(super) fn for_feed(folder: &VenueFolder) -> Result<Vec<Box<dyn Chore>>, Error> {
    let (feed, partition) = (&folder.settings.feed, folder.settings.order_entry.partition);
    let file = ReferenceFile { folder: VenueFolder::reference(&folder.path), written: None };
    let mut chores: Vec<Box<dyn Chore>> = vec![Box::new(file)];
    if let Some(ports) = feed.snapshot_ports() {
        let (snapshots, lines) = (Snapshots::new(feed, partition), Lines::open(feed, ports)?);
        chores.push(Box::new(SnapshotChannels { snapshots, lines }));
    }
    Ok(chores)
}

struct SnapshotChannels {
    snapshots: Snapshots,
    lines: Lines,
}

impl Chore for SnapshotChannels {
    fn attend(&mut self, state: &mut State, now: Now) -> Result<Option<Instant>, Error> {
        let Self { snapshots, lines } = self;
        let (feed, engine) = (&mut state.publisher.feed, &state.replayer.machine.engine);
        Ok(snapshots.handle_time(feed, engine, now, |channel, datagram| {
            lines.send(channel, datagram);
            give_way();
        }))
    }
}

struct ReferenceFile {
    folder: PathBuf,
    /// The revision that is on the disk.
    written: Option<u64>,
}

impl Chore for ReferenceFile {
    fn attend(&mut self, state: &mut State, _: Now) -> Result<Option<Instant>, Error> {
        let feed = &state.publisher.feed;
        let revision = Some(feed.reference_revision());
        if revision != self.written
            && let Some((day, content)) = feed.reference_file()
        {
            let path = self.folder.join(day).with_extension("json");
            fs::create_dir_all(&self.folder)
                .and_then(|()| replace(&path, &format!("{content:#}\n")))
                .map_err(Error::system(format!("write {}", path.display())))?;
            self.written = revision;
        }
        Ok(None)
    }
}

/// A reader finds the old file or the new one, whole, even after a power cut.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let draft = path.with_file_name(".draft");
    let mut file = File::create(&draft)?;
    file.write_all(text.as_bytes())?;
    file.sync_data()?;
    fs::rename(draft, path)
}
