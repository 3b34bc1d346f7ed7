//! Cover: the cash and certificates that stand behind orders.
//!
//! The ledger has each account's cash, and each market its holdings. What orders commit is counted
//! as they enter and leave the book, and so is never stored.

mod account;
mod audit;
mod commitments;
mod invoices;
mod money;
mod payments;
mod requests;
mod shortfalls;
mod treasury;

use std::collections::BTreeMap;
use std::num::NonZeroU16;
use std::ops::{Index, IndexMut};

pub use account::{Account, AccountId, AccountTerms, Funds, Holder, Holding, Refund, RefundKind};
pub use invoices::{Invoice, InvoiceState};
pub use money::Money;
use money::Tariff;
pub use requests::{AccountRequest, TopUp, TopUpState};
use serde::{Deserialize, Serialize};
pub use shortfalls::{Shortfall, ShortfallState};
pub use treasury::{Posting, PostingKind, Statement};

use crate::directory::Directory;
use crate::members::Members;
use crate::refusal::require;
use crate::{AccessId, AccountName, Date, Engine, Market, Member, Refusal, Rulebook, Trade};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Ledger {
    accounts: Vec<Account>,
    #[serde(skip)]
    by_name: BTreeMap<AccountName, AccountId>,
    #[serde(skip)]
    by_access: Directory<AccountId>,
    #[serde(skip)]
    pub(crate) tariff: Tariff,
    #[serde(skip)]
    charges_vat: bool,
    /// All the cash that has come in, less what has gone out.
    cash: Money,
    /// Those that are open.
    invoices: BTreeMap<u64, Invoice>,
    /// The latest number of a top-up or an invoice.
    numbered: u64,
    /// The date that a confirmation given now counts on.
    counts_on: Date,
}

impl Ledger {
    pub(crate) fn configure(&mut self, rulebook: &Rulebook) {
        self.tariff = Tariff::of(rulebook);
        self.charges_vat = rulebook.cover.as_ref().is_some_and(|cover| cover.vat);
    }

    /// Finds a stored ledger's accounts by name again.
    pub(crate) fn reindex(&mut self) -> Result<(), &'static str> {
        self.by_name = self.ids().map(|id| (self[id].terms.name, id)).collect();
        let is_whole = self.by_name.len() == self.accounts.len();
        is_whole.then_some(()).ok_or("an account is there twice, or there are too many")
    }

    /// The account with this name, which starts empty if it is new.
    fn open(&mut self, name: AccountName) -> Result<AccountId, Refusal> {
        if let Ok(id) = self.find(name) {
            return Ok(id);
        }
        let number = NonZeroU16::new(self.accounts.len() as u16 + 1);
        let id = number
            .filter(|_| self.accounts.len() < Engine::MAX_ACCOUNTS)
            .ok_or(Refusal::TableFull)?;
        self.accounts.push(Account::new(name));
        self.by_name.insert(name, AccountId(id));
        Ok(AccountId(id))
    }

    pub(crate) fn check_room_for(&self, member: &Member) -> Result<(), Refusal> {
        let is_known = self.find(member.account_name()).is_ok();
        require(is_known || self.accounts.len() < Engine::MAX_ACCOUNTS, Refusal::TableFull)
    }

    /// Ties each access that there has been to its account or, with no cover, none to any.
    pub(crate) fn enrol_all(&mut self, members: Option<&Members>) -> Result<(), Refusal> {
        self.by_access = Directory::default();
        members.into_iter().flat_map(Members::ever).try_for_each(|member| self.enrol(member))
    }

    pub(crate) fn enrol(&mut self, member: &Member) -> Result<(), Refusal> {
        let account = member.drop_copy.is_none().then(|| self.open(member.account_name()));
        self.by_access.set(member.access.0, account.transpose()?);
        Ok(())
    }

    pub(crate) fn find(&self, name: AccountName) -> Result<AccountId, Refusal> {
        self.by_name.get(&name).copied().ok_or(Refusal::UnknownAccount)
    }

    /// The account that an access trades on, where orders need cover.
    #[inline]
    pub(crate) fn of(&self, access: AccessId) -> Option<AccountId> {
        self.by_access.get(access.0)
    }

    pub(crate) fn has(&self, id: AccountId) -> bool {
        id.index() < self.accounts.len()
    }

    fn ids(&self) -> impl Iterator<Item = AccountId> + use<> {
        (1..=self.accounts.len().min(Engine::MAX_ACCOUNTS) as u16)
            .filter_map(NonZeroU16::new)
            .map(AccountId)
    }

    /// The rate of VAT on an account's purchases.
    #[inline]
    fn rate(&self, id: AccountId) -> u16 {
        if self.charges_vat { self[id].terms.vat_basis_points } else { 0 }
    }

    fn next_number(&mut self) -> u64 {
        self.numbered = self.numbered.wrapping_add(1);
        self.numbered
    }
}

impl Index<AccountId> for Ledger {
    type Output = Account;

    #[inline]
    fn index(&self, id: AccountId) -> &Account {
        &self.accounts[id.index()]
    }
}

impl IndexMut<AccountId> for Ledger {
    #[inline]
    fn index_mut(&mut self, id: AccountId) -> &mut Account {
        &mut self.accounts[id.index()]
    }
}

impl Market {
    /// An account's certificates of this instrument.
    #[inline]
    pub fn holding(&self, account: AccountId) -> Holding {
        self.holdings.get(account.index()).copied().unwrap_or_default()
    }

    #[inline]
    fn holding_mut(&mut self, account: AccountId) -> &mut Holding {
        if account.index() >= self.holdings.len() {
            self.holdings.resize(account.index() + 1, Holding::default());
        }
        &mut self.holdings[account.index()]
    }
}

impl Engine {
    /// Every account, in the order in which each was first named.
    pub fn accounts(&self) -> impl Iterator<Item = (AccountId, &Account)> {
        self.desk.ledger.ids().zip(&self.desk.ledger.accounts)
    }

    /// The account with this name.
    pub fn account(&self, name: AccountName) -> Option<(AccountId, &Account)> {
        self.desk.ledger.find(name).ok().map(|id| (id, &self.desk.ledger[id]))
    }

    /// The account behind an order or a fill.
    pub fn account_by_id(&self, id: AccountId) -> Option<&Account> {
        self.desk.ledger.accounts.get(id.index())
    }

    /// The rate of VAT between a trade's accounts on their present terms, where orders need cover.
    pub fn vat_basis_points(&self, trade: &Trade) -> Option<u16> {
        let ledger = &self.desk.ledger;
        let accounts = trade.accounts().filter(|ids| ids.iter().all(|&id| ledger.has(id)))?;
        Some(ledger.rate_between(accounts))
    }
}
