//! Logging in and out, and passwords.

use axum::http::header;
use axum::response::IntoResponse;
use serde_json::{Value, json};

use super::http::{Answer, Call, Problem, Reply, json_response};
use super::reports;
use super::sessions::Session;
use crate::registry::{Hash, Login, Standing};

/// What a page needs to know first: what the market offers, and who is looking.
pub(super) fn describe(call: &Call) -> Answer {
    let session = call.session.cloned();
    Reply::json(call.look(move |sight| {
        let rulebook = sight.rulebook()?;
        let user = session.map(|Session { login: Login { principal, .. }, token, .. }| {
            let member = principal.access().and_then(|access| sight.engine.member(access));
            let role = match principal.access() {
                None => "operator",
                Some(_) if member.is_some_and(|member| member.can_trade()) => "general",
                Some(_) => "viewer",
            };
            json!({
                "name": principal.to_string(), "role": role, "token": token,
                "firm": member.map(|it| it.firm), "profile": member.and_then(|it| it.profile),
                "reports": reports::offered(&principal, rulebook),
            })
        });
        let orders = &rulebook.orders;
        let venue = json!({
            "name": rulebook.name, "description": rulebook.description, "currency": rulebook.currency,
            "day": sight.dialect.date(sight.annals.date.unwrap_or(sight.dialect.date_at(sight.now))),
            "types": orders.types, "validities": orders.validities, "parking": orders.parking,
            "deals": orders.declarations, "deal_hours": rulebook.deals.is_some(),
            "ranges": rulebook.ranges.is_some(),
            "avoidance": rulebook.counterparties.may_avoid, "invoices": rulebook.invoices.is_some(),
            "refunds": rulebook.cover.as_ref().map(|cover| &cover.refunds),
        });
        Ok(json!({ "venue": venue, "user": user, "clock": sight.clock() }))
    })?)
}

pub(super) fn log_in(call: &Call) -> Answer {
    let name = call.form.required("name", |name| Ok::<_, &str>(name.to_lowercase()))?;
    let login = call.context.registry.login(&name)?;
    let is_right = try_password(call, &name, login.as_ref().map(|it| &it.password), "password")?;
    let login = login.filter(|_| is_right);
    let login =
        login.ok_or_else(|| call.form.fault("password", "the name or the password is wrong"))?;
    match login.standing {
        Standing::Active => {}
        Standing::Pending => {
            return Err(Problem::forbidden("this profile has yet to be validated"));
        }
        other => return Err(Problem::forbidden(format!("this profile has been {other}"))),
    }
    call.session.into_iter().for_each(|earlier| call.context.sessions.end(earlier));
    with_session(call, Some(login), "You are logged in.")
}

pub(super) fn log_out(call: &Call, session: &Session) -> Answer {
    call.context.sessions.end(session);
    with_session(call, None, "You are logged out.")
}

pub(super) fn change_password(call: &Call, Session { login, .. }: &Session) -> Answer {
    let new = new_password(call)?;
    if !try_password(call, &call.caller(), Some(&login.password), "current")? {
        return Err(call.form.fault("current", "that is not your password"));
    }
    let password = hash(call, new)?;
    if !call.context.registry.change_password(login, &password)? {
        return Err(Problem::logged_out());
    }
    let news = "Your password is changed, and your other sessions have ended.";
    with_session(call, Some(Login { password, ..login.clone() }), news)
}

fn with_session(call: &Call, login: Option<Login>, news: &str) -> Answer {
    let session = login.map(|login| call.context.sessions.begin(login)).transpose()?;
    let cookie = [(header::SET_COOKIE, call.context.sessions.cookie(session.as_ref()))];
    let body: Value = json!({ "done": news, "token": session.map(|session| session.token) });
    Ok(Reply::Whole((cookie, json_response(&body)).into_response()))
}

/// Whether a field holds the password of `name`. Only wrong ones count against the limits.
pub(super) fn try_password(
    call: &Call,
    name: &str,
    hash: Option<&Hash>,
    field: &str,
) -> Result<bool, Problem> {
    let (limits, name) = (&call.context.limits, String::from_iter(name.chars().take(40)));
    let _turn = limits.hashing.join(&call.network)?;
    let allowances = [
        (&limits.guesses_of_name_from_address, format!("{} {name}", call.network)),
        (&limits.guesses_from_address, call.network.clone()),
        (&limits.guesses_of_name, name),
    ];
    allowances.iter().try_for_each(|(allowance, key)| allowance.spend(key))?;
    let is_right = Hash::admits(hash, call.form.verbatim(field));
    allowances.iter().filter(|_| is_right).for_each(|(allowance, key)| allowance.refund(key));
    Ok(is_right)
}

/// The password that has been chosen, and typed twice.
pub(super) fn new_password<'a>(call: &'a Call) -> Result<&'a str, Problem> {
    let password = call.form.verbatim("password");
    match Hash::objection(password) {
        Some(objection) => Err(call.form.fault("password", objection)),
        None if password == call.form.verbatim("repeat") => Ok(password),
        None => Err(call.form.fault("repeat", "this differs from the password above")),
    }
}

pub(super) fn hash(call: &Call, password: &str) -> Result<Hash, Problem> {
    let _turn = call.context.limits.hashing.join(&call.network)?;
    Ok(Hash::of(password)?)
}
