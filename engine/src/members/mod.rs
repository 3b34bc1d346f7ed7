//! Firms, their accesses, and how many orders they have open.

mod image;
mod member;
mod standing;

use hashbrown::HashMap;
pub use member::{DropCopy, Limits, Member};
use standing::Control;
pub use standing::{Party, Standing};

use crate::directory::Directory;
use crate::refusal::found;
use crate::{AccessId, FirmId, Refusal};

const MAX_ACCESSES: usize = 65_000;

/// The sender of a request.
#[derive(Debug, Clone, Copy)]
#[repr(align(4))]
pub(crate) struct Sender {
    pub(crate) firm: FirmSlot,
    /// Whether the access has limits or its firm has controls, which few do.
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
}

#[derive(Debug)]
struct Firm {
    id: FirmId,
    open: u64,
    controls: Vec<Control>,
    waiting_declarations: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Members {
    /// A revoked access is remembered, because its orders outlive it.
    accesses: Vec<Access>,
    directory: Directory<usize>,
    /// The accesses that are not revoked.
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
            None if at == MAX_ACCESSES => return Err(Refusal::TableFull),
            _ => {}
        }
        let firm = *self.slots.entry(member.firm).or_insert_with(|| {
            self.firms.push(Firm {
                id: member.firm,
                open: 0,
                controls: Vec::new(),
                waiting_declarations: 0,
            });
            FirmSlot((self.firms.len() - 1) as u16)
        });
        let guarded =
            member.limits != Limits::default() || !self.firms[firm.index()].controls.is_empty();
        let access = Access { firm, member: member.clone() };
        self.accesses.splice(at..self.accesses.len().min(at + 1), [access]);
        self.directory.set(member.access.0, Some(at));
        self.senders.set(member.access.0, Some(Sender { firm, guarded }));
        Ok(())
    }

    pub(crate) fn revoke(&mut self, access: AccessId) -> Result<(), Refusal> {
        self.directory.get(access.0).ok_or(Refusal::UnknownAccess)?;
        self.senders.set(access.0, None);
        Ok(())
    }

    #[inline]
    pub(crate) fn get(&self, access: AccessId) -> Option<&Member> {
        self.senders
            .get(access.0)
            .and(self.directory.get(access.0))
            .map(|at| &self.accesses[at].member)
    }

    #[inline(always)]
    pub(crate) fn sender(&self, access: AccessId) -> Result<Sender, Refusal> {
        found(self.senders.get(access.0), Refusal::UnknownAccess)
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
        let known = self.accesses.iter().map(|access| &access.member);
        known.filter(|member| self.senders.get(member.access.0).is_some())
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
