//! Knowing who on this machine publishes where.
//!
//! A sender holds an abstract Unix socket named for each destination. Such a name belongs to the
//! network namespace, as the destination does, and goes with the process however that ends.

use std::io;
use std::net::SocketAddrV4;

use socket2::{Domain, SockAddr, Socket, Type};

use crate::history::HistoryError;
use crate::{Error, FeedSettings};

const VENUE: &str = "a running venue";
const RERUN: &str = "another replay";

/// Shows that this process publishes to some destinations, until it is dropped.
#[derive(Debug)]
pub(crate) struct Beacons {
    _lit: Vec<Socket>,
}

impl Beacons {
    /// A venue gives way to nobody, so this cannot fail.
    pub(crate) fn of_venue(feed: &FeedSettings) -> Self {
        Self { _lit: destinations(feed).filter_map(|to| light(VENUE, to).ok()).collect() }
    }

    pub(super) fn of_rerun(feed: &FeedSettings) -> Result<Self, HistoryError> {
        Self::look_out(feed)?;
        let lit = destinations(feed).map(|destination| {
            light(RERUN, destination).map_err(|cause| match cause.kind() {
                io::ErrorKind::AddrInUse => HistoryError::Taken { sender: RERUN, destination },
                _ => Error::system(format!("claim {destination}"))(cause).into(),
            })
        });
        Ok(Self { _lit: lit.collect::<Result<_, _>>()? })
    }

    /// Fails if a venue publishes to any of these destinations.
    pub(super) fn look_out(feed: &FeedSettings) -> Result<(), HistoryError> {
        let probe = socket().map_err(Error::system("look for a running venue"))?;
        let is_lit = |&to: &_| name(VENUE, to).and_then(|name| probe.connect(&name)).is_ok();
        match destinations(feed).find(is_lit) {
            Some(destination) => Err(HistoryError::Taken { sender: VENUE, destination }),
            None => Ok(()),
        }
    }
}

fn destinations(feed: &FeedSettings) -> impl Iterator<Item = SocketAddrV4> {
    feed.lines().flat_map(|line| feed.destinations(line))
}

fn socket() -> io::Result<Socket> {
    Socket::new(Domain::UNIX, Type::DGRAM, None)
}

fn name(sender: &str, destination: SocketAddrV4) -> io::Result<SockAddr> {
    SockAddr::unix(format!("\0recinto: {sender} publishes to {destination}"))
}

fn light(sender: &str, destination: SocketAddrV4) -> io::Result<Socket> {
    let socket = socket()?;
    socket.bind(&name(sender, destination)?)?;
    Ok(socket)
}
