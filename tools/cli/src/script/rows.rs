//! Reading a script. All of it is checked before any of it is played.

use std::path::Path;

use clap::Parser;
use recinto_engine::{
    AccessId, FirmId, Money, OrderType, Price, PriceError, Quantity, Refusal, SelfTrade, Side,
    Timestamp, Validity,
};
use recinto_gateway::{Cell, Control, Dialect, FileError, Row, Table};
use strum::{EnumString, VariantNames};

/// All are held in memory, at about 300 bytes each.
const MAX_ROWS: usize = 2_000_000;
const REQUIRED: [&str; 2] = ["time", "action"];
const OPTIONAL: [&str; 21] = [
    "amount",
    "cleared",
    "access",
    "symbol",
    "id",
    "side",
    "quantity",
    "price",
    "type",
    "validity",
    "stop",
    "peak",
    "min_quantity",
    "until",
    "command",
    "self_trade",
    "self_trade_id",
    "counterparty",
    "trader",
    "client",
    "on_disconnect",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub(super) enum Action {
    New,
    Modify,
    Cancel,
    Wait,
    Ctl,
    Cross,
    Declare,
    Refuse,
    Disconnect,
    LoseDropCopy,
    Confirm,
    Park,
    Activate,
    Statement,
    TopUp,
    ConfirmInvoice,
    Avoid,
    Accept,
    View,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub(super) enum OnDisconnect {
    Cancel,
    Keep,
}

/// A number that cannot be a price is for the venue to refuse, like any other wrong price.
pub(super) type MaybePrice = Result<Option<Price>, Refusal>;

#[derive(Debug)]
pub(crate) struct ScriptRow {
    pub(crate) time: Timestamp,
    pub(super) action: Action,
    pub(super) access: Option<AccessId>,
    pub(super) symbol: Option<String>,
    pub(super) id: String,
    pub(super) side: Option<Side>,
    pub(super) quantity: Option<Quantity>,
    pub(super) price: MaybePrice,
    pub(super) order_type: Option<OrderType>,
    pub(super) validity: Option<Validity>,
    pub(super) stop: MaybePrice,
    pub(super) peak: Option<Quantity>,
    pub(super) min_quantity: Option<Quantity>,
    pub(super) until: Option<Timestamp>,
    pub(super) self_trade: Option<SelfTrade>,
    pub(super) self_trade_id: Option<u16>,
    pub(super) counterparty: Option<FirmId>,
    pub(super) trader: Option<i32>,
    pub(super) client: Option<i32>,
    pub(super) on_disconnect: Option<OnDisconnect>,
    pub(super) amount: Option<Money>,
    pub(super) cleared: bool,
    pub(super) control: Option<Box<Control>>,
}

pub(crate) fn read(path: &Path, dialect: &Dialect) -> Result<Vec<ScriptRow>, FileError> {
    let mut rows: Vec<ScriptRow> = Vec::new();
    for row in Table::read(path, &REQUIRED, &OPTIONAL)?.at_most(MAX_ROWS)?.rows() {
        rows.push(parse(&row?, rows.last().map(|above| above.time), dialect)?);
    }
    Ok(rows)
}

fn parse(row: &Row, above: Option<Timestamp>, dialect: &Dialect) -> Result<ScriptRow, FileError> {
    let time = match (row.optional("time"), above) {
        (None, Some(above)) => above,
        _ => row.required("time")?.time(dialect, None)?,
    };
    if Some(time) < above {
        return Err(row
            .required("time")?
            .error("that is before the row above; put the rows in order"));
    }
    let action = row.required("action")?.keyword()?;
    let needed: &[&str] = match action {
        Action::New => &["access", "symbol", "id", "side", "quantity"],
        Action::Park if row.optional("quantity").is_some() => &["access", "symbol", "id", "side"],
        Action::Cross | Action::Declare => &["access", "symbol", "id", "quantity", "price"],
        Action::Modify | Action::Cancel | Action::Confirm | Action::Park | Action::Activate => {
            &["id"]
        }
        Action::TopUp => &["access", "amount"],
        Action::Avoid | Action::Accept => &["access", "counterparty"],
        Action::View => &["access", "symbol"],
        Action::Refuse | Action::ConfirmInvoice => &["access", "id"],
        Action::Disconnect | Action::LoseDropCopy | Action::Statement => &["access"],
        Action::Ctl => &["command"],
        Action::Wait => &[],
    };
    needed.iter().try_for_each(|column| row.required(column).map(drop))?;
    let quantity = |column| row.read(column, |cell| cell.whole(0, u64::MAX).map(Quantity));
    let code = |column| row.read(column, |cell| cell.whole(-i32::MAX, i32::MAX));
    Ok(ScriptRow {
        time,
        action,
        access: row.read("access", |cell| cell.whole(0, u32::MAX))?.map(AccessId),
        symbol: row.optional("symbol").map(|cell| cell.text().to_owned()),
        id: row.optional("id").map_or("", Cell::text).to_owned(),
        side: row.read("side", Cell::keyword)?,
        quantity: quantity("quantity")?,
        price: row.read("price", |cell| price(cell, dialect))?.transpose(),
        order_type: row.read("type", Cell::keyword)?,
        validity: row.read("validity", Cell::keyword)?,
        stop: row.read("stop", |cell| price(cell, dialect))?.transpose(),
        peak: quantity("peak")?,
        min_quantity: quantity("min_quantity")?,
        until: row.read("until", |cell| cell.time(dialect, Some(dialect.date_at(time))))?,
        self_trade: row.read("self_trade", Cell::keyword)?,
        on_disconnect: row.read("on_disconnect", Cell::keyword)?,
        self_trade_id: row.read("self_trade_id", |cell| cell.whole(0, u16::MAX - 1))?,
        counterparty: row.read("counterparty", Cell::code)?,
        trader: code("trader")?,
        client: code("client")?,
        amount: row.read("amount", Cell::money)?,
        cleared: row.read("cleared", Cell::yes_or_no)?.unwrap_or(true),
        control: row.read("command", control)?.map(Box::new),
    })
}

fn price(cell: Cell, dialect: &Dialect) -> Result<Result<Price, Refusal>, FileError> {
    Ok(dialect.read_price(cell.decimal()?).map_err(|error| match error {
        PriceError::TooPrecise(_) => Refusal::OffTick,
        _ => Refusal::PriceOutOfRange,
    }))
}

fn control(cell: Cell) -> Result<Control, FileError> {
    let mut words = shlex::split(cell.text()).ok_or_else(|| cell.error("close its quotes"))?;
    words.iter_mut().take(1).for_each(|verb| verb.make_ascii_lowercase());
    Control::try_parse_from(words).map_err(|problem| {
        let problem = problem.to_string();
        let first = problem.split("\n\n").next().unwrap_or_default().split_whitespace().skip(1);
        cell.error(format_args!(
            "{}; see `recinto ctl --help`",
            first.collect::<Vec<_>>().join(" ")
        ))
    })
}
