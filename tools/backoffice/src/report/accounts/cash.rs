//! Each account's cash, from one day's end to the next.

use std::collections::BTreeMap;
use std::io;

use recinto_engine::{
    AccountName, Code, Engine, FirmId, Funds, Instruction, Money, PostingKind, Side,
};

use super::currency;
use super::movement::{Movement, Reason};
use crate::report::row::{Column, Row, columns};
use crate::report::run::{Compiler, Page, Step};
use crate::report::value::Value;

#[derive(Default)]
pub(in crate::report) struct Cash {
    days: BTreeMap<AccountName, Day>,
    currency: Option<Code<3>>,
}

struct Day {
    opening: Money,
    flows: Flows,
    /// Taken after each change, since the command that ends a day may also belong to the next.
    funds: Funds,
}

/// What an account has gained by each means.
#[derive(Default)]
struct Flows {
    loaded: Value,
    top_ups: Value,
    sales: Value,
    purchases: Value,
    reversed: Value,
    refunds: Value,
    vat_on_sales: Value,
    vat_on_purchases: Value,
}

fn owned(funds: &Funds) -> Money {
    funds.deposit + funds.locked + funds.blocked
}

impl Flows {
    fn add(&mut self, Movement { reason, cash, vat, .. }: Movement) {
        let total = match reason {
            Reason::Traded(Side::Buy) => {
                self.vat_on_purchases += vat.into();
                &mut self.purchases
            }
            Reason::Traded(Side::Sell) => {
                self.vat_on_sales += vat.into();
                &mut self.sales
            }
            Reason::Reversed => &mut self.reversed,
            Reason::Posted(PostingKind::TopUp) => &mut self.top_ups,
            Reason::Posted(PostingKind::Refund) => &mut self.refunds,
            Reason::Posted(_) => &mut self.loaded,
            Reason::Reclassified => return,
        };
        *total += cash.into();
    }
}

impl Cash {
    fn refresh(&mut self, name: AccountName, engine: &Engine) -> Option<&mut Day> {
        let funds = engine.account(name)?.1.funds();
        let new = || Day { opening: Money::ZERO, flows: Flows::default(), funds };
        let day = self.days.entry(name).or_insert_with(new);
        day.funds = funds;
        Some(day)
    }
}

impl Compiler for Cash {
    fn columns(&self) -> &'static [Column] {
        Line::COLUMNS
    }

    fn begin(&mut self, engine: &Engine) {
        for funds in engine.accounts().map(|(_, account)| account.funds()) {
            let day = Day { opening: owned(&funds), flows: Flows::default(), funds };
            self.days.insert(funds.account, day);
        }
        self.currency = currency(engine);
    }

    fn follow(&mut self, step: &Step, _: &mut Page) -> io::Result<()> {
        match step.instruction() {
            Some(Instruction::Configure(rulebook)) => self.currency = Some(rulebook.currency),
            Some(Instruction::Account(terms)) => _ = self.refresh(terms.name, step.engine),
            Some(Instruction::Admit(new)) => _ = self.refresh(new.account_name(), step.engine),
            _ => {}
        }
        for movement in Movement::all(step) {
            if let Some(day) = self.refresh(movement.account, step.engine) {
                day.flows.add(movement);
            }
        }
        Ok(())
    }

    fn end_day(&mut self, page: &mut Page) -> io::Result<()> {
        for (&account, day) in &mut self.days {
            let firm = page.holders.firm(account);
            if page.is_wanted() && page.filter.takes_firm(firm) {
                page.push(&Line { day, firm, currency: self.currency })?;
            }
            (day.opening, day.flows) = (owned(&day.funds), Flows::default());
        }
        Ok(())
    }
}

struct Line<'a> {
    day: &'a Day,
    firm: Option<FirmId>,
    currency: Option<Code<3>>,
}

columns! { |line: Line<'_>, today|
    day: today.date(today.day),
    account: line.day.funds.account,
    #[detail] firm: line.firm,
    opening: line.day.opening,
    loaded: line.day.flows.loaded,
    top_ups: line.day.flows.top_ups,
    sales: line.day.flows.sales,
    purchases: -line.day.flows.purchases,
    reversed: line.day.flows.reversed,
    refunded: -line.day.flows.refunds,
    closing: owned(&line.day.funds),
    #[detail] deposit: line.day.funds.deposit,
    locked: line.day.funds.locked,
    blocked: line.day.funds.blocked,
    #[detail] vat_on_sales: line.day.flows.vat_on_sales,
    #[detail] vat_on_purchases: -line.day.flows.vat_on_purchases,
    #[detail] currency: line.currency,
}
