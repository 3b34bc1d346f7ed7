//! Finding a table's header, and with it the separator and the sheet.

use std::cmp::Reverse;
use std::path::Path;

use super::spelling::{nearest, squashed};
use super::{MAX_ROW_BYTES, records};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// How far down a header may be, under a title or a `sep=` line.
const SEARCH_ROWS: usize = 100;

#[derive(Debug, Default)]
pub(super) struct Header {
    pub(super) separator: u8,
    /// How many records come before it.
    pub(super) row: usize,
    /// Each one's name, if it is a known one.
    pub(super) columns: Vec<Option<&'static str>>,
}

impl Header {
    /// Returns it with the text of its sheet.
    pub(super) fn find(
        path: &Path,
        mut sheets: Vec<(String, String)>,
        required: &[&'static str],
        optional: &[&'static str],
    ) -> Result<(Self, String), String> {
        let names = [required, optional].concat();
        let mut found = Vec::from_iter(
            sheets.drain(..).map(|(name, text)| (Self::likeliest(&text, &names), name, text)),
        );
        found.sort_by_key(|(header, ..)| Reverse((header.has(required), header.known())));
        if let [(_, first, _), (second, name, _), ..] = &found[..]
            && second.has(required)
        {
            return Err(format!(
                "has this table in two sheets, {first:?} and {name:?}; hide or delete one"
            ));
        }
        let (header, _, text) = found.into_iter().next().unwrap_or_default();
        let titles = records(top(&text), header.separator).nth(header.row).unwrap_or_default();
        let unknown = titles
            .iter()
            .zip(&header.columns)
            .filter(|(title, name)| name.is_none() && !title.is_empty());
        let unknown =
            Vec::from_iter(unknown.map(|(title, _)| &title[..title.floor_char_boundary(60)]));

        if let Some(missing) = required.iter().find(|&&name| !header.has(&[name])) {
            return Err(match nearest(missing, unknown) {
                Some(title) => {
                    format!("has no column `{missing}`; did you mean that by `{title}`?")
                }
                None => format!(
                    "has no column `{missing}`; its header needs at least `{}`",
                    required.join(",")
                ),
            });
        }
        if let Some(twice) = names
            .iter()
            .find(|&&name| header.columns.iter().filter(|&&it| it == Some(name)).count() > 1)
        {
            return Err(format!("has two columns `{twice}`; remove one"));
        }
        for title in unknown {
            let meant = nearest(title, names.iter().copied().filter(|&name| !header.has(&[name])));
            let hint = meant.map(|name| format!("; did you mean `{name}`?")).unwrap_or_default();
            tracing::warn!("{}: ignoring the unknown column `{title}`{hint}", path.display());
        }
        Ok((header, text))
    }

    /// The first row that has the most known names, by any separator.
    fn likeliest(text: &str, names: &[&'static str]) -> Self {
        let names = Vec::from_iter(names.iter().map(|&name| (squashed(name), name)));
        let name = |title: &str| {
            let title = squashed(title);
            names.iter().find(|(known, _)| *known == title).map(|&(_, name)| name)
        };
        let candidates = SEPARATORS.into_iter().flat_map(|separator| {
            let rows = records(top(text), separator).take(SEARCH_ROWS).enumerate();
            rows.map(move |(row, titles)| Self {
                separator,
                row,
                columns: titles.iter().map(name).collect(),
            })
        });
        candidates.min_by_key(|header| Reverse(header.known())).unwrap_or_default()
    }

    fn known(&self) -> usize {
        self.columns.iter().flatten().count()
    }

    fn has(&self, names: &[&str]) -> bool {
        names.iter().all(|&name| self.columns.contains(&Some(name)))
    }
}

fn top(text: &str) -> &str {
    &text[..text.floor_char_boundary(4 * MAX_ROW_BYTES)]
}
