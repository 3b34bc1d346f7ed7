//! A live screen, as server-sent events.
//!
//! Nothing is queued for a client. The screen is looked at anew once its socket has taken the last
//! event, so one that stalls costs a buffer, and misses only what it would have painted over.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde_json::{Map, Value, json};
use tokio::task::spawn_blocking;

use super::Problem;
use super::reply::View;
use crate::console::Context;
use crate::console::limits::Place;
use crate::console::sessions::Session;

const INTERVAL: Duration = Duration::from_millis(250);

struct Stream {
    context: Arc<Context>,
    session: Session,
    view: Arc<View>,
    /// What the client has.
    sent: Map<String, Value>,
    _place: Place,
}

pub(super) fn open(
    context: Arc<Context>,
    session: Session,
    view: View,
) -> Result<Response, Problem> {
    let place = context.limits.streams.take(&session.login.principal.to_string());
    let (view, _place) = (Arc::new(view), place.ok_or_else(Problem::busy)?);
    let stream = Stream { context, session, view, sent: Map::new(), _place };
    let events = futures_util::stream::unfold(Some(stream), async |stream| {
        let mut stream = stream?;
        let (event, stream) = match stream.next().await {
            Ok(changes) => (changes, Some(stream)),
            Err(problem) => (json!({ "error": problem.reason }), None),
        };
        Some((Ok::<_, Infallible>(format!("data: {event}\n\n")), stream))
    });
    Ok(([(header::CONTENT_TYPE, "text/event-stream")], Body::from_stream(events)).into_response())
}

impl Stream {
    /// The parts of the screen that have changed, for as long as its session stands.
    async fn next(&mut self) -> Result<Value, Problem> {
        if !self.sent.is_empty() {
            tokio::time::sleep(INTERVAL).await;
        }
        let (context, key, view) =
            (self.context.clone(), self.session.key.clone(), self.view.clone());
        let session = spawn_blocking(move || context.sessions.find(&key, &context.registry)).await;
        session.map_err(Problem::internal)??.ok_or_else(Problem::logged_out)?;

        let (answer, answered) = tokio::sync::oneshot::channel();
        self.context.lookout.ask(move |sight| {
            let _ = answer.send(view(sight).map(|screen| (screen, sight.clock())));
        })?;
        let (screen, clock) = answered.await.map_err(|_| Problem::busy())??;
        let mut parts = if let Value::Object(parts) = screen { parts } else { Map::new() };
        parts.retain(|name, part| self.sent.get(name) != Some(part));
        parts.insert("clock".to_owned(), clock);
        self.sent.extend(parts.clone());
        Ok(parts.into())
    }
}
