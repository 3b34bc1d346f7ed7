//! Every reason to refuse a command. The engine may give any one that applies.

use recinto_engine::Refusal::*;
use recinto_engine::*;

use super::entry::Entry;
use super::setting::firm;
use super::{Model, Verdict, is_in_scope, money};

/// A reason to refuse, and whether it applies.
type Fault = (Refusal, bool);

/// Refuses with each reason that applies.
fn refuse(lists: &[&[Fault]]) -> Verdict {
    let all = lists.iter().copied().flatten();
    let faults: Vec<Refusal> = all.filter_map(|&(fault, holds)| holds.then_some(fault)).collect();
    if faults.is_empty() { Ok(()) } else { Err(faults) }
}

impl Model {
    /// The access must be able to send requests, and the scope must have a book.
    pub(super) fn check_reach(&self, access: AccessId, scope: Scope) -> Verdict {
        refuse(&[&[
            (UnknownAccess, firm(access).is_none() || self.revoked.contains(&access)),
            (UnknownInstrument, !self.books.iter().any(|book| is_in_scope(book, scope))),
        ]])
    }

    pub(super) fn find(&self, target: &Target) -> Verdict<Entry> {
        self.check_reach(target.access, Scope::Instrument(target.instrument))?;
        let is_named = |order: &&Entry| match target.order {
            OrderRef::Id(id) => order.id == id,
            OrderRef::Client(client_id) => order.client_id == client_id,
        };
        let mut named: Vec<&Entry> = self.book(target.instrument).live().filter(is_named).collect();
        named.retain(|order| firm(order.access) == firm(target.access));
        let fits = |order: &&Entry| {
            target.side.is_none_or(|side| side == order.side)
                && target
                    .order_type
                    .is_none_or(|it| it == order.order_type || it == order.present_type())
        };
        refuse(&[&[(AmbiguousOrder, named.len() > 1), (UnknownOrder, !named.iter().any(fits))]])?;
        Ok(*named[0])
    }

    pub(super) fn check_new(&self, order: &Entry, minimum: u64) -> Verdict {
        self.check_reach(order.access, Scope::Instrument(order.instrument))?;
        let book = self.book(order.instrument);
        let trades_on_entry = !order.is_stop() && !order.is_for_auction();
        let needs_opposite = order.order_type == OrderType::MarketToLimit
            && book.phase == Phase::Continuous
            && !book.is_dormant(order);
        let falls_short =
            |least| least > 0 && book.would_fill(book.priced(order.with_fresh_peak())) < least;
        let terms = self.terms(order, has_limit(order.order_type));
        // Only a sound order can be tried against the book.
        let is_sound = refuse(&[&terms, &self.conditions(order)]).is_ok();
        refuse(&[
            &terms,
            &self.conditions(order),
            &self.phase(order),
            &self.placement(&book.priced(*order)),
            &self.caps(order, if order.is_immediate() { 0 } else { order.weight() }),
            &[
                (NotOffered, minimum > 0 && !self.rules.min_quantity),
                (BadMinimum, minimum > order.quantity || minimum > 0 && !trades_on_entry),
                (NotInThisPhase, book.is_in_call() && (order.is_immediate() || minimum > 0)),
                (NoOppositePrice, needs_opposite && book.queue(order.side.opposite()).is_empty()),
                (
                    CannotFill,
                    is_sound && order.validity == Validity::Fok && falls_short(order.quantity),
                ),
                (MinimumNotMet, is_sound && falls_short(minimum)),
            ],
        ])
    }

    /// Checks an order as a change would leave it.
    pub(super) fn check_change(&self, old: &Entry, new: &Entry, keeps_priority: bool) -> Verdict {
        let placement = self.placement(new);
        let for_auction = old.is_for_auction() || new.is_for_auction();
        refuse(&[
            &self.terms(new, old.price.is_some()),
            &self.conditions(new),
            &self.phase(new),
            if keeps_priority { &[] } else { &placement },
            &self.caps(new, new.weight().saturating_sub(old.weight())),
            &[
                (QuantityAlreadyFilled, new.quantity <= new.filled),
                (ImmediateOnChange, new.is_immediate()),
                (ValidityFixed, for_auction && new.validity != old.validity),
            ],
        ])
    }

