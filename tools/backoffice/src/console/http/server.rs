//! Serving HTTP within bounds, so that no client can take descriptors or memory from the venue.

use std::io;
use std::net::IpAddr;
use std::sync::Arc;
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

use axum::Router;
use hyper::Request;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use socket2::SockRef;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Notify;
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;

use crate::console::limits::{Places, network};

/// In all, and from one address.
const MAX_CONNECTIONS: (usize, usize) = (256, 96);
const MAX_HANDLERS: usize = 48;
/// Of a request's head, and of what waits in the process to be sent.
const BUFFER_BYTES: usize = 16 << 10;
const SOCKET_BUFFER_BYTES: usize = 64 << 10;
/// For a handshake, for the next request's head, and for its body.
pub(super) const PATIENCE: Duration = Duration::from_secs(5);
/// A client that takes nothing for so long is dropped.
const STALL: Duration = Duration::from_secs(15);
const NICENESS: i32 = 10;

#[derive(Debug)]
pub(in crate::console) struct Server {
    stop: Arc<Notify>,
    thread: Option<JoinHandle<()>>,
}

impl Server {
    pub(in crate::console) fn start(
        listener: std::net::TcpListener,
        tls: Option<TlsAcceptor>,
        routes: Router,
    ) -> io::Result<Self> {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .thread_name("console-handler")
            .max_blocking_threads(MAX_HANDLERS)
            .build()?;
        listener.set_nonblocking(true)?;
        let listener = runtime.block_on(async { TcpListener::from_std(listener) })?;
        runtime.spawn(accept(listener, tls, routes));
        let stop = Arc::new(Notify::new());
        let stopped = stop.clone();
        let thread = Builder::new().name("console".to_owned()).spawn(move || {
            // The threads that it starts inherit this. Failing it, they only get a larger share.
            let _ = rustix::process::nice(NICENESS);
            runtime.block_on(stopped.notified());
            // A report may have minutes to go.
            runtime.shutdown_background();
        })?;
        Ok(Self { stop, thread: Some(thread) })
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop.notify_one();
        // A panic on that thread has been printed, and is no reason for another.
        drop(self.thread.take().map(JoinHandle::join));
    }
}

async fn accept(listener: TcpListener, tls: Option<TlsAcceptor>, routes: Router) {
    let places = Places::new(MAX_CONNECTIONS);
    loop {
        let Ok((stream, peer)) = listener.accept().await else {
            // Most likely there is no descriptor to be had.
            sleep(Duration::from_millis(100)).await;
            continue;
        };
        let peer = peer.ip().to_canonical();
        let Some(place) = places.take(&network(peer)) else { continue };
        let (tls, routes) = (tls.clone(), routes.clone());
        tokio::spawn(async move {
            let outcome = greet(stream, tls, routes, peer).await;
            tracing::trace!(%peer, ?outcome, "answered over HTTP");
            drop(place);
        });
        // Connections that are over give their places back before a storm of new ones wants them.
        tokio::task::yield_now().await;
    }
}

async fn greet(
    stream: TcpStream,
    tls: Option<TlsAcceptor>,
    routes: Router,
    peer: IpAddr,
) -> io::Result<()> {
    stream.set_nodelay(true)?;
    SockRef::from(&stream).set_send_buffer_size(SOCKET_BUFFER_BYTES)?;
    SockRef::from(&stream).set_tcp_user_timeout(Some(STALL))?;
    match tls {
        Some(tls) => serve(timeout(PATIENCE, tls.accept(stream)).await??, routes, peer).await,
        None => serve(stream, routes, peer).await,
    }
}

async fn serve(
    stream: impl AsyncRead + AsyncWrite + Unpin,
    routes: Router,
    peer: IpAddr,
) -> io::Result<()> {
    let routes = TowerToHyperService::new(routes);
    let service = service_fn(|mut request: Request<_>| {
        request.extensions_mut().insert(peer);
        routes.call(request)
    });
    http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(PATIENCE)
        .max_buf_size(BUFFER_BYTES)
        .serve_connection(TokioIo::new(stream), service)
        .await
        .map_err(io::Error::other)
}
