//! Tables, workbooks and settings that no editor would save.

use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;

use recinto_engine::{Date, Rulebook, Side};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::spoiled;
use crate::{Dialect, Table, VenueFolder};

const CSV: &str = "sep=;\r\nTitle\n\nA;b;C;other\n\"1.234,5\";10/03/2026 9.01;=\"007\";x\n2E+06;5 Mar 2026;7,5%\n";
const WORKBOOK: [(&str, &str); 5] = [
    (
        "xl/workbook.xml",
        r#"<workbook><workbookPr date1904="0"/><sheet name="S" r:id="r1"/></workbook>"#,
    ),
    (
        "xl/_rels/workbook.xml.rels",
        r#"<Relationships><Relationship Id="r1" Target="s.xml"/></Relationships>"#,
    ),
    ("xl/sharedStrings.xml", "<sst><si><t>a</t></si><si><r><t>&#98;</t></r></si></sst>"),
    (
        "xl/styles.xml",
        r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yy h:mm"/></numFmts>
        <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="10"/></cellXfs></styleSheet>"#,
    ),
    (
        "xl/s.xml",
        r#"<worksheet><sheetData><row r="2"><c r="A2" t="s"><v>0</v></c><c r="B2" t="s"><v>1</v></c>
        <c r="C2" t="inlineStr"><is><t>c</t></is></c></row><row r="3"><c r="A3"><f>1</f><v>1.5E-2</v></c>
        <c r="B3" s="1"><v>46091.375</v></c><c r="C3" s="2"><v>0.22</v></c></row></sheetData></worksheet>"#,
    ),
];

/// The script's first byte says which kind of file the rest is, or edits.
pub fn table(script: &[u8]) {
    let Some((&choice, rest)) = script.split_first() else { return };
    let nth = usize::from(choice / 8);
    match choice % 8 {
        0 => read([b"a,b,c\n", rest].concat()),
        1 => read(rest.to_vec()),
        2 => read(spoiled(CSV.as_bytes(), rest)),
        3 => read(spoiled(&workbook(0, &[]), rest)),
        4 | 5 => read(workbook(nth % WORKBOOK.len(), rest)),
        _ => open_venue(nth, rest),
    };
}

fn workbook(edited: usize, edits: &[u8]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (nth, (name, xml)) in WORKBOOK.into_iter().enumerate() {
        let plain = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        let part = spoiled(xml.as_bytes(), if nth == edited { edits } else { &[] });
        archive.start_file(name, plain).expect("it is in memory");
        archive.write_all(&part).expect("it is in memory");
    }
    archive.finish().expect("it is in memory").into_inner()
}

/// Reads every cell as every kind of value.
fn read(bytes: Vec<u8>) -> usize {
    let Ok(table) = Table::parse(Path::new("table"), bytes, &["a"], &["b", "c"]) else { return 0 };
    let (dialect, mut cells) = (Dialect::of(None), 0);
    for row in table.rows().flatten() {
        for cell in ["a", "b", "c"].into_iter().filter_map(|column| row.optional(column)) {
            drop((cell.decimal(), cell.whole(0, u64::MAX), cell.price(4), cell.money()));
            drop((cell.percent(), cell.margin(), cell.code::<8>(), cell.keyword::<Side>()));
            drop((cell.date(), cell.time(&dialect, Some(Date(20_000))), cell.yes_or_no()));
            cells += 1;
        }
    }
    cells
}

/// Edits one file of a new venue.
fn open_venue(nth: usize, edits: &[u8]) -> usize {
    let rulebooks = Vec::from_iter(Rulebook::built_in_names());
    let folder = tempfile::tempdir().expect("there is a scratch folder");
    VenueFolder::create(folder.path(), rulebooks[nth % rulebooks.len()]).expect("it is empty");
    let listed = fs::read_dir(folder.path()).expect("the folder is ours");
    let mut files = Vec::from_iter(listed.flatten().map(|entry| entry.path()));
    files.sort();
    let file = &files[nth / rulebooks.len() % files.len()];
    // A setting that is shown with its default is given instead.
    let sound = fs::read_to_string(file).expect("the folder is ours");
    let is_toml = |line: &&str| line.contains(" = ") || line.starts_with('[');
    let lines = sound.lines().map(|line| line.strip_prefix("# ").filter(is_toml).unwrap_or(line));
    let sound = Vec::from_iter(lines).join("\n");
    fs::write(file, spoiled(sound.as_bytes(), edits)).expect("the folder is ours");
    VenueFolder::open(folder.path()).map_or(0, |folder| folder.instruments.len())
}

#[test]
fn the_files_that_are_edited_begin_sound() {
    assert_eq!((read(CSV.into()), read(workbook(0, &[]))), (6, 3));
    assert!((0..32).all(|nth| open_venue(nth, &[]) > 0));
}
