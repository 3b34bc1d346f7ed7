//! Our own messages: who hears of an account, who sees a private book, and parked orders.

use recinto_client::codec::Packet;
use recinto_client::codec::drop_copy::{DCLongOrder, OrderEventType};
use recinto_client::codec::market_data::{
    EndOfSnapshot, FullTradeInformation, OrderChange, OrderUpdate,
};
use recinto_client::codec::own::*;
use recinto_client::{Intent, Login, Order, Reply, Session};
use recinto_engine::Timestamp;
use recinto_gateway::{Rehearsal, Replay, Venue, VenueFolder};

use crate::feed_harness::Tap;
use crate::harness::*;

/// Half past eleven in Rome and Warsaw on Tuesday 10 March 2026, when every market trades.
fn start(folder: &VenueFolder) -> Venue {
    let start_at = NOON.start_at.map(|noon| Timestamp(noon.0 - 5_400_000_000_000));
    Venue::rehearse(folder, Rehearsal { start_at, speed: 1.0 }).unwrap()
}

fn member(venue: &Venue, access: u32, firm: u32) -> Session {
    let mut login = Login::new(access, &format!("{firm:08}"));
    login.place = None;
    Session::connect(venue.address(), &login).unwrap()
}

/// Every reply up to the one that answers the request.
fn ask(session: &mut Session, intent: Intent) -> Vec<Reply> {
    let (id, mut replies) = (session.submit(intent), Vec::new());
    while session.unanswered().any(|request| request.id == id) {
        replies.push(session.receive(PATIENCE).unwrap().unwrap());
    }
    replies
}

/// The replies that were waiting, in a word or two each.
fn news(session: &mut Session) -> Vec<String> {
    let mut replies = ask(session, Intent::Enter(Order::limit(1, Side::BUY, 0, 1)));
    replies.pop();
    let word = |reply: &Reply| match reply {
        Reply::TopUp(it) => format!("top-up {:?}", it.status),
        Reply::Posting(it) => format!("{:?} {:?}/{:?}", it.kind, it.amount, it.quantity),
        Reply::Invoice(it) => format!("invoice {:?} {:?}", it.side, it.status),
        Reply::Shortfall(it) => format!("shortfall {:?} {:?} {:?}", it.side, it.missing, it.status),
        Reply::Ack(it) => format!("{:?}", it.ack_type),
        Reply::Kill(it) => format!("{:?}", it.kill_reason),
        other => format!("{other:?}").split('(').next().unwrap().to_owned(),
    };
    replies.iter().map(word).collect()
}

fn enter(session: &mut Session, side: Side, quantity: u64, price: i64) {
    let replies = ask(session, Intent::Enter(Order::limit(1, side, quantity, price)));
    assert!(matches!(replies.last(), Some(Reply::Ack(_))), "{replies:?}");
}

#[test]
fn an_accounts_news_goes_to_its_accesses_that_have_asked_since_they_logged_on() {
    let site = Site::sample("gme-mtee");
    let venue = start(&site.folder());
    let [mut asker, mut colleague, mut other] =
        [(1, 1), (7, 1), (2, 2)].map(|(access, firm)| member(&venue, access, firm));
    ask(&mut other, Intent::Statement);
    ask(&mut asker, Intent::TopUp(500));
    assert_eq!(news(&mut colleague), [""; 0]);

    ask(&mut colleague, Intent::Statement);
    site.ctl("top-up validate 1");
    for session in [&mut asker, &mut colleague] {
        assert_eq!(news(session), ["top-up VALIDATED", "TOP_UP 500/null"]);
    }
    assert_eq!(news(&mut other), [""; 0]);

    asker.logout().unwrap();
    let mut asker = member(&venue, 1, 1);
    ask(&mut colleague, Intent::TopUp(1));
    site.ctl("top-up refuse 2");
    assert_eq!(news(&mut colleague), ["top-up REFUSED"]);
    assert_eq!(news(&mut asker), [""; 0]);
}

#[test]
fn t6_each_party_hears_of_its_invoice_and_of_its_cancellation() {
    let site = Site::sample("gme-mtee");
    let venue = start(&site.folder());
    let [mut seller, mut buyer] = [2, 5].map(|access| member(&venue, access, access));
    for (session, side) in [(&mut seller, Side::SELL), (&mut buyer, Side::BUY)] {
        ask(session, Intent::Statement);
        enter(session, side, 3, 25_000);
    }
    site.ctl("trade I 1 cancel");
    for (session, side) in [(&mut seller, "SELL"), (&mut buyer, "BUY")] {
        let [opened, cancelled] = ["OPENED", "CANCELLED"].map(|it| format!("invoice {side} {it}"));
        assert_eq!(news(session), ["Fill", &opened, "TradeBustNotification", &cancelled]);
    }
}

