//! `parties.csv`: what an invoice says of each firm.
//!
//! A participant can be a person, so it is never journalled.

use std::collections::BTreeMap;
use std::path::Path;

use recinto_engine::FirmId;
use recinto_gateway::{Cell, FileError, Table};

use super::Error;
use crate::Registry;

const MAX_TEXT_CHARACTERS: usize = 200;

/// A firm, as an invoice names it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Particulars {
    /// Its legal name.
    pub name: String,
    /// Its address, on one line.
    pub address: Option<String>,
    /// Its VAT number. An individual may have none.
    pub vat_number: Option<String>,
}

/// The particulars of a venue's firms.
#[derive(Debug, Clone, Default)]
pub struct Parties(BTreeMap<FirmId, Particulars>);

impl Parties {
    /// Reads those of the venue in `folder`, which has none if there is no file.
    pub fn read(folder: &Path) -> Result<Self, FileError> {
        let (path, mut parties) = (folder.join("parties.csv"), Self::default());
        let table = Table::read_if_present(&path, &["firm", "name"], &["address", "vat_number"])?;
        let Some(table) = table else { return Ok(parties) };
        let mut rows = BTreeMap::new();
        for row in table.rows() {
            let row = row?;
            let cell = row.required("firm")?;
            let firm: FirmId = cell.code()?;
            if let Some(first) = rows.insert(firm, row.number()) {
                return Err(cell.error(format_args!("row {first} has it too; give each one row")));
            }
            let particulars = Particulars {
                name: one_line(row.required("name")?)?,
                address: row.read("address", one_line)?,
                vat_number: row.read("vat_number", vat_number)?,
            };
            parties.0.insert(firm, particulars);
        }
        Ok(parties)
    }

    /// The same, with the participants that registered on the console and have no row there.
    pub(crate) fn with_registered(folder: &Path) -> Result<Self, Error> {
        let mut parties = Self::read(folder)?;
        let registered = Registry::open_if_present(folder)?.map(|it| it.registrations());
        for entry in registered.transpose()?.iter().flatten().filter(|it| it.participant.is_none())
        {
            let detail = |name: &str| entry.details.get(name).cloned();
            let Some((firm, name)) = entry.firm().zip(detail("name")) else { continue };
            let address = ["address", "postcode", "town", "country"].into_iter().filter_map(detail);
            let address = Some(Vec::from_iter(address).join(", "));
            let particulars = Particulars { name, address, vat_number: detail("vat_number") };
            parties.0.entry(firm).or_insert(particulars);
        }
        Ok(parties)
    }

    /// Every row, by firm.
    pub fn iter(&self) -> impl Iterator<Item = (FirmId, &Particulars)> {
        self.0.iter().map(|(&firm, particulars)| (firm, particulars))
    }

    pub(crate) fn get(&self, firm: FirmId) -> Option<&Particulars> {
        self.0.get(&firm)
    }
}

fn one_line(cell: Cell) -> Result<String, FileError> {
    let line = Vec::from_iter(cell.text().split_whitespace()).join(" ");
    if line.chars().count() > MAX_TEXT_CHARACTERS || line.contains(char::is_control) {
        return Err(cell.error(format_args!(
            "write up to {MAX_TEXT_CHARACTERS} characters, none of them a control character"
        )));
    }
    Ok(line)
}

fn vat_number(cell: Cell) -> Result<String, FileError> {
    read_vat_number(cell.text())
        .map_err(|problem| cell.error(format_args!("{problem}, or leave it empty")))
}

/// Each country has a form of its own, so this only catches what is no number at all, such as a
/// spreadsheet's `1.23E+10`.
pub(crate) fn read_vat_number(text: &str) -> Result<String, &'static str> {
    let number = text.replace([' ', '.', '-'], "").to_uppercase();
    let fits = (4..=20).contains(&number.len())
        && number.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && number.bytes().any(|byte| byte.is_ascii_digit());
    fits.then_some(number).ok_or("write 4 to 20 letters and digits, such as IT00000000000")
}
