//! A journal's commands in words.

use anyhow::Result;
use recinto_client::codec::order_entry::{AccountType, MifidIndicators, TradingCapacity};
use recinto_engine::{
    AccessId, AccountRequest, Adopt, Command, Engine, InstrumentId, OrderRef, Price, Scope, Target,
};
use recinto_gateway::{Applied, Cause, Dialect, Request};

use super::{Line, Output, Print};

const ACCOUNT_TYPES: [(u8, &str); 9] = [
    (AccountType::CLIENT.raw(), "client"),
    (AccountType::HOUSE.raw(), "house"),
    (AccountType::RO.raw(), "retail"),
    (AccountType::ASSIGNED_BROKER.raw(), "assigned_broker"),
    (AccountType::LIQUIDITY_PROVIDER.raw(), "liquidity_provider"),
    (AccountType::RELATED_PARTY.raw(), "related_party"),
    (AccountType::STRUCTURED_PRODUCT.raw(), "structured_product"),
    (AccountType::OMEGA_CLIENT.raw(), "omega_client"),
    (AccountType::CERES_CLIENT.raw(), "ceres_client"),
];
const CAPACITIES: [(u8, &str); 3] = [
    (TradingCapacity::OWN_ACCOUNT.raw(), "own_account"),
    (TradingCapacity::MATCHED_PRINCIPAL.raw(), "matched_principal"),
    (TradingCapacity::ANY_OTHER.raw(), "any_other"),
];
const FLAGS: [(u8, &str); 3] = [
    (MifidIndicators::DEA.raw(), "direct_access"),
    (MifidIndicators::INVESTMENT_ALGO.raw(), "decision_algorithm"),
    (MifidIndicators::EXECUTION_ALGO.raw(), "execution_algorithm"),
];

pub(crate) fn print_command(
    applied: &Applied,
    dialect: &Dialect,
    output: &mut Output,
) -> Result<()> {
    let line = command_line(applied, dialect)?.with("sequence", applied.sequence);
    Ok(line.print(dialect, applied.time, output)?)
}

/// What a command is, and whose.
pub(crate) fn command_line(applied: &Applied, dialect: &Dialect) -> Result<Line> {
    let from = |line: Line, access: AccessId| {
        line.with("access", access.0).with("firm", applied.engine.firm_of(access).map(String::from))
    };
    Ok(match applied.cause {
        Cause::Started(speed) => Line::new("started", None).with_some("speed", *speed),
        Cause::Tick => Line::new("tick", None),
        Cause::DayEnded => Line::new("day_ended", None),
        Cause::Stopped => Line::new("stopped", None),
        Cause::LoggedOn(access) => from(Line::new("logged_on", None), *access),
        Cause::Disconnected(access) => from(Line::new("disconnected", None), *access),
        Cause::TooLate(access) => from(Line::new("too_late", None), *access),
        Cause::Instruction(directive) => {
            let mut instruction = serde_json::to_value(&directive.instruction)?;
            // It would tell when the day's calls end.
            instruction
                .get_mut("schedule")
                .and_then(|day| day.as_object_mut())
                .map(|day| day.shift_remove("seed"));
            let line = Line::new("instruction", None)
                .with("source", serde_json::to_value(directive.source)?);
            let words = Some(directive.words.clone()).filter(|words| !words.is_empty());
            let line = line.with("by", directive.by.clone()).with_some("words", words);
            line.with("instruction", instruction)
        }
        Cause::Request(request) => from(describe(request, applied, dialect), request.access)
            .with_some("queued", request.queued.then_some(true))
            .with_some("console", request.by_console.then_some(true)),
        _ => Line::new("other", None),
    })
}

