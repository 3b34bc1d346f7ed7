//! A venue on free ports, and a member that sends whatever it is told to.

use std::io::{ErrorKind, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4, TcpStream};
use std::time::Duration;

use recinto_client::Listener;
use recinto_client::codec::drop_copy::*;
pub(crate) use recinto_client::codec::order_entry::*;
pub(crate) use recinto_client::codec::{BytesMut, Frame, Message};
use recinto_engine::Timestamp;
use recinto_gateway::{Rehearsal, Venue, VenueFolder};
use tempfile::TempDir;

pub(crate) const PATIENCE: Duration = Duration::from_secs(60);

/// A sandbox where accesses 1 and 3 belong to one firm, and 2 to another.
pub(crate) struct Site {
    pub(crate) dir: TempDir,
    pub(crate) listener: Listener,
}

impl Site {
    pub(crate) fn new() -> Self {
        let site = Self::sample("sandbox");
        site.write("members.csv", "access,firm,allow\n1,1,\n2,2,\n3,1,\n4,4,192.0.2.0/24\n");
        site
    }

    /// A venue as `recinto init` writes it.
    pub(crate) fn sample(rulebook: &str) -> Self {
        let dir = tempfile::tempdir().unwrap();
        VenueFolder::create(dir.path(), rulebook).unwrap();
        let any_port = SocketAddrV4::new(Ipv4Addr::LOCALHOST, 0);
        Self { dir, listener: Listener::open(&[any_port; 3], Ipv4Addr::LOCALHOST).unwrap() }
    }

    pub(crate) fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        std::fs::write(self.dir.path().join(name), text).unwrap();
    }

    pub(crate) fn folder(&self) -> VenueFolder {
        let mut folder = VenueFolder::open(self.dir.path()).unwrap();
        let (settings, ports) = (&mut folder.settings, self.listener.ports().unwrap());
        settings.order_entry.listen.set_port(0);
        settings.journal.segment_mib = 1;
        settings.threads.cores = Some(Vec::new());
        let feed = &mut settings.feed;
        (feed.address, feed.snapshot_interval_ms) = (Ipv4Addr::LOCALHOST, 0);
        (feed.by_order_port, feed.by_level_port, feed.trades_port) = (ports[0], ports[1], ports[2]);
        folder
    }

    /// Gives the running venue an operator's command.
    pub(crate) fn ctl(&self, words: &str) {
        let words: Vec<String> = words.split(' ').map(str::to_owned).collect();
        recinto_gateway::control(self.dir.path(), "operator", &words).unwrap();
    }

    pub(crate) fn start(&self) -> Venue {
        launch(&self.folder())
    }
}

/// Noon on 10 March 2026, well away from the midnight at which the sandbox's day ends.
pub(crate) const NOON: Rehearsal =
    Rehearsal { start_at: Some(Timestamp(1_773_144_000_000_000_000)), speed: 1.0 };

pub(crate) fn launch(folder: &VenueFolder) -> Venue {
    Venue::rehearse(folder, NOON).unwrap()
}

/// A venue with a member of each firm logged on.
pub(crate) fn open() -> (Wire, Wire, Venue, Site) {
    let site = Site::new();
    let venue = site.start();
    (Wire::member(&venue, 1), Wire::member(&venue, 2), venue, site)
}

pub(crate) fn logon(access: u32) -> Logon {
    Logon {
        logical_access_id: access.into(),
        oe_partition_id: 0.into(),
        queueing_indicator: 1.into(),
        ..Logon::default()
    }
}

pub(crate) fn persistent(order: NewOrder) -> NewOrder {
    NewOrder { execution_instruction: ExecutionInstruction::DISABLED_CANCEL_ON_DISCONNECT, ..order }
}

pub(crate) fn bytes(message: &impl Message) -> BytesMut {
    let mut frame = BytesMut::new();
    message.encode(&mut frame);
    frame
}

/// One connection.
pub(crate) struct Wire {
    pub(crate) stream: TcpStream,
    firm: String,
    sent: u32,
}

impl Wire {
    pub(crate) fn connect(venue: &Venue, access: u32) -> Self {
        Self::over(TcpStream::connect(venue.address()).unwrap(), access)
    }

    pub(crate) fn over(stream: TcpStream, access: u32) -> Self {
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.set_nodelay(true).unwrap();
        Self { stream, firm: format!("{:08}", if access == 3 { 1 } else { access }), sent: 0 }
    }

    /// An access's first logon.
    pub(crate) fn member(venue: &Venue, access: u32) -> Self {
        let mut wire = Self::connect(venue, access);
        wire.send(&logon(access));
        wire.expect(&["logon 0", "#1 instruments"]);
        wire
    }

