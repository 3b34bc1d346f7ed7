//! `recinto replay`, and the listing and checking of a journal, on days small enough to work by hand.

mod listing;
mod publish;
mod questions;
mod verify;
mod what_if;

use std::time::{Duration, Instant};

use recinto_client::codec::Message;
use recinto_client::codec::order_entry::{
    AccountType, Mechanism, MifidIndicators, NewOrder, OrderOptions, ShortCodes, TradingCapacity,
};
use recinto_client::{Error, Order, Session, Side, Ticket};
use serde_json::Value;

use crate::harness::{PATIENCE, Server, Site};

const INSTRUMENTS: &str = "symbol,index,reference_price,tick\n\
    ARNO,1,10,0.01\nBRENTA,2,20,0.01\nCERVINO,3,30,0.01\n";
const ARNO: u32 = 1;
const BRENTA: u32 = 2;
const CERVINO: u32 = 3;

fn site(rulebook: &str, settings: &str) -> Site {
    let site = Site::new(rulebook, settings);
    site.write("venue/instruments.csv", INSTRUMENTS);
    site
}

/// Runs the venue for a moment, from this time of 2026-03-10 or from a date and time.
fn run_at(site: &Site, time: &str, act: impl FnOnce(&Server)) {
    let date = if time.contains('T') { "" } else { "2026-03-10T" };
    let server = site.serve(&format!("--start-at {date}{time}"));
    act(&server);
    server.terminate();
}

/// One session of a firm, all of whose requests are journalled before it returns.
fn as_firm<T>(server: &Server, firm: u32, act: impl FnOnce(&mut Session) -> T) -> T {
    let mut session = server.member(firm);
    let outcome = act(&mut session);
    session.logout().unwrap();
    outcome
}

fn buy(instrument: u32, quantity: u64, cents: i64) -> Order {
    Order::limit(instrument, Side::BUY, quantity, 100 * cents).persistent()
}

fn sell(instrument: u32, quantity: u64, cents: i64) -> Order {
    Order::limit(instrument, Side::SELL, quantity, 100 * cents).persistent()
}

/// Enters an order under a client id of the test's choosing, for a client, by an algorithm.
fn enter_as(server: &Server, firm: u32, client_id: i64, order: Order) -> Ticket {
    let mut session = server.member(firm);
    let request = session.send(|heading, out| {
        let message = NewOrder {
            cl_msg_seq_num: heading.cl_msg_seq_num,
            firm_id: heading.firm_id,
            sending_time: heading.sending_time,
            execution_within_firm_short_code: heading.execution_within_firm_short_code,
            client_order_id: client_id.into(),
            symbol_index: order.instrument.into(),
            emm: Mechanism::CENTRAL_ORDER_BOOK,
            order_side: order.side,
            order_type: order.order_type,
            time_in_force: order.validity,
            order_px: order.price.into(),
            order_qty: order.quantity.into(),
            execution_instruction: order.instruction,
            trading_capacity: TradingCapacity::ANY_OTHER,
            account_type: AccountType::CLIENT,
            mifid_indicators: MifidIndicators::DEA | MifidIndicators::EXECUTION_ALGO,
            ..NewOrder::default()
        };
        let codes = ShortCodes { client_identification_shortcode: 9.into(), ..Default::default() };
        let options = Some(order.options).filter(|options| *options != OrderOptions::default());
        message.encoder(out).group([codes]).group(options).finish();
    });
    // The session looks for an answer under the id that it chose, and so sees none.
    assert!(matches!(session.logout(), Err(Error::InDoubt(id)) if id == request));
    Ticket::new(client_id, order)
}

/// The venue's id of the `nth` order, if it was entered on 2026-03-10.
fn id(nth: u64) -> String {
    (nth << 16 | 20_522).to_string()
}

/// These fields of each line, between spaces. One that a line lacks is left out.
fn brief(lines: &[Value], fields: &str) -> Vec<String> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let brief = |line: &Value| {
        let values = fields.split(' ').map(|field| &line[field]).filter(|value| !value.is_null());
        values.map(text).collect::<Vec<_>>().join(" ")
    };
    lines.iter().map(brief).collect()
}

fn only(event: &str, mut lines: Vec<Value>) -> Vec<Value> {
    lines.retain(|line| line["event"] == event);
    lines
}

/// Waits for the follower to store a snapshot.
fn await_snapshot(site: &Site) {
    let deadline = Instant::now() + PATIENCE;
    let is_snapshot = |name: &str| name.ends_with(".snap");
    let files =
        || std::fs::read_dir(site.path("venue/journal/snapshots")).into_iter().flatten().flatten();
    while !files().any(|file| is_snapshot(&file.file_name().to_string_lossy())) {
        assert!(Instant::now() < deadline, "no snapshot was taken");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// A day of BIt GEM. Its calls end while the venue is down, and so all within one command.
fn gem_day() -> Site {
    let site = site("bit-gem", "");
    run_at(&site, "08:50", |server| {
        // Orders 1 to 4, then 5 to 8.
        let bids = [(ARNO, 100, 1010), (ARNO, 200, 1000), (BRENTA, 10, 1900), (CERVINO, 10, 3200)];
        let offers = [(ARNO, 150, 990), (ARNO, 100, 1005), (BRENTA, 10, 2100), (CERVINO, 10, 3200)];
        as_firm(server, 1, |firm| bids.map(|(of, size, cents)| firm.enter(&buy(of, size, cents))));
        as_firm(server, 2, |firm| offers.map(|(of, size, at)| firm.enter(&sell(of, size, at))));
    });
    let iceberg = sell(ARNO, 2_000, 1004).iceberg(500);
    run_at(&site, "09:10", |server| {
        // Order 9.
        let ticket = enter_as(server, 2, 77, iceberg);
        as_firm(server, 2, |firm| {
            for (quantity, price) in [(1_800, 100_400), (1_800, 100_405), (1_800, 100_300)] {
                firm.replace(&ticket, quantity, Some(price));
            }
        });
        // Orders 10 and 11.
        as_firm(server, 3, |firm| firm.enter(&buy(ARNO, 50, 1003).stop(100_300)));
        as_firm(server, 1, |firm| firm.enter(&buy(ARNO, 600, 1003)));
        site.json("ctl venue trade ARNO 4 cancel --by supervision");
    });
    run_at(&site, "18:00", |server| {
        as_firm(server, 2, |firm| firm.cancel(&Ticket::new(77, iceberg)));
    });
    site
}
