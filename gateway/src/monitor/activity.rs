//! What the gateway counts as it works.

use std::collections::BTreeMap;

use recinto_engine::{Event, Refusal};
use strum::VariantArray;

use crate::Fault;
use crate::state::{Cause, Step};

/// Counts since the venue started, and levels as they were when it last looked.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Activity {
    /// Commands of any kind, journalled and published.
    pub commands: u64,
    /// Those that were members' requests.
    pub requests: u64,
    /// Orders accepted.
    pub orders: u64,
    /// Trades made.
    pub trades: u64,
    /// Packets handed to the network on the real-time channels, counting each line.
    pub feed_packets: u64,
    /// Those that it would not take.
    pub feed_failures: u64,
    /// Open TCP connections.
    pub connections: usize,
    /// Those that are logged on.
    pub sessions: usize,
    /// What waits for the matcher.
    pub command_ring_bytes: usize,
    /// What waits for the gateway, or to be durable.
    pub event_ring_slots: usize,
    rejects: BTreeMap<u16, u64>,
}

impl Activity {
    /// Each code that members have been refused with, its reason in words, and how often.
    pub fn rejects(&self) -> impl Iterator<Item = (u16, String, u64)> {
        self.rejects.iter().map(|(&code, &count)| {
            let fault = Fault::VARIANTS.iter().find(|fault| fault.code() == code);
            let refusal = Refusal::VARIANTS.iter().find(|refusal| refusal.code() == code);
            let reason = fault.map(Fault::to_string).or(refusal.map(Refusal::to_string));
            (code, reason.unwrap_or_default(), count)
        })
    }

    #[inline]
    pub(crate) fn follow(&mut self, step: &Step, events: &[Event]) {
        self.commands += 1;
        if let Cause::Request(request) = &step.cause {
            self.requests += 1;
            request.error_code(events).into_iter().for_each(|code| self.reject(code));
        }
        for event in events {
            self.orders += u64::from(matches!(event, Event::Accepted(_)));
            self.trades += u64::from(matches!(event, Event::Trade(_)));
        }
    }

    pub(crate) fn reject(&mut self, code: u16) {
        *self.rejects.entry(code).or_default() += 1;
    }
}
