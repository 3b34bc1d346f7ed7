//! Finding out whether this machine lets the demo hear its own feed.

use std::io;
use std::net::{SocketAddrV4, UdpSocket};
use std::time::Duration;

use recinto_client::Listener;
use recinto_gateway::FeedSettings;
use socket2::SockRef;

const PATIENCE: Duration = Duration::from_millis(500);

/// Sends a datagram to the feed's group, on a port that nobody else has, and waits for it.
pub(super) fn probe(feed: &FeedSettings) -> io::Result<()> {
    let mut listener = Listener::open(&[SocketAddrV4::new(feed.address, 0)], feed.interface)?;
    let socket = UdpSocket::bind((feed.interface, 0))?;
    SockRef::from(&socket).set_multicast_if_v4(&feed.interface)?;
    socket.set_multicast_ttl_v4(0)?;
    socket.send_to(&[0], (feed.address, listener.ports()?[0]))?;
    listener.receive(PATIENCE)?.map(drop).ok_or_else(|| io::Error::other("packets are dropped"))
}
