//! Walking through one part of a workbook, in bounded memory.

use std::io::{BufReader, Read};

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::result::ZipError;

use super::{Archive, MAX_BYTES, too_large, unreadable};

/// No tag or text is longer, and no element deeper.
const MAX_PIECE_BYTES: u64 = 1 << 20;
const MAX_DEPTH: usize = 32;

pub(super) enum Piece<'a> {
    Start(&'a str, Attributes<'a>),
    /// With the element that it is in.
    Text(&'a str, &'a str),
    End(&'a str),
}

pub(super) struct Attributes<'a>(&'a BytesStart<'a>);

impl Attributes<'_> {
    /// It is empty if there is no such attribute.
    pub(super) fn get(&self, name: &str) -> String {
        let mut all = self.0.attributes();
        let found = all
            .with_checks(false)
            .map_while(Result::ok)
            .find(|it| it.key.local_name().into_inner() == name);
        found
            .and_then(|it| it.normalized_value(XmlVersion::Implicit1_0).ok())
            .unwrap_or_default()
            .into_owned()
    }
}

/// A part that is not there is an empty one. Phonetic hints are left out.
pub(super) fn walk(
    archive: &mut Archive,
    part: &str,
    mut visit: impl FnMut(Piece) -> Result<(), String>,
) -> Result<(), String> {
    let file = match archive.by_name(part) {
        Err(ZipError::FileNotFound) => return Ok(()),
        other => other.map_err(unreadable)?,
    };
    if file.size() > MAX_BYTES as u64 {
        return Err(too_large());
    }
    let size = file.size();
    let mut reader = Reader::from_reader(BufReader::new(file.take(size)).take(0));
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut open) = (Vec::new(), Vec::<String>::new());
    loop {
        buffer.clear();
        reader.get_mut().set_limit(MAX_PIECE_BYTES);
        let event = reader.read_event_into(&mut buffer).map_err(unreadable)?;
        if reader.get_ref().limit() == 0 || open.len() > MAX_DEPTH {
            return Err(unreadable("it holds something too long or too deep"));
        }
        let within =
            open.last().filter(|_| open.iter().all(|it| it != "rPh")).map_or("", String::as_str);
        match event {
            Event::Start(start) => {
                visit(Piece::Start(start.local_name().into_inner(), Attributes(&start)))?;
                open.push(start.local_name().into_inner().to_owned());
            }
            Event::Text(text) => visit(Piece::Text(within, &text))?,
            Event::CData(text) => visit(Piece::Text(within, &text))?,
            Event::GeneralRef(name) => {
                let letter = name.resolve_char_ref().map_err(unreadable)?.map(String::from);
                let text = letter.as_deref().or_else(|| resolve_predefined_entity(&name));
                visit(Piece::Text(
                    within,
                    text.ok_or_else(|| unreadable("it has an unknown entity"))?,
                ))?;
            }
            Event::End(_) => visit(Piece::End(&open.pop().unwrap_or_default()))?,
            Event::Eof if open.is_empty() => return Ok(()),
            Event::Eof => return Err(unreadable("it is cut short")),
            _ => {}
        }
    }
}