    /// Logs on, having seen so many replies, as soon as the venue has let the last connection go.
    pub(crate) fn resume(address: SocketAddr, access: u32, seen: u32) -> Self {
        for _ in 0..1_000 {
            let mut wire = Self::over(TcpStream::connect(address).unwrap(), access);
            wire.send(&Logon { last_msg_seq_num: seen.into(), ..logon(access) });
            match wire.hear() {
                answer if answer.starts_with("ALREADY") => std::thread::sleep(PATIENCE / 1_000),
                answer => {
                    wire.sent = answer.strip_prefix("logon ").expect(&answer).parse().unwrap();
                    return wire;
                }
            }
        }
        panic!("access {access} stays logged on");
    }

    pub(crate) fn send(&mut self, message: &impl Message) {
        self.send_bytes(&bytes(message));
    }

    pub(crate) fn send_bytes(&mut self, bytes: &[u8]) {
        self.stream.write_all(bytes).unwrap();
    }

    /// A valid day order on ACME, whose client id is its sequence number. Prices are in cents.
    pub(crate) fn order(&mut self, side: Side, quantity: u64, cents: Option<i64>) -> NewOrder {
        self.sent += 1;
        NewOrder {
            cl_msg_seq_num: self.sent.into(),
            firm_id: self.firm.as_str().into(),
            sending_time: 42.into(),
            client_order_id: i64::from(self.sent).into(),
            symbol_index: 1.into(),
            emm: Mechanism::CENTRAL_ORDER_BOOK,
            order_side: side,
            order_type: if cents.is_some() { OrderType::LIMIT } else { OrderType::MARKET },
            time_in_force: TimeInForce::DAY,
            order_px: cents.map(|cents| cents * 100).into(),
            order_qty: quantity.into(),
            execution_within_firm_short_code: 7.into(),
            trading_capacity: TradingCapacity::ANY_OTHER,
            account_type: AccountType::RO,
            ..NewOrder::default()
        }
    }

    pub(crate) fn enter(&mut self, side: Side, quantity: u64, cents: i64) -> Ack {
        let order = self.order(side, quantity, Some(cents));
        self.send(&order);
        self.next()
    }

    /// Enters an order that opts out of cancel on disconnect.
    pub(crate) fn leave(&mut self, side: Side, quantity: u64, cents: i64) -> Ack {
        let order = persistent(self.order(side, quantity, Some(cents)));
        self.send(&order);
        self.next()
    }

    pub(crate) fn cancel(&mut self, ack: &Ack) -> CancelRequest {
        let NewOrder { cl_msg_seq_num, firm_id, client_order_id, .. } =
            self.order(Side::BUY, 0, None);
        CancelRequest {
            cl_msg_seq_num,
            firm_id,
            client_order_id,
            execution_within_firm_short_code: 7.into(),
            order_id: ack.order_id,
            symbol_index: ack.symbol_index,
            emm: ack.emm,
            order_side: ack.order_side,
            order_type: OrderType::LIMIT,
            ..CancelRequest::default()
        }
    }

    pub(crate) fn replace(&mut self, ack: &Ack, quantity: u64, cents: i64) -> CancelReplace {
        let order = self.order(ack.order_side, quantity, Some(cents));
        CancelReplace {
            cl_msg_seq_num: order.cl_msg_seq_num,
            firm_id: order.firm_id,
            client_order_id: order.client_order_id,
            execution_within_firm_short_code: 7.into(),
            order_id: ack.order_id,
            order_px: order.order_px,
            order_qty: order.order_qty,
            symbol_index: ack.symbol_index,
            emm: ack.emm,
            order_side: ack.order_side,
            order_type: OrderType::LIMIT,
            time_in_force: TimeInForce::DAY,
            ..CancelReplace::default()
        }
    }

    pub(crate) fn mass_cancel(&mut self) -> MassCancel {
        let CancelRequest { cl_msg_seq_num, firm_id, client_order_id, .. } =
            self.cancel(&Ack::default());
        MassCancel {
            cl_msg_seq_num,
            firm_id,
            client_order_id,
            execution_within_firm_short_code: 7.into(),
            symbol_index: 1.into(),
            ..MassCancel::default()
        }
    }

