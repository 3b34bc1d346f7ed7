//! Keeping the books in step with one channel: live if it can, and otherwise from a snapshot.

use std::collections::VecDeque;
use std::time::Instant;

use recinto_codec::Packet;
use recinto_codec::market_data::{Channel, EndOfDay};

use super::Notice;
use super::books::Books;
use super::image::{Assembly, Image};
use super::numbering::{follows, number};
use super::stream::{Arrival, Mark, SILENCE, Stream};

/// The most live packets that are kept while an image is awaited.
const MOST_KEPT: usize = 32_768;

/// A packet, and the moments at which it came and will stop waiting for earlier ones.
pub(super) struct Incoming<'a> {
    pub(super) packet: Packet<'a>,
    pub(super) now: Instant,
    pub(super) deadline: Instant,
}

#[derive(Debug)]
pub(super) struct Tracker {
    live: Stream,
    place: Place,
    /// Read only while it is needed.
    recovery: Recovery,
    /// What was last told.
    pub(super) is_in_sync: bool,
}

/// How far the books have come, and what waits to be applied to them.
#[derive(Debug)]
struct Place {
    channel: Channel,
    /// The books hold every message of this epoch up to this number, and no later one.
    through: Option<u64>,
    /// Whether the next live packet carries on from there.
    is_joined: bool,
    /// If not, the packets since the latest gap, each with the number that it follows.
    kept: VecDeque<(u64, Vec<u8>)>,
    /// The restart counter of an image that was loaded before any live packet came.
    foretaste: Option<u8>,
    /// Whether the day is over, so that silence means nothing.
    has_ended: bool,
}

#[derive(Debug, Default)]
struct Recovery {
    stream: Stream,
    restarts: u8,
    assembly: Assembly,
}

impl Tracker {
    pub(super) fn new(channel: Channel) -> Self {
        let place = Place {
            channel,
            through: None,
            is_joined: false,
            kept: VecDeque::new(),
            foretaste: None,
            has_ended: false,
        };
        Self { live: Stream::default(), place, recovery: Recovery::default(), is_in_sync: false }
    }

    pub(super) fn handle_live(
        &mut self,
        incoming: Incoming,
        books: &mut Books,
        notify: &mut impl FnMut(Notice),
    ) {
        let Incoming { packet, now, deadline } = incoming;
        let mark = Mark::new(packet.header, follows(packet.body()));
        let mut deliver = |arrival: Arrival| self.place.handle(arrival, books, notify);
        self.live.receive(mark, packet.body(), now, deadline, &mut deliver);
        self.report(now, notify);
    }

    pub(super) fn handle_snapshot(
        &mut self,
        incoming: Incoming,
        books: &mut Books,
        notify: &mut impl FnMut(Notice),
    ) {
        let Incoming { packet, now, deadline } = incoming;
        self.recover(books, notify, |stream, mut deliver| {
            stream.receive(
                Mark::new(packet.header, None),
                packet.body(),
                now,
                deadline,
                &mut deliver,
            );
        });
        self.report(now, notify);
    }

    pub(super) fn handle_time(
        &mut self,
        now: Instant,
        books: &mut Books,
        notify: &mut impl FnMut(Notice),
    ) {
        self.live.release(now, &mut |arrival| self.place.handle(arrival, books, notify));
        self.recover(books, notify, |stream, mut deliver| stream.release(now, &mut deliver));
        self.report(now, notify);
    }

    pub(super) fn next_deadline(&self) -> Option<Instant> {
        let watched = self.live.heard().filter(|_| self.is_in_sync && !self.place.has_ended);
        let silence = watched.map(|heard| heard + SILENCE);
        [self.live.deadline(), self.recovery.stream.deadline(), silence].into_iter().flatten().min()
    }

