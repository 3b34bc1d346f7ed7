//! The day's trades, each with what became of it.
//!
//! A trade can be mended until the next day begins, so its row cannot be written before then. The
//! day's trades wait on disk meanwhile, and only the mendings are kept in memory.

mod deal;
mod rows;
mod spool;

use std::io;

use deal::{Deal, Fate};
use hashbrown::HashMap;
use recinto_engine::{Correction, Date, Event, Instruction, InstrumentId, Side, TradeId};
use recinto_gateway::{Calendar, Cause};
use rows::{Cleared, Traded};
use spool::Spool;

use super::row::{Column, Row};
use super::run::{Compiler, Page, Step};

/// A trade's regulatory code, as its members and the feed were given it.
pub(super) fn trade_code(instrument: InstrumentId, trade: TradeId) -> String {
    format!("{:08X}{:08X}", instrument.0, trade.0)
}

/// What is told of each trade.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    Trading,
    Clearing,
}

pub(super) struct Trades {
    layout: Layout,
    spool: Spool<Deal>,
    fates: HashMap<(InstrumentId, TradeId), Fate>,
    /// Today's settlement date for each number of days.
    settlement_dates: HashMap<u8, Option<Date>>,
}

impl Trades {
    pub(super) fn new(layout: Layout) -> Self {
        let (spool, fates, settlement_dates) = Default::default();
        Self { layout, spool, fates, settlement_dates }
    }

    fn keep(&mut self, mut deal: Deal, step: &Step, page: &Page) -> io::Result<()> {
        let (filter, parties) = (page.filter, [deal.buyer.firm, deal.seller.firm]);
        if !filter.takes_symbol(&deal.symbol)
            || !parties.into_iter().any(|firm| filter.takes_firm(Some(firm)))
        {
            return Ok(());
        }
        if let Some(rulebook) = step.engine.rulebook() {
            let days = deal.settlement_days;
            let work_out = || Calendar::settlement(&rulebook.settlement, page.today.day, days).ok();
            deal.settles = *self.settlement_dates.entry(days).or_insert_with(work_out);
        }
        self.spool.push(&deal)
    }

    /// A trade, which may be the operator's remedy for another.
    fn traded(&mut self, mut deal: Deal, step: &Step) -> Deal {
        if let Some(&Instruction::Correct(_, original, remedy)) = step.instruction() {
            deal.amends = Some(original);
            deal.kind = match remedy {
                Correction::Offset(_) => "offset".to_owned(),
                Correction::Transfer(..) => "transfer".to_owned(),
                _ => deal.kind,
            };
            if let Some(fate) = self.fates.get_mut(&(deal.instrument, original)) {
                fate.replaced_by = deal.id;
            }
        }
        deal
    }
}

/// The payment that a step ordered between the parties to a trade, if it did.
fn cash(step: &Step) -> Option<Deal> {
    let &Instruction::Correct(instrument, id, Correction::Cash(payer, amount)) =
        step.instruction()?
    else {
        return None;
    };
    let trade = step.engine.market(instrument)?.trades().find(|trade| trade.id == id)?;
    let from_buyer = if payer == Side::Buy { amount.units() } else { -amount.units() };
    let deal = Deal::of(trade, step.time, step)?;
    let (id, amends, payment) = (None, Some(id), Some(from_buyer));
    Some(Deal { kind: "cash".to_owned(), id, amends, payment, aggressor: None, ..deal })
}

impl Compiler for Trades {
    fn columns(&self) -> &'static [Column] {
        match self.layout {
            Layout::Trading => Traded::COLUMNS,
            Layout::Clearing => Cleared::COLUMNS,
        }
    }

    fn follow(&mut self, step: &Step, page: &mut Page) -> io::Result<()> {
        if !page.is_wanted() {
            return Ok(());
        }
        if let Some(Instruction::Configure(_)) = step.instruction() {
            self.settlement_dates.clear();
        }
        for (time, event) in step.timed_events() {
            match event {
                Event::Trade(trade) => {
                    let Some(deal) = Deal::of(trade, time, step) else { continue };
                    let deal = self.traded(deal, step);
                    self.keep(deal, step, page)?;
                }
                Event::Busted(trade, _) => {
                    let by = match step.cause {
                        Cause::Instruction(directive) => directive.by.clone(),
                        _ => Some("its members".to_owned()),
                    };
                    let fate = Fate { time, by, replaced_by: None };
                    self.fates.insert((trade.instrument, trade.id), fate);
                }
                _ => {}
            }
        }
        match cash(step) {
            Some(payment) if self.layout == Layout::Trading => self.keep(payment, step, page),
            _ => Ok(()),
        }
    }

    fn end_day(&mut self, page: &mut Page) -> io::Result<()> {
        for deal in self.spool.drain()? {
            let deal = &deal?;
            let fate = deal.id.and_then(|id| self.fates.get(&(deal.instrument, id)));
            match self.layout {
                Layout::Trading => page.push(&Traded { deal, fate })?,
                Layout::Clearing => page.push(&Cleared { deal, fate })?,
            }
        }
        self.fates.clear();
        self.settlement_dates.clear();
        Ok(())
    }
}
