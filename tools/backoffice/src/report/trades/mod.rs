//! Each day's trades, with what became of them, and the reports that are made of those.
//!
//! A trade can be mended until the next day begins, and a locked one can be cancelled until its
//! invoice is paid, so a day's rows cannot be written before then.

mod confirmations;
mod deal;
mod results;
mod rows;
mod spool;
mod tape;

use std::collections::{BTreeMap, VecDeque};
use std::io;

pub(super) use confirmations::Confirmations;
use deal::{Deal, Fate};
use recinto_engine::{
    Correction, Date, Engine, Event, Instruction, InstrumentId, InvoiceState, Payment, Side,
    TradeId,
};
use recinto_gateway::{Calendar, Cause};
pub(super) use results::Results;
pub(super) use rows::Listing;
use tape::Tape;

use super::row::{Column, Today};
use super::run::{Compiler, Page, Step};
use super::value::Value;

/// A trade's regulatory code, as its members and the feed were given it.
pub(super) fn trade_code(instrument: InstrumentId, trade: TradeId) -> String {
    format!("{:08X}{:08X}", instrument.0, trade.0)
}

/// What is told of a day's trades.
trait Layout {
    fn columns(&self) -> &'static [Column];

    /// Sees a command of a day that was asked for.
    fn follow(&mut self, _step: &Step, _day: Date) {}

    /// The journal ends in this day.
    fn break_off(&mut self, _engine: &Engine, _day: Date) {}

    fn write(&mut self, today: &Today, tape: &mut Tape, page: &mut Page) -> io::Result<()>;

    fn finish(&mut self, _page: &mut Page) {}
}

pub(super) struct Trades {
    layout: Box<dyn Layout>,
    tape: Tape,
    /// The days that have ended, from the oldest with an open invoice.
    past: VecDeque<(Today, Tape)>,
    /// For each date of trading and number of days.
    settlement_dates: BTreeMap<(Date, u8), Option<Date>>,
}

macro_rules! trades_from {
    ($($layout:ty),*) => {$(
        impl From<$layout> for Trades {
            fn from(layout: $layout) -> Self {
                let (tape, past, settlement_dates) = Default::default();
                Self { layout: Box::new(layout), tape, past, settlement_dates }
            }
        }
    )*};
}

trades_from!(Listing, Confirmations, Results);

impl Trades {
    fn keep(&mut self, mut deal: Deal, step: &Step, page: &Page) -> io::Result<()> {
        let (filter, parties) = (page.filter, [deal.buyer.firm, deal.seller.firm]);
        if !filter.takes_symbol(&deal.symbol)
            || !parties.into_iter().any(|firm| filter.takes_firm(Some(firm)))
        {
            return Ok(());
        }
        if let Some(rulebook) = step.engine.rulebook().filter(|_| deal.payment == Payment::Direct) {
            // Deals with days of their own are listed under the next session.
            let is_apart = rulebook.deals.is_some() && deal.is_declared();
            let today = &page.today;
            let date = if is_apart { today.dialect.date_at(deal.time) } else { today.day };
            let days = deal.settlement_days;
            let work_out = || Calendar::settlement(&rulebook.settlement, date, days).ok();
            deal.settles = *self.settlement_dates.entry((date, days)).or_insert_with(work_out);
        }
        self.tape.push(&deal)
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
            self.tape.replace(original, &deal);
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
    let value = Value::of_units(step.engine.rulebook()?, from_buyer.into());
    let deal = Deal::of(trade, step.time, step)?;
    let (kind, id, amends) = ("cash".to_owned(), None, Some(id));
    Some(Deal { kind, id, amends, value, vat: None, aggressor: None, ..deal })
}

impl Compiler for Trades {
    fn columns(&self) -> &'static [Column] {
        self.layout.columns()
    }

    fn follow(&mut self, step: &Step, page: &mut Page) -> io::Result<()> {
        let is_wanted = page.is_wanted();
        if let Some(Instruction::Configure(_)) = step.instruction() {
            self.settlement_dates.clear();
        }
        for (time, event) in step.timed_events() {
            match event {
                Event::Invoice(invoice, state @ (InvoiceState::Paid | InvoiceState::Cancelled)) => {
                    let tapes = self.past.iter_mut().map(|(_, tape)| tape).chain([&mut self.tape]);
                    tapes.for_each(|tape| tape.close_invoice(invoice, *state, time));
                }
                _ if !is_wanted => {}
                Event::Invoice(invoice, InvoiceState::Opened) => self.tape.open_invoice(invoice),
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
                    self.tape.bust(trade, Fate { time, by, replaced_by: None });
                }
                _ => {}
            }
        }
        if !is_wanted {
            return Ok(());
        }
        self.layout.follow(step, page.today.day);
        cash(step).map_or(Ok(()), |payment| self.keep(payment, step, page))
    }

    fn break_off(&mut self, engine: &Engine) {
        if let Some(day) = engine.day() {
            self.layout.break_off(engine, day.date);
        }
    }

    fn end_day(&mut self, page: &mut Page) -> io::Result<()> {
        if page.is_wanted() {
            self.past.push_back((page.today.clone(), std::mem::take(&mut self.tape)));
        }
        self.settlement_dates.clear();
        while self.past.front().is_some_and(|(_, tape)| !tape.has_open_invoices())
            && let Some((today, mut tape)) = self.past.pop_front()
        {
            self.layout.write(&today, &mut tape, page)?;
        }
        Ok(())
    }

    fn is_waiting(&self) -> bool {
        !self.past.is_empty()
    }

    fn finish(&mut self, page: &mut Page) -> io::Result<()> {
        for (today, mut tape) in self.past.drain(..) {
            self.layout.write(&today, &mut tape, page)?;
        }
        self.layout.finish(page);
        Ok(())
    }
}
