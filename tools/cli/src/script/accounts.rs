//! A script's rows about a member's account, its counterparties and its view of a book.

use recinto_engine::{AccountRequest, Command, Engine, Refusal};

use super::orders::instrument;
use super::rows::{Action, ScriptRow};

pub(super) fn command(row: &ScriptRow, engine: &Engine) -> Result<Command, Refusal> {
    let access = row.access.ok_or(Refusal::UnknownAccess)?;
    let request = match row.action {
        Action::View => return Ok(Command::View(access, instrument(row, engine)?)),
        Action::Avoid | Action::Accept => {
            let other = row.counterparty.ok_or(Refusal::BadCounterparty)?;
            return Ok(Command::Avoid(access, other, row.action == Action::Avoid));
        }
        Action::TopUp => AccountRequest::TopUp(row.amount.unwrap_or_default()),
        Action::ConfirmInvoice => {
            AccountRequest::ConfirmInvoice(row.id.parse().map_err(|_| Refusal::UnknownInvoice)?)
        }
        _ => AccountRequest::Statement,
    };
    Ok(Command::Account(access, request))
}
