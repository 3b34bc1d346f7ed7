//! A fixed address in front of a venue, whose connections can be broken.

use std::io::{self, Read};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

#[derive(Clone, Copy, Default)]
struct Route {
    venue: Option<SocketAddr>,
    /// How many bytes from the venue a connection carries before it is cut.
    lifetime: Option<u64>,
}

pub(crate) struct Relay {
    pub(crate) address: SocketAddr,
    route: Arc<Mutex<Route>>,
}

impl Relay {
    /// With no venue, it closes each connection at once.
    pub(crate) fn new(venue: Option<SocketAddr>, lifetime: Option<u64>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let route = Arc::new(Mutex::new(Route { venue, lifetime }));
        let relay = Self { address: listener.local_addr().unwrap(), route: route.clone() };
        thread::spawn(move || {
            for member in listener.incoming().take_while(|_| Arc::strong_count(&route) > 1) {
                let route = *route.lock().unwrap();
                // A connection that fails is what the member is being tested with.
                thread::spawn(move || carry(member?, route));
            }
        });
        relay
    }

    /// Where later connections go.
    pub(crate) fn point(&self, venue: Option<SocketAddr>) {
        self.route.lock().unwrap().venue = venue;
    }
}

fn carry(member: TcpStream, route: Route) -> io::Result<()> {
    let venue = TcpStream::connect(route.venue.ok_or(io::ErrorKind::NotFound)?)?;
    member.set_nodelay(true).and(venue.set_nodelay(true))?;
    let pass = |from: &TcpStream, mut to: &TcpStream, bytes| {
        let copied = io::copy(&mut from.take(bytes), &mut to).map(drop);
        copied.and(from.shutdown(Shutdown::Both)).and(to.shutdown(Shutdown::Both))
    };
    thread::scope(|scope| {
        scope.spawn(|| pass(&member, &venue, u64::MAX));
        pass(&venue, &member, route.lifetime.unwrap_or(u64::MAX))
    })
}
