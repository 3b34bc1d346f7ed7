//! The page, its style and its scripts, which are part of the binary.

use std::sync::Arc;

use axum::Router;
use axum::http::header;
use axum::routing::get;

use crate::console::Context;

macro_rules! embedded {
    ($($name:literal),* $(,)?) => {
        &[$((concat!("/", $name), include_str!(concat!("../../../web/src/", $name))),)*]
    };
}

pub(in crate::console) const ASSETS: &[(&str, &str)] = embedded![
    "api.js",
    "charts.js",
    "console.css",
    "dialogs.js",
    "dom.js",
    "form.js",
    "format.js",
    "icon.svg",
    "index.html",
    "instrument.js",
    "main.js",
    "member/account.js",
    "member/blotter.js",
    "member/counterparties.js",
    "member/deals.js",
    "member/position.js",
    "member/ticket.js",
    "member/trade.js",
    "operator/commands.js",
    "operator/history.js",
    "operator/market.js",
    "operator/markets.js",
    "operator/members.js",
    "operator/system.js",
    "plot.js",
    "public/login.js",
    "public/register.js",
    "public/results.js",
    "reports.js",
    "table.js",
];

pub(super) fn router() -> Router<Arc<Context>> {
    ASSETS.iter().fold(Router::new(), |routes, &(path, text)| {
        let (path, media_type) = match path.rsplit('.').next() {
            Some("html") => ("/", "text/html; charset=utf-8"),
            Some("css") => (path, "text/css; charset=utf-8"),
            Some("svg") => (path, "image/svg+xml"),
            _ => (path, "text/javascript; charset=utf-8"),
        };
        routes.route(path, get(async move || ([(header::CONTENT_TYPE, media_type)], text)))
    })
}
