//! The rules stated a second time, as plainly as possible.
//!
//! The model shares the engine's vocabulary and none of its logic. It keeps vectors of plain
//! numbers, and works out every total afresh. This file holds the state and routes commands.

mod accounts;
mod book;
mod clock;
mod corrections;
mod cover;
mod deals;
mod entry;
mod fixing;
mod invoices;
mod matching;
mod order;
mod parties;
mod ranges;
mod trades;

use std::collections::BTreeSet;

use recinto_engine::*;

use book::Book;
pub(crate) use order::Order;

use crate::outcome::{Hints, Outcome};
use crate::setting::{Setting, book_of};

type Verdict<T = ()> = Result<T, Refusal>;

fn require(holds: bool, otherwise: Refusal) -> Verdict {
    if holds { Ok(()) } else { Err(otherwise) }
}

pub(crate) struct Model {
    pub(crate) rules: Rulebook,
    pub(crate) members: Vec<Member>,
    pub(crate) books: [Book; 2],
    pub(crate) orders: Vec<Order>,
    pub(crate) accounts: Vec<accounts::Account>,
    /// Each with its number, its account and its amount.
    pub(crate) top_ups: Vec<(u64, usize, i64)>,
    pub(crate) invoices: Vec<invoices::Invoice>,
    pub(crate) shortfalls: Vec<corrections::Shortfall>,
    /// The deals that wait for their buyer, and those that it has confirmed.
    pub(crate) offers: Vec<deals::Deal>,
    pub(crate) deals: Vec<deals::Deal>,
    pub(crate) warnings: Vec<ranges::Warning>,
    pub(crate) viewers: Vec<(AccessId, usize)>,
    /// Who lists whom as unacceptable.
    lists: Vec<(FirmId, FirmId)>,

    pub(crate) now: Timestamp,
    pub(crate) date: Date,
    pub(crate) stage: Stage,
    pub(crate) in_session: bool,
    pub(crate) takes_deals: bool,
    agenda: Vec<(Timestamp, clock::Due)>,
    /// The date that a confirmation given now counts on.
    counts_on: u16,
    priorities: u64,
    /// Top-ups and invoices are numbered together.
    numbers: u64,

    hints: Hints,
    outcome: Outcome,
    /// The cover that the latest command lacked.
    pub(crate) missing: Option<Detail>,
    pub(crate) seen: BTreeSet<String>,
}

impl Model {
    pub(crate) fn new(setting: &Setting) -> Self {
        Self {
            rules: setting.rules.clone(),
            members: setting.members(),
            books: setting.references.map(Book::new),
            orders: Vec::new(),
            accounts: setting.accounts().into_iter().map(accounts::Account::new).collect(),
            top_ups: Vec::new(),
            invoices: Vec::new(),
            shortfalls: Vec::new(),
            offers: Vec::new(),
            deals: Vec::new(),
            warnings: Vec::new(),
            viewers: Vec::new(),
            lists: Vec::new(),
            now: Timestamp(0),
            date: Date(0),
            stage: Stage::Closed,
            in_session: false,
            takes_deals: false,
            agenda: Vec::new(),
            counts_on: 0,
            priorities: 0,
            numbers: 0,
            hints: Hints::default(),
            outcome: Outcome::default(),
            missing: None,
            seen: BTreeSet::new(),
        }
    }

    pub(crate) fn apply(
        &mut self,
        now: Timestamp,
        command: &Command,
        hints: Hints,
    ) -> (Verdict, Outcome) {
        (self.hints, self.missing) = (hints, None);
        self.advance(now);
        let verdict = self.obey(command);
        self.advance(now);
        (verdict, std::mem::take(&mut self.outcome).sorted())
    }

    fn obey(&mut self, command: &Command) -> Verdict {
        match *command {
            Command::Tick => Ok(()),
            Command::New(new) => self.enter(Order::new(self.hints.id, &new), false),
            Command::NewParked(new) => self.enter_parked(Order::new(self.hints.id, &new)),
            Command::Modify(change) => self.modify(&change),
            Command::Cancel(Cancel(target)) => {
                let order = self.find(&target)?;
                self.cancel_where(CancelReason::Requested, |it| it.id == order.id);
                Ok(())
            }
            Command::Adopt(Adopt::Order(target)) => self.adopt(&target),
            Command::Adopt(Adopt::All { access, instrument, from }) => {
                self.adopt_all(access, book_of(instrument), from)
            }
            Command::Park(target) => self.park(&target),
            Command::Activate(target) => self.activate(&target, false),
            Command::Confirm(target) => self.confirm(&target),
            Command::Account(access, request) => self.request(access, request),
            Command::Avoid(access, other, is_listed) => self.avoid(access, other, is_listed),
            Command::View(access, instrument) => {
                self.note("view");
                self.viewers.retain(|&viewer| viewer != (access, book_of(instrument)));
                self.viewers.push((access, book_of(instrument)));
                Ok(())
            }
            Command::Declare(declaration) => self.declare(&declaration),
            Command::Amend(access, _, id, action) => self.amend(access, id.0, action),
            Command::Instruct(ref instruction) => self.instruct(instruction),
            _ => unreachable!("{command:?} is not modelled"),
        }
    }

    fn instruct(&mut self, instruction: &Instruction) -> Verdict {
        match *instruction {
            Instruction::Schedule(ref day) => self.schedule(day),
            Instruction::Load(ref statement) => self.state_balances(statement),
            Instruction::Account(terms) => self.set_terms(terms),
            Instruction::Correct(instrument, trade, Correction::Cancel) => {
                self.bust(book_of(instrument), trade)?;
            }
            Instruction::Intervene(
                Scope::Instrument(id),
                Intervention::CircuitBreak(seconds, to),
            ) => {
                self.break_circuit(book_of(id), seconds, to)?;
            }
            Instruction::Treasury(Treasury::Validate(id)) => self.answer_top_up(id, true)?,
            Instruction::Treasury(Treasury::Refuse(id)) => self.answer_top_up(id, false)?,
            Instruction::Treasury(Treasury::Documents(id)) => self.confirm_invoice(id, None)?,
            Instruction::Treasury(Treasury::Deal(deal)) => self.enter_deal(&deal)?,
            Instruction::Treasury(Treasury::Shortfall {
                instrument,
                trade,
                is_earlier,
                missing,
            }) => {
                self.suspend_clearing(book_of(instrument), trade, is_earlier, missing.0 as i64)?;
            }
            _ => unreachable!("{instruction:?} is not modelled"),
        }
        Ok(())
    }

    /// Records that the flow has reached a case.
    fn note(&mut self, case: &str) {
        self.note_if(true, case);
    }

    fn note_if(&mut self, holds: bool, case: &str) {
        if holds && !self.seen.contains(case) {
            self.seen.insert(case.into());
        }
    }
}
