//! Reading a script. All of it is checked before any of it is played.

use std::path::Path;

use jiff::civil::DateTime;
use recinto_engine::{
    AccessId, OrderType, Price, PriceError, Quantity, Refusal, Side, Timestamp, Validity,
};
use recinto_gateway::{Cell, FileError, Row, Table};
use strum::{EnumString, VariantNames};

use crate::show::Dialect;

const REQUIRED: [&str; 2] = ["time", "action"];
const OPTIONAL: [&str; 8] =
    ["access", "symbol", "id", "side", "quantity", "price", "type", "validity"];

#[derive(Debug, Clone, Copy, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub(super) enum Action {
    New,
    Modify,
    Cancel,
    Wait,
}

#[derive(Debug)]
pub(crate) struct ScriptRow {
    pub(crate) time: Timestamp,
    pub(super) action: Action,
    pub(super) access: Option<AccessId>,
    pub(super) symbol: Option<String>,
    pub(super) id: String,
    pub(super) side: Option<Side>,
    pub(super) quantity: Option<Quantity>,
    /// A number that cannot be a price is for the venue to refuse, like any other wrong price.
    pub(super) price: Result<Option<Price>, Refusal>,
    pub(super) order_type: Option<OrderType>,
    pub(super) validity: Option<Validity>,
}

pub(crate) fn read(path: &Path, dialect: &Dialect) -> Result<Vec<ScriptRow>, FileError> {
    let mut rows: Vec<ScriptRow> = Vec::new();
    for row in Table::read(path, &REQUIRED, &OPTIONAL)?.rows() {
        rows.push(parse(&row?, rows.last().map(|above| above.time), dialect)?);
    }
    Ok(rows)
}

fn parse(row: &Row, above: Option<Timestamp>, dialect: &Dialect) -> Result<ScriptRow, FileError> {
    let time = match (row.optional("time"), above) {
        (None, Some(above)) => above,
        _ => instant(row.required("time")?, dialect)?,
    };
    if Some(time) < above {
        return Err(row
            .required("time")?
            .error("that is before the row above; put the rows in order"));
    }
    let action = row.required("action")?.keyword()?;
    let needed: &[&str] = match action {
        Action::New => &["access", "symbol", "id", "side", "quantity"],
        Action::Modify | Action::Cancel => &["id"],
        Action::Wait => &[],
    };
    needed.iter().try_for_each(|column| row.required(column).map(drop))?;
    Ok(ScriptRow {
        time,
        action,
        access: row.read("access", |cell| cell.whole(0, u32::MAX))?.map(AccessId),
        symbol: row.optional("symbol").map(|cell| cell.text().to_owned()),
        id: row.optional("id").map_or("", Cell::text).to_owned(),
        side: row.read("side", Cell::keyword)?,
        quantity: row.read("quantity", |cell| cell.whole(0, u64::MAX))?.map(Quantity),
        price: row.read("price", |cell| price(cell, dialect))?.transpose(),
        order_type: row.read("type", Cell::keyword)?,
        validity: row.read("validity", Cell::keyword)?,
    })
}

fn price(cell: Cell, dialect: &Dialect) -> Result<Result<Price, Refusal>, FileError> {
    Ok(Price::from_decimal(cell.decimal()?, dialect.decimals).map_err(|error| match error {
        PriceError::TooPrecise(_) => Refusal::OffTick,
        _ => Refusal::PriceOutOfRange,
    }))
}

fn instant(cell: Cell, dialect: &Dialect) -> Result<Timestamp, FileError> {
    let form =
        || cell.error("write the venue's local time as 2026-03-10 09:01:00, from 1971 to 2148");
    let local: DateTime = cell.text().parse().map_err(|_| form())?;
    // An offset would be ignored by the parser, and so must not be there.
    if !(1971..=2148).contains(&local.year()) || cell.text().parse::<jiff::Timestamp>().is_ok() {
        return Err(form());
    }
    let instant = dialect.zone.to_timestamp(local).map_err(|_| form())?;
    instant.as_nanosecond().try_into().map(Timestamp).map_err(|_| form())
}
