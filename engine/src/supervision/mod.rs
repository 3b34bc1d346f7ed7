//! Carrying out the operator's instructions.

mod instruments;
mod listing;
mod parties;
mod relief;
mod review;
mod trades;
mod treasury;

pub use relief::Relief;
pub use review::{Review, Theoretical};
pub use treasury::Treasury;

use crate::refusal::require;
use crate::{CancelReason, Day, Engine, EventSink, Instruction, Member, OrderId, Refusal, Scope};

impl Engine {
    #[cold]
    pub(crate) fn instruct(
        &mut self,
        instruction: &Instruction,
        events: &mut impl EventSink,
    ) -> Result<(), Refusal> {
        match instruction {
            Instruction::Configure(rulebook) => self.configure(rulebook, events),
            Instruction::List(instrument) => self.list(instrument, events),
            Instruction::Delist(instrument) => self.delist(*instrument, events),
            Instruction::Admit(member) => self.admit(member),
            Instruction::Account(terms) => self.set_terms(terms, events),
            Instruction::Load(statement) => self.take_statement(statement, events),
            Instruction::Avoid(firm, others) => self.set_avoided(*firm, others.clone(), events),
            Instruction::Treasury(action) => self.administer(*action, events),
            Instruction::Revoke(access) => self.desk.members.revoke(*access),
            Instruction::Schedule(day) => self.schedule(day, events),
            Instruction::Intervene(scope, action) => {
                self.each(*scope, events, |at| at.intervene(action))
            }
            Instruction::Restrict(party, restriction) => {
                self.restrict(*party, *restriction, events)
            }
            Instruction::Limit(access, sponsor, limits) => self.limit(*access, *sponsor, *limits),
            Instruction::CancelOrder(id) => self.cancel_order(*id, events),
            Instruction::Correct(instrument, trade, correction) => {
                self.matcher(*instrument, events)?.correct(*trade, *correction)
            }
        }
    }

    fn admit(&mut self, member: &Member) -> Result<(), Refusal> {
        if self.desk.cover.is_some() {
            self.desk.ledger.check_room_for(member)?;
        }
        self.desk.members.admit(member)?;
        if self.desk.cover.is_some() { self.desk.ledger.enrol(member) } else { Ok(()) }
    }

    fn schedule(&mut self, day: &Day, events: &mut impl EventSink) -> Result<(), Refusal> {
        require(day.follows(self.desk.day.as_ref(), self.desk.now), Refusal::InvalidDay)?;
        self.desk.day = Some(day.clone());
        self.desk.begin_day();
        if !day.stages.is_empty() {
            let delisted = self.markets.iter_mut().filter(|market| !market.listed);
            delisted.for_each(|market| market.forget_trades(&self.desk));
            self.everywhere(events, |at| at.await_day());
        }
        Ok(())
    }

    fn cancel_order(&mut self, id: OrderId, events: &mut impl EventSink) -> Result<(), Refusal> {
        self.each(Scope::All, events, |at| {
            at.kill(
                at.market.book.find_any(id).ok_or(Refusal::UnknownOrder)?,
                CancelReason::Operator,
            );
            at.settle_fully();
            Ok(())
        })
    }
}
