//! An endpoint whose venue is played by the test.

use std::time::Duration;

pub(crate) use recinto_client::codec::order_entry::*;
pub(crate) use recinto_client::codec::{BytesMut, Frame, Message};
pub(crate) use recinto_client::{
    Action, Disconnection, Endpoint, Event, Intent, Login, Order, Place, Reply, Ticket, Trader,
};

pub(crate) const START: Duration = Duration::from_secs(1_800_000_000);
pub(crate) const ACME: u32 = 1;

pub(crate) fn login() -> Login {
    Login::new(7, "00000007")
}

pub(crate) fn bid(quantity: u64, price: i64) -> Order {
    Order::limit(ACME, Side::BUY, quantity, price)
}

pub(crate) fn wire(message: impl Message) -> BytesMut {
    let mut bytes = BytesMut::new();
    message.encode(&mut bytes);
    bytes
}

pub(crate) fn welcome(last_request: u32) -> LogonAck {
    LogonAck { last_cl_msg_seq_num: last_request.into(), ..LogonAck::default() }
}

pub(crate) fn refusal(logon_reject_code: LogonRejectCode, sent: u32) -> LogonReject {
    LogonReject { logon_reject_code, last_msg_seq_num: sent.into(), ..LogonReject::default() }
}

pub(crate) fn greeting() -> InstrumentSynchronizationList {
    InstrumentSynchronizationList::default()
}

/// The acknowledgement of an entry.
pub(crate) fn ack(ticket: &Ticket, order_id: u64) -> Ack {
    Ack {
        book_in: order_id.into(),
        client_order_id: ticket.id.into(),
        symbol_index: ticket.order.instrument.into(),
        order_side: ticket.order.side,
        ack_type: AckType::NEW_ORDER,
        order_id: order_id.into(),
        order_px: ticket.order.price.into(),
        order_qty: ticket.order.quantity.into(),
        ..Ack::default()
    }
}

/// A purchase at 100.
pub(crate) fn fill(order_id: u64, quantity: u64, leaves: u64) -> Fill {
    Fill {
        trade_time: (1_000 + leaves).into(),
        symbol_index: ACME.into(),
        order_side: Side::BUY,
        order_id: order_id.into(),
        last_traded_px: 100.into(),
        last_shares: quantity.into(),
        leaves_qty: leaves.into(),
        ..Fill::default()
    }
}

pub(crate) fn kill(order_id: u64, request: Option<i64>) -> Kill {
    Kill {
        book_in: 2_000.into(),
        client_order_id: request.into(),
        symbol_index: ACME.into(),
        order_id: order_id.into(),
        ..Kill::default()
    }
}

pub(crate) fn reject(request: i64, code: u16) -> Reject {
    Reject { client_order_id: request.into(), error_code: code.into(), ..Reject::default() }
}

pub(crate) struct Rig<E = Trader> {
    pub(crate) endpoint: E,
    pub(crate) now: Duration,
    /// The venue's numbered messages of the day.
    pub(crate) log: Vec<BytesMut>,
    /// The first id that the trader gave out.
    first_id: Option<i64>,
}

impl<E: Endpoint> Rig<E> {
    pub(crate) fn with(endpoint: E) -> Self {
        Self { endpoint, now: START, log: Vec::new(), first_id: None }
    }

    pub(crate) fn events(&mut self) -> Vec<E::Event> {
        std::iter::from_fn(|| self.endpoint.poll_event()).collect()
    }

    pub(crate) fn input(&mut self, bytes: &[u8]) {
        self.endpoint.line().handle_input(bytes, self.now);
    }

    pub(crate) fn say(&mut self, message: impl Message) {
        self.input(&wire(message));
    }

    /// Gives a message the next number, without sending it.
    pub(crate) fn record(&mut self, message: impl Message) -> BytesMut {
        let mut bytes = wire(message);
        bytes[10..14].copy_from_slice(&(self.log.len() as u32 + 1).to_le_bytes());
        self.log.push(bytes.clone());
        bytes
    }

    pub(crate) fn reply(&mut self, message: impl Message) {
        let bytes = self.record(message);
        self.input(&bytes);
    }

    pub(crate) fn cut(&mut self) {
        self.endpoint.line().handle_closed(Disconnection::Closed, self.now);
    }

