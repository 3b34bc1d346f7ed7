//! The ports that members connect to.

use std::io;
use std::net::SocketAddr;

use mio::net::TcpListener;

use crate::{Error, Settings};

const BACKLOG: i32 = 4_096;

/// The ports of order entry and of drop copy, which stay open for as long as the venue runs.
pub(in crate::runtime) struct Listeners(pub(super) [(std::net::TcpListener, SocketAddr); 2]);

impl Listeners {
    pub(in crate::runtime) fn bind(settings: &Settings) -> Result<Self, Error> {
        let bind = |address: SocketAddr, table: &str| {
            let action = format!("listen on {address} (`listen` under [{table}] in venue.toml)");
            listen(address).map_err(Error::system(action))
        };
        let orders = bind(settings.order_entry.listen, "order_entry")?;
        Ok(Self([orders, bind(settings.drop_copy_address(), "drop_copy")?]))
    }

    pub(in crate::runtime) fn addresses(&self) -> [SocketAddr; 2] {
        self.0.each_ref().map(|&(_, address)| address)
    }
}

fn listen(address: SocketAddr) -> io::Result<(std::net::TcpListener, SocketAddr)> {
    let listener = TcpListener::bind(address)?;
    // After a restart, every member connects at once.
    rustix::net::listen(&listener, BACKLOG)?;
    listener.local_addr().map(|address| (listener.into(), address))
}
