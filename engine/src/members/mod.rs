//! Firms, their accesses, and how many orders they have open.

mod avoidance;
mod image;
mod member;
mod standing;

use hashbrown::HashMap;
pub use member::{DropCopy, Limits, Member, Profile, Role};
use standing::Control;
pub use standing::{Party, Standing};

use crate::directory::Directory;
use crate::{AccessId, Engine, FirmId, Refusal};

/// The sender of a request.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sender {
    pub(crate) firm: FirmSlot,
    /// Whether the access has limits or only sells, or its firm has controls, which few do.
    pub(crate) guarded: bool,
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
    firm: FirmSlot,
    member: Member,
    is_revoked: bool,
}

#[derive(Debug)]
struct Firm {
    id: FirmId,
    open: u64,
    controls: Vec<Control>,
    waiting_declarations: u32,
    /// Its unacceptable counterparties, in order.
    avoids: Vec<FirmId>,
}

#[derive(Debug, Default)]
pub(crate) struct Members {
    /// A revoked access is remembered, because its orders outlive it.
    accesses: Vec<Access>,
    directory: Directory<usize>,
    /// The accesses that are neither revoked nor viewers.
    senders: Directory<Sender>,
    firms: Vec<Firm>,
    slots: HashMap<FirmId, FirmSlot>,
    open: u64,
}

impl Members {
    pub(crate) fn admit(&mut self, member: &Member) -> Result<(), Refusal> {
        let at = self.directory.get(member.access.0).unwrap_or(self.accesses.len());
        match self.accesses.get(at) {
            Some(known) if known.member.firm != member.firm => return Err(Refusal::AccessTaken),
            None if at == Engine::MAX_ACCESSES => return Err(Refusal::TableFull),
            _ => {}
        }
        let firm = *self.slots.entry(member.firm).or_insert_with(|| {
            self.firms.push(Firm {
                id: member.firm,
                open: 0,
                controls: Vec::new(),
                waiting_declarations: 0,
                avoids: Vec::new(),
            });
            FirmSlot((self.firms.len() - 1) as u16)
        });
        let guarded = member.limits != Limits::default()
            || member.profile == Some(Profile::Producer)
            || !self.firms[firm.index()].controls.is_empty();
        let access = Access { firm, member: member.clone(), is_revoked: false };
        self.accesses.splice(at..self.accesses.len().min(at + 1), [access]);
        self.directory.set(member.access.0, Some(at));
        let sender = (member.role != Role::Viewer).then_some(Sender { firm, guarded });
        self.senders.set(member.access.0, sender);
        Ok(())
    }

    pub(crate) fn revoke(&mut self, access: AccessId) -> Result<(), Refusal> {
        let at = self.directory.get(access.0).ok_or(Refusal::UnknownAccess)?;
        self.accesses[at].is_revoked = true;
        self.senders.set(access.0, None);
        Ok(())
    }

    #[inline]
    pub(crate) fn get(&self, access: AccessId) -> Option<&Member> {
        self.admitted(access).map(|access| &access.member)
    }

    #[inline]
    fn admitted(&self, access: AccessId) -> Option<&Access> {
        self.directory.get(access.0).map(|at| &self.accesses[at]).filter(|it| !it.is_revoked)
    }

    /// The sender of a request that would change something.
    #[inline(always)]
    pub(crate) fn sender(&self, access: AccessId) -> Result<Sender, Refusal> {
        self.senders.get(access.0).ok_or_else(|| self.why_not_a_sender(access))
    }

    #[cold]
    fn why_not_a_sender(&self, access: AccessId) -> Refusal {
        self.onlooker(access).err().unwrap_or(Refusal::ViewerOnly)
    }

    /// The firm of an access that only asks.
    pub(crate) fn onlooker(&self, access: AccessId) -> Result<FirmSlot, Refusal> {
        self.admitted(access).map(|access| access.firm).ok_or(Refusal::UnknownAccess)
    }

    /// The firm of an access that has traded, even if it has been revoked since.
    #[inline]
    pub(crate) fn firm_behind(&self, access: AccessId) -> FirmSlot {
        self.firm_of(access).unwrap_or_default()
    }

    /// The firm of an access that has ever been admitted.
    #[inline]
    pub(crate) fn firm_of(&self, access: AccessId) -> Option<FirmSlot> {
        self.directory.get(access.0).map(|at| self.accesses[at].firm)
    }

    pub(crate) fn slot(&self, firm: FirmId) -> Option<FirmSlot> {
        self.slots.get(&firm).copied()
    }

    pub(crate) fn id(&self, firm: FirmSlot) -> FirmId {
        self.firms[firm.index()].id
    }

    /// The admitted accesses, in order of admission.
    pub(crate) fn all(&self) -> impl Iterator<Item = &Member> {
        self.accesses.iter().filter(|access| !access.is_revoked).map(|access| &access.member)
    }

    /// Every access that has been admitted, revoked or not.
    pub(crate) fn ever(&self) -> impl Iterator<Item = &Member> {
        self.accesses.iter().map(|access| &access.member)
    }

    /// An access's latest terms, even if it has been revoked since.
    pub(crate) fn ever_admitted(&self, access: AccessId) -> Option<&Member> {
        self.directory.get(access.0).map(|at| &self.accesses[at].member)
    }

    pub(crate) fn has_open_orders(&self) -> bool {
        self.open > 0
    }

    /// How many orders are open: the firm's, and everyone's.
    #[inline]
    pub(crate) fn open_orders(&self, firm: FirmSlot) -> (u64, u64) {
        (self.firms[firm.index()].open, self.open)
    }

    #[inline]
    pub(crate) fn opened(&mut self, firm: FirmSlot, orders: u64) {
        self.firms[firm.index()].open += orders;
        self.open += orders;
    }

    #[inline]
    pub(crate) fn closed(&mut self, firm: FirmSlot, orders: u64) {
        self.firms[firm.index()].open -= orders;
        self.open -= orders;
    }

    pub(crate) fn waiting_declarations(&mut self, firm: FirmSlot) -> &mut u32 {
        &mut self.firms[firm.index()].waiting_declarations
    }
}
