//! What the registrar must record: each account's net change in each certificate.

use std::collections::BTreeMap;
use std::io;

use recinto_engine::{AccountName, Code, FirmId, Holding, InstrumentId, PostingKind, Side};

use super::movement::{Movement, Reason};
use crate::report::row::{Column, Row, columns};
use crate::report::run::{Compiler, Page, Step};

#[derive(Default)]
pub(in crate::report) struct Positions {
    days: BTreeMap<(AccountName, InstrumentId), Day>,
}

#[derive(Default)]
struct Day {
    symbol: String,
    isin: Option<Code<12>>,
    bought: i128,
    sold: i128,
    reversed: i128,
    delivered: i128,
    /// By the registrar's own statements and corrections.
    loaded: i128,
    released: i128,
    /// Taken after each change, since the command that ends a day may also belong to the next.
    holding: Holding,
}

impl Day {
    fn net_change(&self) -> i128 {
        self.bought - self.sold + self.reversed + self.delivered
    }

    fn closing(&self) -> i128 {
        i128::from(self.holding.held.0) + i128::from(self.holding.locked.0)
    }

    fn is_news_to_the_registrar(&self) -> bool {
        [self.bought, self.sold, self.reversed, self.delivered, self.released] != [0; 5]
    }
}

impl Positions {
    fn count(&mut self, movement: Movement, step: &Step) -> Option<()> {
        let (instrument, gained) = movement.certificates?;
        let market = step.engine.ever_listed(instrument)?;
        let (id, _) = step.engine.account(movement.account)?;
        let day = self.days.entry((movement.account, instrument)).or_insert_with(|| {
            let listed = market.instrument();
            Day { symbol: listed.symbol.clone(), isin: listed.isin, ..Day::default() }
        });
        day.holding = market.holding(id);
        let gained = i128::from(gained);
        match movement.reason {
            Reason::Traded(Side::Buy) => day.bought += gained,
            Reason::Traded(Side::Sell) => day.sold -= gained,
            Reason::Reversed => day.reversed += gained,
            Reason::Reclassified => day.released += gained,
            Reason::Posted(PostingKind::Delivery) => day.delivered += gained,
            Reason::Posted(_) => day.loaded += gained,
        }
        Some(())
    }
}

impl Compiler for Positions {
    fn columns(&self) -> &'static [Column] {
        Line::COLUMNS
    }

    fn follow(&mut self, step: &Step, page: &mut Page) -> io::Result<()> {
        if page.is_wanted() {
            Movement::all(step).for_each(|movement| _ = self.count(movement, step));
        }
        Ok(())
    }

    fn end_day(&mut self, page: &mut Page) -> io::Result<()> {
        for ((account, _), day) in std::mem::take(&mut self.days) {
            let (filter, firm) = (page.filter, page.holders.firm(account));
            if day.is_news_to_the_registrar()
                && filter.takes_firm(firm)
                && filter.takes_symbol(&day.symbol)
            {
                page.push(&Line { account, firm, day })?;
            }
        }
        Ok(())
    }
}

struct Line {
    account: AccountName,
    firm: Option<FirmId>,
    day: Day,
}

columns! { |line: Line, today|
    day: today.date(today.day),
    account: line.account,
    #[detail] firm: line.firm,
    symbol: line.day.symbol.as_str(),
    #[detail] isin: line.day.isin,
    #[detail] opening: line.day.closing() - line.day.net_change() - line.day.loaded,
    #[detail] loaded: line.day.loaded,
    bought: line.day.bought,
    sold: line.day.sold,
    reversed: line.day.reversed,
    delivered: line.day.delivered,
    net_change: line.day.net_change(),
    closing: line.day.closing(),
    locked: line.day.holding.locked,
    released: line.day.released,
}
