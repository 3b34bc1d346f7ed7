//! Numbers in a form's fields.

use recinto_gateway::Numeral;
use rust_decimal::Decimal;

/// Reads a number that may have so many `decimals`. Either mark may be the decimal one, and
/// thousands may be set apart. What could be read in two ways is refused.
pub(super) fn read(text: &str, decimals: u32) -> Result<Decimal, String> {
    let Numeral { value: number, otherwise, .. } = Numeral::read(text)?;
    if let Some((_, thousands)) = otherwise.filter(|&(mark, _)| mark != '.' || decimals < 3) {
        let or = match decimals {
            0 => String::new(),
            1..3 => format!(", or give {decimals} decimals at most"),
            _ => format!(" or {number:.3}"),
        };
        return Err(format!("{text} can be read in two ways; write {thousands}{or}"));
    }
    match decimals {
        _ if number.scale() <= decimals => Ok(number),
        0 => Err("write a whole number".to_owned()),
        _ => Err(format!("write {decimals} decimals at most")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FORM: &str = "write a number, such as 1250 or 12.5";

    #[test]
    fn a_number_is_understood_or_explained() {
        for (text, decimals, outcome) in [
            ("12.5", 2, Ok("12.5")),
            ("12,50", 2, Ok("12.5")),
            (",5", 2, Ok("0.5")),
            ("−3,25", 2, Ok("-3.25")),
            ("1.234,56", 2, Ok("1234.56")),
            ("1,234.56", 2, Ok("1234.56")),
            ("1\u{a0}234,5", 2, Ok("1234.5")),
            ("1'000", 0, Ok("1000")),
            ("1.000.000", 0, Ok("1000000")),
            ("10,0", 0, Ok("10")),
            ("0,125", 4, Ok("0.125")),
            ("1.234", 4, Ok("1.234")),
            ("1,234", 4, Err("1,234 can be read in two ways; write 1234 or 1.234")),
            ("1.000", 0, Err("1.000 can be read in two ways; write 1000")),
            (
                "2,500",
                2,
                Err("2,500 can be read in two ways; write 2500, or give 2 decimals at most"),
            ),
            ("0.125", 2, Err("write 2 decimals at most")),
            ("1,5", 0, Err("write a whole number")),
            ("99999999999999999999999999999999", 0, Err("that has too many digits")),
        ] {
            let read = read(text, decimals).map(|number| number.to_string());
            assert_eq!(read.as_deref().map_err(String::as_str), outcome, "{text}");
        }
        for text in [
            "",
            "-",
            ".",
            "1 5",
            "1,2,3",
            "1.000,000,0",
            "1e3",
            "12 €",
            "--1",
            "1_000",
            "١٢",
            "1.2.3,4",
        ] {
            assert_eq!(read(text, 2), Err(FORM.to_owned()), "{text}");
        }
    }
}
