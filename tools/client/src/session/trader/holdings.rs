//! What a session has traded.

use std::collections::{BTreeMap, VecDeque};

use recinto_codec::field::Text;
use recinto_codec::order_entry::{DeclarationStatus, Side, TradeBustNotification};

use super::Reply;

/// One side of a trade that stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Execution {
    /// The `symbolIndex`.
    pub instrument: u32,
    /// Bought or sold.
    pub side: Side,
    /// How much.
    pub quantity: u64,
    /// At what price.
    pub price: i64,
    /// The `tradeUniqueIdentifier`.
    pub trade: Text<16>,
    /// The `orderID`, unless the trade was declared.
    pub order_id: Option<u64>,
}

/// The sum of a session's executions in an instrument, over all the days that it has seen.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// What was bought, less what was sold.
    pub quantity: i64,
    /// What was received, less what was paid, in units of price.
    pub cash: i128,
    /// Busts that are not in these figures, because their executions are not remembered and a bust
    /// does not say its side.
    pub unmatched_busts: u32,
}

impl Position {
    /// `direction` is 1 to add the execution and -1 to take it back.
    fn add(&mut self, execution: &Execution, direction: i64) {
        let quantity = i64::try_from(execution.quantity).unwrap_or(i64::MAX);
        let bought = if execution.side == Side::BUY { quantity } else { -quantity } * direction;
        self.quantity = self.quantity.saturating_add(bought);
        self.cash = self.cash.saturating_sub(i128::from(bought) * i128::from(execution.price));
    }
}

#[derive(Debug)]
pub(super) struct Holdings {
    pub(super) positions: BTreeMap<u32, Position>,
    /// The day's latest, oldest first.
    pub(super) executions: VecDeque<Execution>,
    max_positions: usize,
    max_executions: usize,
}

impl Holdings {
    pub(super) fn new(max_positions: usize, max_executions: usize) -> Self {
        Self {
            positions: BTreeMap::new(),
            executions: VecDeque::new(),
            max_positions,
            max_executions,
        }
    }

    pub(super) fn apply(&mut self, reply: &Reply) {
        match reply {
            Reply::Fill(fill) => self.record(Execution {
                instrument: fill.symbol_index.raw(),
                side: fill.order_side,
                quantity: fill.last_shares.raw(),
                price: fill.last_traded_px.raw(),
                trade: fill.trade_unique_identifier,
                order_id: fill.order_id.get(),
            }),
            Reply::DeclarationNotice(notice)
                if notice.declaration_status == DeclarationStatus::FILLED =>
            {
                let declared = |side: &Side| [*side, Side::CROSS].contains(&notice.side);
                for side in [Side::BUY, Side::SELL].into_iter().filter(declared) {
                    self.record(Execution {
                        instrument: notice.symbol_index.raw(),
                        side,
                        quantity: notice.quantity.raw(),
                        price: notice.price.raw(),
                        trade: notice.trade_unique_identifier,
                        order_id: None,
                    });
                }
            }
            Reply::TradeBustNotification(bust) => self.undo(bust),
            _ => {}
        }
    }

    fn record(&mut self, execution: Execution) {
        if let Some(position) = self.position(execution.instrument) {
            position.add(&execution, 1);
        }
        if self.executions.len() >= self.max_executions && self.executions.pop_front().is_none() {
            return;
        }
        self.executions.push_back(execution);
    }

    /// A session that was on both sides of the trade gets two busts, and each undoes one.
    fn undo(&mut self, bust: &TradeBustNotification) {
        let named = (bust.symbol_index.raw(), bust.trade_unique_identifier);
        let found = self.executions.iter().rposition(|own| (own.instrument, own.trade) == named);
        let execution = found.and_then(|at| self.executions.remove(at));
        match (self.position(named.0), execution) {
            (Some(position), Some(execution)) => position.add(&execution, -1),
            (Some(position), None) => {
                position.unmatched_busts = position.unmatched_busts.saturating_add(1);
            }
            (None, _) => {}
        }
    }

    fn position(&mut self, instrument: u32) -> Option<&mut Position> {
        if self.positions.len() >= self.max_positions {
            return self.positions.get_mut(&instrument);
        }
        Some(self.positions.entry(instrument).or_default())
    }
}
