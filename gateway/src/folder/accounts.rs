//! `accounts.csv` and `holdings.csv`: the registrar's word on each account.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use hashbrown::HashMap;
use recinto_engine::{
    AccountName, AccountTerms, CodeError, Engine, FirmId, Instrument, InstrumentId, Member, Money,
    Quantity, Refund, Rulebook, Statement,
};
use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use serde::{Deserialize, Serialize};

use super::{ACCOUNTS, Cell, FileError, HOLDINGS, INSTRUMENTS, MEMBERS, Row, Table};

const OPTIONAL: [&str; 7] = ["vat", "exempt", "holder", "foreign", "active", "refund", "avoid"];

/// One account, as the files give it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AccountRow {
    /// Its name, and what is known of its holder.
    pub terms: AccountTerms,
    /// Its cash.
    pub deposit: Money,
    /// Its certificates.
    pub holdings: BTreeMap<InstrumentId, Quantity>,
    /// Its standing instruction, until its holder gives another.
    pub refund: Refund,
}

impl AccountRow {
    pub(super) fn empty(name: AccountName) -> Self {
        let (deposit, holdings, refund) = Default::default();
        Self { terms: AccountTerms::new(name), deposit, holdings, refund }
    }
}

/// What both files say.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Register {
    /// The accounts, where orders need cover.
    pub accounts: BTreeMap<AccountName, AccountRow>,
    /// Each firm's unacceptable counterparties, if it has any.
    pub avoided: BTreeMap<FirmId, Vec<FirmId>>,
}

/// What a spreadsheet's last row may be called.
const TOTALS: [&str; 6] = ["total", "totals", "sum", "totale", "razem", "suma"];

pub(super) fn read(
    folder: &Path,
    rulebook: &Rulebook,
    instruments: &[Instrument],
    members: &[Member],
) -> Result<Register, FileError> {
    let (path, mut register) = (folder.join(ACCOUNTS), Register::default());
    let has_cover = rulebook.cover.is_some();
    let table = match has_cover {
        true => Some(Table::read_own(&path, &["account", "deposit"], &OPTIONAL)?),
        false if rulebook.counterparties.may_avoid => {
            Table::read_if_present(&path, &["account"], &OPTIONAL)?
        }
        false => None,
    };
    let Some(table) = table else { return Ok(register) };
    let (table, mut taken) = (table.at_most(Engine::MAX_ACCOUNTS)?, HashMap::new());
    for row in table.rows() {
        let row = row?;
        let cell = row.required("account")?;
        let name = name(cell)?;
        let is_total = TOTALS.iter().any(|word| word.eq_ignore_ascii_case(name.as_str()));
        if is_total && members.iter().all(|member| member.account_name() != name) {
            return Err(cell.error("no access trades on it; if it is a row of totals, delete it"));
        }
        if let Some(first) = taken.insert(name, row.number()) {
            return Err(cell.error(format_args!("row {first} has it too; give each one row")));
        }
        if has_cover {
            register.accounts.insert(name, account(&row, name, rulebook)?);
        }
        if let Some(cell) = row.optional("avoid") {
            avoid(cell, name, rulebook, members, &mut register.avoided)?;
        }
    }
    if has_cover {
        let mut named = members.iter().filter_map(|member| Some((member.access, member.account?)));
        if let Some((access, name)) = named.find(|(_, name)| !register.accounts.contains_key(name))
        {
            let problem =
                format!("has no row for {name}, which {MEMBERS} gives to access {access}");
            return Err(FileError::new(&path, problem));
        }
        holdings(&folder.join(HOLDINGS), instruments, &mut register.accounts)?;
    }
    Ok(register)
}

fn account(row: &Row, name: AccountName, rulebook: &Rulebook) -> Result<AccountRow, FileError> {
    let mut account = AccountRow::empty(name);
    account.deposit = row.required("deposit")?.money()?;
    let terms = &mut account.terms;
    terms.vat_basis_points = row.read("vat", vat)?.unwrap_or(0);
    terms.holder = row.read("holder", Cell::keyword)?.unwrap_or(terms.holder);
    terms.exempt = row.read("exempt", Cell::yes_or_no)?.unwrap_or(false);
    terms.foreign = row.read("foreign", Cell::yes_or_no)?.unwrap_or(false);
    terms.active = row.read("active", Cell::yes_or_no)?.unwrap_or(true);
    account.refund = row.read("refund", |cell| refund(cell, rulebook))?.unwrap_or_default();
    Ok(account)
}

