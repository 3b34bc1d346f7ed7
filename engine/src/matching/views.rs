//! Who hears of a change to the book: everyone or, where firms may avoid each other, each member that
//! has asked and may see the order.

use super::Matcher;
use crate::members::FirmSlot;
use crate::refusal::require;
use crate::{AccessId, BookChange, Event, EventSink, Refusal, Side, View};

impl<S: EventSink> Matcher<'_, S> {
    #[inline(always)]
    pub(super) fn show(&mut self, owner: FirmSlot, change: BookChange) {
        if self.desk.counterparties.may_avoid {
            std::hint::cold_path();
            self.aside().show_privately(owner, change);
        } else {
            self.events.emit(Event::Book(change));
        }
    }

    #[inline(never)]
    fn show_privately(&mut self, owner: FirmSlot, change: BookChange) {
        for &viewer in &self.market.viewers {
            if let Some(is_own) = self.desk.members.sight_of(viewer, owner) {
                self.events.emit(Event::Viewed(viewer, View::Change { change, is_own }));
            }
        }
    }

    /// Shows an access the book as it may see it, and every change until it disconnects.
    pub(crate) fn view(&mut self, viewer: AccessId) -> Result<(), Refusal> {
        self.desk.members.onlooker(viewer)?;
        require(self.desk.counterparties.may_avoid, Refusal::NotOffered)?;
        self.market.viewers.insert(viewer);
        self.restate_to(viewer);
        Ok(())
    }

    /// Shows each viewer the book afresh, since what it may see has changed.
    pub(crate) fn restate_views(&mut self) {
        self.market.viewers.clone().into_iter().for_each(|viewer| self.restate_to(viewer));
    }

    fn restate_to(&mut self, viewer: AccessId) {
        let (book, instrument) = (&self.market.book, self.market.instrument.index);
        self.events.emit(Event::Viewed(viewer, View::Cleared(instrument)));
        for slot in Side::BOTH.into_iter().flat_map(|side| book.in_line(side.into())) {
            if let Some(is_own) = self.desk.members.sight_of(viewer, book.firm(slot)) {
                let change = BookChange::Added { quote: book.order(slot).quote(), replaces: None };
                self.events.emit(Event::Viewed(viewer, View::Change { change, is_own }));
            }
        }
        self.events.emit(Event::Viewed(viewer, View::Whole(instrument)));
    }
}
