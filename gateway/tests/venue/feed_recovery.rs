//! Lines, snapshots, restarts and new days: how a consumer finds its place again.

use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::{Duration, Instant};

use recinto_client::codec::market_data::{
    BookState, EndOfDay, EndOfSnapshot, FullTradeInformation, HealthStatus, OrderUpdate, Pattern,
    PriceUpdate, StandingData, StartOfDay, StatisticType, UpdateType,
};
use recinto_client::codec::{Packet, PacketHeader};
use recinto_client::{
    Channel, FeedHandler, Listener, Login, Notice, Order, Reference, Session, Subscriber,
};
use recinto_engine::{Date, Timestamp};
use recinto_gateway::{DurabilityMode, Rehearsal, Venue, VenueFolder};

use crate::feed_harness::*;
use crate::harness::*;

const DAY_NS: u64 = 86_400_000_000_000;

/// Trades at random in two instruments. Some orders outlive the session, and some the day too.
fn trade(venue: &Venue, access: u32, requests: u32, tap: &mut Tap) -> Session {
    let mut login = Login::new(access, &format!("{access:08}"));
    login.place = None;
    let mut session = Session::connect(venue.address(), &login).unwrap();
    let (mut random, mut tickets) = (fastrand::Rng::with_seed(requests.into()), Vec::new());
    for request in 0..requests {
        let (side, away) = if random.bool() { (Side::BUY, -100) } else { (Side::SELL, 100) };
        let (quantity, price) = (random.u64(1..20), 100_000 + away * random.i64(-4..60));
        let order = Order::limit(random.u32(1..=2), side, quantity, price);
        match (random.u8(..10), random.choice(&tickets)) {
            (0, Some(ticket)) => drop(session.cancel(ticket)),
            (1, Some(ticket)) => drop(session.replace(ticket, quantity, Some(price))),
            (2..4, _) => tickets.push(session.enter(&order)),
            (4..6, _) => tickets.push(session.enter(&order.persistent())),
            _ => tickets
                .push(session.enter(&order.valid(TimeInForce::GOOD_TILL_CANCEL).persistent())),
        }
        if request % 4 == 0 {
            settle(&mut session);
            tap.drain();
        }
    }
    settle(&mut session);
    session
}

fn tapped() -> (Site, VenueFolder, Tap) {
    let site = Site::new();
    site.write(
        "instruments.csv",
        "symbol,index,reference_price,tick\nACME,1,10,0.01\nBOREA,2,10,0.005\n",
    );
    let mut folder = site.folder();
    folder.settings.journal.durability = DurabilityMode::Process;
    let tap = Tap::on(&mut folder);
    (site, folder, tap)
}

fn next_day(venue: &Venue, tap: &mut Tap) {
    tap.drain();
    venue.skip_to(Timestamp(venue.time().0 + DAY_NS));
    tap.await_message(10_003, |frame| frame.is::<StartOfDay>());
}

/// Passes what was heard to a new handler, and returns it with all that it told.
fn consume<'a>(heard: impl IntoIterator<Item = &'a Heard>) -> (FeedHandler, Vec<Notice>) {
    let (mut handler, mut notices) = (FeedHandler::default(), Vec::new());
    for Heard { at, bytes, .. } in heard {
        handler.handle_datagram(bytes, *at, |notice| notices.push(notice)).unwrap();
        handler.handle_time(*at, |notice| notices.push(notice));
    }
    (handler, notices)
}

fn channel_of(heard: &Heard) -> u16 {
    PacketHeader::of(&heard.bytes).unwrap().channel()
}

/// The messages of one kind that line A carried on a real-time channel.
fn messages<M: Message>(heard: &[Heard], id: u16) -> Vec<M> {
    let on_channel = heard.iter().filter(|heard| heard.line != LINE_B && channel_of(heard) == id);
    let frames = on_channel.flat_map(|heard| Packet::parse(&heard.bytes).unwrap().frames());
    frames.filter_map(|frame| Some(*frame.decode::<M>().ok()?)).collect()
}

#[test]
fn books_end_equal_to_the_engines_through_loss_restarts_and_new_days() {
    let (site, mut folder, mut tap) = tapped();
    for (run, requests) in (0..).zip([300, 200, 250]) {
        folder.settings.feed.compress_snapshots = run == 1;
        let venue = launch(&folder);
        let _connected = trade(&venue, 1, requests, &mut tap);
        if run != 1 {
            next_day(&venue, &mut tap);
        }
        trade(&venue, 2, requests + 1, &mut tap).logout().unwrap();
        if run == 2 {
            tap.await_message(10_003, |frame| frame.is::<HealthStatus>());
            tap.await_message(10_003, |frame| frame.is::<HealthStatus>());
            // The faults end here, so that no seed can lose the last heartbeat and every image.
            let calm = tap.heard.len().saturating_sub(12);
            for _ in 0..8 {
                tap.await_message(20_003, |frame| frame.is::<EndOfSnapshot>());
            }
            let books = engine_books(&site);
            assert!(books.values().flatten().all(|orders| orders.len() > 50));
            return replay_with_faults(&tap.heard, calm, &books);
        }
    }
}