    /// Lets `feed` move the stream of snapshots on, and loads any image that comes of it.
    fn recover(
        &mut self,
        books: &mut Books,
        notify: &mut impl FnMut(Notice),
        feed: impl FnOnce(&mut Stream, &mut dyn FnMut(Arrival)),
    ) {
        let Self { live, place, recovery: Recovery { stream, restarts, assembly }, .. } = self;
        feed(stream, &mut |arrival| match arrival {
            Arrival::Epoch(mark) => (*restarts, *assembly) = (mark.restarts, Assembly::default()),
            Arrival::Lost(_) => {}
            Arrival::Packet(number, body) => {
                let Some(image) = assembly.add(number, body) else { return };
                match live.covers(*restarts, image.time_ns, image.through) {
                    Some(true) => {}
                    Some(false) => return,
                    None if place.foretaste.replace(*restarts) == Some(*restarts) => {}
                    None => place.through = None,
                }
                place.load(&image, books, notify);
            }
        });
    }

    fn report(&mut self, now: Instant, notify: &mut impl FnMut(Notice)) {
        let Place { channel, is_joined, has_ended, .. } = self.place;
        let is_in_sync = is_joined && (has_ended || !self.live.is_silent(now));
        match (std::mem::replace(&mut self.is_in_sync, is_in_sync), is_in_sync) {
            (false, true) => {
                self.recovery = Recovery::default();
                notify(Notice::InSync(channel));
            }
            (true, false) => notify(Notice::OutOfSync(channel)),
            _ => {}
        }
    }
}

impl Place {
    fn handle(&mut self, arrival: Arrival, books: &mut Books, notify: &mut impl FnMut(Notice)) {
        match arrival {
            Arrival::Epoch(mark) => {
                self.part();
                // An image that came first is of this epoch if the live packets start just there.
                if self.foretaste.take() != Some(mark.restarts) || mark.follows != self.through {
                    self.through = None;
                    books.begin_epoch(self.channel);
                }
            }
            Arrival::Lost(packets) => {
                self.part();
                let channel = self.channel;
                packets.into_iter().for_each(|packets| notify(Notice::Gap { channel, packets }));
            }
            Arrival::Packet(_, body) => {
                for frame in Packet::frames_of(body) {
                    self.has_ended = frame.is::<EndOfDay>();
                    books.hear(self.channel, &frame, notify);
                }
                if self.is_joined {
                    return self.apply(body, books, notify);
                }
                if self.kept.len() == MOST_KEPT {
                    self.kept.pop_front();
                }
                self.kept.extend(follows(body).map(|follows| (follows, body.to_vec())));
                self.join(books, notify);
            }
        }
    }

    fn part(&mut self) {
        self.is_joined = false;
        self.kept.clear();
    }

    /// Applies the kept packets, if nothing is missing between the books and them. So the loss of a
    /// status message, or of what an image has since brought, costs nothing.
    fn join(&mut self, books: &mut Books, notify: &mut impl FnMut(Notice)) {
        let Some(&(follows, _)) = self.kept.front() else { return };
        if follows == 0 && self.through.is_none() {
            books.clear(self.channel);
            self.through = Some(0);
        }
        if self.through >= Some(follows) {
            self.is_joined = true;
            for (_, body) in std::mem::take(&mut self.kept) {
                self.apply(&body, books, notify);
            }
        }
    }

    fn apply(&mut self, body: &[u8], books: &mut Books, notify: &mut impl FnMut(Notice)) {
        for frame in Packet::frames_of(body) {
            let number = number(&frame);
            if number > self.through {
                self.through = number;
                books.apply(self.channel, &frame, notify);
            }
        }
    }

    /// Takes an image of this epoch, if it is further on than the books and of any use.
    fn load(&mut self, image: &Image, books: &mut Books, notify: &mut impl FnMut(Notice)) {
        let reaches = self.kept.front().is_none_or(|&(follows, _)| image.through >= follows);
        if reaches && Some(image.through) > self.through {
            self.through = Some(image.through);
            books.load(self.channel, image, notify);
            self.join(books, notify);
        }
    }
}
