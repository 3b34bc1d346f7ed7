//! An engine with one instrument and two firms, which checks itself after every command.

mod feed;
mod ledger;
mod mirror;
mod notation;
mod request;
mod twin;

use recinto_engine::*;

use feed::Feed;
use ledger::Ledger;
use mirror::Mirror;
use notation::Notation;
pub(crate) use request::{Request, buy, cancel, change, mass_cancel, sell};
use twin::Twin;

/// Where requests go by default: a reference price of 10, a tick of 0.01 and a lot of one.
pub(crate) const ACME: InstrumentId = InstrumentId(1);
/// Who sends requests by default.
pub(crate) const ALPHA: AccessId = AccessId(1);
/// Another access of the same firm.
pub(crate) const ALPHA_TOO: AccessId = AccessId(2);
/// An access of another firm.
pub(crate) const BETA: AccessId = AccessId(3);

/// The decimals of the sandbox's prices.
pub(crate) const DECIMALS: u8 = 4;

pub(crate) fn price(text: &str) -> Price {
    Price::from_decimal(text.parse().unwrap(), DECIMALS).unwrap()
}

pub(crate) fn sandbox() -> Rulebook {
    Rulebook::built_in("sandbox").unwrap()
}

/// An instrument like [`ACME`].
pub(crate) fn instrument(index: InstrumentId) -> Instrument {
    let ticks = TickTable::uniform(price("0.01")).unwrap();
    Instrument::new(index, &format!("SYM{index}"), price("10"), ticks)
}

pub(crate) fn admit(access: AccessId, firm: &str) -> Instruction {
    Instruction::Admit(Member::new(access, firm.parse().unwrap()))
}

/// Runs a test twice: as written, then with sides swapped and prices reflected about 10.
pub(crate) fn both_ways(test: impl Fn(Venue)) {
    for mirror in [Mirror::AsWritten, Mirror::Reflected] {
        println!("{mirror:?}");
        test(Venue { mirror, ..Venue::new() });
    }
}

#[derive(Default)]
pub(crate) struct Venue {
    engine: Engine,
    now: Timestamp,
    mirror: Mirror,
    notation: Notation,
    feed: Feed,
    ledger: Ledger,
    twin: Twin,
}

impl Venue {
    /// The sandbox, with [`ACME`] listed and the three accesses admitted.
    pub(crate) fn new() -> Self {
        let mut venue = Self::default();
        venue.given([
            Instruction::Configure(sandbox().into()),
            Instruction::List(instrument(ACME)),
            admit(ALPHA, "ALPHA"),
            admit(ALPHA_TOO, "ALPHA"),
            admit(BETA, "BETA"),
        ]);
        venue
    }

    pub(crate) fn engine(&self) -> &Engine {
        &self.engine
    }

    /// Sets the time of the commands that follow.
    pub(crate) fn set_time(&mut self, now: Timestamp) {
        self.now = now;
    }

    /// Edits the rulebook in force.
    #[track_caller]
    pub(crate) fn configure(&mut self, edit: impl FnOnce(&mut Rulebook)) {
        let mut rulebook = self.engine.rulebook().unwrap().clone();
        edit(&mut rulebook);
        self.check(Instruction::Configure(rulebook.into()), &[]);
    }

    /// Lists an edited copy of [`ACME`]'s usual definition.
    #[track_caller]
    pub(crate) fn list(&mut self, index: InstrumentId, edit: impl FnOnce(&mut Instrument)) {
        let mut instrument = instrument(index);
        edit(&mut instrument);
        self.given([Instruction::List(instrument)]);
    }

    /// Sets the scene with commands that must not be refused.
    #[track_caller]
    pub(crate) fn given(&mut self, commands: impl IntoIterator<Item = impl Into<Command>>) {
        for command in commands {
            self.flood([command]);
        }
    }

    /// Like [`given`](Self::given), but audits only at the end, for books too large to do more.
    #[track_caller]
    pub(crate) fn flood(&mut self, commands: impl IntoIterator<Item = impl Into<Command>>) {
        for command in commands {
            let command = command.into();
            if let [Event::Rejected { reason, .. }] = self.apply(command.clone())[..] {
                panic!("{command:?} was refused: {reason}");
            }
        }
        self.audit();
    }

    /// Sends a command and returns its events as they are, unreflected.
    #[track_caller]
    pub(crate) fn send(&mut self, command: impl Into<Command>) -> Vec<Event> {
        let events = self.apply(command.into());
        self.audit();
        events
    }

    /// Sends a command and compares all of its events, in order.
    #[track_caller]
    pub(crate) fn check(&mut self, command: impl Into<Command>, expected: &[&str]) {
        let events = self.send(command);
        let lines = events.iter().map(|&event| self.notation.event(self.mirror.event(event)));
        assert_eq!(lines.collect::<Vec<_>>(), expected);
    }

    /// Sends a command that must be refused for this reason, and leave every book as it was.
    #[track_caller]
    pub(crate) fn check_refused(&mut self, command: impl Into<Command>, expected: Refusal) {
        let command = command.into();
        let before: Vec<Order> = self.orders().collect();
        let events = self.send(command.clone());
        let [Event::Rejected { reason, order, .. }] = events[..] else {
            panic!("{command:?} should be refused with {expected:?}, but gave {events:#?}");
        };
        assert_eq!(reason, expected, "{command:?}");
        assert_eq!(order.is_some(), matches!(command, Command::New(_)), "who uses up an id");
        assert_eq!(self.orders().collect::<Vec<_>>(), before, "a refusal changed a book");
    }

    /// Compares every public order: by listing, bids before offers, each side in trading order.
    #[track_caller]
    pub(crate) fn check_book(&self, expected: &[&str]) {
        let lines = self.orders().map(|order| notation::order(self.mirror.order(order)));
        assert_eq!(lines.collect::<Vec<_>>(), expected);
    }

    /// Every public order, in the order of [`check_book`](Self::check_book).
    pub(crate) fn orders(&self) -> impl Iterator<Item = Order> {
        let sides = Side::BOTH.map(|side| self.mirror.side(side));
        self.engine
            .markets()
            .flat_map(move |market| sides.into_iter().flat_map(|side| market.orders(side)))
    }

    fn apply(&mut self, command: Command) -> Vec<Event> {
        let (mut events, command) = (Vec::new(), self.mirror.command(command));
        self.twin.renew(&self.engine);
        self.engine.apply(self.now, &command, &mut events);
        self.twin.check(self.now, &command, &events);
        self.notation.observe(&events);
        self.feed.observe(&events);
        self.ledger.observe(&events);
        events
    }

    #[track_caller]
    fn audit(&self) {
        for market in self.engine.markets() {
            assert_eq!(market.audit(), Ok(()));
            self.feed.audit(market);
        }
        let waiting = self.engine.markets().flat_map(Market::waiting_orders);
        self.ledger.audit(self.orders().chain(waiting));
    }
}
