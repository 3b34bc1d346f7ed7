//! The rules stated a second time, as plainly as possible, to check the engine against.
//!
//! The model shares the engine's vocabulary and none of its logic. It keeps vectors, scans and
//! sorts them, and is meant to be read beside the rulebook. This file takes commands, [`faults`]
//! refuses them, and [`continuous`], [`auction`], [`controls`] and [`phases`] carry them out.
//! [`agreement`] has the tests.

mod agreement;
mod auction;
mod book;
mod comparison;
mod continuous;
mod controls;
mod coverage;
mod entry;
mod faults;
mod flow;
mod outcome;
mod phases;
mod setting;
mod watch;

use recinto_engine::*;

use book::Book;
use entry::Entry;
use outcome::Outcome;
use setting::{FIRST_DATE, Listing, firm};

use crate::venue::DECIMALS;

/// Success, or every reason for which a command may be refused.
type Verdict<T = ()> = Result<T, Vec<Refusal>>;

struct Model {
    rules: OrderRules,
    /// In order of listing.
    books: Vec<Book>,
    revoked: Vec<AccessId>,
    now: Timestamp,
    /// The latest trading day, if there is a timetable.
    day: Option<Day>,
    new_orders: u64,
}

impl Model {
    fn new(rulebook: &Rulebook, listings: &[Listing]) -> Self {
        Self {
            rules: rulebook.orders.clone(),
            books: listings.iter().map(|&listing| Book::new(listing, rulebook)).collect(),
            revoked: Vec::new(),
            now: FIRST_DATE.midnight(),
            day: None,
            new_orders: 0,
        }
    }

    /// Carries out a command, and leaves what happened in each book's outcomes.
    fn apply(&mut self, now: Timestamp, command: &Command) -> Verdict {
        self.now = now;
        for book in &mut self.books {
            book.outcomes.clear();
            book.advance(now);
        }
        match command {
            Command::New(new) => self.enter(new)?,
            Command::Modify(modify) => self.modify(modify)?,
            Command::Cancel(Cancel(target)) => self.cancel(target)?,
            Command::MassCancel(mass) => self.mass_cancel(mass)?,
            Command::Instruct(instruction) => self.instruct(instruction),
            Command::Tick => {}
            other => panic!("the model does not know {other:?}"),
        }
        Ok(())
    }

    /// The id of the latest new order, if that came today.
    fn last_id(&self) -> OrderId {
        OrderId(self.new_orders << 16 | u64::from(self.now.date().0))
    }

    fn enter(&mut self, new: &NewOrder) -> Verdict {
        self.new_orders += 1;
        let order = Entry::new(self.last_id(), new);
        self.check_new(&order, new.min_quantity.0)?;
        let order = self.completed(order, None).with_fresh_peak();
        let book = self.book_mut(order.instrument);
        let order = book.priced(order);
        book.outcomes.push(Outcome::Accepted(order));
        book.enter(order);
        Ok(())
    }

    fn modify(&mut self, modify: &Modify) -> Verdict {
        let old = self.find(&modify.target)?;
        let Modify { target: Target { access, .. }, price, quantity, validity, conditions, .. } =
            *modify;
        // A market-to-limit order was entered with no price, and may be changed with none.
        let price = price.or(old.price.filter(|_| old.order_type == OrderType::MarketToLimit));
        let (order_type, quantity) = (old.present_type(), quantity.0);
        let new = Entry { access, order_type, price, quantity, validity, conditions, ..old };
        let keeps_priority = self.rules.priority_on_change == PriorityOnChange::KeepOnDecrease
            && (new.price, new.validity, new.conditions.stop)
                == (old.price, old.validity, old.conditions.stop)
            && new.quantity <= old.quantity
            && new.conditions.peak <= old.conditions.peak
// An iceberg that becomes a limit order shows more than its peak.
&& !self.is_small_iceberg(&new);
        self.check_change(&old, &new, keeps_priority)?;

        let mut new = self.completed(new, Some(old)).with_fresh_peak();
        let book = self.book_mut(old.instrument);
        if keeps_priority {
            new.shown = new.shown.min(old.shown);
        } else {
            new = book.priced(new);
        }
        book.outcomes.push(Outcome::Modified(new));
        if keeps_priority || new.is_stop() {
            book.update(new);
        } else {
            book.remove(old.id);
            book.enter(new);
        }
        Ok(())
    }

    fn cancel(&mut self, target: &Target) -> Verdict {
        let order = self.find(target)?;
        self.book_mut(order.instrument).cancel(order, CancelReason::Requested);
        Ok(())
    }

    fn mass_cancel(&mut self, mass: &MassCancel) -> Verdict {
        self.check_reach(mass.access, mass.scope)?;
        for book in self.books.iter_mut().filter(|book| is_in_scope(book, mass.scope)) {
            book.cancel_all(CancelReason::MassCancel, |order| {
                firm(order.access) == firm(mass.access)
                    && mass.side.is_none_or(|side| side == order.side)
                    && mass.owner.is_none_or(|owner| owner == order.access)
                    && mass.execution.is_none_or(|code| code == order.attribution.execution)
            });
        }
        Ok(())
    }

    fn instruct(&mut self, instruction: &Instruction) {
        match *instruction {
            Instruction::Admit(ref member) => self.revoked.retain(|&it| it != member.access),
            Instruction::Revoke(access) => self.revoked.push(access),
            Instruction::Schedule(ref day) => {
                self.books.iter_mut().for_each(|book| book.begin_day(day));
                self.day = Some(day.clone());
            }
            Instruction::Intervene(Scope::Instrument(index), Intervention::Call) => {
                self.book_mut(index).call()
            }
            Instruction::Intervene(Scope::Instrument(index), Intervention::Resume) => {
                self.book_mut(index).resume()
            }
            ref other => panic!("the model does not know {other:?}"),
        }
    }

    /// A sound order, with the terms that the venue settles for it.
    fn completed(&self, mut order: Entry, old: Option<Entry>) -> Entry {
        if self.is_small_iceberg(&order) {
            (order.order_type, order.conditions.peak) = (OrderType::Limit, Quantity::ZERO);
        }
        // A change does not put off the last date of a good-till-cancelled order.

        if order.validity == Validity::Gtc {
            let kept =
                old.filter(|old| old.validity == Validity::Gtc).map(|old| old.conditions.until);
            order.conditions.until = kept.unwrap_or(self.latest_expiry().midnight());
        }
        order
    }

    /// The last date to which an order entered today may live.
    fn latest_expiry(&self) -> Date {
        Date(self.now.date().0 + self.rules.max_days)
    }

    fn book(&self, instrument: InstrumentId) -> &Book {
        self.books.iter().find(|book| book.listing.index == instrument).unwrap()
    }

    fn book_mut(&mut self, instrument: InstrumentId) -> &mut Book {
        self.books.iter_mut().find(|book| book.listing.index == instrument).unwrap()
    }
}

fn is_in_scope(book: &Book, scope: Scope) -> bool {
    match scope {
        Scope::Instrument(index) => book.listing.index == index,
        Scope::Group(group) => book.listing.group == group.as_str(),
        other => panic!("the model does not know {other:?}"),
    }
}

/// So many whole units of the currency, in price units.
fn money(amount: u64) -> i128 {
    i128::from(amount) * 10_i128.pow(DECIMALS.into())
}
