//! From a request to its handler, past every check of where it comes from and whose it is.

use std::collections::BTreeMap;
use std::net::IpAddr;
use std::sync::Arc;

use axum::body::to_bytes;
use axum::extract::{Query, Request, State};
use axum::http::request::Parts;
use axum::http::uri::Authority;
use axum::http::{HeaderName, HeaderValue, Method, StatusCode, header};
use axum::middleware::map_response;
use axum::response::Response;
use axum::routing::{MethodFilter, get, on};
use axum::{Extension, Router};
use tokio::task::spawn_blocking;
use tokio::time::timeout;

use super::server::PATIENCE;
use super::{Answer, Problem, Reply, assets, stream};
use crate::console::form::Form;
use crate::console::limits::network;
use crate::console::member::Seat;
use crate::console::routes::{Handler, ROUTES};
use crate::console::sessions::Session;
use crate::console::sight::Sight;
use crate::console::{Context, metrics};

const MAX_BODY_BYTES: usize = 16 << 10;
const TOKEN: HeaderName = HeaderName::from_static("x-recinto-token");
/// Trusted types make the browser refuse to take any string for markup.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types 'none'";

/// One request, as its handler sees it.
pub(in crate::console) struct Call<'a> {
    pub(in crate::console) context: &'a Context,
    pub(in crate::console) form: Form,
    pub(in crate::console) session: Option<&'a Session>,
    /// The address that it counts against.
    pub(in crate::console) network: String,
}

impl Call<'_> {
    /// Asks something of the venue as it stands.
    pub(in crate::console) fn look<T: Send + 'static>(
        &self,
        question: impl FnOnce(&Sight) -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        self.context.lookout.look(question)?
    }

    /// Its login or, failing one, its address.
    pub(in crate::console) fn caller(&self) -> String {
        self.session
            .map_or_else(|| format!("@{}", self.network), |it| it.login.principal.to_string())
    }
}

pub(in crate::console) fn router(context: Arc<Context>) -> Router {
    let routes = ROUTES.iter().fold(assets::router(), |routes, &(ref method, path, handler)| {
        let method = if method == Method::POST { MethodFilter::POST } else { MethodFilter::GET };
        routes.route(
            path,
            on(method, move |context, peer, request| answer(handler, context, peer, request)),
        )
    });
    routes
        .route("/metrics", get(metrics::page))
        .route("/health", get(metrics::health))
        .fallback(async || Problem::new(StatusCode::NOT_FOUND, "there is no such page"))
        .layer(map_response(async |response| guarded(response)))
        .with_state(context)
}

fn guarded(mut response: Response) -> Response {
    for (name, value) in [
        ("content-security-policy", POLICY),
        ("x-content-type-options", "nosniff"),
        ("referrer-policy", "same-origin"),
        ("cross-origin-resource-policy", "same-origin"),
        ("cross-origin-opener-policy", "same-origin"),
        ("cache-control", "no-store"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

async fn answer(
    handler: Handler,
    State(context): State<Arc<Context>>,
    Extension(peer): Extension<IpAddr>,
    request: Request,
) -> Result<Response, Problem> {
    let (head, body) = request.into_parts();
    check_origin(&head, context.has_tls)?;
    let garbled = |what: &str| Problem::new(StatusCode::BAD_REQUEST, what);
    let values: BTreeMap<String, String> = if head.method == Method::POST {
        let body =
            timeout(PATIENCE, to_bytes(body, MAX_BODY_BYTES)).await.ok().and_then(Result::ok);
        let body =
            body.ok_or_else(|| garbled("the form is too long, or was too slow in coming"))?;
        serde_json::from_slice(&body).map_err(|_| garbled("send a JSON object of strings"))?
    } else {
        Query::try_from_uri(&head.uri).map_err(|_| garbled("the query cannot be read"))?.0
    };
    let handled = spawn_blocking(move || {
        let key = text(&head, header::COOKIE).and_then(|it| context.sessions.key_in(it));
        let session =
            key.map(|key| context.sessions.find(key, &context.registry)).transpose()?.flatten();
        let (form, network) = (Form::new(values), network(peer));
        let call = Call { context: &context, form, session: session.as_ref(), network };
        context.limits.calls.spend(&call.caller())?;
        match admit(handler, &call, &head) {
            Ok(Reply::Whole(response)) => Ok(response),
            Ok(Reply::Live(view)) => {
                stream::open(context, session.ok_or_else(Problem::logged_out)?, view)
            }
            Err(mut problem) => {
                problem.fields = call.form.faults.take();
                Err(problem)
            }
        }
    });
    handled.await.map_err(Problem::internal)?
}

fn text(head: &Parts, name: HeaderName) -> Option<&str> {
    head.headers.get(name)?.to_str().ok()
}

/// Turns away what another site's page has made a browser send.
fn check_origin(head: &Parts, has_tls: bool) -> Result<(), Problem> {
    let host = text(head, header::HOST).unwrap_or_default();
    // Anyone can have a name of theirs resolve to loopback, and with no certificate nothing would tell.
    let is_own_name = host.parse::<Authority>().is_ok_and(|authority| {
        let name = authority.host().trim_matches(['[', ']']);
        name == "localhost" || name.parse::<IpAddr>().is_ok()
    });
    if !has_tls && !is_own_name {
        return Err(Problem::forbidden(
            "without TLS, the console answers only to localhost or an address",
        ));
    }
    let own = format!("{}://{host}", if has_tls { "https" } else { "http" });
    let site = text(head, HeaderName::from_static("sec-fetch-site"));
    if head.headers.get(header::ORIGIN).is_some_and(|origin| *origin != own)
        || site.is_some_and(|site| !["same-origin", "none"].contains(&site))
    {
        return Err(Problem::forbidden("the request comes from another site"));
    }
    // No other site can send this type without first asking, and being refused.
    let is_json =
        text(head, header::CONTENT_TYPE).is_some_and(|it| it.starts_with("application/json"));
    if head.method == Method::POST && !is_json {
        return Err(Problem::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, "send application/json"));
    }
    Ok(())
}

fn admit(handler: Handler, call: &Call, head: &Parts) -> Answer {
    let session = || match call.session.ok_or_else(Problem::logged_out)? {
        session if head.method == Method::POST && text(head, TOKEN) != Some(&session.token) => {
            Err(Problem::forbidden("the request lacks this session's token; load the page again"))
        }
        session => Ok(session),
    };
    let seat = || {
        let access = session()?.login.principal.access();
        let access = access.ok_or_else(|| Problem::forbidden("that is for members"))?;
        call.look(move |sight| Seat::of(access, sight.engine))
    };
    match handler {
        Handler::Anyone(handle) => handle(call),
        Handler::LoggedIn(handle) => handle(call, session()?),
        Handler::Member(handle) => handle(call, seat()?),
        Handler::Trader(handle) => match seat()? {
            seat if seat.can_trade => handle(call, seat),
            _ => Err(Problem::forbidden("a viewer may only look")),
        },
        Handler::Operator(handle) => match session()? {
            session if session.login.principal.access().is_none() => handle(call, session),
            _ => Err(Problem::forbidden("that is for operators")),
        },
    }
}