fn replay_with_faults(heard: &[Heard], calm: usize, books: &Books) {
    let mut gaps = 0;
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (joins, has_line_b) =
            (if seed % 3 == 0 { random.usize(..calm) } else { 0 }, seed % 2 == 0);
        let mut received = Vec::new();
        for (at, heard) in heard.iter().enumerate().skip(joins) {
            let mut happens = || at < calm && random.u8(..100) < 5;
            let copies = if happens() { 0 } else { 1 + usize::from(happens()) };
            for _ in 0..copies * usize::from(has_line_b || heard.line != LINE_B) {
                let delay_ms = if at < calm && random.u8(..100) < 5 { random.u64(..80) } else { 0 };
                received.push(Heard {
                    at: heard.at + Duration::from_millis(delay_ms),
                    ..heard.clone()
                });
            }
        }
        received.sort_by_key(|heard| heard.at);
        let (handler, notices) = consume(&received);
        assert_books_equal(&handler, books, &format!("seed {seed}"));
        gaps += notices.iter().filter(|notice| matches!(notice, Notice::Gap { .. })).count();
    }
    assert!(gaps > 100, "{gaps}");
}

#[test]
fn both_lines_carry_the_same_packets_and_a_compressed_snapshot_alone_gives_the_books() {
    let (site, mut folder, mut tap) = tapped();
    folder.settings.feed.compress_snapshots = true;
    let venue = launch(&folder);
    let _connected = trade(&venue, 1, 600, &mut tap);
    tap.await_message(10_003, |frame| frame.is::<HealthStatus>());
    let late = tap.heard.len().saturating_sub(12);
    for _ in 0..8 {
        tap.await_message(20_003, |frame| frame.is::<EndOfSnapshot>());
    }
    let ((early, _), (late, notices)) = (consume(&tap.heard), consume(&tap.heard[late..]));
    assert_books_equal(&late, &engine_books(&site), "joining late");
    let volume = |handler: &FeedHandler| {
        handler.book(1).unwrap().statistic(StatisticType::ON_AND_OFF_BOOK_QTY)
    };
    assert_eq!(volume(&late).map(i128::from), Some(early.book(1).unwrap().turnover().0));
    assert_eq!(late.book(1).unwrap().state(), early.book(1).unwrap().state());
    let reports = notices.iter().filter(|notice| matches!(notice, Notice::Report(_))).count();
    assert_eq!(reports, messages::<FullTradeInformation>(&tap.heard, 10_003).len().min(50));

    venue.stop().unwrap();
    tap.drain();
    for id in [10_001, 10_002, 10_003, 20_001, 20_002, 20_003] {
        let [a, b] = [Ipv4Addr::LOCALHOST, LINE_B].map(|line| {
            let heard =
                tap.heard.iter().filter(|heard| heard.line == line && channel_of(heard) == id);
            Vec::from_iter(heard.map(|heard| &heard.bytes))
        });
        assert_eq!(a, b);
        assert!(
            a.iter()
                .map(|bytes| PacketHeader::of(bytes).unwrap().sequence())
                .eq(1..=a.len() as u64)
        );
        assert!(a.iter().all(|bytes| bytes.len() <= Packet::MAX_BYTES));
        assert_eq!(a.iter().any(|bytes| Packet::parse(bytes).is_err()), id > 20_000);
    }
}

