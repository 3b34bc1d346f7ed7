//! Reports on accounts, where orders need cover.

mod cash;
mod movement;
mod payments;
mod positions;
mod refunds;

pub(super) use cash::Cash;
pub(super) use payments::Payments;
pub(super) use positions::Positions;
use recinto_engine::{Code, Engine};
pub(super) use refunds::Refunds;

fn currency(engine: &Engine) -> Option<Code<3>> {
    engine.rulebook().map(|rulebook| rulebook.currency)
}
