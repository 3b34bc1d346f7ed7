//! The reference file: instruments, and the tick tables that no message carries.

use recinto_engine::{Date, Price, TickTable};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Feed;
use crate::Dialect;

/// Rises when a reader of the present format would misread the file.
const FORMAT: u32 = 1;

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Catalogue {
    /// In the order of their first use, so that a table keeps its id for good.
    tick_tables: Vec<TickTable>,
    revision: u64,
}

impl Catalogue {
    /// Notes that the file may have changed.
    pub(super) fn revise(&mut self) {
        self.revision += 1;
    }

    /// A table's id, from 1, unless the field has run out of them.
    pub(super) fn enter(&mut self, table: &TickTable) -> Option<u16> {
        self.revise();
        let known = self.tick_tables.iter().position(|known| known == table);
        let at = known.unwrap_or(self.tick_tables.len());
        let id = u16::try_from(at + 1).ok().filter(|&id| id < u16::MAX)?;
        if known.is_none() {
            self.tick_tables.push(table.clone());
        }
        Some(id)
    }
}

impl Feed {
    /// A number that changes whenever the reference file may have.
    pub(crate) fn reference_revision(&self) -> u64 {
        self.catalogue.revision
    }

    /// The trading day and its reference file, once there is a day.
    pub(crate) fn reference_file(&self) -> Option<(String, Value)> {
        let (rulebook, date): (_, Date) = self.rulebook.as_ref().zip(self.channels.epoch.date)?;
        let day = Dialect::of(Some(rulebook)).date(date);
        let instruments = self.instruments().into_iter().map(|index| {
            let (listing, instrument) = (&self.listings[&index], &self.listings[&index].instrument);
            json!({
                "symbol_index": index, "symbol": instrument.symbol, "name": instrument.name,
                "isin": instrument.isin, "group": instrument.group, "lot": instrument.lot,
                "previous_close": listing.previous_close.units(), "tick_table": listing.tick_table,
            })
        });
        let tick_tables = (1..).zip(&self.catalogue.tick_tables).map(|(id, table): (u32, _)| {
            let ranges = Vec::<(Price, Price)>::from(table.clone()).into_iter();
            let ranges =
                ranges.map(|(from, tick)| json!({ "from": from.units(), "tick": tick.units() }));
            json!({ "id": id, "ranges": Value::from_iter(ranges) })
        });
        let file = json!({
            "format": FORMAT, "trading_day": day, "partition": self.partition, "mic": rulebook.mic,
            "currency": rulebook.currency, "price_decimals": rulebook.price_decimals,
            "instruments": Value::from_iter(instruments),
            "tick_tables": Value::from_iter(tick_tables),
        });
        Some((day, file))
    }
}
