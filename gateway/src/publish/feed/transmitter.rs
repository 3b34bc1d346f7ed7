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

#[cfg(test)]
mod tests {
    use std::time::{Duration, Instant};

    use recinto_codec::market_data::{EndOfDay, HealthStatus, StartOfDay};
    use recinto_codec::own::Notice;
    use recinto_codec::{Message, Packet};
    use recinto_engine::{Scope, Timestamp};

    use super::*;

    struct Rig {
        transmitter: Transmitter,
        feed: Feed,
        now: Now,
    }

    impl Rig {
        fn new() -> Self {
            let transmitter = Transmitter::new(&FeedSettings::default(), 0);
            let (mut feed, now) =
                (Feed::default(), Now { venue: Timestamp(1), real: Instant::now() });
            feed.channels.begin_epoch(0);
            Self { transmitter, feed, now }
        }

        /// Two notices fill a packet.
        fn say(&mut self, packets: usize) {
            (0..2 * packets).for_each(|_| self.feed.notice(Scope::All, "", self.now.venue));
        }

        /// The number and the first template of each packet of trades that leaves after a wait.
        fn after(&mut self, wait: Duration) -> Vec<(u64, Option<u16>)> {
            self.now.real += wait;
            let mut sent = Vec::new();
            self.transmitter.handle_time(&mut self.feed, self.now, |channel, datagram| {
                let packet = Packet::parse(datagram).unwrap();
                let template = packet.frames().next().unwrap().template();
                sent.extend(
                    (channel == Channel::Trades).then_some((packet.header.sequence(), template)),
                );
            });
            sent
        }
    }

    #[test]
    fn a_status_goes_every_two_seconds_and_the_days_end_for_a_quarter_of_an_hour() {
        let [start, health, end, notice] =
            [StartOfDay::TEMPLATE, HealthStatus::TEMPLATE, EndOfDay::TEMPLATE, Notice::TEMPLATE]
                .map(Some);
        let (mut rig, second) = (Rig::new(), Duration::from_secs(1));
        assert_eq!(
            [0, 1, 1].map(|n| rig.after(n * second)),
            [vec![(1, start)], vec![], vec![(2, start)]]
        );
        rig.say(1);
        assert_eq!(rig.after(2 * second), [(3, notice), (4, health)]);

        rig.feed.channels.epoch.has_ended = true;
        assert_eq!(rig.after(Duration::ZERO), [(5, end)]);
        let repeated: Vec<_> = (0..3_600).flat_map(|_| rig.after(second)).collect();
        assert_eq!(repeated, Vec::from_iter((6..455).map(|number| (number, end))));
        rig.say(1);
        assert_eq!(rig.after(second), [(455, notice), (456, end)]);
    }

    #[test]
    fn an_opening_is_paced_and_drains_however_much_follows_it() {
        let mut rig = Rig::new();
        rig.say(1_000);
        let mut sent = rig.after(Duration::ZERO);
        assert_eq!(sent.len(), 48 - 2, "a burst, less the other channels' StartOfDay");
        let mut rounds = 0;
        while rig.transmitter.has_backlog() {
            rig.say(100);
            // Ten packets' time, at 100 Mbit/s.
            sent.extend(rig.after(Duration::from_micros(1_120)));
            rounds += 1;
        }
        assert_eq!(rounds, (1_001_usize - 46).div_ceil(10));
        assert!(sent.iter().map(|&(number, _)| number).eq(1..=1_001 + 100 * rounds as u64));

        rig.say(1_000);
        assert_eq!(rig.after(Duration::ZERO).len(), 1_000, "live packets are not paced");
    }
}
