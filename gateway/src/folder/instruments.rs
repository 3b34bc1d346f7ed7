//! `instruments.csv`.

use std::path::Path;

use hashbrown::HashMap;
use recinto_engine::{
    Engine, Instrument, InstrumentId, Price, Quantity, Rulebook, SettlementRules, TickTable,
};
use rust_decimal::Decimal;

use super::{Cell, FileError, Partitions, Row, Table};

const REQUIRED: [&str; 4] = ["symbol", "index", "reference_price", "tick"];
const OPTIONAL: [&str; 9] = [
    "partition",
    "lot",
    "name",
    "isin",
    "group",
    "daily_trades",
    "settlement_days",
    "reasonable_range",
    "trading_range",
];
const MAX_SYMBOL_BYTES: usize = 64;
const MAX_NAME_BYTES: usize = 102;

pub(super) fn read(
    path: &Path,
    rulebook: &Rulebook,
    partitions: &mut Partitions,
) -> Result<Vec<Instrument>, FileError> {
    let table = Table::read_own(path, &REQUIRED, &OPTIONAL)?.at_most(Engine::MAX_INSTRUMENTS)?;
    let (mut instruments, mut taken) = (Vec::new(), HashMap::new());
    for row in table.rows() {
        let row = row?;
        let instrument = instrument(&row, rulebook)?;
        for key in [("symbol", instrument.symbol.clone()), ("index", instrument.index.to_string())]
        {
            let cell = row.required(key.0)?;
            if let Some(first) = taken.insert(key, row.number()) {
                return Err(cell.error(format_args!("row {first} has it too; give each its own")));
            }
        }
        partitions.instruments.extend(Partitions::of(&row)?.map(|it| (instrument.index, it)));
        instruments.push(instrument);
    }
    instruments.sort_unstable_by_key(|instrument| instrument.index);
    Ok(instruments)
}

fn instrument(row: &Row, rulebook: &Rulebook) -> Result<Instrument, FileError> {
    let symbol = row.required("symbol")?;
    check_symbol(symbol.text()).map_err(|problem| symbol.error(problem))?;
    let index = InstrumentId(row.required("index")?.whole(0, u32::MAX - 1)?);
    let reference = row.required("reference_price")?;
    let reference_price = reference.price(rulebook.price_decimals)?;
    if !rulebook.prices.allowed().contains(reference_price) {
        return Err(reference.error("write a price above zero"));
    }

    let mut instrument =
        Instrument::new(index, symbol.text(), reference_price, ticks(row, rulebook)?);
    let most = rulebook.orders.max_quantity.0;
    instrument.lot = Quantity(row.read("lot", |cell| cell.whole(1, most))?.unwrap_or(1));
    instrument.isin = row.read("isin", |cell| cell.code())?;
    instrument.group = row.read("group", |cell| cell.code())?.unwrap_or(instrument.group);
    instrument.settlement_days =
        row.read("settlement_days", |cell| cell.whole(0, SettlementRules::MAX_DAYS))?;
    instrument.reasonable_range = row.read("reasonable_range", Cell::margin)?;
    instrument.trading_range = row.read("trading_range", Cell::margin)?;
    if let Some(name) = row.optional("name").map(|cell| cell.text()) {
        instrument.name = name[..name.floor_char_boundary(MAX_NAME_BYTES)].to_owned();
    }
    Ok(instrument)
}

/// `tick` is a band or a size. If it is empty, `daily_trades` chooses the band.
fn ticks(row: &Row, rulebook: &Rulebook) -> Result<TickTable, FileError> {
    let (bands, decimals) = (&rulebook.ticks, rulebook.price_decimals);
    if let (None, Some(trades)) = (row.optional("tick"), row.optional("daily_trades")) {
        let table = bands.band_for(trades.decimal()?).and_then(|band| bands.table(band, decimals));
        return table.ok_or_else(|| trades.error("no band of the rulebook has it; fill in `tick`"));
    }
    let tick = row.required("tick")?;
    let size =
        (!tick.text().starts_with(char::is_alphabetic)).then(|| tick.decimal()).transpose()?;
    tick_table(rulebook, tick.text(), size).map_err(|problem| tick.error(problem))
}

/// The table of a band with this name, or else of one size throughout.
pub(crate) fn tick_table(
    rulebook: &Rulebook,
    band: &str,
    size: Option<Decimal>,
) -> Result<TickTable, String> {
    let (bands, decimals) = (&rulebook.ticks, rulebook.price_decimals);
    if let Some(table) = bands.table(band, decimals) {
        return Ok(table);
    }
    let size = size.ok_or_else(|| match &*Vec::from_iter(bands.names()).join(", ") {
        "" => "write a size such as 0.01; the rulebook has no bands".to_owned(),
        names => format!("write a size such as 0.01, or a band: {names}"),
    })?;
    let size = Price::from_decimal(size, decimals).map_err(|problem| problem.to_string())?;
    TickTable::uniform(size).map_err(|problem| problem.to_string())
}

pub(crate) fn check_symbol(symbol: &str) -> Result<(), String> {
    let fits = (1..=MAX_SYMBOL_BYTES).contains(&symbol.len()) && !symbol.contains(char::is_control);
    if fits { Ok(()) } else { Err(format!("write 1 to {MAX_SYMBOL_BYTES} bytes, on one line")) }
}
