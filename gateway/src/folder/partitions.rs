//! Tables that serve several partitions, of which a venue takes its own rows.

use hashbrown::HashMap;
use recinto_engine::{AccessId, AccountName, InstrumentId};

use super::{FileError, HOLDINGS, MEMBERS, Row, VenueFolder};

pub(super) const MAX_PARTITION: u16 = 9;
pub(super) const SPLIT_COVER: &str = "each partition checks cover by itself, so the same cash or certificates could be spent in both";

/// The rows that name a partition. An instrument that names none is the venue's own, and such an
/// access is in every partition.
pub(super) struct Partitions {
    own: u16,
    pub(super) instruments: HashMap<InstrumentId, u16>,
    pub(super) accesses: HashMap<AccessId, u16>,
}

impl Partitions {
    pub(super) fn new(own: u16) -> Self {
        Self { own, instruments: HashMap::new(), accesses: HashMap::new() }
    }

    pub(super) fn of(row: &Row) -> Result<Option<u16>, FileError> {
        row.read("partition", |cell| cell.whole(0, MAX_PARTITION))
    }

    /// Leaves out what belongs to the others.
    pub(super) fn narrow(&self, mut folder: VenueFolder) -> Result<VenueFolder, FileError> {
        let is_alone = self.own == 0 && self.instruments.values().all(|&partition| partition == 0);
        if folder.rulebook.cover.is_some() && !is_alone {
            let homes = self.homes(&folder)?;
            folder
                .register
                .accounts
                .retain(|name, _| homes.get(name).copied().unwrap_or(0) == self.own);
        }
        folder.instruments.retain(|it| self.of_instrument(it.index) == self.own);
        folder
            .members
            .retain(|it| self.accesses.get(&it.access).is_none_or(|&own| own == self.own));
        Ok(folder)
    }

    fn of_instrument(&self, index: InstrumentId) -> u16 {
        self.instruments.get(&index).copied().unwrap_or(self.own)
    }

    /// The one partition in which each account trades or holds anything.
    fn homes(&self, folder: &VenueFolder) -> Result<HashMap<AccountName, u16>, FileError> {
        let split = |file: &str, what: String| {
            FileError::new(
                &folder.path.join(file),
                format!("{what}: {SPLIT_COVER}; keep each account in one `partition`"),
            )
        };
        let mut homes = HashMap::new();
        for member in folder.members.iter().filter(|member| member.can_trade()) {
            let (access, account) = (member.access, member.account_name());
            let partition = *self.accesses.get(&access).ok_or_else(|| {
                split(
                    MEMBERS,
                    format!("access {access} would trade on account {account} in every partition"),
                )
            })?;
            if let home = *homes.entry(account).or_insert(partition)
                && home != partition
            {
                let what =
                    format!("account {account} would trade in partitions {home} and {partition}");
                return Err(split(MEMBERS, what));
            }
        }
        for (&account, row) in &folder.register.accounts {
            for partition in row.holdings.keys().map(|&index| self.of_instrument(index)) {
                if let home = *homes.entry(account).or_insert(partition)
                    && home != partition
                {
                    let what = format!(
                        "account {account} is partition {home}'s, and holds an instrument of partition {partition}"
                    );
                    return Err(split(HOLDINGS, what));
                }
            }
        }
        Ok(homes)
    }
}
