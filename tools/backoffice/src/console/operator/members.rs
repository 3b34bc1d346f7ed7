//! What waits for the operator, everyone's details, and logins.

use recinto_engine::AccessId;
use serde_json::json;

use super::note;
use crate::Principal;
use crate::console::form::NOT_OFFERED;
use crate::console::http::{Answer, Call, Problem, Reply};
use crate::console::registration::fields;
use crate::console::sessions::Session;
use crate::registry::{Registration, Standing};

/// What the journal has of a profile once it is validated, and only a command can change.
const TERMS: [&str; 3] = ["profile", "role", "account"];

pub(in crate::console) fn list(call: &Call, _: &Session) -> Answer {
    let registrations = call.context.registry.registrations()?.into_iter().map(|it| {
        json!({
            "id": it.id, "participant": it.participant, "firm": it.firm(),
            "standing": it.standing.to_string(), "details": it.details,
        })
    });
    let logins = call.context.registry.logins()?.into_iter().map(|it| {
        json!({ "name": it.principal.to_string(), "access": it.principal.access(), "standing": it.standing.to_string() })
    });
    let (top_ups, clock) = call.look(|sight| {
        let waiting = sight.engine.accounts().flat_map(|(_, account)| account.top_ups());
        let rows = waiting.map(
            |it| json!({ "number": it.id, "account": it.account, "amount": it.amount.to_string() }),
        );
        Ok((Vec::from_iter(rows), sight.clock()))
    })?;
    Reply::json(json!({
        "registrations": Vec::from_iter(registrations), "logins": Vec::from_iter(logins),
        "top_ups": top_ups, "clock": clock,
    }))
}

pub(super) fn named(call: &Call) -> Result<Registration, Problem> {
    let found = call.context.registry.registration(call.form.id("id")?)?;
    found.ok_or_else(|| Problem::refused("there is no such registration"))
}

pub(in crate::console) fn correct(call: &Call, _: &Session) -> Answer {
    let (_turn, old) = (call.context.limits.admissions.join(&call.caller())?, named(call)?);
    let details = fields::read(fields::of(&old), &call.form)?;
    let is_admitted = matches!(old.standing, Standing::Active | Standing::Disabled);
    if let Some(term) =
        TERMS.iter().find(|&&it| is_admitted && details.get(it) != old.details.get(it))
    {
        return Err(call
            .form
            .fault(term, "the profile is admitted, so the command `add-member` changes this"));
    }
    if !call.form.is_confirmed() {
        return Reply::confirm(
            format!("Correct {}?", old.id),
            fields::rows(fields::of(&old), &details),
        );
    }
    let is_taxed_anew =
        ["holder", "vat", "residence"].iter().any(|&it| details.get(it) != old.details.get(it));
    call.context.registry.amend(&Registration { details, ..old })?;
    note(call, &format!("corrected the details of {}", old.id))?;
    let caveat = " Accounts that are open keep their VAT and their kind until the command `terms` changes them.";
    Reply::done(format!(
        "The details are corrected.{}",
        if is_admitted && is_taxed_anew { caveat } else { "" }
    ))
}

/// Issues a password, or ends a login.
pub(in crate::console) fn login(call: &Call, session: &Session) -> Answer {
    let (form, registry) = (&call.form, &call.context.registry);
    let (role, principal) = match form.text("role") {
        Some(role @ "operator") => (role, form.required("name", Principal::operator)?),
        Some(role @ "member") => (role, Principal::member(AccessId(form.id("name")?))),
        _ => return Err(form.fault("role", NOT_OFFERED)),
    };
    if principal == session.login.principal {
        return Err(Problem::refused("that is your own login; change its password instead"));
    }
    let rows = vec![("Login", principal.to_string()), ("Role", role.to_owned())];
    match (form.text("action"), form.is_confirmed()) {
        (Some("issue"), is_confirmed) => {
            if let Some(access) = principal.access()
                && !call.look(move |sight| Ok(sight.engine.member(access).is_some()))?
            {
                return Err(form.fault("name", "the venue has no such access"));
            }
            if !is_confirmed {
                return Reply::confirm("Issue a password? Any earlier one stops working.", rows);
            }
            let password = registry.issue(&principal)?;
            note(call, &format!("issued a password to {role} {principal}"))?;
            Reply::json(
                json!({ "done": format!("The password of {principal}"), "secret": password }),
            )
        }
        (Some("remove"), false) => Reply::confirm("End this login?", rows),
        (Some("remove"), true) if registry.remove(&principal)? => {
            note(call, &format!("ended the login of {role} {principal}"))?;
            Reply::done(format!("{principal} can no longer log in."))
        }
        (Some("remove"), true) => Err(form.fault("name", "there is no such login")),
        _ => Err(form.fault("action", NOT_OFFERED)),
    }
}
