//! `short_codes.csv`: who is behind the short codes on members' orders.
//!
//! It names people, so it is never journalled and the running venue never reads it. Its rows carry
//! dates instead, so that a code can pass to someone else and past days stay as they were.

use std::collections::BTreeMap;
use std::path::Path;

use hashbrown::HashMap;
use recinto_engine::{Date, FirmId};
use strum::{Display, EnumString, VariantNames};

use super::members::lei;
use super::{Cell, FileError, Row, SHORT_CODES, Table};

/// What a long code identifies.
#[derive(Debug, Clone, Copy, Display, EnumString, VariantNames)]
#[strum(serialize_all = "snake_case")]
enum Kind {
    /// A legal entity, by its LEI.
    Entity,
    /// A natural person, by a national identifier.
    Person,
    /// An algorithm, by the member's name for it.
    Algorithm,
}

/// What one of a firm's short codes stands for, over a span of days.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct LongCode {
    /// The identifier that an order record shows.
    pub text: String,
    /// Its first day, if it has one.
    pub from: Option<Date>,
    /// Its last day, if it has one.
    pub until: Option<Date>,
}

impl LongCode {
    fn meets(&self, from: Option<Date>, until: Option<Date>) -> bool {
        let in_order = |from: Option<Date>, until: Option<Date>| until.is_none() || from <= until;
        in_order(self.from, until) && in_order(from, self.until)
    }
}

/// The members' mapping of short codes to long ones.
#[derive(Debug, Clone, Default)]
pub struct ShortCodes(BTreeMap<(FirmId, i32), Vec<LongCode>>);

impl ShortCodes {
    /// Reads the mapping of the venue in `folder`, which is empty if there is no file.
    pub fn read(folder: &Path) -> Result<Self, FileError> {
        let (path, mut codes) = (folder.join(SHORT_CODES), Self::default());
        let required = ["firm", "short_code", "long_code"];
        let table = Table::read_if_present(&path, &required, &["kind", "from", "until"])?;
        let Some(table) = table else { return Ok(codes) };
        let mut taken: HashMap<_, Vec<_>> = HashMap::new();
        for row in table.rows() {
            let row = row?;
            let firm: FirmId = row.required("firm")?.code()?;
            let short = row.required("short_code")?.whole(i32::MIN + 1, i32::MAX)?;
            let long = long_code(&row)?;
            // On any one day, each short code has one long code, and the other way round.
            for (column, code) in
                [("short_code", short.to_string()), ("long_code", long.text.clone())]
            {
                let spans = taken.entry((firm, column, code)).or_default();
                if let Some((first, ..)) = spans.iter().find(|&&(_, a, b)| long.meets(a, b)) {
                    return Err(row.required(column)?.error(format_args!(
                        "row {first} has it for the same firm and days; end one with `until`, and start the other later with `from`"
                    )));
                }
                spans.push((row.number(), long.from, long.until));
            }
            let spans = codes.0.entry((firm, short)).or_default();
            spans.insert(spans.partition_point(|other| other.from < long.from), long);
        }
        Ok(codes)
    }

    /// What a firm's short code stood for on a day.
    pub fn resolve(&self, firm: FirmId, short: i32, day: Date) -> Option<&str> {
        let mut spans = self.0.get(&(firm, short))?.iter();
        spans.find(|long| long.meets(Some(day), Some(day))).map(|long| &*long.text)
    }

    /// Every row, by firm, short code and first day.
    pub fn iter(&self) -> impl Iterator<Item = (FirmId, i32, &LongCode)> {
        self.0
            .iter()
            .flat_map(|(&(firm, short), spans)| spans.iter().map(move |long| (firm, short, long)))
    }
}

fn long_code(row: &Row) -> Result<LongCode, FileError> {
    let cell = row.required("long_code")?;
    let text = cell.text();
    let at_most = |most: usize| {
        // Anything else in an identifier is more likely a misread code page than meant.
        let fits = text.len() <= most && text.bytes().all(|byte| (b' '..=b'~').contains(&byte));
        if fits {
            Ok(text.to_owned())
        } else {
            Err(format!("write up to {most} ASCII letters, digits, signs or spaces"))
        }
    };
    let checked = match row.read("kind", Cell::keyword)? {
        Some(Kind::Entity) => lei(text).map(String::from).map_err(str::to_owned),
        Some(Kind::Person) if !text.bytes().take(2).all(|byte| byte.is_ascii_uppercase()) => {
            Err("a national identifier starts with its country's two capitals, such as IT".into())
        }
        Some(Kind::Person) => at_most(35),
        Some(Kind::Algorithm) | None => at_most(50),
    };
    let text = checked.map_err(|problem| cell.error(problem))?;
    let (from, until) = (row.read("from", Cell::date)?, row.read("until", Cell::date)?);
    if until.is_some() && until < from {
        return Err(row.required("until")?.error("that is before `from`"));
    }
    Ok(LongCode { text, from, until })
}
