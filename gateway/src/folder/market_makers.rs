//! `market_makers.csv`, which a venue need not have.

use std::path::Path;

use hashbrown::HashMap;
use recinto_engine::{Instrument, MarketMaker, Member, Quantity, QuotingRole};

use super::members::accesses;
use super::{Cell, FileError, INSTRUMENTS, MEMBERS, Row, Table};

const OPTIONAL: [&str; 6] =
    ["role", "stress_relief", "max_spread", "min_quantity", "presence", "accesses"];

/// Gives each instrument its market makers, by firm.
pub(super) fn read(
    path: &Path,
    instruments: &mut [Instrument],
    members: &[Member],
) -> Result<(), FileError> {
    let Some(table) = Table::read_if_present(path, &["firm", "symbol"], &OPTIONAL)? else {
        return Ok(());
    };
    let mut by_symbol: HashMap<_, _> =
        instruments.iter_mut().map(|row| (&*row.symbol, &mut row.market_makers)).collect();
    let mut taken = HashMap::new();
    for row in table.rows() {
        let row = row?;
        let (maker, symbol) = (market_maker(&row, members)?, row.required("symbol")?);
        let makers = by_symbol
            .get_mut(symbol.text())
            .ok_or_else(|| symbol.error(format_args!("{INSTRUMENTS} has no such symbol")))?;
        if let Some(first) = taken.insert((maker.firm, symbol.text().to_owned()), row.number()) {
            return Err(symbol.error(format_args!("row {first} gives it to this firm too")));
        }
        makers.insert(makers.partition_point(|other| other.firm < maker.firm), maker);
    }
    Ok(())
}

fn market_maker(row: &Row, members: &[Member]) -> Result<MarketMaker, FileError> {
    let firm = row.required("firm")?;
    let role = row.read("role", Cell::keyword)?.unwrap_or(QuotingRole::MarketMaker);
    let mut maker = MarketMaker::new(firm.code()?, role);
    let own = || members.iter().filter(|member| member.firm == maker.firm);
    if own().next().is_none() {
        return Err(firm.error(format_args!("{MEMBERS} has no such firm")));
    }
    if let Some(cell) = row.optional("accesses") {
        let chosen = accesses(cell)?;
        if let Some(other) = chosen.iter().find(|&&id| own().all(|member| member.access != id)) {
            return Err(cell.error(format_args!("{MEMBERS} does not give {other} to this firm")));
        }
        maker.accesses = chosen;
    }
    if let Some(cell) = row.optional("stress_relief") {
        let asked = cell.yes_or_no()?;
        if maker.stress_relief && !asked {
            return Err(cell.error("a liquidity provider always has it; leave it empty"));
        }
        maker.stress_relief = asked;
    }
    maker.max_spread = row.read("max_spread", Cell::percent)?;
    maker.presence = row.read("presence", Cell::percent)?;
    maker.min_quantity = row.read("min_quantity", |cell| cell.whole(1, u64::MAX))?.map(Quantity);
    Ok(maker)
}