/// A percentage, with or without its sign, in basis points.
fn vat(cell: Cell) -> Result<u16, FileError> {
    let number = cell.part(cell.text().trim_end_matches('%')).decimal()?;
    basis_points(number).map_err(|problem| cell.error(problem))
}

pub(crate) const VAT_FORM: &str = "write a percentage from 0 to 100, with two decimals at most";

pub(crate) fn basis_points(percent: Decimal) -> Result<u16, &'static str> {
    let points = percent.checked_mul(100.into()).filter(Decimal::is_integer);
    points.and_then(|it| it.to_u16()).filter(|&points| points <= 10_000).ok_or(VAT_FORM)
}

/// `keep`, `all`, `amount 500` or `above 500`.
fn refund(cell: Cell, rulebook: &Rulebook) -> Result<Refund, FileError> {
    let (word, rest) = cell.text().split_once(char::is_whitespace).unwrap_or((cell.text(), ""));
    let kind = cell.part(word).keyword()?;
    if !rulebook.cover.iter().any(|cover| cover.refunds.contains(&kind)) {
        return Err(cell.error("the rulebook's `cover.refunds` does not offer it"));
    }
    let amount = (!rest.is_empty()).then(|| cell.part(rest).money());
    Refund::new(kind, amount.transpose()?).ok_or_else(|| {
        cell.error("write keep, all, or amount or above with a sum, as in above 500")
    })
}

/// Adds a row's list to that of each firm that trades on its account.
fn avoid(
    cell: Cell,
    account: AccountName,
    rulebook: &Rulebook,
    members: &[Member],
    avoided: &mut BTreeMap<FirmId, Vec<FirmId>>,
) -> Result<(), FileError> {
    let rules = rulebook.counterparties;
    if !rules.may_avoid {
        return Err(cell.error("the rulebook has no unacceptable counterparties; leave it empty"));
    }
    let firms = |chosen: &dyn Fn(&Member) -> bool| -> BTreeSet<FirmId> {
        members.iter().filter(|member| chosen(member)).map(|member| member.firm).collect()
    };
    let (owners, all) = (firms(&|it| it.account_name() == account), firms(&|_| true));
    if owners.is_empty() {
        return Err(cell.error(format_args!("no access of {MEMBERS} trades on this account")));
    }
    let mut listed = Vec::new();
    for word in cell.words() {
        let firm = FirmId::padded(word).ok().filter(|it| all.contains(it) && !owners.contains(it));
        listed.push(
            firm.ok_or_else(|| {
                cell.error(format_args!("{word} is not another firm of {MEMBERS}"))
            })?,
        );
    }
    for owner in owners {
        let list = avoided.entry(owner).or_default();
        *list = BTreeSet::from_iter(list.iter().chain(&listed).copied()).into_iter().collect();
        let left =
            firms(&|it| it.can_trade() && it.firm != owner && !list.contains(&it.firm)).len();
        if left < rules.least_acceptable.into() {
            let least = rules.least_acceptable;
            return Err(
                cell.error(format_args!("that leaves {left} acceptable; leave at least {least}"))
            );
        }
    }
    Ok(())
}

fn holdings(
    path: &Path,
    instruments: &[Instrument],
    accounts: &mut BTreeMap<AccountName, AccountRow>,
) -> Result<(), FileError> {
    let table = Table::read_own(path, &["account", "symbol", "quantity"], &[])?;
    let indexes: HashMap<_, _> = instruments.iter().map(|it| (&*it.symbol, it.index)).collect();
    let mut taken = HashMap::new();
    for row in table.rows() {
        let row = row?;
        let (name, symbol) = (row.required("account")?, row.required("symbol")?);
        let account = (accounts.get_mut(&self::name(name)?))
            .ok_or_else(|| name.error(format_args!("{ACCOUNTS} has no such account")))?;
        let index = *(indexes.get(symbol.text()))
            .ok_or_else(|| symbol.error(format_args!("{INSTRUMENTS} has no such symbol")))?;
        if let Some(first) = taken.insert((account.terms.name, index), row.number()) {
            return Err(symbol.error(format_args!("row {first} gives it to this account too")));
        }
        let quantity = row.required("quantity")?.whole(0, Statement::MAX_QUANTITY.0)?;
        account.holdings.insert(index, Quantity(quantity));
    }
    Ok(())
}

pub(super) fn name(cell: Cell) -> Result<AccountName, FileError> {
    account_name(cell.text()).map_err(|problem| cell.error(problem))
}

/// Reads an account's name. One of a few digits gets its leading zeros, as a firm's does.
pub fn account_name(text: &str) -> Result<AccountName, CodeError> {
    FirmId::padded(text).map(FirmId::widened).or_else(|_| text.parse())
}
