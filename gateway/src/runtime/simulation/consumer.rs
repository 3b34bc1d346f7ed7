//! A consumer of the feed, behind two lines that each lose, repeat and reorder one packet in twenty.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Duration;

use recinto_client::{FeedHandler, Notice};

use super::World;

const FAULT_ONE_IN: u32 = 20;

pub(super) struct Consumer {
    pub(super) handler: FeedHandler,
    joins_at: Duration,
    in_flight: BinaryHeap<Reverse<(Duration, Vec<u8>)>>,
}

impl Consumer {
    pub(super) fn new(joins_at: Duration) -> Self {
        Self { handler: FeedHandler::new(0), joins_at, in_flight: BinaryHeap::new() }
    }

    pub(super) fn send(&mut self, datagram: &[u8], world: &mut World) {
        for lag_us in
            [100, 3_000].into_iter().filter(|_| world.time >= self.joins_at).collect::<Vec<_>>()
        {
            let copies = if world.one_in(FAULT_ONE_IN) {
                0
            } else {
                1 + u32::from(world.one_in(FAULT_ONE_IN))
            };
            for _ in 0..copies {
                let sent = if world.one_in(FAULT_ONE_IN) { world.later(60) } else { world.time };
                self.in_flight
                    .push(Reverse((sent + Duration::from_micros(lag_us), datagram.to_vec())));
            }
        }
    }

    pub(super) fn step(&mut self, world: &mut World) {
        let (time, now) = (world.time, world.now().real);
        let mut notify = |notice| {
            if matches!(notice, Notice::Gap { .. }) {
                world.count("gaps");
            }
        };
        while self.in_flight.peek().is_some_and(|Reverse((due, _))| *due <= time) {
            let Reverse((_, datagram)) = self.in_flight.pop().unwrap();
            self.handler.handle_datagram(&datagram, now, &mut notify).unwrap();
        }
        self.handler.handle_time(now, notify);
    }
}
