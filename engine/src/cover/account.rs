//! An account: its terms, its cash and its certificates.

use std::num::NonZeroU16;

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantNames};

use super::shortfalls::Debt;
use super::treasury::Adjustment;
use crate::{AccountName, Money, Quantity, TopUp};

/// Stands for an account in orders and trades. [`Engine::account_by_id`](crate::Engine::account_by_id)
/// gives the account.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct AccountId(pub(super) NonZeroU16);

impl AccountId {
    #[inline]
    pub(crate) fn index(self) -> usize {
        usize::from(self.0.get()) - 1
    }
}

/// What the venue knows of an account's holder.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct AccountTerms {
    /// The account's name.
    pub name: AccountName,
    /// The rate of VAT on its purchases, in hundredths of a percent.
    pub vat_basis_points: u16,
    /// Whether its sales carry no VAT. An individual's never do.
    pub exempt: bool,
    /// What kind of body holds it.
    pub holder: Holder,
    /// Whether that is from another country than the venue.
    pub foreign: bool,
    /// Whether the registrar has it as active. If not, it cannot trade.
    pub active: bool,
}

impl AccountTerms {
    /// An active account of a domestic company, with no VAT.
    pub fn new(name: AccountName) -> Self {
        let holder = Holder::Company;
        Self { name, vat_basis_points: 0, exempt: false, holder, foreign: false, active: true }
    }
}

/// What kind of body holds an account.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, Display, EnumString, VariantNames, Serialize, Deserialize,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Holder {
    /// Any but the next two.
    Company,
    /// A person with no VAT number.
    Individual,
    /// A public administration, which pays only once it has been invoiced.
    PublicAdministration,
}

/// What becomes of the free part of a deposit after each session.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Refund {
    /// It stays.
    #[default]
    Keep,
    /// All of it is paid back.
    All,
    /// So much is, or all if there is less.
    Amount(Money),
    /// Whatever exceeds so much is.
    Above(Money),
}

/// A [`Refund`] without its amount.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, Display, EnumString, VariantNames, Serialize, Deserialize,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum RefundKind {
    /// [`Refund::Keep`]
    Keep = 0,
    /// [`Refund::All`]
    All = 1,
    /// [`Refund::Amount`]
    Amount = 2,
    /// [`Refund::Above`]
    Above = 3,
}

impl Refund {
    /// The instruction of a kind, unless it lacks an amount that it needs or has one that it does not.
    pub fn new(kind: RefundKind, amount: Option<Money>) -> Option<Self> {
        match kind {
            RefundKind::Keep => amount.is_none().then_some(Self::Keep),
            RefundKind::All => amount.is_none().then_some(Self::All),
            RefundKind::Amount => amount.map(Self::Amount),
            RefundKind::Above => amount.map(Self::Above),
        }
    }

    /// Its kind, and its amount if it has one.
    pub fn parts(self) -> (RefundKind, Option<Money>) {
        match self {
            Self::Keep => (RefundKind::Keep, None),
            Self::All => (RefundKind::All, None),
            Self::Amount(amount) => (RefundKind::Amount, Some(amount)),
            Self::Above(amount) => (RefundKind::Above, Some(amount)),
        }
    }

    pub(super) fn of(self, free: Money) -> Money {
        match self {
            Self::Keep => Money::ZERO,
            Self::All => free,
            Self::Amount(amount) => amount.min(free),
            Self::Above(kept) => free - kept.min(free),
        }
    }
}

/// An account's cash. It owns the sum of `deposit`, `locked` and `blocked`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Funds {
    /// Whose they are.
    pub account: AccountName,
    /// What it can pay with.
    pub deposit: Money,
    /// What its live buys may cost.
    pub committed: Money,
    /// What a further buy may cost.
    pub available: Money,
    /// Proceeds that wait for an invoice to be confirmed.
    pub locked: Money,
    /// Proceeds that can only pay for the certificates that it failed to deliver.
    pub blocked: Money,
    /// Its standing instruction.
    pub refund: Refund,
}

/// An account's certificates of one instrument. It owns the sum of `held` and `locked`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Holding {
    /// What it can sell.
    pub held: Quantity,
    /// How much of that its live sells offer.
    #[serde(skip)]
    pub committed: Quantity,
    /// What it has bought, and waits for an invoice to be confirmed.
    pub locked: Quantity,
}

impl Holding {
    /// What a further sell may offer.
    #[inline]
    pub fn available(&self) -> Quantity {
        Quantity(self.held.0.saturating_sub(self.committed.0))
    }
}

/// An account as it stands. Its certificates are with each [`Market`](crate::Market::holding).
#[derive(Debug, Serialize, Deserialize)]
pub struct Account {
    pub(crate) terms: AccountTerms,
    pub(super) deposit: Money,
    #[serde(skip)]
    pub(super) committed: Money,
    pub(super) locked: Money,
    pub(super) refund: Refund,
    pub(super) top_ups: Vec<TopUp>,
    pub(super) debts: Vec<Debt>,
    /// Whether the registrar has ever stated its balances.
    pub(super) was_loaded: bool,
    /// What the registrar's latest statement will change.
    pub(super) adjustment: Adjustment,
}

impl Account {
    pub(super) fn new(name: AccountName) -> Self {
        let (deposit, committed, locked, refund, top_ups, debts, was_loaded, adjustment) =
            Default::default();
        let terms = AccountTerms::new(name);
        Self { terms, deposit, committed, locked, refund, top_ups, debts, was_loaded, adjustment }
    }

    /// Its name, and what is known of its holder.
    pub fn terms(&self) -> &AccountTerms {
        &self.terms
    }

    /// Its cash.
    pub fn funds(&self) -> Funds {
        let Self { deposit, committed, locked, refund, .. } = *self;
        let (available, blocked) =
            (self.available(None), self.debts.iter().map(Debt::blocked).sum());
        Funds { account: self.terms.name, deposit, committed, available, locked, blocked, refund }
    }

    /// Its top-ups that wait for the operator, oldest first.
    pub fn top_ups(&self) -> &[TopUp] {
        &self.top_ups
    }
}