#[test]
fn p8_both_parties_hear_of_a_shortfall_and_of_its_end() {
    let site = Site::sample("tge-prm");
    let venue = start(&site.folder());
    let [mut buyer, mut seller, mut third] = [1, 2, 3].map(|access| member(&venue, access, access));
    for (session, side) in [(&mut seller, Side::SELL), (&mut buyer, Side::BUY)] {
        ask(session, Intent::Statement);
        enter(session, side, 1_000, 30_000);
    }
    site.ctl("shortfall PMBG 1 400");
    assert_eq!(news(&mut seller), ["Fill", "shortfall SELL 400 OPENED"]);
    enter(&mut third, Side::SELL, 400, 30_000);
    enter(&mut seller, Side::BUY, 400, 30_000);
    assert_eq!(
        news(&mut buyer),
        [
            "Fill",
            "CORRECTION 0/-400",
            "shortfall BUY 400 OPENED",
            "DELIVERY 0/400",
            "shortfall BUY 0 CLEARED"
        ]
    );
}

#[test]
fn t3_a_view_follows_the_book_and_no_snapshot_shows_it() {
    let site = Site::sample("gme-mtee");
    let mut folder = site.folder();
    let mut tap = Tap::on(&mut folder);
    let venue = start(&folder);
    site.ctl("avoid 1 2");
    let [mut viewer, mut avoided, mut other] =
        [1, 2, 3].map(|access| member(&venue, access, access));
    enter(&mut other, Side::SELL, 5, 25_100);
    assert!(viewer.view(1).is_none());
    ask(&mut viewer, Intent::View { instrument: 1 });
    enter(&mut avoided, Side::SELL, 7, 24_900);
    enter(&mut other, Side::SELL, 4, 25_050);
    enter(&mut other, Side::SELL, 2, 25_000);
    enter(&mut viewer, Side::BUY, 1, 24_000);
    enter(&mut viewer, Side::BUY, 3, 25_050);
    news(&mut viewer);
    let seen = |side| {
        let orders = viewer.view(1).unwrap().orders(side);
        Vec::from_iter(orders.map(|it| (it.quantity, it.price.unwrap(), it.is_own)))
    };
    assert_eq!(seen(Side::SELL), [(3, 25_050, false), (5, 25_100, false)]);
    assert_eq!(seen(Side::BUY), [(1, 24_000, true)]);

    // An image that has the second trade was made while these orders were live.
    let mut prints = 0;
    tap.await_message(20_003, |frame| {
        prints += u32::from(frame.is::<FullTradeInformation>());
        prints == 2
    });
    for _ in 0..2 {
        tap.await_message(20_001, |frame| frame.is::<EndOfSnapshot>());
    }
    for heard in &tap.heard {
        let mut room = Vec::new();
        let packet = Packet::expand(&heard.bytes, &mut room).unwrap();
        for update in packet.frames().filter_map(|frame| frame.decode::<OrderUpdate>().ok()) {
            let mut orders = update.group::<OrderChange>();
            assert!(orders.all(|order| order.order_px.get().is_none()));
        }
    }
}

#[test]
fn p4_a_parked_order_is_copied_outlives_its_connection_and_is_found_again() {
    let site = Site::sample("tge-prm");
    let venue = start(&site.folder());
    let mut session = member(&venue, 4, 4);
    let ticket = session.enter(&Order::limit(1, Side::BUY, 1_000, 30_000));
    for (intent, is_parked) in [
        (Intent::Park(ticket), true),
        (Intent::Activate(ticket), false),
        (Intent::Park(ticket), true),
    ] {
        ask(&mut session, intent);
        assert_eq!(session.order(ticket.id).unwrap().parked, is_parked);
    }
    assert_eq!(ask(&mut session, Intent::Park(ticket))[0].error_code(), Some(1017));
    session.logout().unwrap();

    let mut session = member(&venue, 4, 4);
    ask(&mut session, Intent::AdoptAll { instrument: 1, from: 4 });
    assert_eq!(
        Vec::from_iter(session.orders().map(|it| (it.remaining, it.parked))),
        [(1_000, true)]
    );

    let mut copy = Wire::resume(venue.drop_copy_address(), 104, 0);
    use OrderEventType as Is;
    for event in [Is::NEW, Is::PARKED, Is::VFA_VFC, Is::PARKED] {
        assert_eq!(copy.next::<DCLongOrder>().order_event_type, event);
    }
}

