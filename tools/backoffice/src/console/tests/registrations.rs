//! A registration, from its form to its erasure.

use std::path::Path;

use recinto_client::{Login, Session};
use recinto_gateway::upkeep;

use super::*;
use crate::report::Parties;

const PASSWORD: &str = "twelve or more";
/// The example of ISO 13616's registry.
const IBAN: &str = "IT60X0542811101000000123456";
const DECIDE: &str = "/api/operator/members/decide";

pub(super) fn company(name: &str) -> Value {
    json!({
        "holder": "company", "name": name, "tax_code": "000", "vat_number": "IT 0000 0001", "vat": "5,5 %",
        "residence": "domestic", "address": "1 Test Street", "postcode": "00100", "town": "Testville",
        "country": "it", "phone": "+39 06 000000", "email": "desk@example.com", "representative": "The director",
        "representative_email": "director@example.com", "iban": "it60 x054 2811 1010 0000 0123 456",
        "password": PASSWORD, "repeat": PASSWORD, "consent": "yes",
    })
}

pub(super) fn profile(participant: &str) -> Value {
    json!({
        "participant": participant, "participant_password": PASSWORD, "profile": "trader", "role": "general",
        "contact": "The desk", "phone": "06 000000", "email": "desk@example.com",
        "password": PASSWORD, "repeat": PASSWORD, "consent": "yes",
    })
}

fn changed(mut form: Value, changes: Value) -> Value {
    form.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    form
}

fn mentions(folder: &Path, text: &str) -> bool {
    folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).any(|path| match path.is_dir() {
        true => mentions(&path, text),
        false => std::fs::read(path)
            .is_ok_and(|bytes| bytes.windows(text.len()).any(|it| it == text.as_bytes())),
    })
}

#[test]
fn every_bad_field_is_explained_at_once() {
    let site = Site::new("gme-mcic", "", None);
    let faults = json!({
        "holder": "club", "name": " ", "vat_number": "", "vat": "101", "country": "Italy", "phone": "none",
        "email": "a@b", "iban": IBAN.replace("456", "465"), "bic": "X", "town": "a\u{7}", "repeat": "other", "consent": "",
    });
    let response =
        site.stranger().post("/api/public/participants", &changed(company("Ltd"), faults.clone()));
    let names = |object: &Value| {
        std::collections::BTreeSet::from_iter(object.as_object().unwrap().keys().cloned())
    };
    assert_eq!((response.status, names(&response.json()["fields"])), (422, names(&faults)));
    assert!(site.registry().registrations().unwrap().is_empty());
}

#[test]
fn a_profile_works_only_while_it_and_its_participant_are_active() {
    let site = Site::new("gme-mtee", "", None);
    let (stranger, operator) = (site.stranger(), site.operator());
    assert_eq!(stranger.confirm("/api/public/participants", company("Ltd"))["id"], 10_001);
    let stolen =
        changed(profile("10001"), json!({ "participant_password": "a guess", "confirmed": "yes" }));
    assert_eq!(stranger.post("/api/public/profiles", &stolen).status, 422);
    stranger.confirm("/api/public/profiles", profile("10001"));
    stranger.confirm("/api/public/profiles", changed(profile("10001"), json!({ "account": "2" })));
    let log_in = || stranger.log_in("10001001", PASSWORD);
    let decide = |action, id| {
        operator.post(DECIDE, &json!({ "action": action, "id": id, "confirmed": "yes" })).json()
    };

    assert_eq!(decide("validate", "10001001")["error"], "participant 10001 must be active first");
    decide("validate", "10001");
    assert_eq!(decide("validate", "10001002")["error"], "account 00000002 is firm 00000002's");
    assert_eq!(log_in().err(), Some(403));
    decide("validate", "10001001");
    let member = log_in().unwrap();
    assert!(
        Session::connect(site.venue().address(), &Login::new(10_001_001, "00010001"))
            .and_then(|mut session| session.receive(PATIENCE))
            .is_err(),
        "its access takes no logon without a password"
    );

    member.confirm("/api/member/top-ups", json!({ "amount": "1.000,00" }));
    operator
        .confirm("/api/operator/commands", json!({ "command": "top-up validate", "number": "1" }));
    member.enter("buy", "2", "I", "100");
    assert_eq!(member.screen("/api/member/screen")["position"]["funds"]["available"], "789.00");

    decide("disable", "10001");
    assert_eq!((member.get("/api/member/screen").status, log_in().err()), (401, Some(403)));
    decide("enable", "10001");
    let member = log_in().unwrap();
    assert_eq!(member.screen("/api/member/screen")["orders"]["total"], 0);
    member.enter("buy", "2", "I", "100");
}

#[test]
fn details_are_backed_up_and_never_journalled_and_what_is_corrected_or_erased_is_gone() {
    let site = Site::new("gme-mtee", "", None);
    let (stranger, operator, folder) = (site.stranger(), site.operator(), site.folder.path());
    stranger.confirm("/api/public/participants", company("Misspelt Ltd"));
    stranger.confirm("/api/public/profiles", profile("10001"));
    for id in ["10001", "10001001"] {
        operator.confirm(DECIDE, json!({ "action": "validate", "id": id }));
    }
    assert!(mentions(folder, "Misspelt") && !mentions(&VenueFolder::journal(folder), "Misspelt"));
    operator.confirm(
        "/api/operator/members/correct",
        changed(company("Right Ltd"), json!({ "id": "10001" })),
    );
    assert!(!mentions(folder, "Misspelt"));

    let copy = tempfile::tempdir().unwrap();
    let back_up = || {
        upkeep::backup(folder, copy.path()).unwrap();
        Registry::back_up(folder, copy.path()).unwrap();
        Parties::with_registered(copy.path()).unwrap().get("00010001".parse().unwrap()).cloned()
    };
    let particulars = back_up().unwrap();
    assert_eq!(
        (&*particulars.name, particulars.vat_number.as_deref()),
        ("Right Ltd", Some("IT00000001"))
    );

    operator.confirm(DECIDE, json!({ "action": "erase", "id": "10001" }));
    assert_eq!((back_up(), stranger.log_in("10001001", PASSWORD).err()), (None, Some(422)));
    for text in ["Right Ltd", IBAN, "example.com", "The desk"] {
        assert!(!mentions(folder, text) && !mentions(copy.path(), text), "{text}");
    }
    assert_eq!(stranger.confirm("/api/public/participants", company("Next"))["id"], 10_002);
}

#[test]
fn a_registry_that_is_garbage_or_newer_is_refused_and_left_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let file = VenueFolder::registry(folder.path());
    Registry::open(folder.path()).unwrap();
    let mut newer = std::fs::read(&file).unwrap();
    newer[63] += 1;
    for (bytes, problem) in
        [(newer, "it needs a newer Recinto"), (vec![7; 5_000], "file is not a database")]
    {
        std::fs::write(&file, &bytes).unwrap();
        let error = Registry::open(folder.path()).unwrap_err().to_string();
        assert_eq!(error, format!("{}: {problem}", file.display()));
        assert_eq!(std::fs::read(&file).unwrap(), bytes);
    }
}
