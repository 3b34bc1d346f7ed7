//! A queue that is kept in a temporary file.

use std::fs::File;
use std::io::{self, Seek};
use std::marker::PhantomData;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub(super) struct Spool<T> {
    /// There is no file while the queue is empty.
    writer: Option<csv::Writer<File>>,
    holds: PhantomData<T>,
}

impl<T> Default for Spool<T> {
    fn default() -> Self {
        Self { writer: None, holds: PhantomData }
    }
}

impl<T: Serialize + DeserializeOwned> Spool<T> {
    pub(super) fn push(&mut self, item: &T) -> io::Result<()> {
        let writer = match &mut self.writer {
            Some(writer) => writer,
            empty => {
                let file = tempfile::tempfile().map_err(failure)?;
                empty.insert(csv::WriterBuilder::new().has_headers(false).from_writer(file))
            }
        };
        writer.serialize(item).map_err(failure)
    }

    /// Empties it, oldest first.
    pub(super) fn drain(&mut self) -> io::Result<impl Iterator<Item = io::Result<T>> + use<T>> {
        let mut file =
            self.writer.take().map(csv::Writer::into_inner).transpose().map_err(failure)?;
        file.as_mut().map(File::rewind).transpose()?;
        let reader =
            file.map(|file| csv::ReaderBuilder::new().has_headers(false).from_reader(file));
        Ok(reader
            .into_iter()
            .flat_map(csv::Reader::into_deserialize)
            .map(|item| item.map_err(failure)))
    }
}

fn failure(cause: impl std::fmt::Display) -> io::Error {
    let folder = std::env::temp_dir();
    io::Error::other(format!(
        "cannot keep the day's trades in {}: {cause}; set TMPDIR to a folder with room",
        folder.display()
    ))
}
