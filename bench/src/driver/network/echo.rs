//! The floor: a TCP echo on loopback, with both ends polling.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::os::unix::fs::FileExt;
use std::path::Path;

use anyhow::{Result, bail};
use hdrhistogram::Histogram;

use super::open_loop::{Responder, Schedule};
use crate::measure::on_both_cores;

pub(super) const MESSAGE_BYTES: usize = 100;
const BUFFER_BYTES: usize = 64 << 10;
const PAGE_BYTES: usize = 4 << 10;
const LOG_PAGES: usize = 1 << 10;

/// The round trips of an echo that first syncs what it has read to a file in `disk`, if that is given.
pub(super) fn measure(schedule: Schedule, disk: Option<&Path>) -> Result<Histogram<u64>> {
    let log = disk.map(zeroed_file).transpose()?;
    let mut offsets = (0..LOG_PAGES).cycle().map(|page| (page * PAGE_BYTES) as u64);
    let sync = |bytes: &[u8]| match log.as_ref().zip(offsets.next()) {
        Some((log, offset)) => log.write_all_at(bytes, offset).and_then(|()| log.sync_data()),
        None => Ok(()),
    };
    run(|client| schedule.drive(client), sync)
}

/// A sync of it writes no metadata, and each page is cached by itself, so it writes one page.
fn zeroed_file(folder: &Path) -> io::Result<File> {
    let mut file = tempfile::tempfile_in(folder)?;
    (0..LOG_PAGES).try_for_each(|_| file.write_all(&[0; PAGE_BYTES]))?;
    file.sync_all().map(|()| file)
}

/// Has `drive` use an echo that shows `first` whatever it is about to return.
pub(super) fn run<T: Send>(
    drive: impl FnOnce(&mut Client) -> Result<T> + Send,
    first: impl FnMut(&[u8]) -> io::Result<()> + Send,
) -> Result<T> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
    let (client, server) = (TcpStream::connect(listener.local_addr()?)?, listener.accept()?.0);
    for stream in [&client, &server] {
        stream.set_nodelay(true)?;
        stream.set_nonblocking(true)?;
    }
    let mut client =
        Client { stream: client, buffer: vec![0; BUFFER_BYTES], unsent: 0, received: 0 };
    let (outcome, served) = on_both_cores(move || drive(&mut client), || serve(server, first));
    served?;
    outcome
}

fn serve(mut stream: TcpStream, mut first: impl FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
    let mut buffer = vec![0; BUFFER_BYTES];
    loop {
        let mut rest = match attempt(stream.read(&mut buffer))? {
            Some(0) => return Ok(()),
            Some(bytes) => &buffer[..bytes],
            None => continue,
        };
        first(rest)?;
        while !rest.is_empty() {
            rest = &rest[attempt(stream.write(rest))?.unwrap_or(0)..];
        }
    }
}

pub(super) fn attempt(outcome: io::Result<usize>) -> io::Result<Option<usize>> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::WouldBlock => Ok(None),
        other => other.map(Some),
    }
}

pub(super) struct Client {
    stream: TcpStream,
    buffer: Vec<u8>,
    unsent: usize,
    /// The bytes of a message that has come back only in part.
    received: usize,
}

impl Responder for Client {
    fn request(&mut self) {
        self.unsent += MESSAGE_BYTES;
    }

    fn poll(&mut self) -> Result<u64> {
        if self.unsent > 0 {
            let bytes = &self.buffer[..self.unsent.min(BUFFER_BYTES)];
            self.unsent -= attempt(self.stream.write(bytes))?.unwrap_or(0);
        }
        match attempt(self.stream.read(&mut self.buffer))? {
            Some(0) => bail!("the echo closed its connection"),
            bytes => self.received += bytes.unwrap_or(0),
        }
        let whole = self.received / MESSAGE_BYTES;
        self.received %= MESSAGE_BYTES;
        Ok(whole as u64)
    }
}
