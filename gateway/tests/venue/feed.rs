//! The three channels.

use recinto_client::codec::Packet;
use recinto_client::codec::market_data::{
    FullTradeInformation, HealthStatus, MarketState, MarketStatusChange, MarketUpdate, OrderChange,
    OrderUpdate, StandingData, StartOfDay, Statistic, Statistics, TechnicalNotification, Update,
};
use recinto_client::{FeedHandler, Notice};

use crate::feed_harness::{assert_books_equal, engine_books};
use crate::harness::*;

/// A message in a few words, with prices in cents.
fn tell(frame: &Frame) -> Option<String> {
    let cents = |price: Option<i64>| price.map_or("-".into(), |price| (price / 100).to_string());
    let join = |entries: Vec<String>| entries.join(", ");
    Some(match frame.template().unwrap() {
        MarketUpdate::TEMPLATE => {
            let entries = frame.decode::<MarketUpdate>().unwrap().group::<Update>();
            join(
                entries
                    .map(|e| {
                        format!("{:?} {:?}@{}", e.update_type, e.quantity, cents(e.price.get()))
                    })
                    .collect(),
            )
        }
        OrderUpdate::TEMPLATE => {
            let entries = frame.decode::<OrderUpdate>().unwrap().group::<OrderChange>();
            join(
                entries
                    .map(|e| {
                        format!(
                            "{:?} {:?}@{}",
                            e.action_type,
                            e.order_quantity,
                            cents(e.order_px.get())
                        )
                    })
                    .collect(),
            )
        }
        MarketStatusChange::TEMPLATE => {
            let state: MarketState = frame.decode::<MarketStatusChange>().unwrap().first();
            format!("{:?} {:?}", state.symbol_index, state.book_state)
        }
        StandingData::TEMPLATE => {
            format!("{:?}", frame.decode::<StandingData>().unwrap().instrument_name)
        }
        FullTradeInformation::TEMPLATE => {
            let trade = frame.decode::<FullTradeInformation>().unwrap();
            let [id, quantity, price] = [
                trade.mifid_execution_id.get(),
                trade.mifid_quantity.get(),
                trade.mifid_price.get(),
            ];
            format!("trade {} {}@{}", id?, quantity?, price?)
        }
        Statistics::TEMPLATE => {
            let entries = frame.decode::<Statistics>().unwrap().group::<Statistic>();
            join(
                entries
                    .map(|e| format!("{}={:?}", e.stats_update_type.raw(), e.stats_update_value))
                    .collect(),
            )
        }
        StartOfDay::TEMPLATE => {
            format!("day {:?}", frame.decode::<StartOfDay>().unwrap().session_trading_day)
        }
        TechnicalNotification::TEMPLATE => {
            format!(
                "{:?}",
                frame.decode::<TechnicalNotification>().unwrap().technical_notification_type
            )
        }
        _ => return None,
    })
}

/// Checks the next messages by order, by level, and of trades.
#[track_caller]
fn expect(site: &mut Site, expected: [&[&str]; 3]) {
    let mut heard: [Vec<String>; 3] = Default::default();
    let deadline = std::time::Instant::now() + PATIENCE;
    while heard.iter().zip(expected).any(|(heard, expected)| heard.len() < expected.len()) {
        assert!(std::time::Instant::now() < deadline, "{heard:#?}");
        let packet = Packet::parse(site.listener.receive(PATIENCE).unwrap().unwrap()).unwrap();
        let channel = &mut heard[usize::from(packet.header.channel() - 10_001)];
        channel.extend(packet.frames().filter_map(|frame| tell(&frame)));
    }
    assert_eq!(heard, expected);
}

