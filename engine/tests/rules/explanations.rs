//! An auction's explanation is worked out apart from its price, and must agree with it.

use std::collections::BTreeSet;

use recinto_engine::*;

use crate::venue::{ACME, ALPHA, Venue};

#[test]
fn the_explanation_of_any_call_arrives_at_its_indicative_price() {
    let mut rules = BTreeSet::new();
    for seed in 0..400 {
        let (mut random, mut venue) = (fastrand::Rng::with_seed(seed), Venue::new());
        venue.given([Instruction::Intervene(Scope::All, Intervention::Call)]);
        let centre = random.i64(990..1_010);
        for _ in 0..12 {
            let (side, quantity) = (Side::BOTH[random.usize(..2)], Quantity(random.u64(1..4)));
            let limit = Price::new(100 * (centre + random.i64(-5..=5)));
            venue.given([Command::New(match random.u8(..6) {
                0 => NewOrder::market(ALPHA, ACME, side, quantity),
                _ => NewOrder::limit(ALPHA, ACME, side, quantity, limit),
            })]);
            let market = venue.engine().market(ACME).unwrap();
            let explanation = market.explain_auction();
            assert_eq!(
                explanation.chosen.map(|chosen| (chosen.price, chosen.volume())),
                market.indicative().map(|clearing| (clearing.price, clearing.quantity)),
                "seed {seed}: {explanation:#?}"
            );
            rules.insert(explanation.rule.to_string());
        }
    }
    assert_eq!(rules.len(), 5, "only {rules:?} ever decided");
}
