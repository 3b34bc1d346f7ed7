//! The real-time channels, without any I/O: a feed and the time in, datagrams out.

use std::convert::identity;

use recinto_codec::market_data::Channel;

use super::Feed;
use super::channels::Channels;
use super::outlet::Outlet;
use crate::FeedSettings;
use crate::session::Now;

/// Turns a [`Feed`]'s messages into datagrams, each of which goes on every line.
///
/// Live packets leave at once. The retransmission that opens an epoch is paced, and whatever
/// follows queues behind it until it has gone.
#[derive(Debug)]
pub(crate) struct Transmitter {
    outlet: Outlet,
}

impl Transmitter {
    /// One for each start of the venue.
    pub(crate) fn new(settings: &FeedSettings, partition: u16) -> Self {
        let ids = Channel::ALL.map(|channel| channel.live_id(partition));
        Self { outlet: Outlet::new(ids, settings.pace_mbps) }
    }

    /// Sends what the feed has ready. Call it again soon while it [has a backlog](Self::has_backlog).
    #[inline]
    pub(crate) fn transmit(
        &mut self,
        feed: &mut Feed,
        now: Now,
        mut send: impl FnMut(Channel, &[u8]),
    ) {
        let (outlet, channels) = (&mut self.outlet, &mut feed.channels);
        if channels.epoch == outlet.epoch && !outlet.has_backlog() {
            return channels.drain(|channel, body| outlet.send(channel, body, now, &mut send));
        }
        // Each live packet lets one more go, so that the backlog shrinks however busy the market.
        let live = self.enqueue(channels, now);
        self.outlet.release(live, now, &mut send);
    }

    /// The same, and then the status message if it is due.
    pub(crate) fn handle_time(
        &mut self,
        feed: &mut Feed,
        now: Now,
        mut send: impl FnMut(Channel, &[u8]),
    ) {
        self.transmit(feed, now, &mut send);
        let had_backlog = self.has_backlog();
        self.outlet.keep_alive(feed.channels.sequence(), now);
        self.outlet.release(if had_backlog { 0 } else { usize::MAX }, now, &mut send);
    }

    #[inline]
    pub(crate) fn has_backlog(&self) -> bool {
        self.outlet.has_backlog()
    }

    /// Sends the whole backlog at once, as the venue stops.
    pub(crate) fn flush(&mut self, now: Now, mut send: impl FnMut(Channel, &[u8])) {
        self.outlet.release(usize::MAX, now, &mut send);
    }

    /// Queues the packets of each epoch in turn, and tells how many were not part of an opening.
    #[cold]
    fn enqueue(&mut self, channels: &mut Channels, now: Now) -> usize {
        let mut live =
            channels.earlier.take().map_or(0, |mut earlier| self.enqueue(&mut earlier, now));
        let is_opening = channels.epoch.serial != self.outlet.epoch.serial;
        self.outlet.enter(channels.epoch, now);
        channels.drain(|channel, body| {
            self.outlet.queue(channel, identity, body.to_vec());
            live += usize::from(!is_opening);
        });
        self.outlet.take_leave(channels.sequence(), now);
        live
    }
}
