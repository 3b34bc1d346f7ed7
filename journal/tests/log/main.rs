//! Writing, reading and recovering real files.

mod damage;
mod replica;
mod upkeep;
mod writing;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use recinto_journal::{Durability, Error, Keeper, Options, Reader, Recovery, Snapshot, Writer};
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

/// Takes an empty snapshot of the batch with this index.
fn snapshot(folder: &Path, index: u64) -> Snapshot {
    let mut reader = Reader::open(folder).unwrap();
    let bookmarks = std::iter::from_fn(|| Some(reader.next_batch().unwrap()?.bookmark()));
    let bookmark = { bookmarks }.find(|bookmark| bookmark.index() == index).unwrap();
    Snapshot::write(folder, bookmark, [0; _], |out| out.write_all(b"state")).unwrap()
}
