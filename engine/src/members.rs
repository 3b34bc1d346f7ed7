//! Firms, their accesses, and how many orders they have open.

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use crate::directory::Directory;
use crate::{AccessId, FirmId, Refusal};

const MAX_ACCESSES: usize = 65_000;

/// A firm's access to the venue.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Member {
    /// The access.
    pub access: AccessId,
    /// The firm whose orders it enters.
    pub firm: FirmId,
}

impl Member {
    /// An access of a firm.
    pub fn new(access: AccessId, firm: FirmId) -> Self {
        Self { access, firm }
    }
}

/// A firm's position in the order of admission: a dense key for per-firm tables.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct FirmSlot(u16);

impl FirmSlot {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Debug)]
struct Access {
    member: Member,
    firm: FirmSlot,
    /// A revoked access is remembered, because its orders outlive it.
    revoked: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Members {
    accesses: Vec<Access>,
    directory: Directory,
    firms: HashMap<FirmId, FirmSlot>,
    open_by_firm: Vec<u32>,
    open: u32,
}

impl Members {
    pub(crate) fn admit(&mut self, member: &Member) -> Result<(), Refusal> {
        if let Some(known) = self.directory.get(member.access.0).map(|at| &mut self.accesses[at]) {
            if known.member.firm != member.firm {
                return Err(Refusal::AccessTaken);
            }
            (known.member, known.revoked) = (member.clone(), false);
            return Ok(());
        }
        if self.accesses.len() == MAX_ACCESSES {
            return Err(Refusal::TableFull);
        }
        let firm = *self.firms.entry(member.firm).or_insert_with(|| {
            self.open_by_firm.push(0);
            FirmSlot((self.open_by_firm.len() - 1) as u16)
        });
        self.directory.insert(member.access.0, self.accesses.len());
        self.accesses.push(Access { member: member.clone(), firm, revoked: false });
        Ok(())
    }

    pub(crate) fn revoke(&mut self, access: AccessId) -> Result<(), Refusal> {
        let at = self.directory.get(access.0).ok_or(Refusal::UnknownAccess)?;
        self.accesses[at].revoked = true;
        Ok(())
    }

    #[inline(always)]
    fn admitted(&self, access: AccessId) -> Option<&Access> {
        let access = &self.accesses[self.directory.get(access.0)?];
        (!access.revoked).then_some(access)
    }

    #[inline]
    pub(crate) fn get(&self, access: AccessId) -> Option<&Member> {
        self.admitted(access).map(|access| &access.member)
    }

    #[inline(always)]
    pub(crate) fn firm_of(&self, access: AccessId) -> Result<FirmSlot, Refusal> {
        self.admitted(access).map(|access| access.firm).ok_or(Refusal::UnknownAccess)
    }

    /// The admitted accesses, by number.
    pub(crate) fn all(&self) -> Vec<&Member> {
        let admitted = self.accesses.iter().filter(|access| !access.revoked);
        let mut members: Vec<&Member> = admitted.map(|access| &access.member).collect();
        members.sort_unstable_by_key(|member| member.access);
        members
    }

    /// How many orders are open: the firm's, and everyone's.
    #[inline]
    pub(crate) fn open_orders(&self, firm: FirmSlot) -> (u32, u32) {
        (self.open_by_firm[firm.index()], self.open)
    }

    #[inline]
    pub(crate) fn order_opened(&mut self, firm: FirmSlot) {
        self.open_by_firm[firm.index()] += 1;
        self.open += 1;
    }

    #[inline]
    pub(crate) fn order_closed(&mut self, firm: FirmSlot) {
        self.open_by_firm[firm.index()] -= 1;
        self.open -= 1;
    }
}
