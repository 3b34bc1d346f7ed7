//! One record: the 51 fields of RTS 24 in their order, then a few of the venue's own.

use recinto_codec::order_entry::{AccountType, MifidIndicators, TradingCapacity};
use recinto_engine::{
    Date, FirmId, Instrument, Order, OrderType, Period, Phase, Quantity, Rulebook, Side, Status,
    Timestamp, Validity,
};
use recinto_gateway::Dialect;

use super::identities::Names;
use super::occurrence::Occurrence;
use crate::report::row::{Cell, Today, columns};
use crate::report::trades::trade_code;

pub(super) struct Record<'a> {
    /// Its place among the day's.
    pub(super) number: u64,
    pub(super) command: u64,
    pub(super) time: Timestamp,
    pub(super) rulebook: &'a Rulebook,
    pub(super) instrument: Option<&'a Instrument>,
    pub(super) status: Option<&'a Status>,
    pub(super) firm: Option<FirmId>,
    pub(super) names: Names,
    pub(super) what: Occurrence<'a>,
}

impl Record<'_> {
    /// A field that only a record about an order has.
    fn field<T: Into<Cell>>(&self, of: impl FnOnce(&Order) -> T) -> Cell {
        self.what.order.as_ref().map(of).into()
    }

    /// Whether an order waits out of sight, for its trigger, its auction or its activation.
    fn is_inactive(&self, order: &Order) -> bool {
        let call = self.status.filter(|status| status.phase.is_call());
        match order.validity {
            _ if order.parked => true,
            Validity::Auction => call.is_none(),
            Validity::Close => call.is_none_or(|call| call.period != Period::Closing),
            _ => order.conditions.stop.is_some(),
        }
    }

    fn order_status(&self, order: &Order) -> &'static str {
        match self.status.map(|status| status.phase) {
            Some(Phase::Suspended) => "SUSP",
            _ if self.is_inactive(order) => "INAC",
            _ => "ACTI",
        }
    }

    fn phase(&self) -> Option<String> {
        self.status.map(|status| match (status.phase, status.period) {
            (Phase::Call, Period::Opening | Period::Closing) => format!("{}_call", status.period),
            (phase, _) => phase.to_string(),
        })
    }

    fn role(&self, order: &Order) -> Option<&'static str> {
        Some(if self.what.trade?.aggressor? == order.side { "AGRE" } else { "PASV" })
    }
}

fn utc(time: Timestamp) -> String {
    Dialect::of(None).local(time).strftime("%FT%T%.6fZ").to_string()
}

fn capacity(order: &Order) -> Option<&'static str> {
    let codes = [
        (TradingCapacity::OWN_ACCOUNT, "DEAL"),
        (TradingCapacity::MATCHED_PRINCIPAL, "MTCH"),
        (TradingCapacity::ANY_OTHER, "AOTC"),
    ];
    let found = codes.iter().find(|(capacity, _)| capacity.raw() == order.attribution.capacity);
    found.map(|&(_, code)| code)
}

fn validity(order: &Order) -> &'static str {
    match order.validity {
        Validity::Ioc => "IOCV",
        Validity::Fok => "FOKV",
        Validity::Gtc => "GTCV",
        Validity::Gtd => "GTDV",
        Validity::Gtt => "GTTV",
        _ => "DAVY",
    }
}

fn restriction(order: &Order) -> Option<&'static str> {
    match order.validity {
        Validity::Auction => Some("VFAR"),
        Validity::Close => Some("VFCR"),
        _ => None,
    }
}

/// An order that lasts through a date is given that date's last instant.
fn valid_until(order: &Order, today: &Today) -> Option<String> {
    let through = |date| format!("{}T23:59:59.999999Z", today.dialect.date(date));
    let until = Some(order.conditions.until).filter(|until| until.0 > 0);
    match order.validity {
        Validity::Ioc | Validity::Fok => None,
        Validity::Gtt => until.map(utc),
        Validity::Gtc | Validity::Gtd => until.map(|until| through(until.date())),
        _ => Some(through(today.day)),
    }
}

