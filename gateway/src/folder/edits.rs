//! What has been edited in a venue's files since the journal last took them in.

use std::collections::{BTreeMap, BTreeSet};

use recinto_engine::{
    AccessId, AccountName, AccountRequest, AccountTerms, Engine, Instruction, Instrument,
    InstrumentId, Member, Quantity, Rulebook, Statement, Treasury,
};
use serde::{Deserialize, Serialize};

use super::{AccountRow, Register, VenueFolder};

/// The files as the journal knows them.
///
/// Edits are measured against this and not against the engine, so that a restart does not undo
/// what the operator has listed, delisted or admitted by command, nor what members have traded.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Filed {
    rulebook: Option<Rulebook>,
    instruments: BTreeMap<InstrumentId, Instrument>,
    members: BTreeMap<AccessId, Member>,
    register: Register,
}

impl Filed {
    /// Follows an instruction that came from the files.
    pub(crate) fn note(&mut self, instruction: &Instruction) {
        match instruction {
            Instruction::Configure(rulebook) => self.rulebook = Some((**rulebook).clone()),
            Instruction::List(row) => drop(self.instruments.insert(row.index, row.clone())),
            Instruction::Delist(index) => drop(self.instruments.remove(index)),
            Instruction::Admit(row) => drop(self.members.insert(row.access, row.clone())),
            Instruction::Revoke(access) => drop(self.members.remove(access)),
            Instruction::Account(terms) => self.account(terms.name).terms = *terms,
            Instruction::Load(Statement { account, deposit, holdings }) => {
                let row = self.account(*account);
                row.deposit = deposit.unwrap_or(row.deposit);
                row.holdings.extend(holdings.iter().copied());
            }
            Instruction::Treasury(Treasury::Request(name, AccountRequest::Refund(refund))) => {
                self.account(*name).refund = *refund;
            }
            Instruction::Avoid(firm, others) => {
                drop(self.register.avoided.insert(*firm, others.clone()))
            }
            _ => {}
        }
    }

    fn account(&mut self, name: AccountName) -> &mut AccountRow {
        self.register.accounts.entry(name).or_insert_with(|| AccountRow::empty(name))
    }
}

impl VenueFolder {
    /// The instructions that set up a new engine. It needs its first day straight after the first.
    pub fn instructions(&self) -> Vec<Instruction> {
        self.edits(&Filed::default(), &Engine::new())
    }

    pub(crate) fn edits(&self, filed: &Filed, engine: &Engine) -> Vec<Instruction> {
        let mut edits = Vec::new();
        let dropped = filed.instruments.keys().filter(|&&index| {
            engine.market(index).is_some()
                && self.instruments.binary_search_by_key(&index, |row| row.index).is_err()
        });
        edits.extend(dropped.copied().map(Instruction::Delist));
        if filed.rulebook.as_ref() != Some(&self.rulebook) {
            edits.push(Instruction::Configure(self.rulebook.clone().into()));
        }
        let changed =
            self.instruments.iter().filter(|&row| filed.instruments.get(&row.index) != Some(row));
        edits.extend(changed.cloned().map(Instruction::List));

        let removed = filed
            .members
            .keys()
            .filter(|access| self.members.binary_search_by_key(*access, |row| row.access).is_err());
        edits.extend(removed.copied().map(Instruction::Revoke));
        let admitted =
            self.members.iter().filter(|&row| filed.members.get(&row.access) != Some(row));
        edits.extend(admitted.cloned().map(Instruction::Admit));
        self.edit_register(&filed.register, &mut edits);
        edits
    }

    /// Only the figures that have been edited are loaded. An account whose row is gone keeps what it
    /// has, and becomes inactive.
    fn edit_register(&self, filed: &Register, edits: &mut Vec<Instruction>) {
        let Register { accounts, avoided } = &self.register;
        for (name, old) in filed.accounts.iter().filter(|_| self.rulebook.cover.is_some()) {
            let mut terms = old.terms;
            if !accounts.contains_key(name) && std::mem::take(&mut terms.active) {
                edits.push(Instruction::Account(terms));
            }
        }
        for (&account, row) in accounts {
            let (known, empty) = (filed.accounts.get(&account), AccountRow::empty(account));
            let old = known.unwrap_or(&empty);
            if known.is_none() || old.terms != row.terms {
                edits.push(Instruction::Account(row.terms));
            }
            let mut holdings = row.holdings_beside(old.holdings.keys().copied());
            holdings.retain(|(index, quantity)| old.holding(*index) != *quantity);
            let deposit = (old.deposit != row.deposit).then_some(row.deposit);
            if known.is_none() || deposit.is_some() || !holdings.is_empty() {
                edits.push(Instruction::Load(Statement { account, deposit, holdings }));
            }
            if old.refund != row.refund {
                let request = Treasury::Request(account, AccountRequest::Refund(row.refund));
                edits.push(Instruction::Treasury(request));
            }
        }
        for &firm in BTreeSet::from_iter(filed.avoided.keys().chain(avoided.keys())) {
            let [old, new] =
                [&filed.avoided, avoided].map(|it| it.get(&firm).cloned().unwrap_or_default());
            if old != new {
                edits.push(Instruction::Avoid(firm, new));
            }
        }
    }

    /// Every balance of the files, edited or not. What they do not list is nothing.
    pub(crate) fn statements(&self, engine: &Engine) -> impl Iterator<Item = Instruction> {
        self.register.accounts.iter().map(|(&account, row)| {
            let id = engine.account(account).map(|(id, _)| id);
            let held =
                engine.markets().filter(|it| id.is_some_and(|id| !it.holding(id).held.is_zero()));
            let holdings = row.holdings_beside(held.map(|market| market.instrument().index));
            Instruction::Load(Statement { account, deposit: Some(row.deposit), holdings })
        })
    }
}

impl AccountRow {
    fn holding(&self, index: InstrumentId) -> Quantity {
        self.holdings.get(&index).copied().unwrap_or_default()
    }

    /// Its holdings, with nothing for any of these instruments that it lacks.
    fn holdings_beside(
        &self,
        others: impl Iterator<Item = InstrumentId>,
    ) -> Vec<(InstrumentId, Quantity)> {
        let indexes = BTreeSet::from_iter(self.holdings.keys().copied().chain(others));
        indexes.into_iter().map(|index| (index, self.holding(index))).collect()
    }
}

/// An edit, in the words of the file that it was made in.
pub(crate) fn describe(edit: &Instruction, engine: &Engine) -> String {
    match edit {
        Instruction::List(row) => format!("apply the row of {} in instruments.csv", row.symbol),
        Instruction::Delist(index) => {
            let symbol = engine.market(*index).map_or("", |market| &market.instrument().symbol);
            format!("drop {symbol} (index {index}) from instruments.csv")
        }
        Instruction::Admit(row) => format!("apply the row of access {} in members.csv", row.access),
        Instruction::Account(AccountTerms { name, .. })
        | Instruction::Load(Statement { account: name, .. })
        | Instruction::Treasury(Treasury::Request(name, _)) => {
            format!("apply the rows of account {name} in accounts.csv and holdings.csv")
        }
        Instruction::Avoid(firm, _) => format!("apply `avoid` of firm {firm} in accounts.csv"),
        _ => "apply the rules in venue.toml".to_owned(),
    }
}
