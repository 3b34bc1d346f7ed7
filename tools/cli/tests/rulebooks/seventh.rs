//! The rulebook that the manual writes as an example, taken from the manual itself.

use crate::venue::Venue;

fn seventh() -> Venue {
    let page = include_str!("../../../../docs/own-rulebook.md");
    let (_, rest) = page.split_once("```toml\n").unwrap();
    Venue::of("own.toml").own_rules(rest.split_once("```").unwrap().0)
}

#[test]
fn the_manuals_rulebook_mixes_every_markets_policies() {
    let venue = seventh().account(1, "vat=10 avoid=2").account(4, "deposit=100");
    venue.showing("parked activated priced").check(
        "07:00 park buy p 5 @101 access=3; 09:00 buy a 5 @104; sell b 5 @98; sell c 2 @100 access=5
         buy poor 2 @100 access=4; buy far 1 @85 access=6; confirm far; activate p
         10:00 buy own 1 @103 access=7; sell mine 9 @103 access=7; sell m 6 access=8",
        &[
            "parked p",
            "rejected poor 2027 short 100",
            "warning far beyond 90",
            "activated p",
            "trade 2 @101 a/c vat 20.2",
            "trade 5 @101 p/b",
            "trade 3 @104 a/mine vat 31.2",
            "cancelled mine 6",
            "trade 1 @103 own/m",
            "trade 1 @85 far/m",
            "priced m @85",
        ],
    );
}
