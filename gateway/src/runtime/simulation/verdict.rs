//! What must be true when a run has ended. The truth is a fresh replay of what the disk holds.

use std::collections::{BTreeMap, BTreeSet};

use bytes::BytesMut;
use recinto_codec::drop_copy::{DCLongOrder, DCShortOrderReject, DCTrade};
use recinto_codec::order_entry::{
    Ack, Fill, InstrumentSynchronizationList, Kill, MassCancelAck, Reject,
};
use recinto_codec::{Frame, Message};
use recinto_engine::{AccessId, Engine, Event, Price, Side};

use super::consumer::Consumer;
use super::member::{Copyist, Fate, Heard, Member};
use super::venue::Venue;
use crate::VenueFolder;
use crate::publish::Publisher;
use crate::reply_log::{Keeping, ReplyLog};
use crate::request::vocabulary::wire_side;
use crate::state::{Cause, Replayer};

#[derive(Default)]
struct Truth {
    /// Each access's messages, day by day.
    days: BTreeMap<u32, Vec<BytesMut>>,
    requests: BTreeSet<i64>,
    positions: BTreeMap<(u32, u32), i64>,
}

pub(super) fn judge(
    venue: &Venue,
    folder: &VenueFolder,
    (members, copyist): (&[Member], &Copyist),
    consumers: &[Consumer],
) {
    let truth = replay(venue, folder);
    check_messages(copyist.access, copyist.days(), &truth);
    for member in members {
        check_messages(member.access, member.days(), &truth);
        for (id, &fate) in &member.requests {
            let real =
                if truth.requests.contains(id) { Fate::CarriedOut } else { Fate::NotCarriedOut };
            let may_doubt = fate == Fate::InDoubt && member.days()[0].missed_the_end;
            assert!(
                fate == real || may_doubt,
                "request {id} of {} is {fate:?}, not {real:?}",
                member.access
            );
        }
        // Whoever misses a day's end is told that its picture may be incomplete.
        if member.days().iter().all(|day| !day.missed_the_end) {
            check_holdings(member, venue.engine(), &truth);
        }
    }
    consumers.iter().for_each(|consumer| check_books(consumer, venue.engine()));
}

fn replay(venue: &Venue, folder: &VenueFolder) -> Truth {
    let (mut truth, mut publisher) = (Truth::default(), Publisher::default());
    let new_log = || ReplyLog::new(&folder.path, Keeping::ForThisRun).unwrap();
    let mut logs = vec![new_log()];
    venue.disk().replay(0, &mut Replayer::default(), |step, machine| {
        publisher.publish(step, &machine.events, step.time, logs.last_mut().unwrap());
        match step.cause {
            Cause::DayEnded => logs.push(new_log()),
            Cause::Request(request) => {
                assert!(truth.requests.insert(request.echo.client_order_id.raw()))
            }
            _ => {}
        }
        for event in &machine.events {
            let Event::Trade(trade) = event else { continue };
            for (fill, sign) in [(trade.buy, 1), (trade.sell, -1)] {
                *truth.positions.entry((fill.access.0, trade.instrument.0)).or_default() +=
                    sign * trade.quantity.0 as i64;
            }
        }
    });
    for access in folder.members.iter().map(|member| member.access) {
        truth.days.insert(access.0, logs.iter().map(|log| whole_day(log, access)).collect());
    }
    truth
}

fn whole_day(log: &ReplyLog, access: AccessId) -> BytesMut {
    let (mut cursor, mut bytes) = (log.after(access, 0).unwrap(), BytesMut::new());
    while let unread @ 1.. = log.unread(cursor, None).unwrap() {
        log.read(&mut cursor, unread, &mut bytes).unwrap();
    }
    bytes
}