fn expect_opening(site: &mut Site) {
    let books = |first: &[&str]| -> Vec<String> {
        let each = (1..=3).flat_map(|index| {
            let sent = first.iter().chain(&["CLEAR_BOOK 0@-", "BOOK_RETRANSMISSION_END"]);
            let sent = sent.map(|&message| message.to_owned());
            [format!("{index} INACCESSIBLE")]
                .into_iter()
                .chain(sent)
                .chain([format!("{index} CONTINUOUS")])
        });
        ["day 20522".to_owned()].into_iter().chain(each).collect()
    };
    let [by_order, by_level] = [books(&["DELETION_BY_SIDE 0@-"]), books(&[])];
    let [by_order, by_level] =
        [&by_order, &by_level].map(|all| Vec::from_iter(all.iter().map(String::as_str)));
    expect(site, [&by_order, &by_level, &["day 20522", r#""ACME""#, r#""BOREA""#, r#""CALCE""#]]);
}

#[test]
fn each_channel_tells_of_entry_change_and_cancellation_in_its_own_way() {
    let (mut alpha, _beta, _venue, mut site) = open();
    expect_opening(&mut site);
    alpha.enter(Side::BUY, 10, 1000);
    expect(
        &mut site,
        [&["BEST_BID 10@1000", "NEW 10@1000"], &["BEST_BID 10@1000, NEW_BID 10@1000"], &[]],
    );
    let ack = alpha.enter(Side::BUY, 5, 999);
    expect(&mut site, [&["NEW 5@999"], &["NEW_BID 5@999"], &[]]);

    let (smaller, higher, cancel) =
        (alpha.replace(&ack, 4, 999), alpha.replace(&ack, 4, 1000), alpha.cancel(&ack));
    alpha.send(&smaller);
    expect(&mut site, [&["MODIFICATION_WITHOUT_LOSS 4@999"], &["UPDATED_BID 4@999"], &[]]);
    alpha.send(&higher);
    let by_level = "BEST_BID 14@1000, UPDATED_BID 0@999, UPDATED_BID 14@1000";
    expect(&mut site, [&["BEST_BID 14@1000", "MODIFICATION_WITH_LOSS 4@1000"], &[by_level], &[]]);
    alpha.send(&cancel);
    expect(
        &mut site,
        [&["BEST_BID 10@1000", "DELETION 0@-"], &["BEST_BID 10@1000, UPDATED_BID 10@1000"], &[]],
    );
}

#[test]
fn a_sweep_is_a_summary_then_trades_best_prices_and_levels() {
    let (mut alpha, mut beta, _venue, mut site) = open();
    expect_opening(&mut site);
    alpha.enter(Side::SELL, 3, 1000);
    alpha.enter(Side::SELL, 4, 1010);
    let by_order = ["BEST_OFFER 3@1000", "NEW 3@1000", "NEW 4@1010"];
    expect(
        &mut site,
        [&by_order, &["BEST_OFFER 3@1000, NEW_OFFER 3@1000", "NEW_OFFER 4@1010"], &[]],
    );

    let market = beta.order(Side::BUY, 9, None);
    beta.send(&market);
    let summary = "OFFER_EXECUTION_SUMMARY 7@1010";
    let both = "CONVENTIONAL_TRADE 3@1000, CONVENTIONAL_TRADE 4@1010, BEST_BID 2@-, BEST_OFFER 0@-";
    expect(
        &mut site,
        [
            &[summary, both, "DELETION 0@-, DELETION 0@-, NEW 2@-"],
            &[summary, &format!("{both}, UPDATED_OFFER 0@1000, UPDATED_OFFER 0@1010, NEW_BID 2@-")],
            &[
                "trade 00000000010010000000001 3@10",
                "trade 00000000010010000000002 4@10.1",
                "5=101000, 6=100000, 14=10000, 15=100000, 16=2, 17=101000, 18=10000, 22=7, 23=7",
            ],
        ],
    );
}

#[test]
fn a_restart_raises_the_counter_and_a_quiet_channel_shows_its_health() {
    let mut site = Site::new();
    drop(site.start());
    while site.listener.receive(std::time::Duration::ZERO).unwrap().is_some() {}
    let _venue = site.start();
    let mut by_order =
        std::iter::repeat_with(|| site.listener.receive(PATIENCE).unwrap().unwrap().to_vec())
            .filter(|datagram| Packet::parse(datagram).unwrap().header.channel() == 10_001);
    let packets = [(); 3].map(|()| by_order.next().unwrap());
    let packets = packets.each_ref().map(|datagram| Packet::parse(datagram).unwrap());
    let places = packets.map(|packet| (packet.header.restarts(), packet.header.sequence()));
    assert_eq!(places, [(1, 1), (1, 2), (1, 3)]);
    assert!(packets[0].frames().all(|frame| frame.is::<StartOfDay>()));
    let health =
        packets[2].frames().map(|frame| frame.decode::<HealthStatus>().unwrap().md_seq_num);
    // The timetable, six messages for each instrument, and two around the trades.
    assert_eq!(Vec::from_iter(health), [21.into()]);
}

#[test]
fn books_rebuilt_from_the_feed_equal_the_engines() {
    use recinto_client::{Login, Order, Session};

    let mut site = Site::new();
    let venue = site.start();
    let mut session = Session::connect(venue.address(), &Login::new(1, "00000001")).unwrap();
    let (mut random, mut tickets, mut books) =
        (fastrand::Rng::with_seed(1), Vec::new(), FeedHandler::default());
    let mut trades = 0;
    let mut listen = |books: &mut FeedHandler| {
        while let Some(datagram) = site.listener.receive(std::time::Duration::ZERO).unwrap() {
            assert!(datagram.len() <= Packet::MAX_BYTES);
            let count = |notice: Notice| match notice {
                Notice::Gap { .. } => panic!("{notice:?}"),
                _ => trades += u32::from(matches!(notice, Notice::Trade { .. })),
            };
            books.handle_datagram(datagram, std::time::Instant::now(), count).unwrap();
        }
    };
    for step in 0..4_000 {
        let (side, away) = if random.bool() { (Side::BUY, -100) } else { (Side::SELL, 100) };
        let (quantity, price) = (random.u64(1..20), 100_000 + away * random.i64(-3..80));
        match (random.u8(..100), random.choice(&tickets)) {
            _ if step == 2_000 => drop(session.cancel_all(1)),
            _ if step % 900 == 899 => tickets.push(session.enter(&Order::market(1, side, 2_000))),
            (0..15, Some(ticket)) => drop(session.cancel(ticket)),
            (15..25, Some(ticket)) => drop(session.replace(ticket, quantity, ticket.order.price)),
            (25..35, Some(ticket)) => drop(session.replace(ticket, quantity, Some(price))),
            _ => tickets.push(session.enter(&Order::limit(1, side, quantity, price).persistent())),
        }
        if step % 20 == 0 {
            // Wait for the venue, so that the listener's socket never overflows.
            let id = session.enter(&Order::market(1, side, 0)).id;
            let replies = std::iter::repeat_with(|| session.receive(PATIENCE).unwrap().unwrap());
            replies.take_while(|r| !matches!(r, recinto_client::Reply::Reject(r) if r.client_order_id.raw() == id)).for_each(drop);
            listen(&mut books);
        }
    }
    session.logout().unwrap();
    venue.stop().unwrap();
    listen(&mut books);
    assert!(trades > 500, "{trades}");

    assert!(books.book(1).unwrap().orders(Side::BUY).len() > 10);
    assert!(books.book(1).unwrap().orders(Side::SELL).len() > 10);
    assert_books_equal(&books, &engine_books(&site), "as it was sent");
}
