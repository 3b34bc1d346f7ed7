//! Serving HTTP within bounds, so that no client can take descriptors or memory from the venue.

use std::io;
use std::sync::Arc;
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

use axum::{Extension, Router};
use hyper::server::conn::http1;
use hyper_util::rt::TokioIo;
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;
use tokio::sync::{Notify, Semaphore};
use tokio::time::{sleep, timeout};

const MAX_CONNECTIONS: usize = 16;
const MAX_HEAD_BYTES: usize = 16 << 10;
/// A connection carries one request, and must be done with it in this time.
const PATIENCE: Duration = Duration::from_secs(5);

#[derive(Debug)]
pub(super) struct Server {
    stop: Arc<Notify>,
    thread: Option<JoinHandle<()>>,
}

impl Server {
    pub(super) fn start(listener: std::net::TcpListener, routes: Router) -> io::Result<Self> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        listener.set_nonblocking(true)?;
        let listener = runtime.block_on(async { TcpListener::from_std(listener) })?;
        runtime.spawn(accept(listener, routes));
        let stop = Arc::new(Notify::new());
        let stopped = stop.clone();
        let thread = Builder::new().name("console".to_owned());
        Ok(Self { stop, thread: Some(thread.spawn(move || runtime.block_on(stopped.notified()))?) })
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop.notify_one();
        // A panic on that thread has been printed, and is no reason for another.
        drop(self.thread.take().map(JoinHandle::join));
    }
}

async fn accept(listener: TcpListener, routes: Router) {
    let places = Arc::new(Semaphore::new(MAX_CONNECTIONS));
    while let Ok(place) = places.clone().acquire_owned().await {
        let Ok((stream, peer)) = listener.accept().await else {
            // Most likely there is no descriptor to be had.
            sleep(Duration::from_millis(100)).await;
            continue;
        };
        let routes = routes.clone().layer(Extension(peer.ip().to_canonical()));
        let connection = http1::Builder::new()
            .keep_alive(false)
            .max_buf_size(MAX_HEAD_BYTES)
            .serve_connection(TokioIo::new(stream), TowerToHyperService::new(routes));
        tokio::spawn(async move {
            let outcome = timeout(PATIENCE, connection).await;
            tracing::trace!(%peer, ?outcome, "answered over HTTP");
            drop(place);
        });
    }
}