#[test]
fn a_restart_sends_the_books_and_the_trades_again_and_a_morning_starts_the_numbers_again() {
    let (site, folder, mut tap) = tapped();
    let venue = launch(&folder);
    let _connected = trade(&venue, 1, 400, &mut tap);
    venue.stop().unwrap();
    tap.drain();
    let trades = messages::<FullTradeInformation>(&std::mem::take(&mut tap.heard), 10_003);
    assert!(trades.len() > 5);

    let venue = launch(&folder);
    tap.await_message(10_003, |frame| frame.is::<HealthStatus>());
    let live = || tap.heard.iter().filter(|heard| channel_of(heard) < 20_000);
    let (handler, notices) = consume(live());
    assert_books_equal(&handler, &engine_books(&site), "after a restart");
    assert!(live().all(|heard| PacketHeader::of(&heard.bytes).unwrap().restarts() == 1));
    let again = messages::<FullTradeInformation>(&tap.heard, 10_003);
    let essence = |trade: &FullTradeInformation| {
        (trade.mifid_execution_id, trade.event_time, trade.mifid_price)
    };
    assert!(again.iter().map(essence).eq(trades.iter().map(essence)));
    assert!(again.iter().all(|trade| trade.rebroadcast_indicator.raw() == 1));
    let (first, last) = (trades[0].event_time.raw(), trades[trades.len() - 1].event_time.raw());
    assert!(notices.iter().any(|notice| {
        matches!(*notice, Notice::ReportsVoided { from_ns, to_ns } if from_ns <= first && last <= to_ns)
    }));

    next_day(&venue, &mut tap);
    let opening = tap.heard.last().map(|heard| *PacketHeader::of(&heard.bytes).unwrap()).unwrap();
    assert_eq!((opening.restarts(), opening.sequence()), (0, 1));
    tap.await_message(20_003, |frame| frame.is::<StartOfDay>());
    for _ in 0..4 {
        tap.await_message(20_003, |frame| frame.is::<EndOfSnapshot>());
    }
    tap.drain();
    for id in [10_001, 10_002, 10_003, 20_001, 20_002, 20_003] {
        let began = messages::<StartOfDay>(&tap.heard, id);
        let began =
            began.iter().map(|start| (start.md_seq_num.raw(), start.session_trading_day.raw()));
        assert_eq!(Vec::from_iter(began), [(0, 20_522), (0, 20_523)]);
        let ended = messages::<EndOfDay>(&tap.heard, id);
        assert_eq!(Vec::from_iter(ended.iter().map(|end| end.session_trading_day.raw())), [20_522]);
    }
    let live = tap.heard.iter().filter(|heard| channel_of(heard) < 20_000);
    assert_books_equal(&consume(live).0, &engine_books(&site), "the next morning");
}

