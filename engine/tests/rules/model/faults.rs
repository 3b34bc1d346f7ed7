//! Every reason to refuse a command. The engine may give any one that applies.

use recinto_engine::Refusal::*;
use recinto_engine::*;

use super::book::Book;
use super::outcome::Entry;
use super::{Model, Verdict};
use crate::venue::DECIMALS;

/// Refuses with each reason whose condition holds.
fn refuse(conditions: impl IntoIterator<Item = (Refusal, bool)>) -> Verdict<()> {
    let faults: Vec<Refusal> =
        conditions.into_iter().filter_map(|(fault, holds)| holds.then_some(fault)).collect();
    if faults.is_empty() { Ok(()) } else { Err(faults) }
}

impl Model {
    /// The books in a scope, if the access may send requests and the scope has any.
    pub(super) fn reach(&self, access: AccessId, scope: Scope) -> Verdict<Vec<&Book>> {
        let in_scope = |book: &&Book| match scope {
            Scope::Instrument(index) => book.listing.index == index,
            Scope::Group(group) => book.listing.group == group.as_str(),
            other => panic!("the model does not know {other:?}"),
        };
        let books: Vec<&Book> = self.books.iter().filter(in_scope).collect();
        let admitted = self.accesses.iter().any(|it| it.id == access && it.admitted);
        refuse([(UnknownAccess, !admitted), (UnknownInstrument, books.is_empty())])?;
        Ok(books)
    }

    pub(super) fn find(&self, target: &Target) -> Verdict<Entry> {
        let book = self.reach_book(target.access, target.instrument)?;
        let mut named = self.orders_of_firm(target.access, book);
        named.retain(|order| match target.order {
            OrderRef::Id(id) => order.id == id,
            OrderRef::Client(client_id) => order.client_id == client_id,
        });
        let fits = |order: &Entry| {
            target.side.is_none_or(|side| side == order.side)
                && target.order_type.is_none_or(|order_type| order_type == order.order_type)
        };
        refuse([(AmbiguousOrder, named.len() > 1), (UnknownOrder, !named.iter().any(fits))])?;
        Ok(named[0])
    }

    pub(super) fn check_new(&self, order: &Entry) -> Verdict<()> {
        let book = self.reach_book(order.access, order.instrument)?;
        let could_rest = order.validity == Validity::Day;
        let open: usize = self.books.iter().map(|book| book.orders.len()).sum();
        let open_in_firm: usize =
            self.books.iter().map(|book| self.orders_of_firm(order.access, book).len()).sum();
        refuse(self.terms(order, book).into_iter().chain([
            (FirmFull, could_rest && open_in_firm >= self.rules.max_open_per_firm as usize),
            (VenueFull, could_rest && open >= self.rules.max_open as usize),
            (CannotFill, order.validity == Validity::Fok && !book.can_fill(order)),
        ]))
    }

    /// Checks an order as a change would leave it.
    pub(super) fn check_change(&self, order: &Entry, keeps_priority: bool) -> Verdict<()> {
        let book = self.reach_book(order.access, order.instrument)?;
        let applies = |&(fault, _): &(Refusal, bool)| !(keeps_priority && fault == ValueTooLarge);
        refuse(self.terms(order, book).into_iter().filter(applies).chain([
            (QuantityAlreadyFilled, order.quantity <= order.filled),
            (ImmediateOnChange, order.validity != Validity::Day),
        ]))
    }

    fn reach_book(&self, access: AccessId, instrument: InstrumentId) -> Verdict<&Book> {
        Ok(self.reach(access, Scope::Instrument(instrument))?[0])
    }

    /// G5, and whatever else holds alike for a new order and a changed one.
    fn terms(&self, order: &Entry, book: &Book) -> [(Refusal, bool); 10] {
        let (rules, listing) = (&self.rules, &book.listing);
        let limit = order.price.map(Price::units);
        let unit_value = order.price.unwrap_or(book.last_price).units();
        let value = i128::from(unit_value) * i128::from(order.quantity);
        [
            (TypeNotOffered, !rules.types.contains(&order.order_type)),
            (ValidityNotOffered, !rules.validities.contains(&order.validity)),
            (MissingPrice, order.order_type == OrderType::Limit && limit.is_none()),
            (UnexpectedPrice, order.order_type == OrderType::Market && limit.is_some()),
            (PriceOutOfRange, limit.is_some_and(|it| it <= 0 || it > Price::MAX.units())),
            (OffTick, limit.is_some_and(|it| it > 0 && listing.floor(it) != it)),
            (ZeroQuantity, order.quantity == 0),
            (OffLot, !order.quantity.is_multiple_of(listing.lot)),
            (QuantityTooLarge, order.quantity > rules.max_quantity.0),
            (ValueTooLarge, value > i128::from(rules.max_value) * 10_i128.pow(DECIMALS.into())),
        ]
    }
}
