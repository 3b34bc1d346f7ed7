//! The operator's decisions on a registration.
//!
//! Each is journalled first and stored second. If the venue stops between the two, making the same
//! decision again completes it.

use recinto_engine::{AccessId, FirmId};
use recinto_gateway::account_name;
use serde_json::json;
use strum::{Display, EnumString};

use super::{members, note, operate};
use crate::console::http::{Answer, Call, Problem, Reply};
use crate::console::registration::fields;
use crate::console::sessions::Session;
use crate::registry::{Hash, Registration, Standing};

/// Optiq's logon has no password, so a profile's access may make it from nowhere.
const NOWHERE: &str = "--allow=0.0.0.0/32";

#[derive(Clone, Copy, PartialEq, Display, EnumString)]
#[strum(serialize_all = "snake_case")]
enum Decision {
    Validate,
    Refuse,
    Disable,
    Enable,
    Erase,
    /// A participant's password.
    Reset,
}

pub(in crate::console) fn decide(call: &Call, _: &Session) -> Answer {
    let _turn = call.context.limits.admissions.join(&call.caller())?;
    let (decision, mut subject) = (call.form.choice("action")?, members::named(call)?);
    let (id, kind) = (subject.id, subject.participant.map_or("participant", |_| "profile"));
    let firm = subject.firm().ok_or_else(|| Problem::refused("its id names no firm"))?;
    let (standing, question) = match (decision, subject.standing) {
        (Decision::Validate, Standing::Pending | Standing::Refused) => {
            (Standing::Active, "Validate it?")
        }
        (Decision::Refuse, Standing::Pending) => (Standing::Refused, "Refuse it?"),
        (Decision::Disable, Standing::Active) => {
            (Standing::Disabled, "Disable it, and cancel its orders?")
        }
        (Decision::Enable, Standing::Disabled) => (Standing::Active, "Enable it again?"),
        (Decision::Erase, _) => {
            (Standing::Erased, "Erase its details for good, and end its access?")
        }
        (Decision::Reset, standing) if subject.participant.is_none() => {
            (standing, "Issue it a new password?")
        }
        (_, standing) => {
            return Err(Problem::refused(format!("cannot {decision} a {kind} that is {standing}")));
        }
    };
    if !call.form.is_confirmed() {
        let rows = fields::rows(fields::of(&subject), &subject.details);
        return Reply::confirm(format!("This is {kind} {id}. {question}"), rows);
    }

    let (accesses, mut secret) = (admitted(call, &subject, firm)?, None);
    let on_each = |words: &[&str]| {
        accesses.iter().try_for_each(|access| {
            operate(call, &[words, &[&access.to_string()]].concat()).map(drop)
        })
    };
    match (decision, subject.participant) {
        (Decision::Validate, Some(participant)) => admit(call, &subject, participant, firm)?,
        (Decision::Disable | Decision::Enable, _) if accesses.is_empty() => {}
        (Decision::Disable | Decision::Enable, participant) => {
            let party = participant.map_or(format!("--firm={firm}"), |_| format!("--access={id}"));
            operate(
                call,
                &[
                    "member",
                    if decision == Decision::Disable { "kill" } else { "reinstate" },
                    &party,
                ],
            )?;
        }
        (Decision::Erase, _) => {
            on_each(&["member", "cancel-orders", "--access"])?;
            on_each(&["remove-member"])?;
        }
        (Decision::Reset, _) => {
            let (password, hash) = Hash::invent()?;
            (secret, subject.password) = (Some(password), Some(hash));
        }
        (Decision::Validate | Decision::Refuse, _) => {}
    }
    match decision {
        Decision::Erase => call.context.registry.erase(id)?,
        _ => call.context.registry.amend(&Registration { standing, ..subject })?,
    }
    note(call, &format!("{decision} {kind} {id}"))?;
    match secret {
        Some(secret) => {
            Reply::json(json!({ "done": format!("The password of {kind} {id}"), "secret": secret }))
        }
        None => Reply::done(format!("The {kind} {id} is {standing}.")),
    }
}

/// The accesses that have come of a registration.
fn admitted(call: &Call, subject: &Registration, firm: FirmId) -> Result<Vec<AccessId>, Problem> {
    let ids = subject
        .participant
        .map_or(Registration::profile_ids(subject.id), |_| subject.id..=subject.id);
    call.look(move |sight| {
        let members =
            sight.engine.members().filter(|it| it.firm == firm && ids.contains(&it.access.0));
        Ok(members.map(|member| member.access).collect())
    })
}

/// Gives a profile its access, and opens its account unless the registrar's file has.
fn admit(
    call: &Call,
    profile: &Registration,
    participant: u32,
    firm: FirmId,
) -> Result<(), Problem> {
    let owner = call
        .context
        .registry
        .registration(participant)?
        .filter(|it| it.standing == Standing::Active);
    let owner = owner.ok_or_else(|| {
        Problem::refused(format!("participant {participant} must be active first"))
    })?;
    let account = profile.details.get("account").and_then(|name| account_name(name).ok());
    let account = account.unwrap_or(firm.widened());
    let is_new_account = call.look(move |sight| {
        let mut others = sight.engine.members().filter(|member| member.firm != firm);
        if let Some(other) = others.find(|member| member.account_name() == account) {
            return Err(Problem::refused(format!("account {account} is firm {}'s", other.firm)));
        }
        Ok(sight.rulebook()?.cover.is_some() && sight.engine.account(account).is_none())
    })?;

    let option =
        |name: &str, of: &Registration| of.details.get(name).map(|it| format!("--{name}={it}"));
    if is_new_account {
        let is_foreign = owner.details.get("residence").is_some_and(|it| it == "foreign");
        let terms = [
            option("vat", &owner),
            option("holder", &owner),
            Some(format!("--foreign={is_foreign}")),
        ];
        let words = ["terms".to_owned(), account.to_string()]
            .into_iter()
            .chain(terms.into_iter().flatten());
        operate(call, &Vec::from_iter(words))?;
    }
    let names = [
        "add-member",
        &profile.id.to_string(),
        firm.as_str(),
        &format!("--account={account}"),
        NOWHERE,
    ];
    let terms = [option("profile", profile), option("role", profile)].into_iter().flatten();
    operate(call, &Vec::from_iter(names.map(str::to_owned).into_iter().chain(terms))).map(drop)
}
