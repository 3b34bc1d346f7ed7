//! What all markets share.

use serde::{Deserialize, Serialize};
use siphasher::sip::SipHasher24;

use crate::auction::Allotment;
use crate::book::Slot;
use crate::cover::Ledger;
use crate::members::Members;
use crate::rulebook::OrderPolicy;
use crate::timetable::Timers;
use crate::{
    ControlRules, CounterpartyRules, CoverRules, Date, Day, Detail, InvoiceRules, OrderId,
    PriceRules, Priority, RangeRules, Rulebook, Timestamp,
};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Desk {
    #[serde(skip)]
    pub(crate) policy: OrderPolicy,
    #[serde(skip)]
    pub(crate) controls: ControlRules,
    #[serde(skip)]
    pub(crate) closing_window_s: u32,
    #[serde(skip)]
    random_end_s: u32,
    #[serde(skip)]
    pub(crate) price_decimals: u8,
    #[serde(skip)]
    pub(crate) prices: PriceRules,
    #[serde(skip)]
    pub(crate) ranges: Option<RangeRules>,
    #[serde(skip)]
    pub(crate) counterparties: CounterpartyRules,
    #[serde(skip)]
    pub(crate) cover: Option<CoverRules>,
    #[serde(skip)]
    pub(crate) invoices: Option<InvoiceRules>,
    #[serde(skip)]
    pub(crate) has_deal_hours: bool,
    pub(crate) members: Members,
    pub(crate) ledger: Ledger,
    /// How many of the day's appointments are past.
    pub(crate) appointments_kept: usize,
    /// Whether it is within the hours for deals.
    pub(crate) takes_deals: bool,
    pub(crate) now: Timestamp,
    pub(crate) day: Option<Day>,
    #[serde(skip)]
    pub(crate) timers: Timers,
    orders_numbered: u64,
    /// No order of an earlier day has an id as high as this.
    pub(crate) first_order_today: OrderId,
    last_priority: Priority,
    random_draws: u64,
    // Working space, which is empty between commands and kept to avoid allocating.
    #[serde(skip)]
    pub(crate) selection: Vec<(u64, Slot)>,
    #[serde(skip)]
    pub(crate) allotments: [Vec<Allotment>; 2],
    /// Goes with the refusal that is on its way.
    #[serde(skip)]
    pub(crate) detail: Option<Detail>,
    #[serde(skip)]
    pub(crate) is_confirming: bool,
    #[serde(skip)]
    pub(crate) has_closed_one: bool,
}

impl Desk {
    pub(crate) fn configure(&mut self, rulebook: &Rulebook) {
        self.policy = OrderPolicy::of(rulebook);
        self.controls = rulebook.controls;
        self.closing_window_s = rulebook.timetable.closing_window_s;
        self.random_end_s = rulebook.timetable.random_end_s;
        (self.price_decimals, self.prices) = (rulebook.price_decimals, rulebook.prices);
        (self.ranges, self.counterparties) = (rulebook.ranges, rulebook.counterparties);
        (self.cover, self.invoices) = (rulebook.cover.clone(), rulebook.invoices);
        self.has_deal_hours = rulebook.deals.is_some();
        self.ledger.configure(rulebook);
    }

    pub(crate) fn begin_day(&mut self) {
        self.first_order_today = OrderId::new(self.orders_numbered.wrapping_add(1), Date(0));
        self.members.begin_day();
        self.appointments_kept = 0;
        self.await_appointment();
    }

    #[inline]
    pub(crate) fn next_order_id(&mut self) -> OrderId {
        self.orders_numbered = self.orders_numbered.wrapping_add(1);
        OrderId::new(self.orders_numbered, self.now.date())
    }

    /// The time, moved on as far as needed to be unique.
    #[inline]
    pub(crate) fn next_priority(&mut self) -> Priority {
        self.last_priority = Priority(self.now.0.max(self.last_priority.0.saturating_add(1)));
        self.last_priority
    }

    pub(crate) fn today(&self) -> Date {
        self.day.as_ref().map_or(self.now.date(), |day| day.date)
    }

    pub(crate) fn within_day(&self, time: Timestamp) -> Timestamp {
        self.day.as_ref().map_or(time, |day| time.min(day.ends))
    }

    /// A random number. It is a keyed hash, so those already seen tell nothing of the next.
    pub(crate) fn draw(&mut self) -> u64 {
        self.random_draws = self.random_draws.wrapping_add(1);
        let [key, other] = self.day.as_ref().map(|day| day.seed).unwrap_or_default();
        SipHasher24::new_with_keys(key, other).hash(&self.random_draws.to_le_bytes())
    }

    /// The random end of a call.
    pub(crate) fn at_random_after(&mut self, earliest: Timestamp) -> Timestamp {
        const MILLISECOND_NS: u64 = 1_000_000;
        let milliseconds =
            self.draw().checked_rem(u64::from(self.random_end_s) * 1000).unwrap_or(0);
        Timestamp(earliest.0.saturating_add(milliseconds * MILLISECOND_NS))
    }
}
