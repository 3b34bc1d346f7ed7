//! A text file, in whichever encoding and with whichever line ends it was saved.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::FileError;

const MAX_SETTINGS_MIB: u64 = 1;
/// Enough to tell what kind of file it is.
const GLANCE_BYTES: u64 = 4 << 10;
pub(super) const ZIP: &[u8] = b"PK\x03\x04";
/// Text copied from a web page has it, unseen, for a space.
pub(super) const NO_BREAK_SPACE: char = '\u{a0}';
const NOT_TEXT: &str = "is not plain text; save it as UTF-8";

/// A file of settings or rules.
pub(crate) fn read_text(path: &Path) -> Result<String, FileError> {
    decode(read_bytes(path, MAX_SETTINGS_MIB)?).map_err(|problem| FileError::new(path, problem))
}

/// One that is too long, or is neither text nor a workbook, is refused before it has been read.
pub(super) fn read_bytes(path: &Path, most_mib: u64) -> Result<Vec<u8>, FileError> {
    let (most, mut bytes) = (most_mib << 20, Vec::new());
    let too_long =
        || FileError::new(path, format!("is larger than {most_mib} MiB, which is the limit"));
    let failed = |cause: std::io::Error| match cause.kind() {
        ErrorKind::NotFound => FileError::new(path, "not found"),
        _ => FileError::new(path, cause),
    };
    let file = File::open(path).map_err(failed)?;
    if file.metadata().map_err(failed)?.len() > most {
        return Err(too_long());
    }
    (&file).take(GLANCE_BYTES).read_to_end(&mut bytes).map_err(failed)?;
    if !bytes.starts_with(ZIP) && bytes.windows(4).any(|run| run == [0; 4]) {
        return Err(FileError::new(path, NOT_TEXT));
    }
    (&file).take(most + 1 - bytes.len() as u64).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() as u64 > most { Err(too_long()) } else { Ok(bytes) }
}

/// UTF-8, UTF-16 or else Windows-1252, with each line ending in a line feed.
pub(super) fn decode(bytes: Vec<u8>) -> Result<String, &'static str> {
    let unmarked = match bytes[..] {
        [1..=127, 0, 1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, 0, 1..=127, ..] => UTF_16BE,
        _ if str::from_utf8(&bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let mut text = match Encoding::for_bom(&bytes) {
        None if unmarked == UTF_8 => String::from_utf8(bytes).map_err(|_| NOT_TEXT)?,
        marked => match marked.map_or(unmarked, |(it, _)| it).decode_with_bom_removal(&bytes) {
            (text, false) => text.into_owned(),
            _ => return Err(NOT_TEXT),
        },
    };
    if text.contains('\0') {
        return Err(NOT_TEXT);
    }
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if text.contains(NO_BREAK_SPACE) {
        text = text.replace(NO_BREAK_SPACE, " ");
    }
    // The end-of-file mark of DOS.
    text.truncate(text.trim_end_matches('\x1a').len());
    Ok(text)
}
