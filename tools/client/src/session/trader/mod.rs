//! Order entry without I/O: requests in, their outcomes out.

mod event;
mod holdings;
mod orders;
mod pending;
mod reply;
mod view;

use std::collections::VecDeque;
use std::time::Duration;

pub use event::Event;
use holdings::Holdings;
pub use holdings::{Execution, Position};
pub use orders::OpenOrder;
use orders::Orders;
use pending::Pending;
use recinto_codec::field::Text;
use recinto_codec::order_entry::{AckType, BreachedCollar, DeclarationCancelAndRefusal, Reject};
use recinto_codec::{BytesMut, Frame};
pub use reply::Reply;
use view::Views;
pub use view::{Seen, View};

use super::line::{Change, Service, Signal};
use crate::{Endpoint, Heading, Intent, Line, Login, Place, Request};

const ORDER_ENTRY: Service = Service { stamp: Reply::stamp, greets: true };

/// A member's order-entry session, with its orders and positions, and with no socket or clock.
///
/// Drive it as an [`Endpoint`], or let a [`Session`](crate::Session) do that over TCP.
///
/// ```
/// use std::time::Duration;
///
/// use recinto_client::{Action, Endpoint, Event, Intent, Login, Order, Side, Trader};
///
/// let now = Duration::from_secs(1_800_000_000);
/// let mut trader = Trader::new(&Login::new(1, "00000001"), now);
/// assert_eq!(trader.line().poll_action(), Some(Action::Connect { candidate: 0 }));
/// assert!(!trader.line().poll_transmit().is_empty());
///
/// // The logon has not been answered, and an order is never kept for later.
/// let id = trader.submit(Intent::Enter(Order::market(1, Side::BUY, 10)), now);
/// assert!(matches!(trader.poll_event(), Some(Event::NotCarriedOut(request)) if request.id == id));
/// ```
#[derive(Debug)]
pub struct Trader {
    line: Line,
    firm: Text<8>,
    trader: i32,
    ids: Ids,
    last_sent: u32,
    pending: Pending,
    max_requests: usize,
    orders: Orders,
    holdings: Holdings,
    views: Views,
    events: VecDeque<Event>,
}

/// The source of `clientOrderID`s: 16 bits of the access, above a counter that starts at the time
/// in microseconds. Below a million requests a second the counter stays behind the clock, so no
/// later process repeats an id until the clock's 46 bits wrap, after two years.
#[derive(Debug)]
struct Ids(i64);

impl Ids {
    fn new(access: u32, now: Duration) -> Self {
        Self(i64::from(access as u16) << 47 | (now.as_micros() % (1 << 46)) as i64)
    }

    fn next(&mut self) -> i64 {
        self.0 += 1;
        self.0
    }
}

impl Trader {
    /// A session that is about to connect. `now` is the time since 1970.
    pub fn new(login: &Login, now: Duration) -> Self {
        Self {
            line: Line::new(login, ORDER_ENTRY, now),
            firm: login.firm.as_str().into(),
            trader: login.trader,
            ids: Ids::new(login.access, now),
            last_sent: 0,
            pending: Pending::default(),
            max_requests: login.max_requests,
            orders: Orders::new(login.max_orders),
            holdings: Holdings::new(login.max_orders, login.max_executions),
            views: Views::default(),
            events: VecDeque::new(),
        }
    }

    /// Makes a request, and returns its id, which for an entry is also the order's.
    pub fn submit(&mut self, intent: Intent, now: Duration) -> i64 {
        let mut request = Request { id: self.ids.next(), number: 0, intent };
        let fits = match intent {
            Intent::Enter(_) | Intent::EnterParked(_) => !self.orders.is_full(),
            // Its bytes are not kept, so it cannot be made a second time.
            Intent::Custom { .. } => false,
            _ => true,
        };
        if !fits || !self.has_room() {
            self.events.push_back(Event::NotCarriedOut(request));
            return request.id;
        }
        let heading = self.number(&mut request, now);
        self.orders.ask(&mut request);
        if let Intent::View { instrument } = intent {
            self.views.ask(instrument, request.number);
        }
        request.intent.encode(heading, self.line.outbox(now));
        self.pending.push(request);
        request.id
    }

    /// Makes a request that [`Intent`] has no word for, such as a cross or a client's order.
    /// `encode` appends one frame, with the fields of the heading. Returns the request's id.
    pub fn send(&mut self, encode: impl FnOnce(Heading, &mut BytesMut), now: Duration) -> i64 {
        let intent = Intent::Custom { template: None, declaration: None };
        if !self.has_room() {
            return self.submit(intent, now);
        }
        let mut request = Request { id: self.ids.next(), number: 0, intent };
        let heading = self.number(&mut request, now);
        let out = self.line.outbox(now);
        let start = out.len();
        encode(heading, out);
        if let Ok(Some(frame)) = Frame::split(out.get(start..).unwrap_or_default()) {
            let action = frame.decode::<DeclarationCancelAndRefusal>().ok();
            let declaration = action.and_then(|action| action.declaration_id.get());
            request.intent = Intent::Custom { template: frame.template(), declaration };
        }
        self.pending.push(request);
        request.id
    }

    /// Stops tracking an order. The venue does not tell a session when a colleague cancels one of
    /// its orders or takes it over.
    pub fn forget(&mut self, id: i64) {
        self.orders.remove(id);
    }

