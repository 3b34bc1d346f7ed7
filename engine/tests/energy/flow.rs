//! Random commands: mostly sound ones that fit the model's state, and some that must be refused.

use fastrand::Rng;
use recinto_engine::*;

use crate::calendar::SECOND;
use crate::model::{self, Model};
use crate::setting::{FIRMS, Setting, TICKS, firm, instrument_id};

pub(crate) struct Flow<'a> {
    pub(crate) setting: &'a Setting,
    pub(crate) rng: Rng,
}

fn treasury(act: Treasury) -> Command {
    Instruction::Treasury(act).into()
}

impl Flow<'_> {
    /// How many commands to send before the next thing is due.
    pub(crate) fn pace(&mut self, model: &Model) -> u64 {
        match model.stage {
            Stage::Continuous if model.rules.ranges.is_some() => 50,
            Stage::Continuous => 110,
            _ if model.takes_deals => 40,
            Stage::OpeningCall => 15,
            _ => self.rng.u64(..6),
        }
    }

    pub(crate) fn next(&mut self, model: &Model) -> Command {
        loop {
            let is_idle = model.stage == Stage::Closed && !self.one_in(4);
            let command = match self.rng.u8(if is_idle { 76..100 } else { 0..100 }) {
                _ if model.takes_deals && self.rng.bool() => self.deal(model),
                0..3 => self.debtors_bid(model),
                3..48 => Some(self.order(model)),
                48..66 => self.about_an_order(model),
                66..71 => self.confirmation(model),
                71..74 => self.correction(model),
                74 => self.deal(model),
                75 => self.circuit_break(model),
                76..88 => self.about_an_account(model),
                88..92 => self.about_an_invoice(model),
                92..99 => self.about_counterparties(model),
                _ => Some(Command::Tick),
            };
            if let Some(command) = command {
                return command;
            }
        }
    }

    fn one_in(&mut self, odds: u32) -> bool {
        self.rng.u32(..odds) == 0
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        self.rng.choice(items).cloned()
    }

    fn access(&mut self) -> AccessId {
        let viewers = u32::from(self.one_in(5));
        AccessId(self.rng.u32(1..=FIRMS as u32 + 1 + viewers))
    }

    /// The rightful access, or now and then any.
    fn mostly(&mut self, access: AccessId) -> AccessId {
        if self.one_in(6) { self.access() } else { access }
    }

    fn quantity(&mut self, model: &Model) -> Quantity {
        // Equal sizes make the ties that a fixing must break.
        let is_round = model.stage == Stage::OpeningCall && !self.one_in(8);
        Quantity(if is_round { 3 } else { self.rng.u64(1..=self.setting.size * 3 / 2) })
    }

    fn price(&mut self, model: &Model, book: usize) -> Price {
        let (tick, centre) = (TICKS[book], model.books[book].last);
        let is_wide = model.rules.ranges.is_some() && self.one_in(3);
        let price = if is_wide && self.rng.bool() {
            let reach = model.margin(book, self.rng.usize(..2));
            let sign = if self.rng.bool() { 1 } else { -1 };
            model.books[book].reference + sign * reach + self.rng.i64(-1..=1) * tick
        } else if is_wide {
            model.books[book].reference + self.rng.i64(-100..=100) * model.margin(book, 1) / 100
        } else {
            centre + self.rng.i64(-6..=6) * tick
        };
        Price::new(price.div_euclid(tick) * tick)
    }

    fn order(&mut self, model: &Model) -> Command {
        let (rules, book) = (&model.rules.orders, self.rng.usize(..2));
        let side = if self.rng.bool() { Side::Buy } else { Side::Sell };
        let (quantity, price) = (self.quantity(model), self.price(model, book));
        let mut new = NewOrder::limit(self.access(), instrument_id(book), side, quantity, price);
        if self.rng.bool() {
            new.validity = self.pick(&rules.validities).unwrap();
        }
        match self.rng.u8(..40) {
            0..5 => {
                (new.order_type, new.price) = (OrderType::Market, None);
                let offered = rules.unpriced_validities.as_ref().unwrap_or(&rules.validities);
                if !self.one_in(8) {
                    new.validity = self.pick(offered).unwrap();
                }
            }
            5..10
                if rules.types.contains(&OrderType::StopLimit) && !new.validity.is_immediate() =>
            {
                new.order_type = OrderType::StopLimit;
                new.conditions.stop = Some(self.price(model, book));
            }
            10 if self.one_in(3) => new.price = Some(Price::new(self.rng.i64(-1..=0))),
            11 if self.one_in(3) => new.price = Some(Price::new(price.units() + 1)),
            12 if self.one_in(3) => new.quantity = Quantity::ZERO,
            _ => {}
        }
        new.conditions.until = match new.validity {
            Validity::Gtt => {
                Timestamp(model.now.0 + self.rng.u64(..9_000) * SECOND - 599 * SECOND + 1)
            }
            Validity::Gtd if self.one_in(8) => Date(model.now.date().0 - 1).midnight(),
            Validity::Gtd => Date(model.date.0 + self.rng.u16(..5)).midnight(),
            _ => Timestamp(0),
        };
        let parks = !new.validity.is_immediate() && self.one_in(if rules.parking { 8 } else { 80 });
        if parks && new.price.is_some() { Command::NewParked(new) } else { Command::New(new) }
    }

    /// A small buy by a seller with a shortfall, low enough to be still there when balances load.
    fn debtors_bid(&mut self, model: &Model) -> Option<Command> {
        let validity =
            Some(Validity::Gtc).filter(|it| model.rules.orders.validities.contains(it))?;
        let (debt, book) = (self.pick(&model.shortfalls)?, self.rng.usize(..2));
        let price = Price::new(self.price(model, book).units() - 20 * TICKS[book]);
        let access = AccessId(debt.seller as u32 + 1);
        let bid = NewOrder::limit(access, instrument_id(book), Side::Buy, Quantity(1), price);
        Some(Command::New(NewOrder { validity, ..bid }))
    }

    fn target(&mut self, order: &model::Order) -> Target {
        let name = OrderRef::Id(OrderId(order.id));
        Target::new(self.mostly(order.access), instrument_id(order.book), name)
    }

    fn about_an_order(&mut self, model: &Model) -> Option<Command> {
        let order = self.pick(&model.orders)?;
        let target = self.target(&order);
        Some(match self.rng.u8(..10) {
            0..2 => Command::Cancel(Cancel(target)),
            2 if model.rules.orders.parking => Command::Park(target),
            3 if model.rules.orders.parking => Command::Activate(target),
            9 if self.one_in(3) => Command::Adopt(Adopt::Order(target)),
            9 if self.one_in(4) => {
                let (access, instrument) = (self.access(), target.instrument);
                Command::Adopt(Adopt::All { access, instrument, from: order.access })
            }
            4..7 if order.parked => Command::Activate(target),
            _ => {
                let quantity = (order.quantity + self.rng.i64(-3..=3)).max(1) as u64;
                let price = order.price.map(Price::new).filter(|_| self.rng.bool());
                let price = price.unwrap_or_else(|| self.price(model, order.book));
                let mut change = Modify::new(target, Quantity(quantity), Some(price));
                change.validity = order.validity;
                change.conditions.until = order.until;
                change.conditions.stop = order.stop.map(Price::new);
                Command::Modify(change)
            }
        })
    }

    fn confirmation(&mut self, model: &Model) -> Option<Command> {
        let latest = &model.warnings[model.warnings.len().saturating_sub(2)..];
        let order = self.pick(latest)?.order;
        Some(Command::Confirm(self.target(&order)))
    }

    fn circuit_break(&mut self, model: &Model) -> Option<Command> {
        model.rules.ranges.filter(|_| model.stage == Stage::Continuous)?;
        let book = self.rng.usize(..2);
        let reference = self.rng.bool().then(|| self.price(model, book));
        let seconds = self.pick(&[0, 10, 20, 60, 300, 301])?;
        let act = Intervention::CircuitBreak(seconds, reference);
        Some(Instruction::Intervene(Scope::Instrument(instrument_id(book)), act).into())
    }

    fn correction(&mut self, model: &Model) -> Option<Command> {
        let book = self.rng.usize(..2);
        let is_earlier = self.one_in(5);
        let trades =
            if is_earlier { &model.books[book].earlier } else { &model.books[book].trades };
        let trade = self.pick(&trades[trades.len().saturating_sub(4)..])?.traded;
        let (instrument, number) = (instrument_id(book), TradeId(trade.number));
        if !is_earlier && (model.rules.cover.is_none() || self.rng.bool()) {
            return Some(Instruction::Correct(instrument, number, Correction::Cancel).into());
        }
        let missing = Quantity(self.rng.u64(1..=trade.quantity as u64 + 1));
        Some(treasury(Treasury::Shortfall { instrument, trade: number, is_earlier, missing }))
    }

    fn deal(&mut self, model: &Model) -> Option<Command> {
        model.rules.deals.as_ref()?;
        let (book, cleared) = (self.rng.usize(..2), self.rng.bool());
        let (instrument, quantity) = (instrument_id(book), self.quantity(model));
        let (price, access) = (self.price(model, book), self.access());
        let (client_id, attribution) = Default::default();
        let against = Some((Side::Sell, firm(self.rng.usize(..FIRMS))));
        let offer = Declare {
            access,
            instrument,
            client_id,
            against,
            quantity,
            price,
            cleared,
            attribution,
        };
        let choice = self.rng.u8(..12);
        if choice < 4 {
            return Some(Command::Declare(offer));
        }
        if choice < 6 {
            let mut deal =
                Deal { instrument, buyer: self.access(), seller: access, quantity, price, cleared };
            if let Some(debt) = self.pick(&model.shortfalls).filter(|debt| debt.book == book) {
                deal.buyer = AccessId(debt.seller as u32 + 1);
            }
            return Some(treasury(Treasury::Deal(deal)));
        }
        let open = self.pick(&[&model.offers[..], &model.offers[..], &model.deals[..]].concat())?;
        let instrument = instrument_id(open.book);
        let buyer = model.members.iter().find(|member| member.firm == open.buying_firm)?.access;
        let amend = |access, action| Command::Amend(access, instrument, OrderId(open.id), action);
        Some(match choice {
            6 if self.rng.bool() => amend(self.mostly(buyer), DeclarationAction::Refuse),
            6 => amend(self.mostly(open.seller), DeclarationAction::Withdraw),
            7 if open.book == book => {
                amend(open.seller, DeclarationAction::Change(quantity, price))
            }
            _ => Command::Declare(Declare {
                access: self.mostly(buyer),
                instrument,
                against: Some((Side::Buy, model.member(open.seller).firm)),
                quantity: Quantity(open.quantity as u64),
                price: Price::new(open.price),
                cleared: open.cleared != self.one_in(10),
                ..offer
            }),
        })
    }

    fn money(&mut self, orders: i64) -> Money {
        Money(self.rng.i64(0..=orders * self.setting.usual_cost()))
    }

    pub(crate) fn statement(&mut self, account: AccountName) -> Statement {
        let deposit = (!self.one_in(6)).then(|| self.money(7));
        let mut holdings = Vec::new();
        for book in 0..2 {
            if !self.one_in(6) {
                holdings
                    .push((instrument_id(book), Quantity(self.rng.u64(..self.setting.size * 6))));
            }
        }
        Statement { account, deposit, holdings }
    }

    fn about_an_account(&mut self, model: &Model) -> Option<Command> {
        let mut terms = self.pick(&model.accounts)?.terms;
        Some(match self.rng.u8(..12) {
            // An empty deposit leaves a debtor's buys with only its blocked cash behind them.
            0 if !model.shortfalls.is_empty() => {
                let account = model.accounts[self.pick(&model.shortfalls)?.seller].terms.name;
                let statement = self.statement(account);
                Instruction::Load(Statement { deposit: Some(Money::ZERO), ..statement }).into()
            }
            0..3 => Instruction::Load(self.statement(terms.name)).into(),
            3..6 => Command::Account(self.access(), AccountRequest::TopUp(self.money(4))),
            6..9 => {
                let id = self.pick(&model.top_ups)?.0 + u64::from(self.one_in(10));
                treasury(if self.one_in(5) { Treasury::Refuse(id) } else { Treasury::Validate(id) })
            }
            9 => {
                let amount = Money(self.money(3).0 + 1);
                let all =
                    [Refund::Keep, Refund::All, Refund::Amount(amount), Refund::Above(amount)];
                Command::Account(self.access(), AccountRequest::Refund(self.pick(&all)?))
            }
            _ => {
                terms.active = !self.one_in(6);
                terms.vat_basis_points = self.rng.u16(..3_000);
                Instruction::Account(terms).into()
            }
        })
    }

    fn about_an_invoice(&mut self, model: &Model) -> Option<Command> {
        let invoice = self.pick(&model.invoices)?;
        // Left to chance, nearly every invoice that is heard of twice would be confirmed by both.
        let is_sellers = invoice.id % 3 == 0;
        let party = if is_sellers || self.one_in(3) { invoice.seller } else { invoice.buyer };
        if self.one_in(if is_sellers { 2 } else { 8 }) {
            return Some(treasury(Treasury::Documents(invoice.id)));
        }
        let access = self.mostly(AccessId(party as u32 + 1));
        Some(Command::Account(access, AccountRequest::ConfirmInvoice(invoice.id)))
    }

    fn about_counterparties(&mut self, model: &Model) -> Option<Command> {
        if !model.rules.counterparties.may_avoid || (model.in_session && !self.one_in(5)) {
            return None;
        }
        Some(if self.one_in(6) {
            Command::View(self.access(), instrument_id(self.rng.usize(..2)))
        } else {
            Command::Avoid(self.access(), firm(self.rng.usize(..FIRMS)), self.rng.bool())
        })
    }
}
