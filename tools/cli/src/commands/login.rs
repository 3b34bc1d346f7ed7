use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::{Args, Subcommand};
use recinto_backoffice::{Principal, Registry};
use recinto_engine::AccessId;
use recinto_gateway::VenueFolder;
use serde_json::json;

use crate::show::Output;

/// Say who may log in to the web console, on a venue that is running or not, or a running cluster
#[derive(Subcommand)]
#[command(after_help = "Example: recinto login issue venue --operator supervisor")]
pub(crate) enum Login {
    /// Print a new random password, which replaces any earlier one
    #[command(after_help = "Example: recinto login issue venue --access 1")]
    Issue(Named),
    /// End a login, and its sessions
    #[command(after_help = "Example: recinto login remove venue --operator supervisor")]
    Remove(Named),
    /// List the logins
    #[command(after_help = "Example: recinto login list venue")]
    List {
        /// The venue's folder
        dir: PathBuf,
    },
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("who").required(true))]
pub(crate) struct Named {
    /// The venue's folder
    dir: PathBuf,
    /// An operator, who may do anything
    #[arg(long, group = "who", value_name = "NAME", value_parser = Principal::operator)]
    operator: Option<Principal>,
    /// The member that trades on this access, whose number is its name
    #[arg(long, group = "who", value_name = "N")]
    access: Option<u32>,
}

impl Login {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        match self {
            Self::Issue(named) => {
                let (registry, principal) = named.open()?;
                let (name, password) = (principal.to_string(), registry.issue(&principal)?);
                output.line(
                    format_args!("Log in as {name}, with the password {password}"),
                    || json!({ "event": "issued", "name": name, "password": password }),
                )?;
            }
            Self::Remove(named) => {
                let (registry, principal) = named.open()?;
                ensure!(registry.remove(&principal)?, "{principal} has no login");
                output.line(
                    format_args!("{principal} can no longer log in"),
                    || json!({ "event": "removed", "name": principal.to_string() }),
                )?;
            }
            Self::List { dir } => {
                for principal in open(&dir)?.principals()? {
                    let role = principal.access().map_or("operator", |_| "member");
                    output.line(
                        format_args!("{role:<9} {principal}"),
                        || json!({ "event": "login", "name": principal.to_string(), "role": role }),
                    )?;
                }
            }
        }
        Ok(())
    }
}

impl Named {
    fn open(self) -> Result<(Registry, Principal)> {
        let member = self.access.map(AccessId).map(Principal::member);
        Ok((open(&self.dir)?, self.operator.or(member).context("name an operator or an access")?))
    }
}

fn open(dir: &Path) -> Result<Registry> {
    VenueFolder::open(dir)?;
    Ok(Registry::open(dir)?)
}