    /// The next frame, or `None` if the venue has closed the connection.
    pub(crate) fn frame(&mut self) -> Option<Vec<u8>> {
        let mut length = [0; 2];
        if let Err(error) = self.stream.read_exact(&mut length) {
            assert!(
                matches!(error.kind(), ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset),
                "{error}"
            );
            return None;
        }
        let mut frame = length.to_vec();
        frame.resize(u16::from_le_bytes(length).into(), 0);
        self.stream.read_exact(&mut frame[2..]).unwrap();
        Some(frame)
    }

    #[track_caller]
    pub(crate) fn next<M: Message>(&mut self) -> M {
        let bytes = self.frame().expect("the connection is open");
        let frame = Frame::split(&bytes).unwrap().unwrap();
        *frame.decode::<M>().unwrap_or_else(|_| panic!("unexpected: {}", tell(&bytes)))
    }

    /// The next message, in a few words.
    pub(crate) fn hear(&mut self) -> String {
        self.frame().map_or("closed".into(), |frame| tell(&frame))
    }

    /// Checks the next messages, and that nothing else was waiting behind them.
    #[track_caller]
    pub(crate) fn expect(&mut self, expected: &[&str]) {
        let heard: Vec<_> = expected.iter().map(|_| self.hear()).collect();
        assert_eq!(heard, expected);
        if expected.last() != Some(&"closed") {
            self.send(&TestRequest {});
            self.next::<Heartbeat>();
        }
    }
}

/// A message in a few words. An order goes by its number, and `c5` is client order id 5.
fn tell(bytes: &[u8]) -> String {
    let frame = Frame::split(bytes).unwrap().unwrap();
    let order = |id: Option<u64>| id.map_or(String::new(), |id| format!(" o{}", id >> 16));
    let client = |id: Option<i64>| id.map_or(String::new(), |id| format!(" c{id}"));
    macro_rules! tell {
        ($($message:ident($m:pat) => $text:expr,)*) => {
            match frame.template().unwrap() {
                $($message::TEMPLATE => {
                    let $m = *frame.decode::<$message>().unwrap();
                    $text.to_string()
                })*
                other => format!("template {other}"),
            }
        };
    }
    tell! {
        LogonAck(m) => format!("logon {:?}", m.last_cl_msg_seq_num),
        LogonReject(m) => format!("{:?} {:?}/{:?}", m.logon_reject_code, m.last_cl_msg_seq_num, m.last_msg_seq_num),
        Logout(m) => format!("logout {:?}", m.log_out_reason_code),
        Heartbeat(_) => "heartbeat",
        TestRequest(_) => "test request",
        TechnicalReject(m) => format!("technical reject {:?} of {:?}", m.error_code, m.rejected_message_id),
        InstrumentSynchronizationList(m) => format!("#{:?} instruments", m.msg_seq_num),
        Ack(m) => format!("#{:?} {:?}{}{}", m.msg_seq_num, m.ack_type, order(m.order_id.get()), client(m.client_order_id.get())),
        Fill(m) => format!(
            "#{:?} fill{} {:?}@{} leaves {:?}",
            m.msg_seq_num, order(m.order_id.get()), m.last_shares, m.last_traded_px.raw() / 100, m.leaves_qty
        ),
        Kill(m) => format!("#{:?} {:?}{}{}", m.msg_seq_num, m.kill_reason, order(m.order_id.get()), client(m.client_order_id.get())),
        Reject(m) => format!("#{:?} reject {:?}{}{}", m.msg_seq_num, m.error_code, order(m.order_id.get()), client(m.client_order_id.get())),
        OwnershipRequestAck(m) => format!("#{:?} ownership {:?}", m.msg_seq_num, m.total_affected_orders),
        UserNotification(m) => format!("#{:?} {:?}", m.msg_seq_num, m.user_status),
        DCLongOrder(m) => format!(
            "#{:?} {:?}{} of {} leaves {:?}",
            m.msg_seq_num, m.order_event_type, order(m.order_id.get()), m.oe_session_id.raw() >> 16, m.leaves_qty
        ),
        DCShortOrderReject(m) => format!("#{:?} refused {:?}", m.msg_seq_num, m.error_code),
        DCTrade(m) => {
            let sides = frame.decode::<DCTrade>().unwrap().group::<MatchedOrder>();
            let sides: String = sides.map(|it| format!(" {:?} by {:?}", it.order_side, it.logical_access_id)).collect();
            format!("#{:?} trade {:?}{sides}", m.msg_seq_num, m.quantity)
        },
        DCTradeBustNotification(m) => format!("#{:?} bust{}", m.msg_seq_num, order(m.order_id.get())),
        MassCancelAck(m) => format!("#{:?} mass cancel {:?}", m.msg_seq_num, m.total_affected_orders),
    }
}
