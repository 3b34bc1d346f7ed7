//! The demo's venue: a new one, with the simulated members among its own.

use std::fs::OpenOptions;
use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;

use anyhow::Result;
use recinto_backoffice::{Principal, Registry};
use recinto_engine::AccessId;
use recinto_gateway::{DurabilityMode, VenueFolder};

use super::desk::firm;
use super::stories::{Actor, Story};
use super::{CROWD, multicast};

/// Enough for the crowd never to run short.
const RICH: &[(&str, &str)] = &[("deposit", "10000000000")];
const PLENTY: u64 = 1_000_000_000;

pub(super) fn prepare(dir: &Path, rulebook: &str, story: Option<&Story>) -> Result<VenueFolder> {
    VenueFolder::create(dir, rulebook)?;
    let sample = VenueFolder::open(dir)?;
    let (busy, cast) = story.map_or((0, &[][..]), |story| (story.busy, story.cast));
    let (crowded, others) = sample.instruments.split_at(busy);
    let quiet = others.get(..1).unwrap_or(crowded);
    let crowd = CROWD.map(|access| Actor { access, terms: RICH, holds: PLENTY });
    let parts = crowd.iter().map(|it| (it, crowded)).chain(cast.iter().map(|it| (it, quiet)));
    for (actor, instruments) in parts {
        let (access, firm) = (actor.access.to_string(), firm(actor.access));
        let names = [("access", &*access), ("firm", &firm), ("account", &firm)];
        let cells = [&names, actor.terms].concat();
        append(&dir.join("members.csv"), &cells)?;
        if sample.rulebook.cover.is_none() {
            continue;
        }
        append(&dir.join("accounts.csv"), &cells)?;
        for instrument in instruments {
            let holding = [("symbol", &*instrument.symbol), ("quantity", &actor.holds.to_string())];
            append(&dir.join("holdings.csv"), &[&names[..], &holding].concat())?;
        }
    }

    let mut folder = VenueFolder::open(dir)?;
    let settings = &mut folder.settings;
    settings.journal.durability = DurabilityMode::Process;
    settings.journal.segment_mib = 8;
    // Another venue is running here: keep out of its port, and out of its feed.
    if TcpListener::bind(settings.order_entry.listen).is_err() {
        settings.order_entry.listen.set_port(0);
        settings.feed.address = [239, 255, 71, fastrand::u8(1..=254)].into();
    }
    if let Err(cause) = multicast::probe(&settings.feed) {
        tracing::warn!(
            "multicast is not allowed here ({cause}), so the feed goes to 127.0.0.1; for \
             `recinto feed` to hear it too, allow 239.255.0.0/16 on the loopback interface"
        );
        settings.feed.address = Ipv4Addr::LOCALHOST;
    }
    if TcpListener::bind(settings.console_address()).is_err() {
        settings.console.listen = Some((Ipv4Addr::LOCALHOST, 0).into());
    }
    Ok(folder)
}

/// A login for an operator and one for the first access, each with a password of this run's.
pub(super) fn logins(dir: &Path) -> Result<[(Principal, String); 2]> {
    let registry = Registry::open(dir)?;
    let issue = |principal| registry.issue(&principal).map(|password| (principal, password));
    let operator = Principal::operator("operator").map_err(anyhow::Error::msg)?;
    Ok([issue(operator)?, issue(Principal::member(AccessId(1)))?])
}

/// Adds a row to a table, with those of the cells that it has a column for.
fn append(table: &Path, cells: &[(&str, &str)]) -> Result<()> {
    let columns = csv::Reader::from_path(table)?.headers()?.clone();
    let cell = |column| cells.iter().find(|(name, _)| *name == column).map_or("", |it| it.1);
    let mut writer = csv::Writer::from_writer(OpenOptions::new().append(true).open(table)?);
    writer.write_record(columns.iter().map(cell))?;
    Ok(writer.flush()?)
}
