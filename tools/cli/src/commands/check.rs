use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use recinto_engine::{Instrument, Limits, Member, Rulebook};
use recinto_gateway::{Dialect, VenueFolder};
use serde_json::{Value, json};

use crate::show::{Output, details};

/// Validate a venue's files, and print what they say
#[derive(Args)]
#[command(after_help = "Example: recinto check venue")]
pub(crate) struct Check {
    /// The venue's folder
    dir: PathBuf,
}

impl Check {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        let folder = VenueFolder::open(&self.dir)?;
        let mut rules = serde_json::to_value(&folder.rulebook)?;
        rules["ticks"] = folder.rulebook.ticks.names().collect();
        section(output, "rulebook", rules)?;
        section(output, "settings", serde_json::to_value(&folder.settings)?)?;
        for instrument in &folder.instruments {
            section(output, "instrument", describe(instrument, &folder.rulebook))?;
        }
        for member in &folder.members {
            section(output, "member", describe_member(member))?;
        }
        Ok(())
    }
}

fn describe_member(member: &Member) -> Value {
    let Limits { max_quantity, max_value, max_deviation } = member.limits;
    let copy = member.drop_copy.as_ref();
    let copied = copy.map(|copy| {
        let kinds =
            [("trades", copy.trades), ("orders", copy.orders), ("declarations", copy.declarations)];
        Vec::from_iter(kinds.into_iter().filter_map(|(kind, wanted)| wanted.then_some(kind)))
    });
    json!({
        "access": member.access,
        "firm": member.firm,
        "allow": if member.allow.is_empty() { json!("loopback") } else { json!(member.allow) },
        "rate": member.rate,
        "drop_copy": copied,
        "covers": copy.map(|copy| &copy.covers).filter(|covers| !covers.is_empty()),
        "clearer": member.clearer,
        "sponsor": member.sponsor,
        "max_quantity": max_quantity,
        "max_value": max_value,
        "max_deviation": max_deviation,
    })
}

fn describe(instrument: &Instrument, rulebook: &Rulebook) -> Value {
    let (dialect, bands) = (Dialect::of(Some(rulebook)), &rulebook.ticks);
    let is_band = |band: &&str| {
        bands.table(band, rulebook.price_decimals).as_ref() == Some(&instrument.ticks)
    };
    let size = || dialect.price(instrument.ticks.size_at(instrument.reference_price));
    json!({
        "symbol": instrument.symbol,
        "index": instrument.index,
        "reference_price": dialect.price(instrument.reference_price),
        "tick": bands.names().find(is_band).map_or_else(size, str::to_owned),
        "lot": instrument.lot,
        "group": instrument.group,
        "isin": instrument.isin,
        "name": instrument.name,
    })
}

/// Prints an object. For people, each table inside it gets a line of its own.
fn section(output: &mut Output, kind: &str, object: Value) -> Result<()> {
    let Value::Object(mut fields) = object else { return Ok(()) };
    if output.is_json() {
        fields.shift_insert(0, "kind".to_owned(), kind.into());
        return Ok(output.line("", || fields.into())?);
    }
    let (tables, plain): (Vec<_>, Vec<_>) =
        fields.into_iter().partition(|(_, value)| value.is_object());
    if !plain.is_empty() {
        output.text(format_args!("{kind:<12} {}", details(&plain.into_iter().collect())))?;
    }
    tables.into_iter().try_for_each(|(name, table)| section(output, &name, table))
}