fn describe(request: &Request, applied: &Applied, dialect: &Dialect) -> Line {
    let engine = applied.engine;
    let price = |price: Option<Price>| price.map(|price| dialect.price(price));
    let refused = |reason: Option<String>| {
        let line =
            request.instrument().map_or(Line::new("refused", None), |id| on("refused", id, engine));
        line.with("request", request.verb())
            .with("template", request.template)
            .with("reason", reason)
    };
    match applied.command {
        Some(Command::New(new) | Command::NewParked(new)) => {
            on(request.verb(), new.instrument, engine)
                .with("client_id", new.client_id.0)
                .with("side", new.side.to_string())
                .with("quantity", new.quantity.0)
                .with("price", price(new.price))
                .with("type", new.order_type.to_string())
                .with("validity", new.validity.to_string())
                .with_some("persistent", new.persistent.then_some(true))
                .with_some("stop", price(new.conditions.stop))
                .with_some("peak", Some(new.conditions.peak.0).filter(|&peak| peak > 0))
                .with("account_type", word(&ACCOUNT_TYPES, new.attribution.account_type))
                .with("capacity", word(&CAPACITIES, new.attribution.capacity))
                .with_some("flags", flags(new.attribution.flags))
                .with("execution", new.attribution.execution)
                .with_some("decision", new.attribution.decision)
                .with_some("client", new.attribution.client)
        }
        Some(Command::Cross(cross)) => on("cross", cross.buy.instrument, engine)
            .with("client_id", cross.buy.client_id.0)
            .with("quantity", cross.buy.quantity.0)
            .with("price", price(cross.buy.price)),
        Some(Command::Declare(declare)) => on("declare", declare.instrument, engine)
            .with("client_id", declare.client_id.0)
            .with("side", declare.against.map(|(side, _)| side.to_string()))
            .with("counterparty", declare.against.map(|(_, firm)| firm.to_string()))
            .with("quantity", declare.quantity.0)
            .with("price", price(Some(declare.price)))
            .with_some("cleared", (!declare.cleared).then_some(false)),
        Some(Command::Amend(_, instrument, id, action)) => on("amend", *instrument, engine)
            .with("id", id.to_string())
            .with("action", format!("{action:?}")),
        Some(Command::Modify(modify)) => aimed("modify", &modify.target, engine)
            .with("quantity", modify.quantity.0)
            .with("price", price(modify.price))
            .with("validity", modify.validity.to_string()),
        Some(Command::Cancel(cancel)) => aimed("cancel", &cancel.0, engine),
        Some(Command::Park(target)) => aimed("park", target, engine),
        Some(Command::Activate(target)) => aimed("activate", target, engine),
        Some(Command::Confirm(target)) => aimed("confirm", target, engine),
        Some(Command::View(_, instrument)) => on("view", *instrument, engine),
        Some(Command::Avoid(_, firm, is_avoided)) => {
            Line::new(if *is_avoided { "avoid" } else { "accept" }, None)
                .with("counterparty", firm.to_string())
        }
        Some(Command::Account(_, asked)) => of_account(Line::new(request.verb(), None), *asked),
        Some(Command::Inquire(target)) => aimed("inquire", target, engine),
        Some(Command::Adopt(Adopt::Order(target))) => aimed("adopt", target, engine),
        Some(Command::Adopt(Adopt::All { instrument, from, .. })) => {
            on("adopt", *instrument, engine).with("from", from.0)
        }
        Some(Command::MassCancel(cancel)) => match cancel.scope {
            Scope::Instrument(instrument) => on("mass_cancel", instrument, engine),
            Scope::Group(group) => Line::new("mass_cancel", None).with("group", group.as_str()),
            _ => Line::new("mass_cancel", None),
        }
        .with("side", cancel.side.map(|side| side.to_string()))
        .with("owner", cancel.owner.map(|owner| owner.0))
        .with("execution", cancel.execution),
        Some(Command::Decline(reason)) => refused(Some(reason.to_string())),
        _ => refused(request.fault.map(|fault| fault.to_string())),
    }
}

fn of_account(line: Line, asked: AccountRequest) -> Line {
    match asked {
        AccountRequest::TopUp(amount) => line.with("amount", amount.to_string()),
        AccountRequest::Refund(refund) => {
            let (kind, amount) = refund.parts();
            line.with("kind", kind.to_string()).with_some("amount", amount.map(|it| it.to_string()))
        }
        AccountRequest::ConfirmInvoice(invoice) => line.with("invoice", invoice),
        _ => line,
    }
}

fn on(event: &'static str, instrument: InstrumentId, engine: &Engine) -> Line {
    match engine.market(instrument) {
        Some(market) => Line::new(event, Some(&market.instrument().symbol)),
        None => Line::new(event, None).with("index", instrument.0),
    }
}

fn aimed(event: &'static str, target: &Target, engine: &Engine) -> Line {
    let line = on(event, target.instrument, engine);
    match target.order {
        OrderRef::Id(id) => line.with("id", id.to_string()),
        OrderRef::Client(id) => line.with("client_id", id.0),
    }
}

/// A code's name or, if it has none, its number.
fn word(names: &[(u8, &str)], code: u8) -> String {
    let named = names.iter().find(|&&(known, _)| known == code);
    named.map_or_else(|| code.to_string(), |&(_, name)| name.to_owned())
}

fn flags(set: u8) -> Option<Vec<String>> {
    let bits = (0..u8::BITS).map(|bit| 1 << bit);
    (set != 0).then(|| bits.filter(|bit| set & bit != 0).map(|bit| word(&FLAGS, bit)).collect())
}
