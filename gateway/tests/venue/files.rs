//! A venue's files, as people write them.

use recinto_gateway::VenueFolder;

use crate::harness::Site;

const HEADER: &str = "symbol,index,reference_price,tick\n";

#[test]
fn a_bad_file_is_named_with_its_row_and_a_remedy() {
    let row = |rows: &str| ("instruments.csv", format!("{HEADER}{rows}"));
    let settings = |lines: &str| ("venue.toml", format!("rulebook = 'sandbox'\n{lines}"));
    let members = |text: &str| ("members.csv", text.to_owned());
    for ((file, text), expected) in [
        (row("A,1,ten,0.01"), r#"row 2: `reference_price` is "ten": write a number, such as"#),
        (
            row("\n\nA,1,10.00001,0.01"),
            "row 4: `reference_price` is \"10.00001\": prices have at most 4",
        ),
        (row("A,1,\"1,234\",0.01"), "could be thousands or decimals; write 1234 or 1.2340"),
        (row("A,1,0,0.01"), "write a price above zero"),
        (row("A,1,10,G"), "write a size such as 0.01, or a band: A, B, C, D, E, F"),
        (row("A,1,10,0"), "a tick size must be above zero"),
        (row("A,1,10,"), "row 2: `tick` is empty; fill it in"),
        (row("A,-1,10,A"), "write a whole number from 0 to 4294967294"),
        (row("A,1.000,10,A"), "could be thousands or decimals; if it is thousands, write 1000"),
        (row("A,1.5,10,A"), "write a whole number"),
        (row("A,1.23457E+11,10,A"), "a spreadsheet may have rounded it"),
        (row(&"x".repeat(70_000)), "row 2: is longer than 64 KiB"),
        (members("acess,firm\n1,1"), "did you mean that by `acess`?"),
        (
            members(&format!("access,firm\n{}", "1,1\n".repeat(65_001))),
            "row 65002: is one too many",
        ),
        (row("A,1,10,A\r\nB,1,10,A"), r#"row 3: `index` is "1": row 2 has it too"#),
        (row("A,1,10,5,A"), "row 2: has more cells than the header"),
        (row("A,1,10,\"A\nB,2,10,A"), "row 2: has a quote that is never closed"),
        (members("access\n1"), "has no column `firm`; its header needs at least `access,firm`"),
        (members(""), "has no column `access`"),
        (members("\0\u{1}"), "is not plain text"),
        (members("access,firm,Firm\n1,1,2"), "has two columns `firm`"),
        (
            members("access,firm\n1,FAR TOO LONG"),
            "row 2: `firm` is \"FAR TOO LONG\": expected 1 to 8",
        ),
        (members("access,firm,allow\n1,1,anywhere"), "write addresses or networks such as"),
        (settings("[journal]\ndurabilty = 'disk'"), "line 3"),
        (settings("[journal]\ndurabilty = 'disk'"), "did you mean `durability`?"),
        (settings("journal.durability = 'Disc'"), "did you mean `disk`?"),
        (settings("[order-entry]"), "did you mean `order_entry`?"),
        (settings("rules.orders.max_quantty = 1"), "did you mean `max_quantity`?"),
        (settings(&"#".repeat(2 << 20)), "is larger than 1 MiB"),
        (("venue.toml", "rulebook = 'BIt GEM'".to_owned()), "did you mean `bit-gem`?"),
        (
            settings("journal.segment_mib = 0"),
            "`journal.segment_mib` is 0; write a number from 1 to 1024",
        ),
        (settings("rules.orders.max_quantty = 1"), "unknown field `max_quantty`"),
        (settings("rules.orders.max_open = 0"), "`orders.max_open`: 0 is not between 1 and"),
        (settings("rules.price_decimals = 2"), "prices have at most 2 decimals"),
        (("venue.toml", "rulebook = 'nyse'".to_owned()), "there is no rulebook \"nyse\"; choose "),
    ] {
        let site = Site::new();
        site.write(file, &text);
        let error = VenueFolder::open(site.dir.path()).unwrap_err().to_string();
        assert!(error.contains(file) && error.contains(expected), "{text:.200} gave: {error}");
    }
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let site = Site::new();
    let read = |bytes: &[u8]| {
        site.write("instruments.csv", bytes);
        site.folder().instruments
    };
    let clean = format!("{HEADER}CAFÉ,1,10.5,0.01\nB,2,3,C\n");
    let utf16 = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let expected = read(clean.as_bytes());
    for variant in [
        format!("\u{feff}{clean}").into_bytes(),
        utf16,
        clean.chars().map(|latin| latin as u8).collect(),
        clean.replace('\n', "\r").into_bytes(),
        format!("sep=;\r\n{}", clean.replace(',', ";").replace('.', ",")).into_bytes(),
        "Our shares\n\n Tick \tSYMBOL\tNotes\tReference Price\tindex\nc\tB\t\t3.00\t2.0\n\t\t\n0.01\tCAFÉ\tx\t10.50\t1".into(),
        "symbol,index,reference_price,tick,daily_trades\nCAFÉ,1,10.5,0.01,\nB,2,3,,80".into(),
    ] {
        assert_eq!(read(&variant), expected, "{}", String::from_utf8_lossy(&variant));
    }
}

#[test]
fn a_venue_can_bring_its_own_rulebook() {
    let site = Site::new();
    site.write(
        "mine.toml",
        recinto_engine::Rulebook::built_in_text("sandbox").unwrap().replace("EUR", "PLN"),
    );
    site.write("venue.toml", "rulebook = 'mine.toml'\nrules.mic = 'MINE'");
    let rulebook = site.folder().rulebook;
    assert_eq!((rulebook.currency.as_str(), rulebook.mic.as_str()), ("PLN", "MINE"));
}

#[test]
fn creating_a_venue_overwrites_nothing() {
    let site = Site::new();
    let error = VenueFolder::create(site.dir.path(), "sandbox").unwrap_err();
    assert!(error.to_string().contains("already exists"), "{error}");
    assert_eq!(site.folder().members[2].firm.as_str(), "00000001");
}

#[test]
fn settings_that_a_program_has_changed_are_checked_at_the_start() {
    let site = crate::harness::Site::new();
    let mut folder = site.folder();
    folder.settings.order_entry.heartbeat_s = u32::MAX;
    let error = recinto_gateway::Venue::start(&folder).err().unwrap();
    assert!(error.to_string().contains("order_entry.heartbeat_s"), "{error}");
}
