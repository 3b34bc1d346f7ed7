//! Where the feed begins afresh: each morning, and when the venue starts.

use recinto_engine::{Bands, Day, Event, Figures, Period, Price, Timestamp};

use super::channels::Voice;
use super::restatement::carried;
use super::{Feed, Page, depth, reference};

impl Feed {
    /// A venue's first day is announced at once, and any other when it begins.
    #[cold]
    pub(super) fn schedule(&mut self, day: &Day, time: Timestamp) {
        let is_first = self.day.replace(day.clone()).is_none();
        self.morning = (!is_first || day.begins > time).then_some(day.begins);
        if is_first {
            self.announce_day();
        }
    }

    #[inline]
    pub(super) fn is_morning(&self, time: Timestamp) -> bool {
        self.morning.is_some_and(|morning| morning <= time)
    }

    /// The time from which the present epoch may have given way to the next morning's.
    pub(super) fn epoch_ends(&self) -> Timestamp {
        self.morning.or(self.day.as_ref().map(|day| day.ends)).unwrap_or(Timestamp::NEVER)
    }

    #[cold]
    pub(super) fn begin_day(&mut self) {
        self.morning = None;
        self.tape.clear();
        self.channels.begin_epoch(0);
        self.announce_day();
    }

    fn announce_day(&mut self) {
        let epoch = &mut self.channels.epoch;
        (epoch.date, epoch.has_ended) = (self.day.as_ref().map(|day| day.date), false);
        self.catalogue.revise();
        self.timetable();
    }

    fn timetable(&mut self) {
        if let Some((rulebook, day)) = self.rulebook.as_ref().zip(self.day.as_ref()) {
            reference::timetable(&mut self.channels, rulebook, None, &day.stages);
        }
    }

    #[cold]
    pub(super) fn end_day(&mut self, time: Timestamp) {
        for instrument in self.instruments() {
            let Some((mut page, _)) = self.page(instrument, time) else { continue };
            page.inaccessible(Period::Closing);
        }
        self.channels.epoch.has_ended = true;
    }

    /// What fell due while the venue was down, and the kills for its members' disconnection, change
    /// books that nobody has heard of in this epoch. So they go unsaid, and the outcome is sent.
    #[cold]
    pub(super) fn restart(&mut self, events: &[Event], stopped: Timestamp, time: Timestamp) {
        let mut restarts = self.channels.epoch.restarts.wrapping_add(1);
        if self.is_morning(time) {
            self.begin_day();
            restarts = 0;
        } else if self.channels.epoch.serial == 0 {
            restarts = 0;
        }
        self.publish(events, time, time);
        self.channels.begin_epoch(restarts);
        self.channels.earlier = None;

        self.channels.voice = Voice::Repeat;
        self.timetable();
        // The engine ends by restating every instrument, whatever it has restated on the way.
        let restatements: Vec<_> = (events.iter().enumerate().rev())
            .filter_map(|(at, event)| match *event {
                Event::Restated(instrument) => Some((instrument, &events[..at])),
                _ => None,
            })
            .take(self.listings.len())
            .collect();
        for &(instrument, before) in restatements.iter().rev() {
            self.page(instrument, time).into_iter().for_each(|(mut page, _)| page.reopen(before));
        }
        if !restatements.is_empty() {
            self.retransmit_trades(stopped, time);
        }
        for &(instrument, _) in restatements.iter().rev() {
            let Some((mut page, _)) = self.page(instrument, time) else { continue };
            page.repeat_statistics();
        }
        self.channels.voice = Voice::News;
    }
}

impl Page<'_> {
    /// The first half of an instrument's morning. Orders may expire before the second.
    pub(super) fn begin_day(&mut self, close: Price) {
        let listing = &mut *self.listing;
        (listing.previous_close, listing.own_stages, listing.is_dawning) = (close, None, true);
        (listing.figures, listing.bands) = (Figures::default(), Bands::default());
        listing.prices.clear();
        self.standing_data();
        self.inaccessible(Period::Opening);
        self.clear_book();
    }

    /// The second half, given the events on either side of the engine's restatement.
    pub(super) fn open_book(&mut self, before: &[Event], after: &[Event]) {
        if !std::mem::take(&mut self.listing.is_dawning) {
            return;
        }
        // The engine works out the day's collars next, but they belong with the book.
        let instrument = self.listing.instrument.index;
        match after.iter().find(|event| !matches!(event, Event::Status(_))) {
            Some(&Event::Bands(of, bands)) if of == instrument => self.listing.bands = bands,
            _ => {}
        }
        self.channels.voice = Voice::Repeat;
        self.previous_close(self.listing.previous_close);
        self.book(carried(before), depth::NEW);
        self.end_retransmission();
        if let Some(mut status) = self.listing.status {
            status.period = Period::Opening;
            self.status(status);
        }
        self.channels.voice = Voice::News;
    }

    /// Says again all that is known of the instrument, but for its trades.
    fn reopen(&mut self, before: &[Event]) {
        self.standing_data();
        self.own_timetable();
        self.channels.voice = Voice::News;
        self.clear_book();
        self.channels.voice = Voice::Repeat;
        self.repeat_prices();
        self.book(carried(before), depth::UPDATED);
        self.end_retransmission();
        self.repeat_state();
    }
}
