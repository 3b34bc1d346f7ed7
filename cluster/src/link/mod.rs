//! A connection between two nodes: MessagePack values, each behind its length, over TLS.

mod caller;
mod greeting;
mod key;
mod message;
mod server;
mod transfer;

use std::io;
use std::time::Duration;

use bytes::{Buf, BufMut, BytesMut};
pub(crate) use caller::{Caller, Dialler, Pool};
pub use key::Key;
pub(crate) use message::{Request, Response};
use serde::Serialize;
use serde::de::DeserializeOwned;
pub(crate) use server::serve;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio_rustls::TlsStream;

const LENGTH_BYTES: usize = size_of::<u32>();
/// Room for the largest annex.
const MAX_MESSAGE_BYTES: usize = 96 << 20;
const READ_BYTES: usize = 64 << 10;

struct Link {
    stream: TlsStream<TcpStream>,
    inbox: BytesMut,
    outbox: Vec<u8>,
}

impl Link {
    fn new(stream: TlsStream<TcpStream>) -> Self {
        Self { stream, inbox: BytesMut::new(), outbox: Vec::new() }
    }

    /// If it is cancelled, the link is of no more use.
    async fn send(&mut self, message: &impl Serialize) -> io::Result<()> {
        self.outbox.clear();
        self.outbox.put_u32_le(0);
        rmp_serde::encode::write_named(&mut self.outbox, message).map_err(io::Error::other)?;
        let length = (self.outbox.len() - LENGTH_BYTES) as u32;
        self.outbox[..LENGTH_BYTES].copy_from_slice(&length.to_le_bytes());
        self.stream.write_all(&self.outbox).await?;
        self.stream.flush().await
    }

    /// It loses nothing if it is cancelled.
    async fn receive<T: DeserializeOwned>(&mut self) -> io::Result<T> {
        loop {
            if let Some((&length, rest)) = self.inbox.split_first_chunk() {
                let length = u32::from_le_bytes(length) as usize;
                if length > MAX_MESSAGE_BYTES {
                    return Err(io::Error::other("a message is too long"));
                }
                if let Some(bytes) = rest.get(..length) {
                    let message = rmp_serde::from_slice(bytes).map_err(io::Error::other);
                    self.inbox.advance(LENGTH_BYTES + length);
                    return message;
                }
            }
            self.inbox.reserve(READ_BYTES);
            if self.stream.read_buf(&mut self.inbox).await? == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
        }
    }
}

async fn within<T>(patience: Duration, work: impl Future<Output = io::Result<T>>) -> io::Result<T> {
    tokio::time::timeout(patience, work).await?
}

pub(crate) fn out_of_turn() -> io::Error {
    io::Error::other("a message came out of turn")
}