    /// Moves the clock to the next timeout, and tells how far that was.
    pub(crate) fn wait(&mut self) -> Duration {
        let (before, line) = (self.now, self.endpoint.line());
        self.now = line.poll_timeout().unwrap().max(before);
        line.handle_timeout(self.now);
        self.now - before
    }

    /// Takes all that is to be transmitted.
    pub(crate) fn sent(&mut self) -> Vec<u8> {
        let bytes = self.endpoint.line().poll_transmit().to_vec();
        self.endpoint.line().handle_sent(bytes.len());
        bytes
    }

    /// Takes the one message that is to be transmitted.
    #[track_caller]
    pub(crate) fn request<M: Message>(&mut self) -> M {
        let bytes = self.sent();
        let frame = Frame::split(&bytes).unwrap().unwrap();
        assert_eq!(frame.bytes().len(), bytes.len());
        *frame.decode().unwrap()
    }

    /// Waits for the next connection, and returns its `lastMsgSeqNum`.
    #[track_caller]
    pub(crate) fn accept(&mut self) -> u32 {
        self.wait();
        let last = std::iter::from_fn(|| self.endpoint.line().poll_action()).last();
        assert!(matches!(last, Some(Action::Connect { .. })), "{last:?}");
        self.request::<Logon>().last_msg_seq_num.raw()
    }

    /// Answers the next logon as a venue does.
    #[track_caller]
    pub(crate) fn admit(&mut self, last_request: u32) {
        let after = self.accept() as usize;
        match self.log.get(after..).map(<[_]>::concat) {
            None => {
                self.say(refusal(LogonRejectCode::INVALID_SEQUENCE_NUMBER, self.log.len() as u32));
            }
            Some(resend) => {
                self.say(welcome(last_request));
                self.input(&resend);
            }
        }
    }
}

impl Rig {
    pub(crate) fn new(login: &Login) -> Self {
        Self::with(Trader::new(login, START))
    }

    /// Logged on and greeted.
    pub(crate) fn open(login: &Login) -> Self {
        let mut rig = Self::new(login);
        rig.admit(0);
        rig.reply(greeting());
        assert_eq!(rig.story(), ["on", "#1"]);
        rig
    }

    pub(crate) fn submit(&mut self, intent: Intent) -> i64 {
        let id = self.endpoint.submit(intent, self.now);
        self.first_id.get_or_insert(id);
        id
    }

    pub(crate) fn enter(&mut self, order: Order) -> Ticket {
        Ticket::new(self.submit(Intent::Enter(order)), order)
    }

    /// Enters an order and acknowledges it.
    pub(crate) fn rest(&mut self, order: Order, order_id: u64) -> Ticket {
        let ticket = self.enter(order);
        self.reply(ack(&ticket, order_id));
        assert_eq!((self.story().len(), self.sent().is_empty()), (1, false));
        ticket
    }

    /// The events in brief. Replies are known by their numbers, and requests as a, b, c and so on.
    pub(crate) fn story(&mut self) -> Vec<String> {
        let first_id = self.first_id.unwrap_or_default();
        let name = |id: i64| char::from(b'a' + (id - first_id) as u8);
        let tell = |trader: &Trader, event| match event {
            Event::LoggedOn => "on".to_owned(),
            Event::Disconnected(why) => format!("off: {why:?}"),
            Event::NewDay { missed } => if missed { "missed day" } else { "new day" }.to_owned(),
            Event::NotCarriedOut(request) => format!("{} dropped", name(request.id)),
            Event::InDoubt(request) => format!("{} in doubt", name(request.id)),
            Event::Reply { reply, answers, .. } => {
                let mut text = match reply {
                    Reply::TechnicalReject(_) => "throttle".to_owned(),
                    _ => format!("#{}", trader.place().unwrap().last_seen),
                };
                text.extend(answers.map(|request| format!(" answers {}", name(request.id))));
                text
            }
            other => panic!("{other:?}"),
        };
        let trader = &mut self.endpoint;
        std::iter::from_fn(|| trader.poll_event().map(|event| tell(trader, event))).collect()
    }

    /// Loses the connection.
    #[track_caller]
    pub(crate) fn drop_line(&mut self) {
        self.cut();
        assert_eq!(self.story(), ["off: Closed"]);
    }

    /// Each open order's remainder and price.
    pub(crate) fn book(&mut self) -> Vec<(u64, Option<i64>)> {
        self.events();
        self.endpoint.orders().map(|open| (open.remaining, open.ticket.order.price)).collect()
    }
}