    /// Whether requests can be sent.
    pub fn is_logged_on(&self) -> bool {
        self.line.is_open()
    }

    /// How far the day's replies have been delivered, once that is known.
    pub fn place(&self) -> Option<Place> {
        self.line.place()
    }

    /// The `clMsgSeqNum` of the day's latest request, this process's or an earlier one's.
    pub fn last_sent(&self) -> u32 {
        self.last_sent
    }

    /// The requests that await their answers, oldest first.
    pub fn unanswered(&self) -> impl ExactSizeIterator<Item = &Request> {
        self.pending.iter()
    }

    /// An open order, by the id in its ticket.
    pub fn order(&self, id: i64) -> Option<&OpenOrder> {
        self.orders.get(id)
    }

    /// The open orders, by rising id.
    pub fn orders(&self) -> impl ExactSizeIterator<Item = &OpenOrder> {
        self.orders.iter()
    }

    /// The day's latest executions that stand, oldest first.
    pub fn executions(&self) -> impl ExactSizeIterator<Item = &Execution> {
        self.holdings.executions.iter()
    }

    /// The position in an instrument.
    pub fn position(&self, instrument: u32) -> Position {
        self.holdings.positions.get(&instrument).copied().unwrap_or_default()
    }

    /// Each instrument that has been traded, with its position.
    pub fn positions(&self) -> impl ExactSizeIterator<Item = (u32, Position)> {
        self.holdings.positions.iter().map(|(&instrument, &position)| (instrument, position))
    }

    /// The member's own view of a book, once [`Intent::View`] has been answered. It ends with the
    /// connection, so ask again after each [`Event::LoggedOn`].
    pub fn view(&self, instrument: u32) -> Option<&View> {
        self.views.get(instrument, self.pending.iter().next().map(|request| request.number))
    }

    /// If the latest event was a `Reject` that says more: the end of the range that a warned price
    /// passed or, with a null type, how much cover is missing.
    pub fn breach(&self) -> Option<BreachedCollar> {
        self.line.frame()?.decode::<Reject>().ok()?.group().next()
    }

    fn has_room(&self) -> bool {
        self.line.is_open() && self.pending.iter().len() < self.max_requests
    }

    fn number(&mut self, request: &mut Request, now: Duration) -> Heading {
        self.last_sent = self.last_sent.saturating_add(1);
        request.number = self.last_sent;
        Heading {
            cl_msg_seq_num: request.number.into(),
            firm_id: self.firm,
            sending_time: u64::try_from(now.as_nanos()).ok().into(),
            client_order_id: request.id.into(),
            execution_within_firm_short_code: self.trader.into(),
        }
    }

    fn handle_reply(&mut self, reply: Reply) -> Event {
        let bearing = self.pending.bearing(&reply);
        // They were throttled, and word of it was lost with a connection.
        for _ in 0..bearing.skipped {
            let skipped = self.pending.take(0);
            self.abandon(skipped, Event::NotCarriedOut);
        }
        let answers = bearing.settles.and_then(|at| self.pending.take(at));
        let adopting = || {
            let asked = self.pending.iter().next()?;
            matches!(reply, Reply::Ack(ack) if ack.ack_type == AckType::OWNERSHIP_REQUEST)
                .then_some(asked)
                .filter(|asked| matches!(asked.intent, Intent::Adopt(_)))
        };
        let cause = answers.as_ref().or_else(adopting);
        let order = self.orders.apply(&reply, cause, answers.is_some(), || self.ids.next());
        self.holdings.apply(&reply);
        if let Reply::ViewUpdate(update) = &reply {
            self.views.apply(update);
        }
        Event::Reply { reply, answers, order }
    }

    fn handle_change(&mut self, change: Change) -> Event {
        self.views.clear();
        match change {
            Change::Opened { last_request } => {
                self.last_sent = self.last_sent.max(last_request);
                self.abandon_after(last_request, Event::NotCarriedOut);
                Event::LoggedOn
            }
            Change::Closed(why) => {
                if self.line.ended().is_some() {
                    self.abandon_after(0, Event::InDoubt);
                }
                Event::Disconnected(why)
            }
            Change::NewDay { missed } => {
                self.abandon_after(0, if missed { Event::InDoubt } else { Event::NotCarriedOut });
                self.last_sent = 0;
                self.orders.begin_day(missed);
                self.holdings.executions.clear();
                Event::NewDay { missed }
            }
        }
    }

    fn abandon_after(&mut self, number: u32, outcome: fn(Request) -> Event) {
        let requests = self.pending.take_after(number);
        self.abandon(requests, outcome);
    }

    fn abandon(
        &mut self,
        requests: impl IntoIterator<Item = Request>,
        outcome: fn(Request) -> Event,
    ) {
        for request in requests {
            self.orders.abandon(&request);
            self.events.push_back(outcome(request));
        }
    }
}

impl Endpoint for Trader {
    type Event = Event;

    fn line(&mut self) -> &mut Line {
        &mut self.line
    }

    fn poll_event(&mut self) -> Option<Event> {
        if self.events.is_empty() {
            let event = match self.line.poll(Reply::read)? {
                Signal::Message(reply) => self.handle_reply(reply),
                Signal::Change(change) => self.handle_change(change),
            };
            if self.events.is_empty() {
                return Some(event);
            }
            self.events.push_back(event);
        }
        self.events.pop_front()
    }
}
