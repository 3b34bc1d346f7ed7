//! Cutting damage out of a journal, and keeping what is cut.

use std::fs::{self, File};
use std::path::Path;

use crate::batch::intact_in;
use crate::error::At;
use crate::head::Head;
use crate::mapping::Mapping;
use crate::reader::Company;
use crate::segment::{
    Access, FIRST_OFFSET, Identity, Origin, PAGE_BYTES, Segment, is_zero, written_pages,
};
use crate::{Bookmark, Error, Reader, Snapshot, disk};

/// One piece of damage that [`repair`] has cut out.
#[derive(Debug)]
#[non_exhaustive]
pub struct Cut {
    /// Where it was.
    pub place: String,
    /// What went with it.
    pub loss: Loss,
}

/// What a [`Cut`] has cost.
#[derive(Debug)]
pub enum Loss {
    /// Nothing: it was in a segment that had not been used.
    Nothing,
    /// The batches up to this snapshot, which has their outcome and at which the log now begins.
    History(Snapshot),
    /// Whatever followed, of which so many batches could still be read whole.
    Rest(u64),
}

/// Makes a journal readable from end to end. Every file that it removes or changes is first put in
/// `keep` as it was, laid out as a journal.
pub fn repair(folder: &Path, keep: &Path) -> Result<Vec<Cut>, Error> {
    if Segment::list(folder)?.is_empty() && Snapshot::list(folder)?.is_empty() {
        return Err(Error::Absent(folder.to_owned()));
    }
    let head = Head::lock(folder)?;
    let mut snapshots = Snapshot::list_sound(folder)?;
    let mut segments = Segment::list(folder)?.into_iter();
    let salt = segments.find_map(|number| Segment::open(folder, number, Access::Read).ok());
    let salt = salt.map(|segment| segment.identity.salt);
    snapshots.retain(|snapshot| salt.is_none_or(|salt| snapshot.bookmark().salt == salt));

    let (surgery, mut cuts) = (Surgery { folder, keep }, Vec::new());
    loop {
        let (reader, damage) = read_to_damage(folder)?;
        let first = Segment::list(folder)?.first().copied().unwrap_or(0);
        let sound_to = reader.as_ref().map_or((first, 0), |it| (it.segment.number(), it.offset));
        let beyond = || snapshots.iter().filter(|it| it.bookmark().position() > sound_to);
        // A snapshot is proof that the journal once went so far.
        let cut_short =
            || reader.as_ref().filter(|_| beyond().next().is_some()).map(Reader::damaged);
        let Some(damage) = damage.or_else(cut_short) else { return Ok(cuts) };

        let place = match &damage {
            Error::Damaged(place) => place.to_string(),
            Error::Unfit { path, .. } | Error::Absent(path) | Error::Missing(path) => {
                path.display().to_string()
            }
            other => other.to_string(),
        };

        if let Some(base) = beyond().find(|snapshot| snapshot.body().is_ok()).cloned() {
            let was_cut_short = surgery.begin_at(base.bookmark())?;
            let earlier = |it: &mut Snapshot| it.bookmark().index() < base.bookmark().index();
            snapshots.extract_if(.., earlier).try_for_each(|it| surgery.remove(it.path()))?;
            cuts.push(Cut { place: place.clone(), loss: Loss::History(base) });
            cuts.extend(was_cut_short.then_some(Cut { place, loss: Loss::Rest(0) }));
        } else if let Some(reader) = reader {
            let later = |it: &mut Snapshot| it.bookmark().position() > sound_to;
            snapshots.extract_if(.., later).try_for_each(|it| surgery.remove(it.path()))?;
            head.forget_after(folder, reader.segment.number())?;
            let loss = match (surgery.end_at(&reader)?, damage) {
                (None, Error::Unfit { .. }) => Loss::Nothing,
                (batches, _) => Loss::Rest(batches.unwrap_or(0)),
            };
            cuts.push(Cut { place, loss });
        } else {
            return Err(damage);
        }
    }
}

