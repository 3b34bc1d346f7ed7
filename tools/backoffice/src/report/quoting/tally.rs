//! What a market maker's day and month add up to.

use std::ops::AddAssign;

use recinto_engine::{FirmId, Percent, QuotingRole};

use crate::report::row::{Cell, Today, columns};

/// Lengths of time, in nanoseconds.
#[derive(Default, Clone, Copy)]
pub(super) struct Spans {
    pub(super) continuous: u64,
    /// The part of that in exceptional circumstances.
    pub(super) exempt: u64,
    /// The part of the rest in stress.
    pub(super) stressed: u64,
    pub(super) quoted: u64,
}

impl AddAssign for Spans {
    fn add_assign(&mut self, more: Self) {
        self.continuous += more.continuous;
        self.exempt += more.exempt;
        self.stressed += more.stressed;
        self.quoted += more.quoted;
    }
}

pub(super) struct Day {
    pub(super) firm: FirmId,
    pub(super) symbol: String,
    pub(super) role: QuotingRole,
    pub(super) required: Percent,
    pub(super) spans: Spans,
}

impl Day {
    /// In basis points, unless there was never an obligation. It rounds down, so that what falls
    /// short never shows as enough.
    fn presence(&self) -> Option<i128> {
        let Spans { continuous, exempt, quoted, .. } = self.spans;
        (10_000 * i128::from(quoted)).checked_div((continuous - exempt).into())
    }

    fn required(&self) -> i128 {
        self.required.basis_points().map_or(0, i128::from)
    }

    fn is_met(&self) -> Option<bool> {
        self.presence().map(|presence| presence >= self.required())
    }
}

pub(super) struct Month {
    pub(super) name: String,
    days: u64,
    days_met: u64,
    /// All its days as one, on the terms of the last.
    whole: Day,
}

impl Month {
    pub(super) fn name(today: &Today) -> String {
        today.dialect.date(today.day).chars().take("2026-03".len()).collect()
    }

    pub(super) fn new(name: &str, first: &Day) -> Self {
        let whole = Day { symbol: first.symbol.clone(), spans: Spans::default(), ..*first };
        Self { name: name.to_owned(), days: 0, days_met: 0, whole }
    }

    pub(super) fn add(&mut self, mut day: Day) {
        self.days += u64::from(day.is_met().is_some());
        self.days_met += u64::from(day.is_met() == Some(true));
        day.spans += self.whole.spans;
        self.whole = day;
    }
}

fn seconds(nanoseconds: u64) -> Cell {
    Cell::fixed((nanoseconds / 1_000_000).into(), 3)
}

fn percent(basis_points: i128) -> Cell {
    Cell::fixed(basis_points, 2)
}

columns! { |day: Day, today|
    day: today.date(today.day),
    firm: day.firm,
    symbol: day.symbol.as_str(),
    role: Cell::text(day.role),
    continuous_s: seconds(day.spans.continuous),
    exempt_s: seconds(day.spans.exempt),
    stress_s: seconds(day.spans.stressed),
    quoted_s: seconds(day.spans.quoted),
    presence: day.presence().map(percent),
    required: percent(day.required()),
    met: day.is_met(),
}

columns! { |month: Month, _today|
    month: month.name.as_str(),
    firm: month.whole.firm,
    symbol: month.whole.symbol.as_str(),
    role: Cell::text(month.whole.role),
    days: month.days,
    days_met: month.days_met,
    #[detail] continuous_s: seconds(month.whole.spans.continuous),
    #[detail] exempt_s: seconds(month.whole.spans.exempt),
    #[detail] stress_s: seconds(month.whole.spans.stressed),
    #[detail] quoted_s: seconds(month.whole.spans.quoted),
    presence: month.whole.presence().map(percent),
    required: percent(month.whole.required()),
    met: month.whole.is_met(),
}
