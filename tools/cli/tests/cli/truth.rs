//! What members and consumers should know, by the journal.

use std::collections::BTreeMap;
use std::path::Path;

use recinto_client::{Reply, Side, Subscriber};
use recinto_engine::{self as engine, Engine, Price};
use recinto_gateway::Replay;

/// A reply, in the words of [`owed`].
pub(crate) fn told(reply: &Reply) -> Option<String> {
    Some(match reply {
        Reply::Ack(it) => format!("ack {:?}", it.order_id),
        Reply::Kill(it) => format!("kill {:?}", it.order_id),
        Reply::Fill(it) => format!("fill {:?} {:?}", it.order_id, it.last_shares),
        Reply::InstrumentSynchronizationList(_) | Reply::MassCancelAck(_) => return None,
        other => panic!("{other:?}"),
    })
}

/// What each access should have been told of its orders, in order.
pub(crate) fn owed(dir: &Path) -> (BTreeMap<u32, Vec<String>>, Replay) {
    let (mut replay, mut owed) = (Replay::open(dir).unwrap(), BTreeMap::<u32, Vec<String>>::new());
    let mut tell = |access: engine::AccessId, what| owed.entry(access.0).or_default().push(what);
    while replay
        .advance(|applied| {
            for event in applied.events {
                match event {
                    engine::Event::Accepted(it) => tell(it.access, format!("ack {}", it.id)),
                    engine::Event::Cancelled(it, _) => tell(it.access, format!("kill {}", it.id)),
                    engine::Event::Trade(trade) => {
                        let first = trade.aggressor.unwrap();
                        for fill in [first, first.opposite()].map(|side| trade.fill(side)) {
                            tell(fill.access, format!("fill {} {}", fill.order, trade.quantity));
                        }
                    }
                    _ => {}
                }
            }
        })
        .unwrap()
    {}
    (owed, replay)
}

pub(crate) fn has_the_book(consumer: &Subscriber, engine: &Engine) -> bool {
    let market = engine.market(engine::InstrumentId(1)).unwrap();
    let Some(book) = consumer.handler().book(1) else { return false };
    engine::Side::BOTH.into_iter().zip([Side::BUY, Side::SELL]).all(|(ours, theirs)| {
        let real: Vec<_> = market
            .orders(ours)
            .map(|it| (it.price.map(Price::units), it.shown().0, it.priority.0))
            .collect();
        let levels =
            real.chunk_by(|a, b| a.0 == b.0).map(|at| (at[0].0, at.iter().map(|it| it.1).sum()));
        levels.eq(book.levels(theirs).map(|it| (it.price, it.quantity)))
            && book.orders(theirs).iter().map(|it| (it.price, it.quantity, it.priority)).eq(real)
    })
}
