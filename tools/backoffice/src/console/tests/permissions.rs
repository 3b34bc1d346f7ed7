//! Every route, tried by everyone.

use super::super::routes::ROUTES;
use super::*;

const RULES: &str = "rules.orders.declarations = true";
const MEMBERS: &str =
    "access,firm,role\n1,00000001,\n2,00000002,\n3,00000003,\n4,00000001,viewer\n";
const DAY: &str = "from=2026-03-10&to=2026-03-10";

const ANYONE: [u16; 5] = [200; 5];
const MEMBER: [u16; 5] = [401, 200, 200, 403, 200];
const TRADER: [u16; 5] = [401, 403, 200, 403, 200];
/// To another firm, what is the owner's does not exist.
const OWNER: [u16; 5] = [401, 403, 422, 403, 200];
/// A trader gets as far as the engine, which has nothing of the kind or takes none now.
const ENGINE: [u16; 5] = [401, 403, 422, 403, 422];
const OPERATOR: [u16; 5] = [401, 403, 403, 200, 403];

#[test]
fn each_route_admits_only_those_it_is_for_and_tells_no_firm_of_another() {
    let site = Site::new("gme-mtee", RULES, Some(MEMBERS));
    let visitors =
        [site.stranger(), site.member(4), site.member(2), site.operator(), site.member(1)];
    let [stranger, _, other, operator, owner] = &visitors;
    let (id, sold) = (owner.enter("sell", "9", "I", "260"), owner.enter("sell", "3", "I", "250"));
    other.enter("buy", "3", "I", "250");
    let deal = json!({ "symbol": "I", "side": "sell", "quantity": "1", "price": "250", "counterparty": "3" });
    owner.confirm("/api/member/deals", deal.clone());
    let deal_id = owner.screen("/api/member/deals")["deals"][0]["id"].clone();
    let (company, profile) = (registrations::company("Ltd"), registrations::profile("10001"));
    stranger.confirm("/api/public/participants", company.clone());
    let mut corrected = company.clone();
    corrected["id"] = "10001".into();

    let get = |path: &str, statuses| ("GET", format!("/api/{path}"), json!({}), statuses);
    let post = |path: &str, form, statuses| ("POST", format!("/api/{path}"), form, statuses);
    let change = json!({ "symbol": "I", "id": id, "quantity": "8", "price": "261" });
    let table = [
        get("session", ANYONE),
        get("public/forms", ANYONE),
        get(&format!("public/table?kind=log&{DAY}"), ANYONE),
        get(&format!("public/table?kind=trades&{DAY}"), [403; 5]),
        get(&format!("public/report?kind=results&{DAY}"), ANYONE),
        get(&format!("public/report?kind=confirmations&{DAY}"), [403; 5]),
        post("public/participants", company, ANYONE),
        post("public/profiles", profile, ANYONE),
        get("member/screen", MEMBER),
        get("member/account", MEMBER),
        get("member/details", MEMBER),
        get("member/counterparties", MEMBER),
        get("member/deals", MEMBER),
        get(&format!("member/report?kind=trades&firm=1&{DAY}"), MEMBER),
        get(&format!("member/report?kind=cash&firm=1&{DAY}"), MEMBER),
        get(&format!("member/report?kind=confirmations&{DAY}"), MEMBER),
        get(&format!("member/report?kind=orders&{DAY}"), [401, 403, 403, 403, 403]),
        post("member/orders", order("buy", "1", "II", "200"), TRADER),
        post("member/orders/change", change, OWNER),
        post("member/orders/act", json!({ "symbol": "I", "id": id, "action": "cancel" }), OWNER),
        post("member/orders/insist", json!({ "symbol": "I", "id": id }), ENGINE),
        post("member/top-ups", json!({ "amount": "5" }), TRADER),
        post("member/refund", json!({ "kind": "all" }), TRADER),
        post("member/invoices", json!({ "number": "99" }), ENGINE),
        post("member/counterparties", json!({ "firm": "3", "avoided": "yes" }), ENGINE),
        post("member/deals", deal, TRADER),
        post(
            "member/deals/amend",
            json!({ "symbol": "I", "id": deal_id, "action": "withdraw" }),
            OWNER,
        ),
        get("operator/markets", OPERATOR),
        get("operator/market?symbol=I", OPERATOR),
        get("operator/system", OPERATOR),
        get("operator/trail", OPERATOR),
        get("operator/commands", OPERATOR),
        post("operator/commands", json!({ "command": "suspend", "symbol": "III" }), OPERATOR),
        get("operator/members", OPERATOR),
        post("operator/members/decide", json!({ "id": "10001", "action": "validate" }), OPERATOR),
        post("operator/members/correct", corrected, OPERATOR),
        post(
            "operator/logins",
            json!({ "role": "operator", "name": "second", "action": "issue" }),
            OPERATOR,
        ),
        get("operator/history", OPERATOR),
        get("operator/history/book?symbol=I&at=23:00", OPERATOR),
        get(&format!("operator/history/order?id={id}"), OPERATOR),
        get(&format!("operator/report?kind=orders&{DAY}"), OPERATOR),
        post("password", json!({}), [401, 422, 422, 422, 422]),
        post("login", json!({}), [422; 5]),
        post("logout", json!({}), [401, 200, 200, 200, 200]),
    ];
    for (method, path, _) in ROUTES {
        let is_it = |tried: &str| tried.split('?').next() == Some(path);
        assert!(table.iter().any(|it| *method == it.0 && is_it(&it.1)), "{path} is not tried");
    }

    for (method, path, mut form, expected) in table {
        form["confirmed"] = "yes".into();
        let responses = visitors.each_ref().map(|it| it.send(method, &path, &form.to_string()));
        let bodies = responses.each_ref().map(|it| &it.body);
        assert_eq!(responses.each_ref().map(|it| it.status), expected, "{path}: {bodies:#?}");
        // The market publishes who its firms are, and nothing more of them.
        let secrets = [&*id, &sold, "00000001"]
            .into_iter()
            .take(2 + usize::from(!path.contains("counterparties")));
        for secret in
            secrets.map(|it| [format!("\"{it}\""), format!(",{it},")]).collect::<Vec<_>>().concat()
        {
            assert!(
                !bodies[0].contains(&secret) && !bodies[2].contains(&secret),
                "{path}: {bodies:#?}"
            );
        }
    }
    assert_eq!(operator.get("/api/operator/trail").status, 401, "it has logged out");
}

