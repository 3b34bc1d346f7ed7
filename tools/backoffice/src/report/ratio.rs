//! The ratio of unexecuted orders to transactions, by the method of RTS 9 (Regulation 2017/566).

use std::collections::BTreeMap;
use std::io;

use hashbrown::HashSet;
use recinto_engine::{
    AccessId, Activation, CancelReason, Command, Engine, Event, FirmId, InstrumentId, OrderId,
    Quantity, RatioRules, Refusal, Side,
};

use super::live_orders::{Change, LiveOrders, What};
use super::row::{Cell, Column, Row, columns};
use super::run::{Compiler, Page, Step};

#[derive(Default)]
pub(super) struct Ratios {
    live: LiveOrders,
    /// The live orders that have traded today: an order is one transaction, however many fills it has.
    executed: HashSet<(OrderId, Side)>,
    lines: BTreeMap<(FirmId, InstrumentId), Line>,
}

struct Line {
    firm: FirmId,
    symbol: String,
    /// Those in force at the firm's latest activity.
    limits: RatioRules,
    by_count: Ratio,
    by_volume: Ratio,
}

#[derive(Default, Clone, Copy)]
struct Ratio {
    ordered: u128,
    executed: u128,
}

impl Ratio {
    /// Orders over transactions, less one. With no transactions it would have no value, so it
    /// takes there to be one. It rounds up, so that what is over a limit never shows as on it.
    fn hundredths(self) -> i128 {
        (100 * self.ordered).div_ceil(self.executed.max(1)).cast_signed() - 100
    }

    fn exceeds(self, limit: Option<u64>) -> bool {
        limit.is_some_and(|limit| self.hundredths() > 100 * i128::from(limit))
    }
}

impl Line {
    fn count_order(&mut self, quantity: Quantity) {
        self.by_count.ordered += 1;
        self.by_volume.ordered += u128::from(quantity.0);
    }
}

impl Ratios {
    fn line(
        &mut self,
        engine: &Engine,
        access: AccessId,
        index: InstrumentId,
    ) -> Option<&mut Line> {
        let (firm, limits) =
            (engine.ever_admitted(access)?.firm, engine.rulebook()?.order_to_trade);
        let symbol = &engine.ever_listed(index)?.instrument().symbol;
        let line = self.lines.entry((firm, index)).or_insert_with(|| {
            let (by_count, by_volume) = Default::default();
            Line { firm, symbol: symbol.clone(), limits, by_count, by_volume }
        });
        line.limits = limits;
        Some(line)
    }

    fn count(&mut self, engine: &Engine, Change { what, before, after }: Change) {
        let key = (after.id, after.side);
        let is_first_fill = matches!(what, What::Traded(_)) && self.executed.insert(key);
        if after.remaining.is_zero() {
            self.executed.remove(&key);
        }
        let (was, is) = (before.map(|order| order.remaining), Some(after.remaining));
        let (orders, traded) = match what {
            // An order is in the market only while it is not parked.
            What::Parked if before.is_some_and(|order| !order.parked) => {
                ([was, None], Quantity::ZERO)
            }
            _ if after.parked => return,
            What::Entered | What::Activated(Activation::Unparked) => ([is, None], Quantity::ZERO),
            // A change is a cancellation and a new order.
            What::Modified => ([was, is], Quantity::ZERO),
            What::Cancelled(why)
                if matches!(why, CancelReason::Requested | CancelReason::MassCancel)
                    || after.validity.is_immediate() =>
            {
                ([was, None], Quantity::ZERO)
            }
            What::Traded(trade) => ([None, None], trade.quantity),
            What::Cancelled(_) | What::Activated(_) | What::Adopted | What::Parked => return,
        };
        if let Some(line) = self.line(engine, after.access, after.instrument) {
            orders.into_iter().flatten().for_each(|quantity| line.count_order(quantity));
            line.by_count.executed += u128::from(is_first_fill);
            line.by_volume.executed += u128::from(traded.0);
        }
    }
}

impl Compiler for Ratios {
    fn columns(&self) -> &'static [Column] {
        Line::COLUMNS
    }

    fn begin(&mut self, engine: &Engine) {
        self.live = LiveOrders::of(engine);
    }

    fn follow(&mut self, step: &Step, _: &mut Page) -> io::Result<()> {
        for event in step.events {
            self.live.follow(step, event).for_each(|change| self.count(step.engine, change));
            // The engine refuses a fill-or-kill order that cannot fill. RTS 9 has it enter and leave.
            if let (Event::Rejected { reason: Refusal::CannotFill, .. }, Some(Command::New(new))) =
                (event, step.command)
                && let Some(line) = self.line(step.engine, new.access, new.instrument)
            {
                line.count_order(new.quantity);
                line.count_order(new.quantity);
            }
        }
        Ok(())
    }

    fn end_day(&mut self, page: &mut Page) -> io::Result<()> {
        self.executed.clear();
        let (filter, is_wanted) = (page.filter, page.is_wanted());
        std::mem::take(&mut self.lines)
            .values()
            .filter(|line| is_wanted && filter.takes_firm(Some(line.firm)))
            .filter(|line| filter.takes_symbol(&line.symbol))
            .try_for_each(|line| page.push(line))
    }
}

columns! { |line: Line, today|
    day: today.date(today.day),
    firm: line.firm,
    symbol: line.symbol.as_str(),
    orders: line.by_count.ordered,
    transactions: line.by_count.executed,
    by_count: Cell::fixed(line.by_count.hundredths(), 2),
    #[detail] max_by_count: line.limits.max_by_count,
    ordered_volume: line.by_volume.ordered,
    traded_volume: line.by_volume.executed,
    by_volume: Cell::fixed(line.by_volume.hundredths(), 2),
    #[detail] max_by_volume: line.limits.max_by_volume,
    exceeded: line.by_count.exceeds(line.limits.max_by_count)
        || line.by_volume.exceeds(line.limits.max_by_volume),
}
