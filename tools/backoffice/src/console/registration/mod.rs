//! Registering a participant, and its profiles. Neither can do anything until it is validated.

pub(super) mod fields;

use std::collections::BTreeSet;

use fields::{Field, PARTICIPANT, PROFILE};
use serde_json::json;

use super::http::{Answer, Call, Problem, Reply};
use super::login::{hash, new_password, try_password};
use crate::registry::{Details, Registration, Standing};

pub(super) fn forms(_: &Call) -> Answer {
    let describe = |fields: &[Field]| Vec::from_iter(fields.iter().map(Field::describe));
    Reply::json(json!({ "participant": describe(PARTICIPANT), "profile": describe(PROFILE) }))
}

pub(super) fn participant(call: &Call) -> Answer {
    let (details, password) = read(call, PARTICIPANT)?;
    if !call.form.is_confirmed() {
        return Reply::confirm("Register this participant?", fields::rows(PARTICIPANT, &details));
    }
    let id = register(call, None, password, &details)?;
    let news = format!("Registered as participant {id}. Keep that number: each profile needs it.");
    Reply::json(json!({ "done": news, "id": id }))
}

pub(super) fn profile(call: &Call) -> Answer {
    let (id, read) = (call.form.id("participant"), read(call, PROFILE));
    let (id, (details, password)) = (id?, read?);
    let participant = call.context.registry.registration(id)?;
    let known = participant.as_ref().and_then(|it| it.password.as_ref());
    if !try_password(call, &format!("participant {id}"), known, "participant_password")? {
        return Err(call.form.fault("participant_password", "the number or the password is wrong"));
    }
    if let Some(standing @ (Standing::Disabled | Standing::Refused)) =
        participant.map(|it| it.standing)
    {
        return Err(Problem::forbidden(format!("this participant has been {standing}")));
    }
    if !call.form.is_confirmed() {
        let question = format!("Register this profile of participant {id}?");
        return Reply::confirm(question, fields::rows(PROFILE, &details));
    }
    let id = register(call, Some(id), password, &details)?;
    let news =
        format!("Registered as profile {id}. Once it is validated, log in with that number.");
    Reply::json(json!({ "done": news, "id": id }))
}

fn read<'a>(call: &'a Call, fields: &[Field]) -> Result<(Details, &'a str), Problem> {
    let (details, password) = (fields::read(fields, &call.form), new_password(call));
    if !call.form.is_ticked("consent") {
        return Err(call.form.fault("consent", "the venue cannot register you without this"));
    }
    Ok((details?, password?))
}

/// Passes over the ids that the venue's own files have given to a firm or an access.
fn register(
    call: &Call,
    participant: Option<u32>,
    password: &str,
    details: &Details,
) -> Result<u32, Problem> {
    call.context.limits.registrations.spend(&call.network)?;
    let (accesses, firms): (BTreeSet<_>, BTreeSet<_>) =
        call.look(|sight| Ok(sight.engine.members().map(|it| (it.access.0, it.firm)).unzip()))?;
    let is_free = |id| match participant {
        Some(_) => !accesses.contains(&id),
        None => Registration::firm_of(id).is_some_and(|firm| !firms.contains(&firm)),
    };
    let id =
        call.context.registry.register(participant, (&hash(call, password)?, details), is_free)?;
    id.ok_or_else(|| Problem::refused("no more registrations can be taken; ask the operator"))
}
