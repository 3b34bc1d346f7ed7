//! What the standing instructions paid back after each session.

use std::io;

use recinto_engine::{Code, Event, FirmId, Funds, Money, Posting, PostingKind, Timestamp};

use super::currency;
use crate::report::row::{Cell, Column, Row, columns};
use crate::report::run::{Compiler, Page, Step};

pub(in crate::report) struct Refunds;

impl Compiler for Refunds {
    fn columns(&self) -> &'static [Column] {
        Line::COLUMNS
    }

    fn follow(&mut self, step: &Step, page: &mut Page) -> io::Result<()> {
        for (time, event) in step.timed_events() {
            if let &Event::Posted(Posting { account, kind: PostingKind::Refund, cash, .. }) = event
                && let Some((_, held)) = step.engine.account(account)
                && let firm = page.holders.firm(account)
                && page.is_wanted()
                && page.filter.takes_firm(firm)
            {
                let (funds, currency) = (held.funds(), currency(step.engine));
                page.push(&Line { time, firm, refunded: -cash, funds, currency })?;
            }
        }
        Ok(())
    }

    fn end_day(&mut self, _: &mut Page) -> io::Result<()> {
        Ok(())
    }
}

struct Line {
    time: Timestamp,
    firm: Option<FirmId>,
    refunded: Money,
    funds: Funds,
    currency: Option<Code<3>>,
}

columns! { |line: Line, today|
    day: today.date(today.day),
    #[detail] time: today.time(line.time),
    account: line.funds.account,
    firm: line.firm,
    instruction: Cell::text(line.funds.refund.parts().0),
    instruction_amount: line.funds.refund.parts().1,
    refunded: line.refunded,
    deposit_left: line.funds.deposit,
    currency: line.currency,
}
