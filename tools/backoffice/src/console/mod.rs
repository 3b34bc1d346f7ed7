//! The venue's HTTP side: the web console, `/metrics` and `/health`.
//!
//! [`routes`] lists every route with who may use it. A handler is a plain function that runs on a
//! thread of its own, reads through the [`lookout`], and acts through the venue's [`Desk`].

mod annals;
mod form;
mod http;
mod limits;
mod login;
mod lookout;
mod member;
mod metrics;
mod number;
mod operator;
mod registration;
mod reports;
mod routes;
mod sessions;
mod sight;
#[cfg(test)]
mod tests;

use std::io;
use std::net::{SocketAddr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;

use http::Server;
use limits::Limits;
use lookout::Lookout;
use recinto_gateway::{ConsoleSettings, Desk, Monitor, Venue, VenueFolder};
use sessions::Sessions;

use crate::{Registry, RegistryError};

/// A running web console. Dropping it stops it.
#[derive(Debug)]
pub struct Console {
    address: SocketAddr,
    has_tls: bool,
    _server: Server,
}

/// Why the console cannot start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ConsoleError {
    /// Its address cannot be had.
    #[error("cannot listen on {0} (`listen` under [console] in venue.toml): {1}")]
    Listen(SocketAddr, io::Error),
    /// There is no certificate, and passwords would cross a network in the clear.
    #[error("{0} is beyond loopback, so the console needs a certificate")]
    Exposed(SocketAddr),
    /// The certificate or its key cannot be used.
    #[error("cannot use {} for TLS ([console] in venue.toml): {}", .0.display(), .1)]
    Certificate(PathBuf, String),
    /// The registry cannot be opened.
    #[error(transparent)]
    Registry(#[from] RegistryError),
}

/// What every handler shares.
struct Context {
    folder: PathBuf,
    settings: ConsoleSettings,
    has_tls: bool,
    desk: Desk,
    monitor: Monitor,
    lookout: Lookout,
    registry: Registry,
    sessions: Sessions,
    limits: Limits,
}

impl Console {
    /// Serves `venue`, which was started from `folder`, as the settings there say.
    pub fn start(folder: &VenueFolder, venue: &Venue) -> Result<Self, ConsoleError> {
        let (settings, wanted) =
            (folder.settings.console.clone(), folder.settings.console_address());
        let tls = http::acceptor(&folder.path, &settings)?;
        let has_tls = tls.is_some();
        if !has_tls && !wanted.ip().to_canonical().is_loopback() {
            return Err(ConsoleError::Exposed(wanted));
        }
        let failed = |cause| ConsoleError::Listen(wanted, cause);
        let listener = TcpListener::bind(wanted).map_err(failed)?;
        let address = listener.local_addr().map_err(failed)?;
        let context = Context {
            folder: folder.path.clone(),
            has_tls,
            desk: venue.desk(),
            monitor: venue.monitor(),
            lookout: Lookout::new(folder.path.clone(), venue.desk()),
            registry: Registry::open(&folder.path)?,
            sessions: Sessions::new(&settings, address.port(), has_tls),
            limits: Limits::default(),
            settings,
        };
        let server = Server::start(listener, tls, http::router(Arc::new(context)));
        Ok(Self { address, has_tls, _server: server.map_err(failed)? })
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// The same, for a browser.
    pub fn url(&self) -> String {
        format!("{}://{}/", if self.has_tls { "https" } else { "http" }, self.address)
    }
}
