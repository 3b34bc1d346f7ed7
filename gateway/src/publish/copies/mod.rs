//! Drop copy. Each message is about one access, and goes to the copies that watch that access.

mod declarations;
mod orders;
mod trades;

use bytes::BytesMut;
use hashbrown::HashMap;
use recinto_codec::field::{U32, U64};
use recinto_engine::{AccessId, DropCopy, Event, Order, OrderId, Timestamp};
use serde::{Deserialize, Serialize};

use super::Roster;
use crate::Request;
use crate::reply_log::ReplyLog;
use crate::state::{Cause, Step};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Copies {
    /// The live orders of watched accesses, because a trade does not repeat their terms.
    #[serde(with = "crate::checkpoint::sorted")]
    orders: HashMap<OrderId, Order>,
    /// How many commands there have been, which is the latest one's number in the journal.
    commands: u64,
}

/// All that is needed to copy the events of one command.
struct Copier<'a> {
    orders: &'a mut HashMap<OrderId, Order>,
    roster: &'a Roster,
    log: &'a mut ReplyLog,
    partition: u16,
    request: Option<&'a Request>,
    event_id: U64,
    /// When the events happened.
    time: U64,
    /// When the gateway had the request, if there was one.
    arrived: U64,
    now: U64,
}

impl Copies {
    #[inline]
    pub(super) fn publish(
        &mut self,
        step: &Step,
        events: &[Event],
        now: Timestamp,
        (roster, partition): (&Roster, u16),
        log: &mut ReplyLog,
    ) {
        self.commands += 1;
        if !roster.is_anyone_watched() && self.orders.is_empty() {
            return;
        }
        let request = if let Cause::Request(request) = &step.cause { Some(request) } else { None };
        let mut copier = Copier {
            orders: &mut self.orders,
            roster,
            log,
            partition,
            request,
            event_id: self.commands.into(),
            time: step.time.0.into(),
            arrived: request.map(|_| step.arrived.0).into(),
            now: now.0.into(),
        };
        if let Some((request, code)) = request.and_then(|it| Some((it, it.error_code(events)?))) {
            return copier.reject(request, code);
        }
        for event in events {
            match event {
                // A restart tells a copy nothing that it has not heard.
                Event::Carried { order, .. } if matches!(step.cause, Cause::Started(_)) => {
                    copier.remember(order);
                }
                Event::Trade(trade) => copier.trade(trade),
                Event::Busted(trade, _) => copier.bust(trade),
                Event::Declaration(declaration, state) => copier.declaration(declaration, *state),
                Event::Clock(time) => copier.time = time.0.into(),
                other => copier.order_event(other),
            }
        }
    }
}

impl Copier<'_> {
    fn send(
        &mut self,
        about: AccessId,
        wanted: fn(&DropCopy) -> bool,
        write: impl Fn(U32, &mut BytesMut),
    ) {
        for copy in self.roster.watchers(about, wanted) {
            self.log.append(copy, |number, out| write(number.into(), out));
        }
    }

    /// The `oESessionID`: the access above the partition's 16 bits.
    fn session(&self, access: AccessId) -> U64 {
        (u64::from(access.0) << 16 | u64::from(self.partition)).into()
    }
}
