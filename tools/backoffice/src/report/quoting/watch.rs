//! One instrument's market makers, and the conditions that they quote in.

use recinto_engine::{
    Engine, FirmId, InstrumentId, Market, MarketMaker, Order, Percent, Phase, Relief, Side,
    Timestamp,
};

use super::Ledger;
use super::quotes::{Quotes, Terms};
use super::tally::{Day, Spans};
use crate::report::live_orders::Change;

const SECOND_NS: u64 = 1_000_000_000;

#[derive(Default)]
pub(super) struct Watch {
    instrument: InstrumentId,
    symbol: String,
    /// The ledger is complete up to here, and nothing below has changed since.
    accounted: Timestamp,
    is_continuous: bool,
    /// Whether a price threshold has halted trading, and it has not resumed yet.
    is_interrupted: bool,
    stress_ns: u64,
    /// The end of the stress that followed the latest interruption.
    settles_down: Timestamp,
    relief: Relief,
    makers: Vec<Maker>,
}

struct Maker {
    undertaking: MarketMaker,
    presence: Percent,
    ordinary: Terms,
    in_stress: Terms,
    quotes: Quotes,
}

impl Maker {
    /// Whether an order of its firm is one of its quotes.
    fn owns(&self, order: &Order) -> bool {
        let accesses = &self.undertaking.accesses;
        accesses.is_empty() || accesses.contains(&order.access)
    }
}

impl Watch {
    pub(super) fn adopt_terms(&mut self, market: &Market, engine: &Engine) {
        let Some(rulebook) = engine.rulebook() else { return };
        let instrument = market.instrument();
        (self.instrument, self.symbol) = (instrument.index, instrument.symbol.clone());
        self.stress_ns = u64::from(rulebook.quoting.stress_s) * SECOND_NS;
        self.relief = market.relief().clone();
        self.enter(market.status().phase, self.accounted);

        self.makers.clear();
        for undertaking in &instrument.market_makers {
            let mut maker = Maker {
                undertaking: undertaking.clone(),
                presence: undertaking.presence.unwrap_or(rulebook.quoting.presence),
                ordinary: Terms::ordinary(undertaking, rulebook),
                in_stress: Terms::in_stress(undertaking, rulebook),
                quotes: Quotes::default(),
            };
            for order in Side::BOTH.into_iter().flat_map(|side| market.orders(side)) {
                let firm = engine.ever_admitted(order.access).map(|member| member.firm);
                if firm == Some(undertaking.firm) && maker.owns(&order) {
                    maker.quotes.add(&order);
                }
            }
            self.makers.push(maker);
        }
    }

    pub(super) fn enter(&mut self, phase: Phase, time: Timestamp) {
        self.is_continuous = phase == Phase::Continuous;
        match phase {
            Phase::Reserved | Phase::Paused => self.is_interrupted = true,
            Phase::Continuous if std::mem::take(&mut self.is_interrupted) => {
                self.settles_down = Timestamp(time.0.saturating_add(self.stress_ns));
            }
            Phase::Closed => (self.is_interrupted, self.settles_down) = (false, Timestamp(0)),
            _ => {}
        }
    }

    pub(super) fn obliges(&self, firm: FirmId) -> bool {
        self.makers.iter().any(|maker| maker.undertaking.firm == firm)
    }

    pub(super) fn follow(&mut self, firm: FirmId, change: &Change) {
        for maker in self.makers.iter_mut().filter(|maker| maker.undertaking.firm == firm) {
            if let Some(before) = change.before.filter(|before| maker.owns(before)) {
                maker.quotes.remove(&before);
            }
            if maker.owns(&change.after) {
                maker.quotes.add(&change.after);
            }
        }
    }

    /// Leaves the time up to `now` out of every account.
    pub(super) fn skip_to(&mut self, now: Timestamp) {
        self.accounted = self.accounted.max(now);
    }

    /// Enters the time up to `now` in the ledger. It must be done before anything here changes.
    pub(super) fn account(&mut self, now: Timestamp, ledger: &mut Ledger) {
        let since = self.accounted;
        self.skip_to(now);
        if !self.is_continuous || now <= since {
            return;
        }
        let calms = self.settles_down.max(self.relief.stress_ends()).clamp(since, now);
        let (stressed, calm) = (calms.0 - since.0, now.0 - calms.0);
        for Maker { undertaking, presence, ordinary, in_stress, quotes } in &self.makers {
            let (firm, role, continuous) = (undertaking.firm, undertaking.role, stressed + calm);
            let day = ledger.entry((firm, self.instrument)).or_insert_with(|| {
                let symbol = self.symbol.clone();
                Day { firm, symbol, role, required: *presence, spans: Spans::default() }
            });
            (day.role, day.required) = (role, *presence);
            let quoted = |span, terms| if span > 0 && quotes.meet(terms) { span } else { 0 };
            day.spans += if self.relief.is_exceptional() || self.relief.excused().contains(&firm) {
                Spans { continuous, exempt: continuous, stressed: 0, quoted: 0 }
            } else {
                let quoted = quoted(stressed, in_stress) + quoted(calm, ordinary);
                Spans { continuous, exempt: 0, stressed, quoted }
            };
        }
    }
}
