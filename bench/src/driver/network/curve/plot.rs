//! The curve as an SVG picture, with both axes logarithmic.

use super::{Point, QUANTILES};

const COLOURS: [&str; 3] = ["#0072b2", "#e69f00", "#cc79a7"];
const RATES: Axis = Axis { decades: (3, 6), pixels: (70.0, 620.0) };
const TIMES: Axis = Axis { decades: (1, 6), pixels: (350.0, 50.0) };

struct Axis {
    decades: (i32, i32),
    pixels: (f64, f64),
}

impl Axis {
    fn place(&self, value: f64) -> f64 {
        let (Self { decades: (low, high), pixels: (from, to) }, log) = (self, value.log10());
        (from + (log - f64::from(*low)) / f64::from(high - low) * (to - from)).round()
    }

    /// Where each power of ten is, and its name in the largest of these units that fits.
    fn marks(&self, units: [&'static str; 3]) -> impl Iterator<Item = (f64, String)> {
        (self.decades.0..=self.decades.1).map(move |power| {
            let name = format!("{}{}", 10_u32.pow(power as u32 % 3), units[power as usize / 3]);
            (self.place(10_f64.powi(power)), name)
        })
    }
}

pub(super) fn draw(title: &str, points: &[Point]) -> String {
    let ((left, right), (bottom, top)) = (RATES.pixels, TIMES.pixels);
    let mut parts = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 400" font-family="sans-serif" font-size="13">"#.to_owned(),
        r#"<rect width="720" height="400" fill="white"/>"#.to_owned(),
        text(left, 26.0, "start", &format!("Round trip over TCP: {title}")),
        text((left + right) / 2.0, 390.0, "middle", "requests offered a second"),
    ];
    for (x, name) in RATES.marks(["", " thousand", " million"]) {
        parts.push(line(&[(x, top), (x, bottom)], "#ddd", 1));
        parts.push(text(x, bottom + 18.0, "middle", &name));
    }
    for (y, name) in TIMES.marks([" µs", " ms", " s"]) {
        parts.push(line(&[(left, y), (right, y)], "#ddd", 1));
        parts.push(text(left - 8.0, y + 4.0, "end", &name));
    }
    for (nth, ((name, quantile), colour)) in (0..).zip(QUANTILES.into_iter().zip(COLOURS)) {
        let place =
            |it: &Point| (RATES.place(it.rate.into()), TIMES.place(it.quantile_us(quantile)));
        parts.push(line(&points.iter().map(place).collect::<Vec<_>>(), colour, 2));
        let y = top + 54.0 - 18.0 * f64::from(nth);
        parts.push(line(&[(left + 14.0, y), (left + 40.0, y)], colour, 2));
        parts.push(text(left + 46.0, y + 4.0, "start", name));
    }
    parts.join("\n") + "\n</svg>\n"
}

fn line(corners: &[(f64, f64)], colour: &str, width: u8) -> String {
    let points = corners.iter().map(|(x, y)| format!("{x},{y}")).collect::<Vec<_>>().join(" ");
    format!(r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width}"/>"#)
}

fn text(x: f64, y: f64, anchor: &str, words: &str) -> String {
    format!(r#"<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>"#)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_power_of_ten_has_an_equal_share_of_its_axis() {
        let marks: Vec<_> = TIMES.marks([" µs", " ms", " s"]).collect();
        let names = ["10 µs", "100 µs", "1 ms", "10 ms", "100 ms", "1 s"].map(String::from);
        assert_eq!(
            marks,
            Vec::from_iter([350., 290., 230., 170., 110., 50.].into_iter().zip(names))
        );
    }
}
