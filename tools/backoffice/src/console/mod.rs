//! The venue's HTTP side: `/metrics` and `/health`.

mod metrics;
mod server;

use std::io;
use std::net::{IpAddr, SocketAddr, TcpListener};
use std::sync::Arc;

use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Extension, Router};
use ipnet::IpNet;
use recinto_gateway::{ConsoleSettings, Monitor};
use serde_json::json;
use server::Server;

/// A running HTTP server, on one thread of its own. Dropping it stops it.
#[derive(Debug)]
pub struct Console {
    address: SocketAddr,
    _server: Server,
}

struct Context {
    monitor: Monitor,
    metrics_allow: Vec<IpNet>,
}

impl Console {
    /// Answers on `listener` for the venue that `monitor` watches.
    pub fn start(
        listener: TcpListener,
        settings: &ConsoleSettings,
        monitor: Monitor,
    ) -> io::Result<Self> {
        let context = Context { monitor, metrics_allow: settings.metrics_allow.clone() };
        let routes = Router::new()
            .route("/metrics", get(metrics))
            .route("/health", get(health))
            .fallback((StatusCode::NOT_FOUND, "there is only /metrics and /health\n"))
            .with_state(Arc::new(context));
        Ok(Self { address: listener.local_addr()?, _server: Server::start(listener, routes)? })
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }
}

async fn metrics(context: State<Arc<Context>>, Extension(peer): Extension<IpAddr>) -> Response {
    if !peer.is_loopback() && !context.metrics_allow.iter().any(|network| network.contains(&peer)) {
        let remedy = "add this address to `metrics_allow` under [console] in venue.toml\n";
        return (StatusCode::FORBIDDEN, remedy).into_response();
    }
    match metrics::render(context.monitor.read()) {
        Ok(text) => ([(header::CONTENT_TYPE, metrics::CONTENT_TYPE)], text).into_response(),
        Err(_) => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
    }
}

async fn health(context: State<Arc<Context>>) -> Response {
    let problems = context.monitor.read().problems;
    let status = if problems.is_empty() { StatusCode::OK } else { StatusCode::SERVICE_UNAVAILABLE };
    let body = json!({ "healthy": problems.is_empty(), "problems": problems });
    (status, [(header::CONTENT_TYPE, "application/json")], format!("{body}\n")).into_response()
}
