//! Orders that were refused, whole or in part.

use std::io;

use recinto_engine::{
    AccessId, AccountName, CancelReason, Command, Event, FirmId, InstrumentId, Order, Price,
    Quantity, Timestamp,
};
use recinto_gateway::Applied;

use super::rejection::{Asked, Rejection};
use super::row::{Cell, Column, Row, columns};
use super::run::{Compiler, Page, Step};

pub(super) struct Refused;

/// What was not done, and why.
pub(crate) struct Refusal {
    pub(crate) time: Timestamp,
    pub(crate) outcome: &'static str,
    asked: Option<Asked>,
    pub(crate) access: AccessId,
    pub(crate) instrument: Option<InstrumentId>,
    pub(crate) order: Option<Order>,
    /// The limit and the total that were asked for.
    pub(crate) terms: Option<(Option<Price>, Quantity)>,
    pub(crate) executed: Option<Quantity>,
    code: Option<u16>,
    pub(crate) reason: String,
}

impl Refusal {
    /// Those of one command.
    pub(crate) fn all_in<'a>(applied: &Applied<'a>) -> impl Iterator<Item = Self> + use<'a> {
        Self::all_of(&Step::from(*applied))
    }

    fn all_of<'a>(step: &Step<'a>) -> impl Iterator<Item = Self> + use<'a> {
        step.timed_events().filter_map(Self::of_remainder).chain(Self::of_request(step))
    }

    fn of_request(step: &Step) -> Option<Self> {
        let Rejection { asked, access, instrument, order, code, reason, is_warning } =
            Rejection::of(step)?;
        let terms = match (asked, step.command) {
            // These would have taken an order out of the book, not put one in.
            (Asked::Cancellation | Asked::Parking, _) => return None,
            (_, Some(Command::Modify(modify))) => Some((modify.price, modify.quantity)),
            _ => order.map(|order| (order.price, order.quantity)),
        };
        let executed =
            order.map(|order| if asked == Asked::Entry { Quantity::ZERO } else { order.filled() });
        let (time, outcome) = (step.time, if is_warning { "warned" } else { "refused" });
        let (asked, code) = (Some(asked), Some(code));
        Some(Self {
            time,
            outcome,
            asked,
            access,
            instrument,
            order,
            terms,
            executed,
            code,
            reason,
        })
    }

    fn of_remainder((time, event): (Timestamp, &Event)) -> Option<Self> {
        let &Event::Cancelled(order, why @ CancelReason::SelfTrade) = event else { return None };
        Some(Self {
            time,
            outcome: "stopped",
            asked: None,
            access: order.access,
            instrument: Some(order.instrument),
            order: Some(order),
            terms: Some((order.price, order.quantity)),
            executed: Some(order.filled()),
            code: None,
            reason: why.to_string(),
        })
    }

    fn unexecuted(&self) -> Option<u64> {
        Some(self.terms?.1.0.saturating_sub(self.executed?.0))
    }
}

impl Compiler for Refused {
    fn columns(&self) -> &'static [Column] {
        Line::COLUMNS
    }

    fn follow(&mut self, step: &Step, page: &mut Page) -> io::Result<()> {
        if !page.is_wanted() {
            return Ok(());
        }
        for what in Refusal::all_of(step) {
            let engine = step.engine;
            let member = engine.ever_admitted(what.access);
            let market = what.instrument.and_then(|index| engine.ever_listed(index));
            let symbol = market.map(|market| market.instrument().symbol.as_str());
            let has_cover = engine.rulebook().is_some_and(|rulebook| rulebook.cover.is_some());
            let account = member.filter(|_| has_cover).map(|member| member.account_name());
            let firm = member.map(|member| member.firm);
            if page.filter.takes_firm(firm) && page.filter.takes_symbol(symbol.unwrap_or("")) {
                page.push(&Line { what, symbol, firm, account, command: step.sequence })?;
            }
        }
        Ok(())
    }

    fn end_day(&mut self, _: &mut Page) -> io::Result<()> {
        Ok(())
    }
}

struct Line<'a> {
    what: Refusal,
    symbol: Option<&'a str>,
    firm: Option<FirmId>,
    account: Option<AccountName>,
    command: u64,
}

columns! { |line: Line<'_>, today|
    #[detail] day: today.date(today.day),
    time: today.time(line.what.time),
    symbol: line.symbol,
    firm: line.firm,
    #[detail] account: line.account,
    #[detail] access: line.what.access,
    #[detail] order: line.what.order.map(|order| order.id),
    #[detail] client_order_id: line.what.order.map(|order| Cell::text(order.client_id)),
    request: line.what.asked.map(Cell::text),
    outcome: line.what.outcome,
    side: line.what.order.map(|order| Cell::text(order.side)),
    price: today.price(line.what.terms.and_then(|(price, _)| price)),
    quantity: line.what.terms.map(|(_, quantity)| quantity),
    executed: line.what.executed,
    unexecuted: line.what.unexecuted(),
    #[detail] code: line.what.code.map(u64::from),
    reason: line.what.reason.as_str(),
    #[detail] command: line.command,
}
