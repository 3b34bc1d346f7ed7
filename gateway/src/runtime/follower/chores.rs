//! What the follower does for the feed: snapshots, and the reference file.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use recinto_journal::give_way;

use super::Chore;
use crate::checkpoint::State;
use crate::publish::feed::Snapshots;
use crate::runtime::multicast::Lines;
use crate::runtime::node::OnAir;
use crate::session::Now;
use crate::{Error, FeedSettings, VenueFolder};

/// A cluster's node sends snapshots only while it is `on_air`.
pub(in crate::runtime) fn for_feed(
    folder: &VenueFolder,
    on_air: Option<OnAir>,
) -> Result<Vec<Box<dyn Chore>>, Error> {
    let (feed, partition) = (&folder.settings.feed, folder.settings.order_entry.partition);
    let file = ReferenceFile { folder: VenueFolder::reference(&folder.path), written: None };
    let mut chores: Vec<Box<dyn Chore>> = vec![Box::new(file)];
    if let Some(ports) = feed.snapshot_ports() {
        let (settings, lines) = (feed.clone(), Lines::open(feed, ports)?);
        chores.push(Box::new(SnapshotChannels {
            settings,
            partition,
            lines,
            on_air,
            snapshots: None,
        }));
    }
    Ok(chores)
}

struct SnapshotChannels {
    settings: FeedSettings,
    partition: u16,
    lines: Lines,
    on_air: Option<OnAir>,
    /// With the command at which the start that they belong to was complete.
    snapshots: Option<(u64, Snapshots)>,
}

impl Chore for SnapshotChannels {
    fn attend(&mut self, state: &mut State, now: Now) -> Result<Option<Instant>, Error> {
        let Self { settings, partition, lines, on_air, snapshots } = self;
        let (feed, machine) = (&mut state.publisher.feed, &state.replayer.machine);
        let since = |now| on_air.as_ref().map_or(Some(0), |on_air| on_air.since(now));
        let Some(start) = since(now.real).filter(|&start| start <= machine.sequence) else {
            return Ok(None);
        };
        snapshots.take_if(|(own, _)| *own != start);
        let (_, snapshots) =
            snapshots.get_or_insert_with(|| (start, Snapshots::new(settings, *partition)));
        Ok(snapshots.handle_time(feed, &machine.engine, now, |channel, datagram| {
            // An image can take long to make.
            if since(Instant::now()) == Some(start) {
                lines.send(channel, datagram);
            }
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
