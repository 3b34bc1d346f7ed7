//! The orders that a session owns, as its replies describe them.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use recinto_codec::order_entry::{
    Ack, AckType, ExecutionInstruction, Fill, OrderType, TimeInForce,
};

use crate::{Intent, Order, Reply, Request, Ticket};

const UNKNOWN_ORDER: u16 = 2101;

/// An order that is live, or on its way to the venue.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct OpenOrder {
    /// Its names and its latest acknowledged terms.
    pub ticket: Ticket,
    /// How much has not traded.
    pub remaining: u64,
    /// How many requests about it await their answers, its entry included.
    pub unanswered: u32,
    /// It is known only from an acknowledgement, which gives its side, price and total. It is
    /// taken for a plain day order, and for untraded until a fill says otherwise.
    pub inferred: bool,
    /// It is outside the book until it is activated.
    pub parked: bool,
    /// It comes from an earlier day, so cancel on disconnect spares it.
    carried: bool,
}

impl OpenOrder {
    fn new(ticket: Ticket, inferred: bool) -> Self {
        let remaining = ticket.order.quantity;
        Self { ticket, remaining, unanswered: 0, inferred, parked: false, carried: false }
    }

    /// Whether the venue has acknowledged it.
    pub fn is_live(&self) -> bool {
        self.ticket.order_id.is_some()
    }

    fn may_outlive_the_day(&self) -> bool {
        let order = self.ticket.order;
        let lasts = [order, order.triggered()].iter().any(|order| {
            matches!(order.validity, TimeInForce::GOOD_TILL_CANCEL | TimeInForce::GOOD_TILL_DATE)
        });
        let persistent = order.instruction.has(ExecutionInstruction::DISABLED_CANCEL_ON_DISCONNECT);
        self.inferred || lasts && (persistent || self.parked || self.carried)
    }

    /// `asked` are the terms of the change that this acknowledges, if it was this session's.
    fn acknowledge(&mut self, ack: &Ack, asked: Option<Order>) {
        let traded = self.ticket.order.quantity.saturating_sub(self.remaining);
        let mut order = asked.unwrap_or(self.ticket.order);
        (order.quantity, order.price) = (ack.order_qty.raw(), ack.order_px.get());
        match ack.ack_type {
            AckType::STOP_TRIGGERED => order = order.triggered(),
            AckType::PARKED => self.parked = true,
            AckType::VFU_VFC_TRIGGERED | AckType::COLLAR_CONFIRMATION => self.parked = false,
            AckType::REFILLED_ICEBERG => order.order_type = OrderType::ICEBERG,
            AckType::ICEBERG_TO_LIMIT => {
                (order.order_type, order.options.disclosed_qty) = (OrderType::LIMIT, None.into());
            }
            _ => {}
        }
        if order.price.is_some()
            && matches!(order.order_type, OrderType::MARKET | OrderType::MARKET_TO_LIMIT)
        {
            order.order_type = OrderType::LIMIT;
        }
        (self.ticket.order, self.ticket.order_id) = (order, Some(ack.order_id.raw()));
        self.remaining = order.quantity.saturating_sub(traded);
        self.inferred &= asked.is_none();
    }
}

#[derive(Debug)]
pub(super) struct Orders {
    by_id: BTreeMap<i64, OpenOrder>,
    /// From an instrument and an `orderID`.
    ids: HashMap<(u32, u64), i64>,
    limit: usize,
}

impl Orders {
    pub(super) fn new(limit: usize) -> Self {
        Self { by_id: BTreeMap::new(), ids: HashMap::new(), limit }
    }