    /// G4, G5: an order's type, prices and quantity.
    fn terms(&self, order: &Entry, needs_limit: bool) -> [Fault; 9] {
        let (rules, listing) = (&self.rules, &self.book(order.instrument).listing);
        let prices =
            || [order.price, order.conditions.stop].into_iter().flatten().map(Price::units);
        [
            (TypeNotOffered, !rules.types.contains(&order.order_type)),
            (ValidityNotOffered, !rules.validities.contains(&order.validity)),
            (MissingPrice, needs_limit && order.price.is_none()),
            (UnexpectedPrice, !needs_limit && order.price.is_some()),
            (PriceOutOfRange, prices().any(|it| it <= 0 || it > Price::MAX.units())),
            (OffTick, prices().any(|it| it > 0 && listing.floor(it) != it)),
            (ZeroQuantity, order.quantity == 0),
            (OffLot, !order.quantity.is_multiple_of(listing.lot)),
            (QuantityTooLarge, order.quantity > rules.max_quantity.0),
        ]
    }

    /// G8, G9: its trigger, peak and expiry.
    fn conditions(&self, order: &Entry) -> [Fault; 11] {
        let book = self.book(order.instrument);
        let Conditions { stop, peak: Quantity(peak), until, .. } = order.conditions;
        let is_iceberg = order.order_type == OrderType::Iceberg;
        let has_expiry = matches!(order.validity, Validity::Gtd | Validity::Gtt);
        let dates = self.now.date()..=self.latest_expiry();
        [
            (MissingStop, order.is_stop() && stop.is_none()),
            (UnexpectedCondition, !order.is_stop() && stop.is_some()),
            (ValidityClash, order.is_stop() && (order.is_immediate() || order.is_for_auction())),
            (StopReached, order.is_reached_by(book.last_price)),
            (MissingPeak, is_iceberg && peak == 0),
            (UnexpectedCondition, !is_iceberg && peak > 0),
            (BadPeak, peak > order.quantity || !peak.is_multiple_of(book.listing.lot)),
            (
                IcebergTooSmall,
                self.is_small_iceberg(order) && self.rules.small_iceberg == SmallIceberg::Refuse,
            ),
            (UnexpectedCondition, !has_expiry && until != Timestamp(0)),
            (BadExpiry, order.validity == Validity::Gtt && until <= self.now),
            (BadExpiry, order.validity == Validity::Gtd && !dates.contains(&until.date())),
        ]
    }

    /// G19: the phases that take only cancellations.
    fn phase(&self, order: &Entry) -> [Fault; 2] {
        let phase = self.book(order.instrument).phase;
        [(MarketClosed, phase == Phase::Closed), (CancelOnly, phase == Phase::Paused)]
    }

    /// G3, G5, G18: what depends on the market's prices, and spares an order that keeps its place.
    fn placement(&self, order: &Entry) -> [Fault; 4] {
        let book = self.book(order.instrument);
        let at_last = book.phase == Phase::TradingAtLast;
        [
            (ValueTooLarge, self.value(order) > money(self.rules.max_value)),
            (OutsideCollar, order.price.is_some_and(|it| book.controls.is_outside_collar(it))),
            (NotInThisPhase, at_last && (order.is_stop() || order.is_for_auction())),
            (NotAtLastPrice, at_last && order.price.is_some_and(|it| it != book.last_price)),
        ]
    }

    /// Whether there is room for so many more open orders.
    fn caps(&self, order: &Entry, more: u64) -> [Fault; 2] {
        let live = || self.books.iter().flat_map(|book| book.live());
        let open: u64 = live().map(Entry::weight).sum();
        let open_in_firm: u64 =
            live().filter(|it| firm(it.access) == firm(order.access)).map(Entry::weight).sum();
        [
            (FirmFull, more > u64::from(self.rules.max_open_per_firm) - open_in_firm),
            (VenueFull, more > u64::from(self.rules.max_open) - open),
        ]
    }

    pub(super) fn is_small_iceberg(&self, order: &Entry) -> bool {
        order.order_type == OrderType::Iceberg
            && self.value(order) < money(self.rules.iceberg_min_value)
    }

    fn value(&self, order: &Entry) -> i128 {
        let last_price = self.book(order.instrument).last_price;
        let price = order.price.or(order.conditions.stop).unwrap_or(last_price);
        i128::from(price.units()) * i128::from(order.quantity)
    }
}

/// Whether a new order of this type carries a limit.
pub(super) fn has_limit(order_type: OrderType) -> bool {
    matches!(order_type, OrderType::Limit | OrderType::StopLimit | OrderType::Iceberg)
}
