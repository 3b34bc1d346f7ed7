//! `members.csv`.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::path::Path;

use hashbrown::HashMap;
use ipnet::{IpNet, Ipv4Net};
use recinto_engine::{AccessId, Member};

use super::{Cell, FileError, Table};

/// A member's access, and where it may connect from.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Access {
    /// The access and its firm.
    pub member: Member,
    networks: Vec<IpNet>,
}

impl Access {
    /// An access that may connect from this machine only.
    pub fn local(member: Member) -> Self {
        let v4 = Ipv4Net::new_assert(Ipv4Addr::LOCALHOST, 8).trunc();
        Self { member, networks: vec![v4.into(), IpAddr::from(Ipv6Addr::LOCALHOST).into()] }
    }

    /// Its source networks, as `members.csv` would list them.
    pub fn networks(&self) -> String {
        self.networks.iter().map(IpNet::to_string).collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn allows(&self, source: IpAddr) -> bool {
        self.networks.iter().any(|network| network.contains(&source.to_canonical()))
    }
}

pub(super) fn read(path: &Path) -> Result<Vec<Access>, FileError> {
    let table = Table::read(path, &["access", "firm"], &["allow"])?;
    let (mut accesses, mut taken) = (Vec::new(), HashMap::new());
    for row in table.rows() {
        let row = row?;
        let cell = row.required("access")?;
        let id = AccessId(cell.whole(0, u32::MAX - 1)?);
        if let Some(first) = taken.insert(id, row.number()) {
            return Err(cell.error(format_args!("row {first} has it too; give each its own")));
        }
        let member = Member::new(id, row.required("firm")?.code()?);
        accesses.push(match row.read("allow", networks)? {
            Some(networks) => Access { member, networks },
            None => Access::local(member),
        });
    }
    accesses.sort_unstable_by_key(|access| access.member.access);
    Ok(accesses)
}

fn networks(cell: Cell) -> Result<Vec<IpNet>, FileError> {
    let network = |word: &str| word.parse().or_else(|_| word.parse::<IpAddr>().map(IpNet::from));
    let networks: Result<Vec<IpNet>, _> = cell.text().split_whitespace().map(network).collect();
    networks
        .map_err(|_| cell.error("write addresses or networks such as 10.1.0.0/16, between spaces"))
}
