//! The floor: a TCP echo on loopback, with both ends polling.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};

use anyhow::{Result, bail};
use hdrhistogram::Histogram;

use super::open_loop::{Responder, Schedule};
use crate::measure::on_both_cores;

const MESSAGE_BYTES: usize = 100;
const BUFFER_BYTES: usize = 64 << 10;

pub(super) fn measure(schedule: Schedule) -> Result<Histogram<u64>> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
    let (client, server) = (TcpStream::connect(listener.local_addr()?)?, listener.accept()?.0);
    for stream in [&client, &server] {
        stream.set_nodelay(true)?;
        stream.set_nonblocking(true)?;
    }
    let mut client =
        Client { stream: client, buffer: vec![0; BUFFER_BYTES], unsent: 0, received: 0 };
    let (round_trips, served) =
        on_both_cores(move || schedule.drive(&mut client), || serve(server));
    served?;
    round_trips
}

fn serve(mut stream: TcpStream) -> io::Result<()> {
    let mut buffer = vec![0; BUFFER_BYTES];
    loop {
        let mut rest = match attempt(stream.read(&mut buffer))? {
            Some(0) => return Ok(()),
            bytes => &buffer[..bytes.unwrap_or(0)],
        };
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

struct Client {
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
