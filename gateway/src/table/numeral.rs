//! Numbers as people write them, in any country's way.

use rust_decimal::Decimal;

const FORM: &str = "write a number, such as 1250 or 12.5";
const MARKS: [char; 2] = ['.', ','];

/// A written number, of which either mark may be the decimal one, and thousands may be set apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Numeral {
    /// What it is, if a mark that stands alone is the decimal one.
    pub value: Decimal,
    /// That mark, and what it is if that sets off thousands instead, as in `1,234`.
    pub otherwise: Option<(char, Decimal)>,
    /// The mark that it shows beyond doubt to be the decimal one.
    pub(super) decimal_mark: Option<char>,
    /// The same for thousands.
    pub(super) thousands_mark: Option<char>,
}

impl Numeral {
    /// Reads one, or says how it should be written.
    pub fn read(text: &str) -> Result<Self, &'static str> {
        let (sign, digits) = match text.strip_prefix(['-', '−']) {
            Some(rest) => ("-", rest),
            None => ("", text.strip_prefix('+').unwrap_or(text)),
        };
        let last_mark = digits.chars().rfind(|it| MARKS.contains(it));
        let mark = last_mark.filter(|&mark| digits.matches(mark).count() == 1);
        let (whole, fraction) =
            mark.and_then(|mark| digits.split_once(mark)).unwrap_or((digits, ""));
        let mut separators = whole.chars().filter(|it| !it.is_ascii_digit());
        let (separator, groups) =
            (separators.next(), Vec::from_iter(whole.split(|it: char| !it.is_ascii_digit())));
        let could_lead = (1..=3).contains(&groups[0].len()) && !whole.starts_with('0');
        let is_sound = separator.is_none_or(|first| {
            (first.is_whitespace() || ".,'’".contains(first))
                && separators.all(|other| other == first)
                && could_lead
                && groups[1..].iter().all(|group| group.len() == 3)
        });
        if !is_sound
            || whole.len() + fraction.len() == 0
            || fraction.contains(|it: char| !it.is_ascii_digit())
        {
            return Err(FORM);
        }
        let exact = format!("{sign}0{}.{}0", groups.concat(), fraction.trim_end_matches('0'));
        let value =
            Decimal::from_str_exact(&exact).map_err(|_| "that has too many digits")?.normalize();
        let is_in_doubt = groups.len() == 1 && could_lead && fraction.len() == 3;
        Ok(Self {
            value,
            otherwise: mark
                .filter(|_| is_in_doubt)
                .map(|mark| (mark, (value * Decimal::ONE_THOUSAND).normalize())),
            decimal_mark: mark.filter(|_| !is_in_doubt && !fraction.is_empty()),
            thousands_mark: separator.filter(|it| MARKS.contains(it)),
        })
    }

    /// The same, or one such as `2E+06`, unless that may have been rounded to fit a column.
    pub(super) fn read_cell(text: &str) -> Result<Self, &'static str> {
        let Some((mantissa, exponent)) = text.split_once(['e', 'E']) else {
            return Self::read(text);
        };
        let decimals = mantissa.split_once(MARKS).map_or(0, |(_, decimals)| decimals.len());
        let (mantissa, exponent) =
            (Self::read(mantissa)?.value, exponent.parse::<i32>().map_err(|_| FORM)?);
        // A spreadsheet writes two decimals or more, and drops the digits that do not fit.
        let reaches_units = decimals < 2 || i64::from(exponent) <= decimals as i64;
        let shifted = Decimal::from_scientific(&format!("{mantissa}e{exponent}")).ok();
        let value = shifted.filter(|_| reaches_units && (-20..=10).contains(&exponent));
        let value =
            value.ok_or("a spreadsheet may have rounded it; write all its digits")?.normalize();
        Ok(Self { value, otherwise: None, decimal_mark: None, thousands_mark: None })
    }
}
