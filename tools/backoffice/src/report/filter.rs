//! Which rows a report keeps.

use recinto_engine::{Date, FirmId};

/// Which rows a report keeps. The default is all of them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Filter {
    /// The first trading day.
    pub from: Option<Date>,
    /// The last trading day.
    pub to: Option<Date>,
    /// Only rows about these firms, if any are given. A report about no firm ignores it.
    pub firms: Vec<FirmId>,
    /// Only rows about these instruments, if any are given. A report about none ignores it.
    pub symbols: Vec<String>,
    /// Whether the report of trades leaves out all that is of other firms, and of the operator.
    pub(crate) is_discreet: bool,
}

impl Filter {
    pub(super) fn takes_day(&self, day: Date) -> bool {
        self.from.is_none_or(|from| from <= day) && self.to.is_none_or(|to| day <= to)
    }

    pub(super) fn takes_firm(&self, firm: Option<FirmId>) -> bool {
        self.firms.is_empty() || firm.is_some_and(|firm| self.firms.contains(&firm))
    }

    pub(super) fn takes_symbol(&self, symbol: &str) -> bool {
        self.symbols.is_empty() || self.symbols.iter().any(|wanted| wanted == symbol)
    }
}