fn class(order: &Order) -> &'static str {
    if matches!(order.order_type, OrderType::Stop | OrderType::StopLimit) { "STOP" } else { "LMTO" }
}

columns! { |row: Record<'_>, today|
    #[detail] member_lei: row.names.member.as_deref(),
    #[detail] direct_access: row.field(|it| it.attribution.flags & MifidIndicators::DEA.raw() != 0),
    #[detail] client: row.names.client.as_deref(),
    #[detail] investment_decision: row.names.decision.as_deref(),
    execution: row.names.execution.as_deref(),
    #[detail] non_executing_broker: Cell::Empty,
    #[detail] capacity: row.field(capacity),
    #[detail] liquidity_provision:
        row.field(|it| it.attribution.account_type == AccountType::LIQUIDITY_PROVIDER.raw()),
    time: utc(row.time),
    #[detail] validity: row.field(validity),
    #[detail] restriction: row.field(restriction),
    #[detail] valid_until: row.field(|it| valid_until(it, today)),
    #[detail] priority_time: row.field(|it| (it.priority.0 > 0).then(|| utc(Timestamp(it.priority.0)))),
    #[detail] priority_size: Cell::Empty,
    #[detail] sequence_number: row.number,
    #[detail] mic: row.rulebook.mic,
    symbol: row.instrument.map(|instrument| instrument.symbol.as_str()),
    #[detail] isin: row.instrument.and_then(|instrument| instrument.isin),
    // An id's low 16 bits are its date of entry.
    #[detail] date_of_receipt: row.field(|it| today.date(Date(it.id.0 as u16))),
    order_id: row.field(|it| it.id),
    event: row.what.event,
    #[detail] order_type: row.field(|it| Cell::text(it.order_type)),
    #[detail] order_class: row.field(class),
    limit_price: row.field(|it| today.price(it.price)),
    #[detail] additional_limit_price: Cell::Empty,
    #[detail] stop_price: row.field(|it| today.price(it.conditions.stop)),
    #[detail] pegged_limit_price: Cell::Empty,
    trade_price: today.price(row.what.trade.map(|trade| trade.price)),
    #[detail] currency: row.rulebook.currency,
    #[detail] leg_2_currency: Cell::Empty,
    #[detail] price_notation: "MONE",
    side: row.field(|it| if it.side == Side::Buy { "BUYI" } else { "SELL" }),
    #[detail] order_status: row.field(|it| row.order_status(it)),
    #[detail] quantity_notation: "UNIT",
    #[detail] quantity_currency: Cell::Empty,
    #[detail] initial_quantity: row.field(|it| it.quantity),
    remaining: row.field(|it| it.remaining),
    #[detail] displayed: row.field(|it| if row.is_inactive(it) { Quantity::ZERO } else { it.shown() }),
    traded: row.what.trade.map(|trade| trade.quantity),
    #[detail] min_acceptable_quantity: row.what.min_quantity,
    #[detail] min_executable_size: Cell::Empty,
    #[detail] min_size_first_execution_only: Cell::Empty,
    #[detail] passive_only: row.field(|_| false),
    #[detail] passive_or_aggressive: row.field(|it| row.role(it)),
    #[detail] self_execution_prevention: row.field(|it| it.conditions.self_trade.is_some()),
    #[detail] strategy_link: Cell::Empty,
    #[detail] routing_strategy: Cell::Empty,
    #[detail] trade_code: row.what.trade.map(|trade| trade_code(trade.instrument, trade.id)),
    phase: row.phase(),
    #[detail] indicative_price: today.price(row.what.indicative.map(|clearing| clearing.price)),
    #[detail] indicative_volume: row.what.indicative.map(|clearing| clearing.quantity),
    #[detail] day: today.date(today.day),
    firm: row.firm,
    #[detail] access: row.what.access,
    #[detail] client_order_id: row.field(|it| Cell::text(it.client_id)),
    #[detail] reason: row.what.reason.as_deref(),
    #[detail] command: row.command,
}
