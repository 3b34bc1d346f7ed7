//! Finding a batch in a segment by its index.

use std::collections::VecDeque;
use std::ops::{ControlFlow, RangeInclusive};
use std::path::Path;

use crate::batch::{Header, starts_after};
use crate::segment::{Access, Origin, Segment};
use crate::{Batch, Bookmark, Error};

/// One place is remembered for so many batches.
const STRIDE: u64 = 32;

pub(super) struct Shelf {
    segment: Segment,
    follows: u64,
    /// Where the batch before each stride ends, as far as the segment has been walked.
    marks: Vec<u32>,
}

impl Shelf {
    pub(super) fn open(folder: &Path, number: u32) -> Result<Self, Error> {
        let segment = Segment::open(folder, number, Access::Read)?;
        let Origin { follows, start } = segment.origin()?;
        Ok(Self { segment, follows, marks: vec![start as u32] })
    }

    /// The segment `last`, and those before it as far back as they can be opened.
    pub(super) fn up_to(folder: &Path, last: u32) -> Result<VecDeque<Self>, Error> {
        let mut shelves = VecDeque::from([Self::open(folder, last)?]);
        for earlier in (1..last).rev().map_while(|number| Self::open(folder, number).ok()) {
            shelves.push_front(earlier);
        }
        Ok(shelves)
    }

    pub(super) fn number(&self) -> u32 {
        self.segment.number()
    }

    /// The batch before its first.
    pub(super) fn follows(&self) -> u64 {
        self.follows
    }

    pub(super) fn is_deleted(&self) -> bool {
        !self.segment.path.exists()
    }

    /// Takes what has been read out of the process's memory.
    pub(super) fn let_go(&self) {
        self.segment.mapping.let_go(0..self.segment.mapping.len());
    }

    /// Shows `visit` these batches, which the segment should have.
    pub(super) fn read(
        &mut self,
        indexes: RangeInclusive<u64>,
        visit: &mut impl FnMut(Batch) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        let Segment { mapping, identity, .. } = &self.segment;
        let stride =
            ((indexes.start() - self.follows - 1) / STRIDE).min(self.marks.len() as u64 - 1);
        let mut end = self.marks[stride as usize] as usize;
        for index in self.follows + 1 + stride * STRIDE..=*indexes.end() {
            let damaged = |offset| Error::Damaged(self.segment.place(offset));
            let starts = starts_after(end);
            let found = starts.into_iter().find_map(|at| Some((at, Header::at(mapping, at)?)));
            let (start, header) =
                found.filter(|it| it.1.index == index).ok_or_else(|| damaged(end))?;
            end = start + header.total_bytes();
            if index - self.follows == self.marks.len() as u64 * STRIDE {
                self.marks.push(end as u32);
            }
            if indexes.contains(&index) {
                let intact = self.segment.intact_at(start);
                let body =
                    intact.and_then(|it| it.body(mapping, start)).ok_or_else(|| damaged(start))?;
                let bookmark = Bookmark::after(&header, *identity, start);
                if visit(Batch { header, body, bookmark }).is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}
