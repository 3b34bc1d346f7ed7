use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use recinto_backoffice::report::Parties;
use recinto_engine::{Instrument, Limits, MarketMaker, Member, Role, Rulebook};
use recinto_gateway::{AccountRow, Dialect, Layout, ShortCodes, VenueFolder};
use serde_json::{Value, json};

use crate::show::{Output, details};

/// Validate a venue's files, and print what they say
#[derive(Args)]
#[command(after_help = "Example: recinto check venue")]
pub(crate) struct Check {
    /// The venue's folder, or the one that holds its partitions
    dir: PathBuf,
}

impl Check {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        Layout::open(&self.dir)?.iter().try_for_each(|folder| Self::show(folder, output))
    }

    fn show(folder: &VenueFolder, output: &mut Output) -> Result<()> {
        let short_codes = ShortCodes::read(&folder.path)?;
        let parties = Parties::read(&folder.path)?;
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
        for row in folder.register.accounts.values() {
            section(output, "account", describe_account(row))?;
            let held = folder
                .instruments
                .iter()
                .filter_map(|it| Some((&it.symbol, row.holdings.get(&it.index)?)));
            for (symbol, quantity) in held {
                let holding =
                    json!({ "account": row.terms.name, "symbol": symbol, "quantity": quantity });
                section(output, "holding", holding)?;
            }
        }
        for (firm, others) in &folder.register.avoided {
            section(output, "avoid", json!({ "firm": firm, "others": others }))?;
        }
        for instrument in &folder.instruments {
            for maker in &instrument.market_makers {
                section(
                    output,
                    "market_maker",
                    describe_maker(maker, instrument, &folder.rulebook),
                )?;
            }
        }
        let dialect = Dialect::of(Some(&folder.rulebook));
        for (firm, short, long) in short_codes.iter() {
            let [from, until] = [long.from, long.until].map(|day| day.map(|day| dialect.date(day)));
            let row = json!({
                "firm": firm, "short_code": short, "long_code": long.text, "from": from, "until": until,
            });
            section(output, "short_code", row)?;
        }
        for (firm, it) in parties.iter() {
            let row = json!({
                "firm": firm, "name": it.name, "address": it.address, "vat_number": it.vat_number,
            });
            section(output, "party", row)?;
        }
        Ok(())
    }
}

/// With the terms that apply, whether its own or the rulebook's.
fn describe_maker(maker: &MarketMaker, instrument: &Instrument, rulebook: &Rulebook) -> Value {
    let rules = rulebook.quoting;
    json!({
        "firm": maker.firm,
        "symbol": instrument.symbol,
        "role": maker.role,
        "stress_relief": maker.stress_relief,
        "max_spread": maker.max_spread.unwrap_or(rules.max_spread),
        "min_quantity": maker.min_quantity,
        "min_value": maker.min_quantity.is_none().then_some(rules.min_value),
        "presence": maker.presence.unwrap_or(rules.presence),
        "accesses": Some(&maker.accesses).filter(|accesses| !accesses.is_empty()),
    })
}

fn describe_account(AccountRow { terms, deposit, refund, .. }: &AccountRow) -> Value {
    let (refund, amount) = refund.parts();
    json!({
        "account": terms.name,
        "deposit": deposit.to_string(),
        "vat": format!("{}%", f64::from(terms.vat_basis_points) / 100.0),
        "exempt": terms.exempt,
        "holder": terms.holder,
        "foreign": terms.foreign,
        "active": terms.active,
        "refund": refund,
        "refund_amount": amount.map(|amount| amount.to_string()),
    })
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
        "account": Some(member.account_name()).filter(|&name| name != member.firm.widened()),
        "profile": member.profile,
        "role": Some(member.role).filter(|&role| role != Role::General),
        "allow": if member.allow.is_empty() { json!("loopback") } else { json!(member.allow) },
        "rate": member.rate,
        "drop_copy": copied,
        "covers": copy.map(|copy| &copy.covers).filter(|covers| !covers.is_empty()),
        "clearer": member.clearer,
        "clearing_house": member.clearing_house,
        "lei": member.lei,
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
        "settlement_days": instrument.settlement_days,
        "reasonable_range": instrument.reasonable_range,
        "trading_range": instrument.trading_range,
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
    if plain.iter().any(|(_, value)| !value.is_null()) {
        output.text(format_args!("{kind:<12} {}", details(&plain.into_iter().collect())))?;
    }
    tables.into_iter().try_for_each(|(name, table)| section(output, &name, table))
}