/// A message without its transit timestamps.
fn essence(bytes: &[u8]) -> String {
    let frame = Frame::split(bytes).unwrap().unwrap();
    macro_rules! without {
        ($($message:ident: $($field:ident)*;)*) => {
            match frame.template().unwrap() {
                $($message::TEMPLATE => {
                    let root = $message { $($field: None.into(),)* ..*frame.decode().unwrap() };
                    format!("{root:?} {:?}", &frame.body()[size_of::<$message>()..])
                })*
                other => panic!("template {other}"),
            }
        };
    }
    without! {
        Ack: oeg_in_from_member oeg_out_time_to_me oeg_in_from_me oeg_out_to_member;
        Kill: oeg_in_from_member oeg_out_time_to_me oeg_in_from_me oeg_out_to_member;
        Reject: oeg_in_from_member oeg_out_time_to_me oeg_in_from_me oeg_out_to_member;
        MassCancelAck: oeg_in_from_member oeg_out_time_to_me oeg_in_from_me oeg_out_to_member;
        Fill: oeg_in_from_me oeg_out_to_member;
        InstrumentSynchronizationList: oeg_out_to_member;
        DCLongOrder: consume_time oeg_in_from_member oeg_out_time_to_me;
        DCShortOrderReject: consume_time oeg_in_from_member oeg_out_time_to_me;
        DCTrade: consume_time;
    }
}

/// Each once and in order. Only a day whose end was missed may lack its last ones.
fn check_messages(access: u32, heard: &[Heard], truth: &Truth) {
    let sent = &truth.days[&access];
    // A session that had heard nothing has no need to notice that a day has ended.
    let unnoticed = sent.len().checked_sub(heard.len()).expect("no day is imagined");
    for (heard, mut sent) in heard.iter().zip(sent[unnoticed..].iter().map(|day| &day[..])) {
        let frames = std::iter::from_fn(|| sent.split_off(..Frame::claimed_length(sent)?));
        let mut owed = frames.map(essence);
        for frame in &heard.frames {
            assert_eq!(Some(essence(frame)), owed.next(), "access {access}");
        }
        assert_eq!(
            owed.next().filter(|_| !heard.missed_the_end),
            None,
            "access {access} never heard this"
        );
    }
}

fn check_holdings(member: &Member, engine: &Engine, truth: &Truth) {
    let live = engine.markets().flat_map(|market| {
        Side::BOTH.into_iter().flat_map(|side| market.orders(side)).chain(market.waiting_orders())
    });
    let real: BTreeSet<_> = live
        .filter(|order| order.access.0 == member.access)
        .map(|order| (Some(order.id.0), order.remaining.0, order.price.map(Price::units)))
        .collect();
    let tracked =
        member.trader.orders().map(|it| (it.ticket.order_id, it.remaining, it.ticket.order.price));
    assert_eq!(tracked.collect::<BTreeSet<_>>(), real, "the orders of {}", member.access);
    for instrument in [1, 2] {
        let real = truth.positions.get(&(member.access, instrument)).copied().unwrap_or(0);
        assert_eq!(
            member.trader.position(instrument).quantity,
            real,
            "a position of {}",
            member.access
        );
    }
}

fn check_books(consumer: &Consumer, engine: &Engine) {
    for (market, side) in engine.markets().flat_map(|market| Side::BOTH.map(|side| (market, side)))
    {
        let book = consumer.handler.book(market.instrument().index.0).expect("the book is known");
        let real: Vec<_> = market
            .orders(side)
            .map(|it| (it.priority.0, it.price.map(Price::units), it.shown().0))
            .collect();
        let orders =
            book.orders(wire_side(side)).into_iter().map(|it| (it.priority, it.price, it.quantity));
        assert_eq!(orders.collect::<Vec<_>>(), real, "the {side} orders");

        let real = real.chunk_by(|a, b| a.1 == b.1).map(|level| {
            (level[0].1, level.iter().map(|order| order.2).sum::<u64>(), level.len() as u16)
        });
        let levels = book.levels(wire_side(side)).map(|it| (it.price, it.quantity, it.orders));
        assert_eq!(levels.collect::<Vec<_>>(), real.collect::<Vec<_>>(), "the {side} levels");
    }
}
