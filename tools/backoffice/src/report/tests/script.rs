//! An engine on a simulated clock, driven by lines of text.

use clap::Parser;
use recinto_engine::{
    AccessId, Cancel, ClientOrderId, Command, Cross, DeclarationAction, DeclarationState, Declare,
    Engine, Event, Instruction, InstrumentId, MassCancel, Modify, NewOrder, OrderId, OrderRef,
    OrderType, Price, Quantity, Scope, Side, Target, Timestamp,
};
use recinto_gateway::{Calendar, Cause, Control, Dialect, Outcome, VenueFolder};

use crate::report::run::Step;

type Observer<'a> = &'a mut dyn FnMut(&Step);

pub(super) struct Player {
    pub(super) engine: Engine,
    folder: VenueFolder,
    dialect: Dialect,
    date: String,
    sequence: u64,
    /// The ids of the declarations, in order.
    declared: Vec<OrderId>,
}

impl Player {
    pub(super) fn new(folder: VenueFolder) -> Self {
        let (dialect, date) = (Dialect::of(Some(&folder.rulebook)), "2026-03-10".to_owned());
        Self { engine: Engine::new(), folder, dialect, date, sequence: 0, declared: Vec::new() }
    }

    /// Each line is a date, which is Tuesday 2026-03-10 until one is given, or a time and one of:
    ///
    /// - nothing, to move the clock; `restart`, after being down since the line before;
    /// - `ctl WORDS`; `rule SETTING = VALUE`, as an edit to `venue.toml` would;
    /// - an access, then `buy`, `sell`, `modify`, `cross`, `declare-buy` or `declare-sell` with
    ///   `#CLIENT_ID QUANTITY PRICE` and any options, where the price may be `market`;
    /// - an access, then `park`, `activate` or `confirm` with `#CLIENT_ID`;
    /// - an access, then `cancel #CLIENT_ID`, `mass-cancel`, `disconnect` or `undo NTH_DECLARATION`.
    pub(super) fn play(&mut self, script: &str, observe: Observer) {
        for words in script.lines().map(|line| Vec::from_iter(line.split_whitespace())) {
            match words[..] {
                [] => {}
                [date] if date.contains('-') => self.date = date.to_owned(),
                [time, ref words @ ..] => {
                    let time = self.dialect.read_time(&format!("{} {time}", self.date)).unwrap();
                    self.act(time, words, observe);
                }
            }
        }
    }

    fn act(&mut self, time: Timestamp, words: &[&str], observe: Observer) {
        if self.engine.rulebook().is_none() {
            let midnight = self.dialect.read_time(&self.date).unwrap();
            for instruction in self.folder.instructions() {
                self.apply(midnight, instruction.into(), observe);
                self.pass_time(midnight, observe);
            }
        }
        if words == ["restart"] {
            self.apply(time, Command::Restart, observe);
        }
        self.pass_time(time, observe);
        let commands = match words {
            [] | ["restart"] => vec![Command::Tick],
            ["ctl", words @ ..] => match Control::parse_from(words).resolve(&self.engine, |_| None)
            {
                Ok(Outcome::Instructions(all)) => all.into_iter().map(Command::from).collect(),
                other => panic!("{words:?} gave {other:?}"),
            },
            ["rule", words @ ..] => {
                let file = self.folder.path.join("venue.toml");
                let edited = std::fs::read_to_string(&file).unwrap() + "\n" + &words.join(" ");
                std::fs::write(file, edited).unwrap();
                let rulebook = VenueFolder::open(&self.folder.path).unwrap().rulebook;
                vec![Instruction::Configure(rulebook.into()).into()]
            }
            [access, words @ ..] => vec![self.request(AccessId(access.parse().unwrap()), words)],
        };
        commands.into_iter().for_each(|command| self.apply(time, command, observe));
    }

