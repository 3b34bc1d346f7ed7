//! The rules stated a second time, as plainly as possible, to check the engine against.
//!
//! The model shares the engine's vocabulary and none of its logic. It keeps vectors, scans and
//! sorts them, and is meant to be read beside the rulebook.

mod agreement;
mod book;
mod faults;
mod flow;
mod outcome;

use recinto_engine::*;

use book::{Book, Listing};
use outcome::{Entry, Outcome};

/// What a command should cause, or every reason for which it may be refused.
type Verdict<T = Vec<Outcome>> = Result<T, Vec<Refusal>>;

struct Access {
    id: AccessId,
    firm: &'static str,
    admitted: bool,
}

struct Model {
    rules: OrderRules,
    /// In order of listing.
    books: Vec<Book>,
    accesses: Vec<Access>,
    new_orders: u64,
}

impl Model {
    fn new(rules: OrderRules, listings: &[Listing], accesses: &[(AccessId, &'static str)]) -> Self {
        Self {
            rules,
            books: listings.iter().copied().map(Book::new).collect(),
            accesses: accesses
                .iter()
                .map(|&(id, firm)| Access { id, firm, admitted: true })
                .collect(),
            new_orders: 0,
        }
    }

    fn apply(&mut self, command: &Command) -> Verdict {
        match command {
            Command::New(new) => self.enter(new),
            Command::Modify(modify) => self.modify(modify),
            Command::Cancel(Cancel(target)) => self.cancel(target),
            Command::MassCancel(mass) => self.mass_cancel(mass),
            Command::Instruct(instruction) => Ok(self.instruct(instruction)),
            other => panic!("the model does not know {other:?}"),
        }
    }

    /// The id of the latest new order, on day zero.
    fn last_id(&self) -> OrderId {
        OrderId(self.new_orders << 16)
    }

    /// Every live order: by listing, bids before offers, each side in trading order.
    fn orders(&self) -> Vec<Entry> {
        self.books
            .iter()
            .flat_map(|book| Side::BOTH.map(|side| book.queue(side)))
            .flatten()
            .collect()
    }

    fn enter(&mut self, new: &NewOrder) -> Verdict {
        self.new_orders += 1;
        let order = Entry::new(self.last_id(), new);
        self.check_new(&order)?;
        let mut outcomes = vec![Outcome::Accepted(order)];
        outcomes.extend(self.book_mut(order.instrument).enter(order));
        Ok(outcomes)
    }

    fn modify(&mut self, modify: &Modify) -> Verdict {
        let old = self.find(&modify.target)?;
        let Modify { target: Target { access, .. }, price, quantity, validity, .. } = *modify;
        let new = Entry { access, price, quantity: quantity.0, validity, ..old };
        let keeps_priority = self.rules.priority_on_change == PriorityOnChange::KeepOnDecrease
            && new.price == old.price
            && new.quantity <= old.quantity;
        self.check_change(&new, keeps_priority)?;

        let book = self.book_mut(old.instrument);
        let mut outcomes = vec![Outcome::Modified(new)];
        if keeps_priority {
            book.update(new);
        } else {
            book.remove(old.id);
            outcomes.extend(book.enter(new));
        }
        Ok(outcomes)
    }

    fn cancel(&mut self, target: &Target) -> Verdict {
        let order = self.find(target)?;
        self.book_mut(order.instrument).remove(order.id);
        Ok(vec![Outcome::Cancelled(order, CancelReason::Requested)])
    }

    fn mass_cancel(&mut self, mass: &MassCancel) -> Verdict {
        let mut doomed = Vec::new();
        for book in self.reach(mass.access, mass.scope)? {
            let mut orders = self.orders_of_firm(mass.access, book);
            orders.retain(|order| {
                mass.side.is_none_or(|side| side == order.side)
                    && mass.owner.is_none_or(|owner| owner == order.access)
                    && mass.execution.is_none_or(|code| code == order.attribution.execution)
            });
            orders.sort_by_key(|order| order.id);
            doomed.extend(orders);
        }
        for order in &doomed {
            self.book_mut(order.instrument).remove(order.id);
        }
        Ok(doomed.into_iter().map(|it| Outcome::Cancelled(it, CancelReason::MassCancel)).collect())
    }

    fn instruct(&mut self, instruction: &Instruction) -> Vec<Outcome> {
        let (id, admitted) = match instruction {
            Instruction::Admit(member) => (member.access, true),
            Instruction::Revoke(access) => (*access, false),
            other => panic!("the model does not know {other:?}"),
        };
        self.accesses.iter_mut().find(|access| access.id == id).unwrap().admitted = admitted;
        Vec::new()
    }

    fn orders_of_firm(&self, access: AccessId, book: &Book) -> Vec<Entry> {
        let firm = |id| self.accesses.iter().find(|it| it.id == id).map(|it| it.firm);
        book.orders.iter().filter(|order| firm(order.access) == firm(access)).copied().collect()
    }

    fn book_mut(&mut self, instrument: InstrumentId) -> &mut Book {
        self.books.iter_mut().find(|book| book.listing.index == instrument).unwrap()
    }
}
