//! The kinds of outcome that a run has met. Agreement on what never happened would prove nothing.

use recinto_engine::*;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Refused(Refusal),
    Cancelled(CancelReason),
    Activated(Activation),
    Traded(TradeKind),
    /// An order of this type traded as it came in on this side.
    Took(OrderType, Side),
    /// An order of this validity traded as it came in.
    TookFor(Validity),
    /// An order of this type traded with a resting market order.
    MetMarket(OrderType),
    TradeOnChange,
    /// One order traded at several prices.
    Sweep,
    /// One command triggered a stop, which traded, and then another.
    Cascade,
    Began(Phase, PhaseCause),
    /// A call ended in a reservation.
    NotUncrossed(Phase, Period),
    /// A call ended with no price.
    NoPrice,
    Surplus(Option<Side>),
    ClosingPrice(ClosingSource),
    BookGained {
        again: bool,
    },
    BookReduced,
    BookLost,
}

#[derive(Default)]
pub(super) struct Coverage {
    met: Vec<Kind>,
    /// Each instrument's latest status.
    statuses: Vec<Status>,
}

impl Coverage {
    /// Takes the events of one command.
    pub(super) fn observe(&mut self, events: &[Event]) {
        for event in events {
            self.meet(match *event {
                Event::Rejected { reason, .. } => Kind::Refused(reason),
                Event::Cancelled(_, reason) => Kind::Cancelled(reason),
                Event::Activated(_, why) => Kind::Activated(why),
                Event::Trade(trade) => Kind::Traded(trade.kind),
                Event::Status(status) => Kind::Began(status.phase, status.cause),
                Event::Uncrossing(.., None) => Kind::NoPrice,
                Event::Uncrossing(.., Some(clearing)) => Kind::Surplus(clearing.surplus),
                Event::ClosingPrice(.., source) => Kind::ClosingPrice(source),
                Event::Book(BookChange::Added { replaces, .. }) => {
                    Kind::BookGained { again: replaces.is_some() }
                }
                Event::Book(BookChange::Reduced { .. }) => Kind::BookReduced,
                Event::Book(BookChange::Removed(_)) => Kind::BookLost,
                _ => continue,
            });
        }
        self.observe_incoming(events);
        self.observe_phases(events);
    }

    #[track_caller]
    pub(super) fn check(&self, expected: &[&[Kind]]) {
        let missed: Vec<_> =
            expected.iter().copied().flatten().filter(|kind| !self.met.contains(kind)).collect();
        assert!(missed.is_empty(), "the flow never caused {missed:?}");
    }

    fn observe_incoming(&mut self, events: &[Event]) {
        let (mut incoming, mut first_price, mut stop_traded) = (None, None, false);
        for event in events {
            match (event, incoming) {
                (
                    Event::Accepted(order)
                    | Event::Modified(order)
                    | Event::Activated(order, Activation::Triggered),
                    _,
                ) => {
                    if stop_traded && matches!(event, Event::Activated(..)) {
                        self.meet(Kind::Cascade);
                    }
                    (incoming, first_price) = (Some((event, order)), None);
                }
                (
                    Event::Book(BookChange::Reduced { quote, .. } | BookChange::Removed(quote)),
                    Some((_, order)),
                ) if first_price.is_some() && quote.price.is_none() && quote.side != order.side => {
                    self.meet(Kind::MetMarket(order.order_type));
                }
                (Event::Trade(trade), Some((arrival, order))) if trade.aggressor.is_some() => {
                    self.meet(Kind::Took(order.order_type, order.side));
                    self.meet(Kind::TookFor(order.validity));
                    if *first_price.get_or_insert(trade.price) != trade.price {
                        self.meet(Kind::Sweep);
                    }
                    match arrival {
                        Event::Modified(_) => self.meet(Kind::TradeOnChange),
                        Event::Activated(..) => stop_traded = true,
                        _ => {}
                    }
                }
                _ => {}
            }
        }
    }

    fn observe_phases(&mut self, events: &[Event]) {
        for event in events {
            let Event::Status(status) = *event else { continue };
            let known = self.statuses.iter().position(|it| it.instrument == status.instrument);
            let before = known.map(|nth| self.statuses.swap_remove(nth));
            self.statuses.push(status);
            if let Some(before) = before
                && before.phase.is_call()
                && status.phase == Phase::Reserved
            {
                self.meet(Kind::NotUncrossed(before.phase, before.period));
            }
        }
    }

    fn meet(&mut self, kind: Kind) {
        if !self.met.contains(&kind) {
            self.met.push(kind);
        }
    }
}
