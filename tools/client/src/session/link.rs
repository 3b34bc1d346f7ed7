//! Frames over a socket that never blocks.

use std::io::{Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use bytes::{Buf, BytesMut};
use recinto_codec::Frame;
use rustix::event::{PollFd, PollFlags};

use crate::Error;
use crate::readiness::{ready, wait};

const READ_BYTES: usize = 64 << 10;

#[derive(Debug)]
pub(super) struct Link {
    stream: TcpStream,
    buffer: Box<[u8]>,
    inbox: BytesMut,
    pub(super) outbox: BytesMut,
}

impl Link {
    pub(super) fn connect(address: impl ToSocketAddrs) -> Result<Self, Error> {
        let stream = TcpStream::connect(address)?;
        stream.set_nodelay(true)?;
        stream.set_nonblocking(true)?;
        let buffer = vec![0; READ_BYTES].into();
        Ok(Self { stream, buffer, inbox: BytesMut::new(), outbox: BytesMut::new() })
    }

    pub(super) fn flush(&mut self) -> Result<(), Error> {
        if !self.outbox.is_empty() {
            let sent = ready(self.stream.write(&self.outbox))?;
            self.outbox.advance(sent.unwrap_or(0));
        }
        Ok(())
    }

    /// Reads the next frame, sending meanwhile, so that neither side waits for the other.
    pub(super) fn receive<T>(
        &mut self,
        timeout: Duration,
        read: impl FnOnce(&Frame) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let mut since = None;
        loop {
            if let Some(frame) = Frame::split(&self.inbox)? {
                let (length, outcome) = (frame.bytes().len(), read(&frame));
                self.inbox.advance(length);
                return outcome.map(Some);
            }
            // What the venue said before it went away matters more than the failure to write.
            let flushed = self.flush();
            match ready(self.stream.read(&mut self.buffer))? {
                Some(0) => return Err(Error::Closed),
                Some(bytes) => self.inbox.extend_from_slice(&self.buffer[..bytes]),
                None if timeout.is_zero() => return flushed.map(|()| None),
                None => {
                    flushed?;
                    let waited = since.get_or_insert_with(Instant::now).elapsed();
                    let Some(left) = timeout.checked_sub(waited) else { return Ok(None) };
                    let mut interest = PollFlags::IN;
                    interest.set(PollFlags::OUT, !self.outbox.is_empty());
                    wait(&mut [PollFd::new(&self.stream, interest)], left)?;
                }
            }
        }
    }
}
