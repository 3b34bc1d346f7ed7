//! Passwords, cookies, and requests that another site has forged.

use std::os::unix::fs::PermissionsExt;

use super::*;
use crate::console::http::assets::ASSETS;

const GIVE: &str = "/api/operator/commands";

#[test]
fn a_new_venue_has_no_login_and_keeps_only_hashes_where_only_its_owner_can_read() {
    let site = Site::new("sandbox", "", None);
    assert_eq!(site.registry().principals().unwrap(), []);
    let password = site.registry().issue(&Principal::member(AccessId(1))).unwrap();
    let file = VenueFolder::registry(site.folder.path());
    let stored = String::from_utf8_lossy(&std::fs::read(&file).unwrap()).into_owned();
    assert!(stored.contains("$argon2id$v=19$m=19456,t=2,p=1$") && !stored.contains(&password));
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn five_wrong_passwords_bar_a_name_and_twenty_an_address() {
    let site = Site::new("sandbox", "", None);
    let [first, second] =
        [1, 2].map(|it| site.registry().issue(&Principal::member(AccessId(it))).unwrap());
    let attempt = |name: &str, password: &str| site.stranger().log_in(name, password).err();
    assert_eq!([(); 6].map(|()| attempt("1", &first)), [None; 6], "right ones do not count");
    assert_eq!([(); 5].map(|()| attempt("1", "wrong")), [Some(422); 5]);
    assert_eq!((attempt("1", &first), attempt("2", &second)), (Some(429), None));
    (0..15).for_each(|nth| assert_eq!(attempt(&format!("nobody{nth}"), ""), Some(422)));
    assert_eq!(attempt("2", &second), Some(429));
}

#[test]
fn a_session_expires_on_the_server_and_its_stream_with_it() {
    let site = Site::new("sandbox", "console.session_s = 3", None);
    let password = site.registry().issue(&Principal::member(AccessId(1))).unwrap();
    let response =
        site.stranger().post("/api/login", &json!({ "name": "1", "password": password }));
    let (cookie, attributes) = response.header("set-cookie").unwrap().split_once("; ").unwrap();
    assert_eq!(attributes, "Max-Age=3; Path=/; HttpOnly; SameSite=Strict");
    let member = site.stranger().with("cookie", cookie);
    assert_ends(member.get("/api/member/screen"), "log in first");
    assert_eq!(member.get("/api/member/screen").status, 401);
}

#[track_caller]
fn assert_ends(mut stream: Response, reason: &str) {
    stream.rest.read_to_string(&mut stream.body).unwrap();
    assert!(stream.body.trim_end().ends_with(&format!("\"{reason}\"}}")), "{}", stream.body);
}

#[test]
fn a_stream_ends_with_its_password_its_login_or_its_access() {
    let site = Site::new("sandbox", "", None);
    let principal = Principal::member(AccessId(1));
    let old = site.registry().issue(&principal).unwrap();
    let [here, there] = [(); 2].map(|()| site.stranger().log_in("1", &old).unwrap());
    let (stream, new) = (there.get("/api/member/screen"), "a long enough one");
    let change = |current| {
        here.post("/api/password", &json!({ "current": current, "password": new, "repeat": new }))
    };
    assert_eq!((change("wrong").status, change(&old).status), (422, 200));
    assert_ends(stream, "log in first");
    assert_eq!(site.stranger().log_in("1", &old).err(), Some(422));

    let stream = site.stranger().log_in("1", new).unwrap().get("/api/member/screen");
    assert!(site.registry().remove(&principal).unwrap());
    assert_ends(stream, "log in first");

    let stream = site.member(2).get("/api/member/screen");
    site.operator().confirm(GIVE, json!({ "command": "remove-member", "access": "2" }));
    assert_ends(stream, "the venue has no access 2");
}

#[test]
fn a_forged_or_garbled_request_does_nothing() {
    let site = Site::new("sandbox", "", None);
    let operator = site.operator();
    let form = json!({ "command": "suspend", "symbol": "ACME", "confirmed": "yes" }).to_string();
    for (name, value, status) in [
        ("x-recinto-token", "", 403),
        ("origin", "http://127.0.0.1:1", 403),
        ("origin", "null", 403),
        ("sec-fetch-site", "same-site", 403),
        ("host", "rebound.example", 403),
        ("content-type", "text/plain", 415),
        ("cookie", "recinto-1=x", 401),
    ] {
        assert_eq!(operator.with(name, value).send("POST", GIVE, &form).status, status, "{name}");
    }
    for body in ["", "[]", "{\"command\":1}", &format!("{{\"a\":\"{}\"}}", "x".repeat(17_000))] {
        assert_eq!(operator.send("POST", GIVE, body).status, 400);
    }
    assert_eq!(operator.get("/api/logout").status, 405);
    let phase = || operator.screen("/api/operator/market?symbol=ACME")["market"]["phase"].clone();
    assert_eq!(phase(), "continuous");
    let own = operator.with("origin", &format!("http://{}", operator.address));
    assert_eq!((own.send("POST", GIVE, &form).status, phase()), (200, "suspended".into()));
}

#[test]
fn every_file_of_the_page_is_served_under_the_policy() {
    let site = Site::new("sandbox", "", None);
    let mut folders =
        vec![std::path::PathBuf::from(concat!(env!("CARGO_MANIFEST_DIR"), "/web/src"))];
    let (root, mut served) = (folders[0].clone(), 0);
    while let Some(folder) = folders.pop() {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let name =
                path.strip_prefix(&root).unwrap().to_str().unwrap().replace("index.html", "");
            if path.is_dir() {
                folders.push(path);
            } else if !name.ends_with(".d.ts") {
                let response = site.stranger().get(&format!("/{name}"));
                assert_eq!(response.body, std::fs::read_to_string(path).unwrap());
                assert!(
                    response
                        .header("content-security-policy")
                        .unwrap()
                        .starts_with("default-src 'none'")
                );
                served += 1;
            }
        }
    }
    assert_eq!(served, ASSETS.len());
}

#[test]
fn beyond_loopback_there_is_no_console_without_a_certificate() {
    let site = Site::new("sandbox", "", None);
    let mut folder = VenueFolder::open(site.folder.path()).unwrap();
    folder.settings.console.listen = Some("0.0.0.0:0".parse().unwrap());
    let refusal =
        |folder: &VenueFolder| Console::start(folder, site.venue()).unwrap_err().to_string();
    assert_eq!(
        refusal(&folder),
        "0.0.0.0:0 is beyond loopback, so the console needs a certificate"
    );
    let console = &mut folder.settings.console;
    (console.certificate, console.private_key) =
        (Some("venue.toml".into()), Some("absent.key".into()));
    assert!(refusal(&folder).contains("absent.key for TLS"));
}