#[test]
fn a_member_is_shown_no_order_of_a_firm_that_it_avoids_or_that_avoids_it() {
    let site = Site::new("gme-mtee", "rules.counterparties.least_acceptable = 1", None);
    site.operator().confirm(
        "/api/operator/commands",
        json!({ "command": "avoid", "firm": "1", "others": "2" }),
    );
    let members = [1, 2, 3].map(|access| site.member(access));
    for (member, price) in members.iter().zip(["241", "242", "240"]) {
        member.enter("buy", "1", "I", price);
    }
    let seen = members.each_ref().map(|member| {
        let screen = member.screen("/api/member/screen?symbol=I");
        let bids =
            screen["book"][0].as_array().unwrap().iter().map(|it| json!([it["price"], it["own"]]));
        json!([screen["instruments"]["rows"][0]["bid"], Vec::from_iter(bids)])
    });
    let expected = [
        json!(["241.00", [["241.00", true], ["240.00", false]]]),
        json!(["242.00", [["242.00", true], ["240.00", false]]]),
        json!(["242.00", [["242.00", false], ["241.00", false], ["240.00", true]]]),
    ];
    assert_eq!(seen, expected);

    let mut sweep = order("sell", "5", "I", "");
    sweep["type"] = "market".into();
    let rows = members[0].post("/api/member/orders", &sweep).json()["rows"].clone();
    assert!(rows.as_array().unwrap().contains(&json!(["Value", "481.00 EUR"])), "{rows}");
}

#[test]
fn a_profile_cannot_touch_its_firms_orders_on_another_account() {
    let members = "access,firm,account\n1,00000001,0001-S\n2,00000001,0002-T\n3,00000003,0003-P\n";
    let site = Site::new("gme-mcic", "", Some(members));
    let (first, second) = (site.member(1), site.member(2));
    let symbol =
        first.screen("/api/member/screen")["market"]["symbol"].as_str().unwrap().to_owned();
    let id = first.enter("buy", "1", &symbol, "100");
    let cancel = json!({ "symbol": symbol, "id": id, "action": "cancel", "confirmed": "yes" });
    assert_eq!(second.post("/api/member/orders/act", &cancel).status, 422);
    let totals =
        [first, second].map(|it| it.screen("/api/member/screen")["orders"]["total"].clone());
    assert_eq!(totals, [1, 0]);
}
