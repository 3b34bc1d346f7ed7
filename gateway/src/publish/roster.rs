//! What the publisher must know that events do not say: who is who, and each instrument's phase.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;
use recinto_codec::field::Text;
use recinto_codec::order_entry::AckPhase;
use recinto_engine::{
    AccessId, AccountName, DropCopy, FirmId, InstrumentId, Member, Phase, Status,
};
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Roster {
    /// Every access that there has been, since its orders outlive it.
    #[serde(with = "crate::checkpoint::sorted")]
    members: HashMap<AccessId, Member>,
    #[serde(with = "crate::checkpoint::sorted")]
    firms: HashMap<FirmId, Vec<AccessId>>,
    /// The drop copies that are not revoked.
    copies: BTreeMap<AccessId, Member>,
    /// For each access that any of those watches, which ones.
    #[serde(with = "crate::checkpoint::sorted")]
    watchers: HashMap<AccessId, Vec<AccessId>>,
    #[serde(with = "crate::checkpoint::sorted")]
    phases: HashMap<InstrumentId, Phase>,
    /// The accesses that have asked something of their account since they logged on.
    listeners: BTreeSet<AccessId>,
}

impl Roster {
    pub(super) fn admit(&mut self, member: &Member) {
        if self.members.insert(member.access, member.clone()).is_none() {
            self.firms.entry(member.firm).or_default().push(member.access);
        }
        self.revoke(member.access);
        self.watchers.remove(&member.access);
        let mut watch = |copy: &Member, watched: &Member| {
            if copy.watches(watched) && watched.drop_copy.is_none() {
                self.watchers.entry(watched.access).or_default().push(copy.access);
            }
        };
        self.copies.values().for_each(|copy| watch(copy, member));
        if member.drop_copy.is_some() {
            self.members.values().for_each(|other| watch(member, other));
            self.copies.insert(member.access, member.clone());
        }
    }

    pub(super) fn revoke(&mut self, access: AccessId) {
        if self.copies.remove(&access).is_some() {
            self.watchers.retain(|_, copies| {
                copies.retain(|&copy| copy != access);
                !copies.is_empty()
            });
        }
    }

    #[inline]
    pub(super) fn firm(&self, access: AccessId) -> Text<8> {
        self.members.get(&access).map(|member| Text(member.firm.bytes())).unwrap_or_default()
    }

    pub(super) fn clearer(&self, access: AccessId) -> Text<8> {
        let clearer = self.members.get(&access).and_then(|member| member.clearer);
        clearer.map(|firm| Text(firm.bytes())).unwrap_or_default()
    }

    /// Every access for order entry that a firm has had, in order of admission.
    pub(super) fn of_firm(&self, firm: FirmId) -> Vec<AccessId> {
        let all = self.firms.get(&firm).into_iter().flatten().copied();
        all.filter(|&access| !self.is_drop_copy(access)).collect()
    }

    pub(super) fn is_drop_copy(&self, access: AccessId) -> bool {
        self.members.get(&access).is_some_and(|member| member.drop_copy.is_some())
    }

    #[inline]
    pub(super) fn is_anyone_watched(&self) -> bool {
        !self.watchers.is_empty()
    }

    /// The drop copies that watch an access, and take what `wanted` asks about.
    #[inline]
    pub(super) fn watchers(
        &self,
        access: AccessId,
        wanted: fn(&DropCopy) -> bool,
    ) -> impl Iterator<Item = AccessId> {
        let all = self.watchers.get(&access).into_iter().flatten().copied();
        all.filter(move |copy| {
            self.copies.get(copy).and_then(|it| it.drop_copy.as_ref()).is_some_and(wanted)
        })
    }

    pub(super) fn listen(&mut self, access: AccessId) {
        self.listeners.insert(access);
    }

    /// The connection of one access has ended, or else of all.
    pub(super) fn stop_listening(&mut self, access: Option<AccessId>) {
        match access {
            Some(access) => _ = self.listeners.remove(&access),
            None => self.listeners.clear(),
        }
    }

    /// Who hears an account's news.
    pub(super) fn listeners(&self, account: AccountName) -> Vec<AccessId> {
        let holds = |access: &AccessId| {
            self.members.get(access).is_some_and(|member| member.account_name() == account)
        };
        self.listeners.iter().copied().filter(holds).collect()
    }

    pub(super) fn note_phase(&mut self, status: &Status) {
        self.phases.insert(status.instrument, status.phase);
    }

    /// What an acknowledgement says of an instrument's phase.
    #[inline]
    pub(super) fn phase(&self, instrument: InstrumentId) -> AckPhase {
        match self.phases.get(&instrument).unwrap_or(&Phase::Closed) {
            Phase::Continuous => AckPhase::CONTINUOUS,
            Phase::Call => AckPhase::CALL,
            Phase::Reserved => AckPhase::RESERVED,
            Phase::TradingAtLast => AckPhase::TRADING_AT_LAST,
            Phase::Closed => AckPhase::CLOSED,
            Phase::Suspended => AckPhase::SUSPENDED,
            _ => AckPhase::HALT,
        }
    }
}
