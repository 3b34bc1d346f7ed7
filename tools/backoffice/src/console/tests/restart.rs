//! What the console has done is in the journal, and what it shows comes back from there.

use recinto_client::{Login, Order, Session, Side};
use recinto_gateway::{Cause, Replay};

use super::*;

#[test]
fn orders_trades_and_refusals_are_on_the_screen_again_after_a_restart() {
    let mut site = Site::new("sandbox", "journal.snapshot_commands = 1", None);
    let (seller, buyer) = (site.member(1), site.member(2));
    seller.enter("sell", "10", "ACME", "10,25");
    buyer.enter("buy", "4", "ACME", "11");
    let mut off_tick = order("sell", "1", "ACME", "10.2501");
    off_tick["confirmed"] = "yes".into();
    let refusal = seller.post("/api/member/orders", &off_tick).json();
    assert_eq!(refusal["fields"], json!({ "price": "the price is not on the tick table" }));
    let parts = |member: &Visitor| {
        let screen = member.screen("/api/member/screen");
        ["orders", "trades", "refused", "market"].map(|part| screen[part].clone())
    };
    let before = parts(&seller);
    let [orders, trades, refused, market] = &before;
    let figures = [
        &orders["rows"][0]["remaining"],
        &trades[0]["quantity"],
        &refused[0]["quantity"],
        &market["volume"],
    ];
    assert_eq!(figures, [6, 4, 1, 4]);

    site.restart();
    assert_eq!(parts(&site.member(1)), before);
    let (mut replay, mut requests) = (Replay::open(site.folder.path()).unwrap(), Vec::new());
    while replay
        .advance(|it| {
            if let Cause::Request(it) = it.cause {
                requests.push((it.access.0, it.by_console))
            }
        })
        .unwrap()
    {}
    assert_eq!(requests, [(1, true), (2, true), (1, true)]);
}

#[test]
fn a_session_on_the_same_access_does_not_take_the_consoles_orders_with_it_as_it_ends() {
    let site = Site::new("sandbox", "", None);
    let member = site.member(1);
    let mut session = Session::connect(site.venue().address(), &Login::new(1, "00000001")).unwrap();
    for price in [90_000, 91_000, 92_000] {
        session.enter(&Order::limit(1, Side::BUY, 5, price));
        assert!(session.receive(PATIENCE).unwrap().is_some());
    }
    let id = member.enter("buy", "1", "ACME", "9.5");
    drop(session);

    let began = Instant::now();
    while member.screen("/api/member/screen")["orders"]["total"] != 1 {
        assert!(began.elapsed() < PATIENCE);
        std::thread::sleep(Duration::from_millis(300));
    }
    assert_eq!(member.screen("/api/member/screen")["orders"]["rows"][0]["id"], id);
}

#[test]
fn a_change_keeps_every_other_term_of_every_kind_of_order() {
    let site = Site::new("sandbox", "", None);
    let member = site.member(1);
    for terms in [
        json!({ "validity": "gtc" }),
        json!({ "validity": "gtd", "until": "2026-04-01" }),
        json!({ "validity": "gtt", "until": "15:30:00" }),
        json!({ "validity": "close" }),
        json!({ "type": "iceberg", "peak": "2000" }),
        json!({ "type": "stop_limit", "stop": "10.50" }),
    ] {
        let mut form = order("buy", "5000", "ACME", "9");
        form.as_object_mut().unwrap().extend(terms.as_object().unwrap().clone());
        member.confirm("/api/member/orders", form.clone());
        let newest = || member.screen("/api/member/screen")["orders"]["rows"][0].clone();
        let mut expected = newest();
        for name in ["type", "validity", "until", "stop"] {
            assert_eq!(expected[name], form[name], "{name}");
        }
        (form["id"], form["quantity"]) = (expected["id"].clone(), "4000".into());
        member.confirm("/api/member/orders/change", form);
        (expected["quantity"], expected["remaining"]) = (4_000.into(), 4_000.into());
        assert_eq!(newest(), expected);
    }
}
