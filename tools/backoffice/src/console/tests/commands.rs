//! The operator's forms, and the words that they come to.

use super::*;

const GIVE: &str = "/api/operator/commands";

#[test]
fn a_form_comes_to_the_words_of_ctl_or_to_a_fault_beside_its_field() {
    let site = Site::new("bit-gem", "", None);
    let operator = site.operator();
    for (form, outcome) in [
        (
            json!({ "command": "suspend", "all": "yes", "notice": "a b" }),
            Ok("suspend --all '--notice=a b'"),
        ),
        (
            json!({ "command": "reference", "symbol": "ARNO", "price": "10,5" }),
            Ok("reference ARNO 10.5"),
        ),
        (
            json!({ "command": "controls", "symbol": "ARNO", "fixed": "7,5", "dynamic": "off" }),
            Ok("controls ARNO --static=7.5% --dynamic=off"),
        ),
        (
            json!({ "command": "trade price", "symbol": "ARNO", "number": "3", "price": "-1" }),
            Ok("trade ARNO 3 price -- -1"),
        ),
        (json!({ "command": "notice", "text": "--by=another" }), Ok("notice -- --by=another")),
        (json!({ "command": "cancel", "ids": "1  2" }), Ok("cancel 1 2")),
        (json!({ "command": "reference", "symbol": "ARNO", "price": "1,234" }), Err("price")),
        (json!({ "command": "reference", "price": "10" }), Err("symbol")),
        (json!({ "command": "extend", "symbol": "ARNO", "minutes": "soon" }), Err("minutes")),
        (json!({ "command": "member", "action": "scold", "firm": "1" }), Err("action")),
        (json!({ "command": "help" }), Err("command")),
    ] {
        let answer = operator.post(GIVE, &form).json();
        let field = answer["fields"].as_object().and_then(|fields| fields.keys().next());
        let found = answer["rows"][0][1].as_str().ok_or(field.map_or("", String::as_str));
        assert_eq!(found, outcome, "{answer}");
    }
    assert_eq!(operator.screen("/api/operator/trail")["acts"], json!([]), "none was confirmed");
}

#[test]
fn the_trail_has_who_gave_each_command_here_or_by_the_socket() {
    let site = Site::new("sandbox", "", None);
    let operator = site.operator();
    operator.confirm(GIVE, json!({ "command": "suspend", "symbol": "ACME" }));
    operator.confirm(
        "/api/operator/logins",
        json!({ "action": "issue", "role": "member", "name": "1" }),
    );
    recinto_gateway::control(site.folder.path(), "night", &["resume".into(), "ACME".into()])
        .unwrap();
    assert_eq!(
        operator.post(GIVE, &json!({ "command": "cancel", "ids": "5", "confirmed": "yes" })).status,
        422
    );
    assert_eq!(
        operator.post(GIVE, &json!({ "command": "status" })).json()["lines"][0]["instruments"],
        3
    );

    let trail = operator.screen("/api/operator/trail");
    let acts = trail["acts"].as_array().unwrap().iter().rev();
    let acts = acts.map(|it| {
        (
            it["by"].as_str().unwrap().split(" (uid").next().unwrap(),
            it["act"].as_str().unwrap(),
            it["refusal"].is_string(),
        )
    });
    let own = "supervisor (console)";
    let expected = [
        (own, "suspend ACME", false),
        (own, "issued a password to member 1", false),
        ("night", "resume ACME", false),
        (own, "cancel 5", true),
    ];
    assert_eq!(Vec::from_iter(acts), expected);
}
