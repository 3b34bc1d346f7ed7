//! Which firm holds each account.

use std::collections::BTreeMap;

use recinto_engine::{AccountName, Engine, FirmId, Member};

pub(super) struct Holders(BTreeMap<AccountName, FirmId>);

impl Holders {
    pub(super) fn of(engine: &Engine) -> Self {
        let mut holders = Self(BTreeMap::new());
        engine.members().for_each(|member| holders.admit(member));
        holders
    }

    pub(super) fn admit(&mut self, member: &Member) {
        self.0.insert(member.account_name(), member.firm);
    }

    /// An account that no access trades on has none.
    pub(super) fn firm(&self, account: AccountName) -> Option<FirmId> {
        self.0.get(&account).copied()
    }
}
