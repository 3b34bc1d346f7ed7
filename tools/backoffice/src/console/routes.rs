//! Every route, and who may use it.

use axum::http::Method;

use super::http::{Answer, Call};
use super::member::{self, Seat};
use super::sessions::Session;
use super::{login, operator, registration, reports};

/// A handler gets proof of who called, so none can be routed without its check.
#[derive(Clone, Copy)]
pub(super) enum Handler {
    Anyone(fn(&Call) -> Answer),
    LoggedIn(fn(&Call, &Session) -> Answer),
    /// A viewer too.
    Member(fn(&Call, Seat) -> Answer),
    /// A member with the general role.
    Trader(fn(&Call, Seat) -> Answer),
    Operator(fn(&Call, &Session) -> Answer),
}

use Handler::{Anyone, LoggedIn, Member, Operator, Trader};

/// Only a `POST` changes anything.
pub(super) const ROUTES: &[(Method, &str, Handler)] = &[
    (Method::GET, "/api/session", Anyone(login::describe)),
    (Method::POST, "/api/login", Anyone(login::log_in)),
    (Method::POST, "/api/logout", LoggedIn(login::log_out)),
    (Method::POST, "/api/password", LoggedIn(login::change_password)),
    (Method::GET, "/api/public/forms", Anyone(registration::forms)),
    (Method::POST, "/api/public/participants", Anyone(registration::participant)),
    (Method::POST, "/api/public/profiles", Anyone(registration::profile)),
    (Method::GET, "/api/public/table", Anyone(reports::public_table)),
    (Method::GET, "/api/public/report", Anyone(reports::public)),
    (Method::GET, "/api/member/screen", Member(member::screen::live)),
    (Method::GET, "/api/member/account", Member(member::account::live)),
    (Method::GET, "/api/member/details", Member(member::account::details)),
    (Method::GET, "/api/member/counterparties", Member(member::counterparties::list)),
    (Method::GET, "/api/member/deals", Member(member::deals::live)),
    (Method::GET, "/api/member/report", Member(reports::members)),
    (Method::POST, "/api/member/orders", Trader(member::orders::enter)),
    (Method::POST, "/api/member/orders/change", Trader(member::orders::change)),
    (Method::POST, "/api/member/orders/act", Trader(member::orders::act)),
    (Method::POST, "/api/member/orders/insist", Trader(member::orders::insist)),
    (Method::POST, "/api/member/top-ups", Trader(member::account::top_up)),
    (Method::POST, "/api/member/refund", Trader(member::account::refund)),
    (Method::POST, "/api/member/invoices", Trader(member::account::confirm_invoice)),
    (Method::POST, "/api/member/counterparties", Trader(member::counterparties::mark)),
    (Method::POST, "/api/member/deals", Trader(member::deals::declare)),
    (Method::POST, "/api/member/deals/amend", Trader(member::deals::amend)),
    (Method::GET, "/api/operator/markets", Operator(operator::markets::all)),
    (Method::GET, "/api/operator/market", Operator(operator::markets::one)),
    (Method::GET, "/api/operator/system", Operator(operator::system::live)),
    (Method::GET, "/api/operator/trail", Operator(operator::system::trail)),
    (Method::GET, "/api/operator/commands", Operator(operator::commands::catalogue)),
    (Method::POST, "/api/operator/commands", Operator(operator::commands::give)),
    (Method::GET, "/api/operator/members", Operator(operator::members::list)),
    (Method::POST, "/api/operator/members/decide", Operator(operator::admission::decide)),
    (Method::POST, "/api/operator/members/correct", Operator(operator::members::correct)),
    (Method::POST, "/api/operator/logins", Operator(operator::members::login)),
    (Method::GET, "/api/operator/history", Operator(operator::history::span)),
    (Method::GET, "/api/operator/history/book", Operator(operator::history::book)),
    (Method::GET, "/api/operator/history/order", Operator(operator::history::order)),
    (Method::GET, "/api/operator/report", Operator(reports::operators)),
];