/// A reader at the end of what is sound, unless nothing is, and any damage that stopped it.
fn read_to_damage(folder: &Path) -> Result<(Option<Reader>, Option<Error>), Error> {
    let mut reader = None;
    let outcome = Reader::in_company(folder, Company::Locked).and_then(|opened| {
        let reader = reader.insert(opened);
        while reader.next_batch()?.is_some() {}
        Ok(())
    });
    match outcome {
        Err(error) if !error.is_damage() && !matches!(error, Error::Absent(_)) => Err(error),
        other => Ok((reader, other.err())),
    }
}

struct Surgery<'a> {
    folder: &'a Path,
    keep: &'a Path,
}

impl Surgery<'_> {
    /// Returns whether the segment stopped short of the bookmark, so that more may have followed.
    fn begin_at(&self, bookmark: &Bookmark) -> Result<bool, Error> {
        let (number, start) = bookmark.position();
        let old = self.map(number)?;
        let old = old.as_ref().map_or(&[][..], Mapping::all);
        let origin = Some(Origin { follows: bookmark.index(), start });
        let identity = Identity { number, salt: bookmark.salt.get(), origin };
        self.rewrite(
            identity,
            old.len().max(start),
            (start, old.get(start..).unwrap_or_default()),
        )?;
        let earlier = Segment::list(self.folder)?.into_iter().filter(|&other| other < number);
        earlier
            .into_iter()
            .try_for_each(|other| self.remove(&Segment::path(self.folder, other)))?;
        Ok(old.len() < start || is_zero(&old[start.saturating_sub(size_of::<u64>())..]))
    }

    /// A segment's bytes, whatever its header says, if its file is there.
    fn map(&self, number: u32) -> Result<Option<Mapping>, Error> {
        let path = Segment::path(self.folder, number);
        match File::open(&path).and_then(|file| Mapping::read_only(&file)).at(&path) {
            Err(error) if error.is_not_found() => Ok(None),
            other => other.map(Some),
        }
    }

    /// Returns how many whole batches it cut, unless it cut nothing but zeros.
    fn end_at(&self, reader: &Reader) -> Result<Option<u64>, Error> {
        let (mut batches, salt) = (None, reader.segment.identity.salt);
        for number in reader.numbers_from_here()?.into_iter().rev() {
            let Some(file) = self.map(number)? else { continue };
            for page in written_pages(&file, reader.unread_from(number)) {
                *batches.get_or_insert(0) += intact_in(&file, salt, page).count() as u64;
            }
            // One that has been cut short may have held anything.
            batches = batches.or((file.len() <= FIRST_OFFSET).then_some(0));
            if number > reader.segment.number() {
                self.remove(&Segment::path(self.folder, number))?;
            }
        }
        let old = reader.segment.mapping.all();
        let sound = old.get(FIRST_OFFSET..reader.offset).unwrap_or_default();
        self.rewrite(reader.segment.identity, old.len(), (FIRST_OFFSET, sound))?;
        Ok(batches)
    }

    fn rewrite(
        &self,
        identity: Identity,
        bytes: usize,
        content: (usize, &[u8]),
    ) -> Result<(), Error> {
        self.preserve(&Segment::path(self.folder, identity.number))?;
        let bytes = bytes.next_multiple_of(PAGE_BYTES);
        Segment::write(self.folder, identity, bytes, content, &mut || true)
    }

    fn remove(&self, path: &Path) -> Result<(), Error> {
        self.preserve(path)?;
        disk::remove(path.parent().unwrap_or(self.folder), path)
    }

    /// Of a file that is changed twice, the first state is kept.
    fn preserve(&self, path: &Path) -> Result<(), Error> {
        let kept = self.keep.join(path.strip_prefix(self.folder).unwrap_or(path));
        let folder = kept.parent().unwrap_or(self.keep);
        if kept.exists() || !path.exists() {
            return Ok(());
        }
        disk::make_folder(folder)?;
        // No file is changed in place, so a second name is as good as a copy, and needs no room.
        fs::hard_link(path, &kept)
            .or_else(|_| fs::copy(path, &kept).and_then(|_| disk::sync_file(&kept)))
            .and_then(|()| disk::sync_folder(folder))
            .at(&kept)
    }
}