    fn request(&self, access: AccessId, words: &[&str]) -> Command {
        let arno = InstrumentId(1);
        let client_id = |word: &str| ClientOrderId(word[1..].parse().unwrap());
        let target = |id| Target::new(access, arno, OrderRef::Client(client_id(id)));
        let (verb, id, quantity, price, options) = match *words {
            ["cancel", id] => return Command::Cancel(Cancel(target(id))),
            ["park", id] => return Command::Park(target(id)),
            ["activate", id] => return Command::Activate(target(id)),
            ["confirm", id] => return Command::Confirm(target(id)),
            ["mass-cancel"] => return Command::MassCancel(MassCancel::new(access, Scope::All)),
            ["disconnect"] => return Command::Disconnect(Some(access)),
            ["undo", nth] => {
                let id = self.declared[nth.parse::<usize>().unwrap() - 1];
                return Command::Amend(access, arno, id, DeclarationAction::CancelTrade);
            }
            [verb, id, quantity, price, ref options @ ..] => (verb, id, quantity, price, options),
            _ => panic!("{words:?} is no request"),
        };
        let side = if verb.ends_with("sell") { Side::Sell } else { Side::Buy };
        let quantity = Quantity(quantity.parse().unwrap());
        let mut new = match price {
            "market" => NewOrder::market(access, arno, side, quantity),
            limit => NewOrder::limit(access, arno, side, quantity, self.price(limit)),
        };
        (new.client_id, new.attribution.execution) = (client_id(id), 7);
        let mut other = None;
        for option in options {
            match option.split_once('=').unwrap_or((option, "")) {
                ("DORA", _) => new.instrument = InstrumentId(2),
                ("peak", peak) => {
                    new.order_type = OrderType::Iceberg;
                    new.conditions.peak = Quantity(peak.parse().unwrap());
                }
                ("stop", stop) => {
                    new.order_type = OrderType::StopLimit;
                    new.conditions.stop = Some(self.price(stop));
                }
                ("client", code) => new.attribution.client = code.parse().ok(),
                ("decision", code) => new.attribution.decision = code.parse().ok(),
                ("with", firm) => other = firm.parse().ok(),
                ("parked" | "uncleared", _) => {}
                ("persistent", _) => new.persistent = true,
                (validity, _) => new.validity = validity.parse().unwrap(),
            }
        }
        let NewOrder { instrument, client_id, attribution, price, .. } = new;
        match verb {
            "modify" => Command::Modify(Modify::new(target(id), quantity, price)),
            "cross" => {
                let mut seller = attribution;
                seller.client = Some(2);
                Command::Cross(Cross { buy: new, seller })
            }
            "declare-buy" | "declare-sell" => {
                let against = other.map(|firm| (side, firm));
                Command::Declare(Declare {
                    cleared: !options.contains(&"uncleared"),
                    access,
                    instrument,
                    client_id,
                    against,
                    quantity,
                    price: price.unwrap(),
                    attribution,
                })
            }
            _ if options.contains(&"parked") => Command::NewParked(new),
            _ => Command::New(new),
        }
    }

    fn price(&self, word: &str) -> Price {
        self.dialect.read_price(word.parse().unwrap()).unwrap()
    }

    fn pass_time(&mut self, time: Timestamp, observe: Observer) {
        loop {
            let (timer, day) = (self.engine.next_deadline(), Calendar::due(&self.engine));
            let due = timer.min(day).max(self.engine.now());
            if due > time {
                return;
            }
            let next_day = || Calendar::next_day(&self.engine, due, |_| [0; 2]).unwrap();
            let duty =
                if timer <= day { Command::Tick } else { Instruction::Schedule(next_day()).into() };
            self.apply(due, duty, observe);
        }
    }

    fn apply(&mut self, time: Timestamp, command: Command, observe: Observer) {
        let mut events = Vec::new();
        self.engine.apply(time, &command, &mut events);
        self.sequence += 1;
        if let Some(Event::Declaration(new, DeclarationState::Accepted)) = events.first() {
            self.declared.push(new.id);
        }
        let cause = if command == Command::Restart { &Cause::Started(None) } else { &Cause::Tick };
        let (sequence, command, engine) = (self.sequence, Some(&command), &self.engine);
        observe(&Step { sequence, time, cause, command, events: &events, engine });
    }
}