#[test]
fn where_a_rulebook_has_no_use_for_them_our_requests_are_refused() {
    let site = Site::new();
    let venue = site.start();
    let mut session = member(&venue, 1, 1);
    let order = Order::limit(1, Side::BUY, 1, 100_000);
    let ticket = session.enter(&order);
    for intent in [
        Intent::EnterParked(order),
        Intent::Park(ticket),
        Intent::Confirm(ticket),
        Intent::Statement,
        Intent::TopUp(1),
        Intent::Refund(RefundKind::ALL, None),
        Intent::ConfirmInvoice(1),
        Intent::Avoid("00000002".into(), true),
        Intent::View { instrument: 1 },
    ] {
        assert_eq!(ask(&mut session, intent).pop().unwrap().error_code(), Some(2008), "{intent:?}");
    }
    assert_eq!(session.orders().len(), 1);
}

#[test]
fn damaged_requests_of_our_own_are_each_answered_and_leave_the_accounts_sound() {
    let site = Site::sample("gme-mtee");
    site.write(
        "venue.toml",
        "rulebook = 'gme-mtee'\n[rules]\norders = { parking = true, declarations = true }\n\
         ranges = { reasonable = '1%', trading = '90%', confirm_s = 30 }",
    );
    let venue = start(&site.folder());
    let mut wire = Wire::member(&venue, 1);
    let order = wire.order(Side::BUY, 10, Some(240));
    let NewOrder { cl_msg_seq_num, firm_id, client_order_id, symbol_index, emm, .. } = order;
    macro_rules! seed {
        ($message:ident { $($field:ident $(: $value:expr)?),* $(,)? }) => {
            bytes(&$message { cl_msg_seq_num, firm_id, client_order_id, $($field $(: $value)?,)* ..$message::default() })
        };
    }
    let (orig_client_order_id, execution_within_firm_short_code) = (client_order_id, 7.into());
    let NewOrder { order_side, order_type, time_in_force, order_px, order_qty, .. } = order;
    let NewOrder { trading_capacity, account_type, .. } = order;
    let seeds = [
        bytes(&order),
        bytes(&wire.mass_cancel()),
        seed!(CollarBreachConfirmation {
            symbol_index,
            emm,
            orig_client_order_id,
            execution_within_firm_short_code,
        }),
        seed!(NewParkedOrder {
            symbol_index,
            order_side,
            order_type,
            time_in_force,
            order_px,
            order_qty,
            trading_capacity,
            account_type,
            execution_within_firm_short_code,
        }),
        seed!(ParkingRequest {
            symbol_index,
            orig_client_order_id,
            action: ParkingAction::ACTIVATE,
        }),
        seed!(DeclarationChange { symbol_index, quantity: order_qty, price: order_px }),
        seed!(StatementRequest {}),
        seed!(TopUpRequest { amount: 100.into() }),
        seed!(RefundInstruction { refund_kind: RefundKind::ABOVE, amount: 5.into() }),
        seed!(InvoiceConfirmation { invoice_id: 1.into() }),
        seed!(CounterpartyRequest { counterparty: "00000002".into(), unacceptable: Flag::YES }),
        seed!(ViewRequest { symbol_index }),
    ];
    let (mut random, mut stream) = (fastrand::Rng::with_seed(1), Vec::new());
    for _ in 0..6_000 {
        let mut frame = seeds[random.usize(..seeds.len())].clone();
        for _ in 0..random.usize(..3) {
            // All but the frame's length, template and schema.
            let at = Some(random.usize(7..frame.len())).filter(|&at| at > 7).unwrap_or(2);
            frame[at] = [0, 1, 0x7f, 0x80, 0xff, random.u8(..)][random.usize(..6)];
        }
        stream.extend(frame);
    }
    stream.extend(bytes(&Logout::default()));
    let mut writer = wire.stream.try_clone().unwrap();
    let sending = std::thread::spawn(move || std::io::Write::write_all(&mut writer, &stream));
    assert!(std::iter::from_fn(|| wire.frame()).count() >= 6_000);
    sending.join().unwrap().unwrap();
    venue.stop().unwrap();

    let mut replay = Replay::open(site.dir.path()).unwrap();
    while replay.advance(|_| ()).unwrap() {}
    assert!(replay.commands() > 6_000);
    assert_eq!(replay.engine().audit_cover(), Ok(()));
}