/// Waits for the latest reference file to be as wanted.
fn reference(site: &Site, wanted: impl Fn(&Reference) -> bool) -> Reference {
    let deadline = Instant::now() + PATIENCE;
    loop {
        match Reference::latest(&VenueFolder::reference(site.dir.path())) {
            Ok(file) if wanted(&file) => return file,
            other => assert!(Instant::now() < deadline, "{other:?}"),
        }
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn the_reference_file_has_each_days_instruments_and_the_tick_tables_that_standing_data_names() {
    let (site, folder, mut tap) = tapped();
    let venue = launch(&folder);
    let file = reference(&site, |_| true);
    assert_eq!((&file.trading_day[..], file.price_decimals), ("2026-03-10", 4));
    assert_eq!([1, 2, 3].map(|index| file.tick_at(index, 100_000)), [Some(100), Some(50), None]);
    assert_eq!(file.tick_at(1, -100), Some(100));
    tap.await_message(10_003, |frame| {
        let Ok(data) = frame.decode::<StandingData>() else { return false };
        let listing = file.instrument(data.symbol_index.raw()).unwrap();
        assert_eq!(data.first::<Pattern>().tick_size_index_id.get(), listing.tick_table);
        listing.symbol == "BOREA"
    });
    next_day(&venue, &mut tap);
    reference(&site, |file| file.trading_day == "2026-03-11");
    drop(venue);

    site.write(
        "instruments.csv",
        "symbol,index,reference_price,tick\nBOREA,2,10,0.005\nNOVA,7,3,0.05\n",
    );
    let mut edited = site.folder();
    edited.settings.feed = folder.settings.feed;
    let _venue = launch(&edited);
    let file = reference(&site, |file| file.instrument(7).is_some());
    let listed = file.instruments.iter().map(|listing| (listing.symbol_index, listing.tick_table));
    assert_eq!(Vec::from_iter(listed), [(2, Some(2)), (7, Some(3))]);
    assert_eq!(
        (file.instrument(7).unwrap().previous_close, file.tick_at(7, 0)),
        (30_000, Some(500))
    );
}

#[test]
fn a_reference_file_that_cannot_be_written_stops_neither_trading_nor_snapshots() {
    let (site, folder, mut tap) = tapped();
    site.write("reference", "a file, where the folder should be");
    let venue = launch(&folder);
    trade(&venue, 1, 20, &mut tap).logout().unwrap();
    tap.await_message(20_001, |frame| frame.is::<OrderUpdate>());
    venue.stop().unwrap();
}

#[test]
fn over_a_weekend_the_day_stays_ended_through_a_restart_and_snapshots_go_on() {
    const FRIDAY: u16 = 20_525;
    let site = Site::new();
    site.write("venue.toml", "rulebook = 'bit-gem'");
    site.write("instruments.csv", "symbol,index,reference_price,tick\nACME,1,10,0.01\n");
    let mut folder = site.folder();
    let mut tap = Tap::on(&mut folder);
    let noon = |date| Timestamp(Date(date).midnight().0 + DAY_NS / 2);
    let start = |date| {
        Venue::rehearse(&folder, Rehearsal { start_at: Some(noon(date)), speed: 1.0 }).unwrap()
    };
    let ends_friday = |frame: &Frame| {
        frame.decode::<EndOfDay>().is_ok_and(|end| end.session_trading_day == FRIDAY.into())
    };

    let venue = start(FRIDAY);
    venue.skip_to(noon(FRIDAY + 1));
    tap.await_message(10_002, ends_friday);
    drop(venue);
    tap.drain();
    let venue = start(FRIDAY + 2);
    tap.await_message(20_002, ends_friday);
    tap.await_message(20_002, |frame| frame.is::<EndOfSnapshot>());
    venue.skip_to(noon(FRIDAY + 3));
    tap.await_message(10_002, |frame| frame.is::<HealthStatus>());

    let (handler, notices) = consume(&tap.heard);
    let days = notices
        .into_iter()
        .filter(|notice| matches!(notice, Notice::DayBegan(_) | Notice::DayEnded(_)));
    assert_eq!(
        Vec::from_iter(days),
        [Notice::DayBegan(FRIDAY), Notice::DayEnded(FRIDAY), Notice::DayBegan(FRIDAY + 3)]
    );
    assert_books_equal(&handler, &engine_books(&site), "on Monday");
    assert_eq!(handler.book(1).unwrap().state().unwrap().book_state, BookState::CONTINUOUS);
}

#[test]
fn bad_feed_settings_are_refused_with_a_remedy() {
    let site = Site::new();
    for (setting, complaint) in [
        (
            "trades_snapshot_port = 7101",
            "`feed.by_order_port` and `feed.trades_snapshot_port` are both 7101",
        ),
        ("line_b = true\naddress_b = '239.255.70.1'", "give `feed.address_b` another address"),
        ("address = '0.0.0.0'", "write a multicast group"),
        ("snapshot_interval_ms = 1", "from 10 to 3600000"),
        ("pace_mbps = 0", "from 1 to 100000"),
    ] {
        site.write("venue.toml", format!("rulebook = 'sandbox'\n[feed]\n{setting}"));
        let error = VenueFolder::open(site.dir.path()).unwrap_err().to_string();
        assert!(error.contains(complaint), "{error}");
    }
}

#[test]
fn a_subscriber_to_orders_alone_that_joins_a_call_learns_its_collars_and_indicative_price() {
    let site = Site::new();
    site.write("venue.toml", "rulebook = 'bit-gem'");
    site.write("instruments.csv", "symbol,index,reference_price,tick\nACME,1,10,0.01\n");
    let mut folder = site.folder();
    let mut tap = Tap::on(&mut folder);
    // Half past eight in Milan.
    let start_at = Some(Timestamp(Date(20_522).midnight().0 + DAY_NS / 48 * 15));
    let venue = Venue::rehearse(&folder, Rehearsal { start_at, speed: 1.0 }).unwrap();
    let mut sessions = [1, 2].map(|access| {
        Session::connect(venue.address(), &Login::new(access, &format!("{access:08}"))).unwrap()
    });
    for (session, (side, quantity)) in sessions.iter_mut().zip([(Side::BUY, 30), (Side::SELL, 20)])
    {
        session.enter(&Order::limit(1, side, quantity, 101_000));
        settle(session);
    }
    tap.await_message(10_001, |frame| frame.is::<PriceUpdate>());
    tap.drain();
    let (early, _) = consume(&tap.heard);

    let feed = &folder.settings.feed;
    let channels = [feed.by_order_port, feed.by_order_snapshot_port];
    drop(tap);
    let listener = Listener::open(&channels.map(|port| SocketAddrV4::new(LINE_B, port)), LINE_B);
    let mut late = Subscriber::new(listener.unwrap(), FeedHandler::default().led_by_order());
    while !late.handler().is_book_in_sync(1, Channel::ByOrder) {
        let mut notices = Vec::new();
        late.receive(PATIENCE, &mut notices).unwrap();
        assert!(!notices.is_empty(), "the feed is silent");
    }
    let [early, late] = [&early, late.handler()].map(|handler| handler.book(1).unwrap());
    let indicative = late.indicative().unwrap();
    assert_eq!((indicative.price.get(), indicative.quantity.get()), (Some(101_000), Some(20)));
    assert_eq!(late.state().unwrap().book_state, BookState::CALL);
    for edge in [UpdateType::LOW_STATIC_COLLAR, UpdateType::HIGH_ORDER_PRICE_COLLAR] {
        assert_eq!(late.collar(edge), Some(early.collar(edge).unwrap()));
    }
    assert_eq!([Side::BUY, Side::SELL].map(|side| late.orders(side)), engine_books(&site)[&1]);
}
