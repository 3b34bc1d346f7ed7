use std::net::{Ipv4Addr, SocketAddr};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;
use recinto_client::Login;
use recinto_engine::FirmId;
use recinto_gateway::VenueFolder;

use crate::show::Output;
use crate::trade;

/// Trade on a running venue by hand, one command to a line
#[derive(Args)]
#[command(after_help = help())]
pub(crate) struct Trade {
    /// The venue's folder
    dir: PathBuf,
    /// The access to log on with; by default, the first in members.csv that can trade
    #[arg(long, value_name = "N")]
    access: Option<u32>,
    /// The access's firm, if members.csv does not have it
    #[arg(long, requires = "access", value_parser = FirmId::padded)]
    firm: Option<FirmId>,
    /// Where order entry is, if not where venue.toml says; for a cluster, give each node's
    #[arg(long, value_name = "IP:PORT")]
    address: Vec<SocketAddr>,
}

fn help() -> String {
    format!(
        "{}\nExample: echo 'buy 100 ACME 10.25' | recinto trade venue --access 2",
        trade::help()
    )
}

impl Trade {
    pub(super) fn run(self, output: &mut Output) -> Result<()> {
        let folder = VenueFolder::open(&self.dir)?;
        let mut traders = (folder.members.iter())
            .filter(|member| member.drop_copy.is_none())
            .map(|member| (member.access.0, member.firm));
        let (access, firm) = match (self.access, self.firm) {
            (Some(access), Some(firm)) => (access, firm),
            (Some(access), None) => traders.find(|&(it, _)| it == access).with_context(|| {
                format!("members.csv has no access {access} that can trade; give its --firm")
            })?,
            (None, _) => traders.next().context("members.csv has no access that can trade")?,
        };
        let mut login = Login::new(access, firm.as_str());
        login.partition = folder.settings.order_entry.partition;

        let mut addresses = self.address;
        if addresses.is_empty() {
            let (own, cluster) = (folder.settings.order_entry.listen, &folder.settings.cluster);
            let others = cluster.iter().flat_map(|it| &it.gateways).filter(|&&it| it != own);
            addresses.extend([&own].into_iter().chain(others));
        }
        for address in &mut addresses {
            ensure!(address.port() != 0, "the venue takes any free port; say which with --address");
            if address.ip().is_unspecified() {
                address.set_ip(Ipv4Addr::LOCALHOST.into());
            }
        }
        trade::run(&folder, &addresses, login, output)
    }
}
