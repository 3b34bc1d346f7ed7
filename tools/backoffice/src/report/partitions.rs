//! One report from the journals of several partitions.
//!
//! No instrument or account is in two, so no row is either. Each is replayed on a thread of its own,
//! and their rows are merged by day and time.

use std::io;
use std::sync::Mutex;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread;

use super::format::Sheet;
use super::row::{Cell, Column};
use super::{Error, Report, Written};

/// How far ahead of the merging a partition may get.
const ROWS_AHEAD: usize = 256;

/// Passes rows on, and then `None`.
struct Chute(SyncSender<Option<Vec<Cell>>>);

impl Sheet for Chute {
    fn push(&mut self, cells: Vec<Cell>) -> io::Result<()> {
        self.0.send(Some(cells)).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn finish(&mut self) -> io::Result<()> {
        self.0.send(None).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

pub(super) fn merge<'s>(
    parts: &[Report],
    open: impl FnOnce(&'static [Column]) -> io::Result<Box<dyn Sheet + 's>>,
    mut progress: impl FnMut(u64, u64),
) -> Result<Written, Error> {
    let Some(first) = parts.first() else { return Ok(Written::default()) };
    let (columns, spans) = (first.compiler()?.columns(), &Mutex::new(vec![(0, 0); parts.len()]));
    let places = ["day", "month", "time"].map(|name| columns.iter().position(|it| it.name == name));
    let moment = |row: &Vec<Cell>| places.map(|at| Some(row.get(at?)?.clone().into_string()));

    thread::scope(|scope| {
        let (mut sources, mut threads) = (Vec::new(), Vec::new());
        for (nth, part) in parts.iter().enumerate() {
            let (chute, rows) = sync_channel(ROWS_AHEAD);
            let note =
                move |done, total| drop(spans.lock().map(|mut all| all[nth] = (done, total)));
            threads.push(scope.spawn(move || part.compile(|_| Ok(Box::new(Chute(chute))), note)));
            sources.push(rows);
        }
        // It is `None` if a partition has failed, whose own error then says why.
        let merged = (|| {
            let next = |nth: usize| Some(sources[nth].recv().ok()?.map(|row| (moment(&row), row)));
            let mut heads = (0..parts.len()).map(next).collect::<Option<Vec<_>>>()?;
            let mut sheet = match open(columns) {
                Ok(sheet) => sheet,
                Err(cause) => return Some(Err(cause)),
            };
            loop {
                let waiting =
                    heads.iter().enumerate().filter_map(|(nth, it)| Some((&it.as_ref()?.0, nth)));
                let Some((_, nth)) = waiting.min() else { return Some(sheet.finish()) };
                let (_, row) = std::mem::replace(&mut heads[nth], next(nth)?)?;
                if let Err(cause) = sheet.push(row) {
                    return Some(Err(cause));
                }
                let sum = |all: &[(u64, u64)]| {
                    all.iter().fold((0, 0), |sum, it| (sum.0 + it.0, sum.1 + it.1))
                };
                spans
                    .lock()
                    .map(|all| sum(&all))
                    .into_iter()
                    .for_each(|(done, total)| progress(done, total));
            }
        })();
        drop(sources);
        let ended = threads
            .into_iter()
            .map(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        let mut outcomes = Vec::from_iter(ended);
        merged.transpose()?;
        // The others then fail only for want of a reader.
        outcomes.sort_by_key(|outcome| matches!(outcome, Err(Error::Output(_))));
        Ok(sum_up(parts, &outcomes.into_iter().collect::<Result<Vec<_>, _>>()?))
    })
}

/// What all of them warn of is said once. That one lacks an instrument or firm is no news.
fn sum_up(parts: &[Report], written: &[Written]) -> Written {
    let mut whole = Written { rows: written.iter().map(|it| it.rows).sum(), ..Written::default() };
    for (part, own) in parts.iter().zip(written) {
        for warning in &own.warnings {
            if !written.iter().all(|other| other.warnings.contains(warning)) {
                let is_news = !own.absences.contains(warning);
                whole
                    .warnings
                    .extend(is_news.then(|| format!("{}: {warning}", part.venue.display())));
            } else if !whole.warnings.contains(warning) {
                whole.warnings.push(warning.clone());
            }
        }
    }
    whole
}