    pub(super) fn get(&self, id: i64) -> Option<&OpenOrder> {
        self.by_id.get(&id)
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = &OpenOrder> {
        self.by_id.values()
    }

    pub(super) fn is_full(&self) -> bool {
        self.by_id.len() >= self.limit
    }

    /// Notes a request that is about to be sent, and brings its ticket up to date.
    pub(super) fn ask(&mut self, request: &mut Request) {
        let (ticket, keeps_terms) = match &mut request.intent {
            Intent::Enter(order) | Intent::EnterParked(order) => {
                let open = OpenOrder::new(Ticket::new(request.id, *order), false);
                self.by_id.insert(request.id, OpenOrder { unanswered: 1, ..open });
                return;
            }
            Intent::Replace(ticket) => (ticket, true),
            Intent::Cancel(ticket)
            | Intent::Inquire(ticket)
            | Intent::Adopt(ticket)
            | Intent::Park(ticket)
            | Intent::Activate(ticket)
            | Intent::Confirm(ticket) => (ticket, false),
            _ => return,
        };
        if let Some(open) = self.by_id.get_mut(&ticket.id) {
            open.unanswered = open.unanswered.saturating_add(1);
            ticket.order_id = open.ticket.order_id;
            if !keeps_terms && !open.inferred {
                ticket.order = open.ticket.order;
            }
        }
    }

    /// Notes that a request will have no answer.
    pub(super) fn abandon(&mut self, request: &Request) {
        if let Some(id) = self.settle(request).filter(|&id| id == request.id) {
            self.remove(id);
        }
    }

    /// Follows a reply, and returns the order that it is about. `cause` is the request that the
    /// reply is for, which it `settles` unless more is to come.
    pub(super) fn apply(
        &mut self,
        reply: &Reply,
        cause: Option<&Request>,
        settles: bool,
        new_id: impl FnOnce() -> i64,
    ) -> Option<OpenOrder> {
        let named = cause.filter(|_| settles).and_then(|request| self.settle(request));
        let intent = cause.map(|request| &request.intent);
        match reply {
            Reply::Ack(ack) => self.acknowledge(ack, named, intent, new_id),
            Reply::Fill(fill) => self.fill(fill),
            Reply::Kill(kill) => {
                self.remove(*self.ids.get(&(kill.symbol_index.raw(), kill.order_id.raw()))?)
            }
            _ => match (intent, reply.error_code()) {
                // Only an inquiry's refusal shows that an order is gone: a change or a
                // cancellation gets the same one for naming the wrong type.
                (Some(Intent::Enter(_) | Intent::EnterParked(_)), Some(_))
                | (Some(Intent::Inquire(_)), Some(UNKNOWN_ORDER)) => self.remove(named?),
                _ => self.get(named?).copied(),
            },
        }
    }

    pub(super) fn remove(&mut self, id: i64) -> Option<OpenOrder> {
        let open = self.by_id.remove(&id)?;
        if let Some(order_id) = open.ticket.order_id {
            self.ids.remove(&(open.ticket.order.instrument, order_id));
        }
        Some(OpenOrder { remaining: 0, ..open })
    }

    pub(super) fn begin_day(&mut self, missed: bool) {
        if missed {
            self.by_id.retain(|_, open| open.may_outlive_the_day());
            self.ids.retain(|_, id| self.by_id.contains_key(id));
        }
        self.by_id.values_mut().for_each(|open| open.carried = true);
    }

    /// Returns the id of the tracked order that the request was about.
    fn settle(&mut self, request: &Request) -> Option<i64> {
        let id = request.intent.ticket().map_or(request.id, |ticket| ticket.id);
        let open = self.by_id.get_mut(&id)?;
        open.unanswered = open.unanswered.saturating_sub(1);
        Some(id)
    }

    fn acknowledge(
        &mut self,
        ack: &Ack,
        named: Option<i64>,
        intent: Option<&Intent>,
        new_id: impl FnOnce() -> i64,
    ) -> Option<OpenOrder> {
        let key = (ack.symbol_index.raw(), ack.order_id.raw());
        let entered = named.filter(|&id| self.get(id).is_some_and(|open| !open.is_live()));
        let id = match self.ids.get(&key).copied().or(entered) {
            Some(id) => id,
            // Asking after a colleague's order does not make it this session's.
            None if ack.ack_type == AckType::OPEN_ORDER_REQUEST || self.is_full() => return None,
            None => self.discover(ack, intent.and_then(Intent::ticket), new_id),
        };
        let asked =
            if let Some(Intent::Replace(ticket)) = intent { Some(ticket.order) } else { None };
        let open = self.by_id.get_mut(&id)?;
        if !open.is_live() {
            self.ids.insert(key, id);
        }
        open.acknowledge(ack, asked);
        open.ticket.order.instrument = key.0;
        Some(*open)
    }

    /// Starts to track an order that another session, or an earlier process, entered.
    fn discover(
        &mut self,
        ack: &Ack,
        ticket: Option<&Ticket>,
        new_id: impl FnOnce() -> i64,
    ) -> i64 {
        let is_entry = matches!(ack.ack_type, AckType::NEW_ORDER | AckType::ICEBERG_TO_LIMIT);
        let id = (ticket.map(|ticket| ticket.id))
            .or(ack.orig_client_order_id.get())
            .or(ack.client_order_id.get().filter(|_| is_entry))
            .filter(|id| !self.by_id.contains_key(id))
            .unwrap_or_else(new_id);
        let plain = Order::market(ack.symbol_index.raw(), ack.order_side, ack.order_qty.raw());
        let order = ticket.map_or(plain, |ticket| ticket.order);
        self.remove(id);
        self.by_id.insert(id, OpenOrder::new(Ticket::new(id, order), ticket.is_none()));
        id
    }

    fn fill(&mut self, fill: &Fill) -> Option<OpenOrder> {
        let id = *self.ids.get(&(fill.symbol_index.raw(), fill.order_id.raw()))?;
        if fill.leaves_qty.raw() == 0 {
            return self.remove(id);
        }
        let open = self.by_id.get_mut(&id)?;
        open.remaining = fill.leaves_qty.raw();
        Some(*open)
    }
}
