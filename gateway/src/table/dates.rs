//! Dates and times as they are written in Europe, turned into ISO 8601.

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const PARTINGS: [char; 4] = ['/', '.', '-', ' '];

/// A date such as `10/03/2026` or `10 Mar 2026`, and whatever follows it.
pub(super) struct DayFirst<'a> {
    pub(super) day: u8,
    month: u8,
    /// Whether the month is given by its name.
    is_named: bool,
    year: &'a str,
    rest: &'a str,
}

impl<'a> DayFirst<'a> {
    pub(super) fn read(text: &'a str) -> Option<Self> {
        let (day, text) = text.split_once(PARTINGS).filter(|(day, _)| day.len() <= 2)?;
        let (month, text) = text.split_once(PARTINGS)?;
        let (year, rest) = split_year(text)?;
        let name = month.to_lowercase();
        let named = MONTHS.iter().position(|it| name.len() >= 3 && it.starts_with(&name));
        let month = named.map_or_else(|| month.parse().ok(), |nth| Some(nth as u8 + 1))?;
        Some(Self { day: day.parse().ok()?, month, is_named: named.is_some(), year, rest })
    }

    /// Whether an American would read another date in it.
    pub(super) fn is_in_doubt(&self) -> bool {
        !self.is_named && self.day <= 12 && self.month <= 12 && self.day != self.month
    }

    pub(super) fn to_iso(&self) -> String {
        join(self.year, self.month, self.day, self.rest)
    }
}

/// The same for a date that has its year first, or a time alone. Anything else stays as it is.
pub(super) fn to_iso(text: &str) -> String {
    let dated = || {
        let (year, text) = split_year(text)?;
        let (month, text) = text.strip_prefix(PARTINGS)?.split_once(PARTINGS)?;
        let (day, rest) =
            text.split_at(text.find(|it: char| !it.is_ascii_digit()).unwrap_or(text.len()));
        Some(join(year, month.parse().ok()?, day.parse().ok()?, rest))
    };
    dated().unwrap_or_else(|| clock(text))
}

/// A year of fewer digits could as well be a day.
fn split_year(text: &str) -> Option<(&str, &str)> {
    text.split_at_checked(4).filter(|(year, rest)| {
        year.bytes().all(|it| it.is_ascii_digit())
            && !rest.starts_with(|it: char| it.is_ascii_digit())
    })
}

fn join(year: &str, month: u8, day: u8, rest: &str) -> String {
    let time = clock(rest.trim_start_matches(|it: char| it.is_whitespace() || ",Tt".contains(it)));
    format!("{year}-{month:02}-{day:02} {time}").trim_end().to_owned()
}

/// An hour may have one digit, and Italians part it from the minutes with a stop.
fn clock(text: &str) -> String {
    let text = if text.contains(':') { text.to_owned() } else { text.replacen('.', ":", 2) };
    if text.find(':') == Some(1) { format!("0{text}") } else { text }
}
