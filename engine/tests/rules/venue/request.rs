//! Members' commands, spelt briefly: `buy(5).at("10.01").ioc().by(BETA)`.

use recinto_engine::*;

use super::{ACME, ALPHA, price};

/// A command from [`ALPHA`] about [`ACME`], until a method says otherwise.
#[derive(Clone)]
pub(crate) struct Request(Command);

/// A day order to buy: at market, unless [`at`](Request::at) gives it a limit.
pub(crate) fn buy(quantity: u64) -> Request {
    Request(Command::New(NewOrder::market(ALPHA, ACME, Side::Buy, Quantity(quantity))))
}

/// A day order to sell: at market, unless [`at`](Request::at) gives it a limit.
pub(crate) fn sell(quantity: u64) -> Request {
    buy(quantity).side(Side::Sell)
}

/// A new total for an order. A limit order needs [`at`](Request::at) as well.
pub(crate) fn change(order: impl Name, total: u64) -> Request {
    Request(Command::Modify(Modify::new(order.target(), Quantity(total), None)))
}

pub(crate) fn cancel(order: impl Name) -> Request {
    Request(Command::Cancel(Cancel(order.target())))
}

pub(crate) fn mass_cancel() -> Request {
    Request(Command::MassCancel(MassCancel::new(ALPHA, Scope::Instrument(ACME))))
}

/// A way to name an order.
pub(crate) trait Name {
    fn target(self) -> Target;
}

/// The nth new order, entered on day zero.
impl Name for u64 {
    fn target(self) -> Target {
        Target::new(ALPHA, ACME, OrderRef::Id(OrderId(self << 16)))
    }
}

impl Name for ClientOrderId {
    fn target(self) -> Target {
        Target::new(ALPHA, ACME, OrderRef::Client(self))
    }
}

impl Request {
    pub(crate) fn at(self, limit: &str) -> Self {
        self.at_price(price(limit))
    }

    pub(crate) fn at_price(mut self, limit: Price) -> Self {
        match &mut self.0 {
            Command::New(new) => (new.order_type, new.price) = (OrderType::Limit, Some(limit)),
            Command::Modify(modify) => modify.price = Some(limit),
            other => panic!("{other:?} has no price"),
        }
        self
    }

    pub(crate) fn ioc(self) -> Self {
        self.valid(Validity::Ioc)
    }

    pub(crate) fn fok(self) -> Self {
        self.valid(Validity::Fok)
    }

    pub(crate) fn by(mut self, access: AccessId) -> Self {
        match &mut self.0 {
            Command::New(new) => new.access = access,
            Command::MassCancel(mass) => mass.access = access,
            _ => self.target().access = access,
        }
        self
    }

    pub(crate) fn on(mut self, instrument: InstrumentId) -> Self {
        match &mut self.0 {
            Command::New(new) => new.instrument = instrument,
            Command::MassCancel(mass) => mass.scope = Scope::Instrument(instrument),
            _ => self.target().instrument = instrument,
        }
        self
    }

    pub(crate) fn side(mut self, side: Side) -> Self {
        match &mut self.0 {
            Command::New(new) => new.side = side,
            Command::MassCancel(mass) => mass.side = Some(side),
            _ => self.target().side = Some(side),
        }
        self
    }

    pub(crate) fn of_type(mut self, order_type: OrderType) -> Self {
        match &mut self.0 {
            Command::New(new) => new.order_type = order_type,
            _ => self.target().order_type = Some(order_type),
        }
        self
    }

    pub(crate) fn named(mut self, client_id: ClientOrderId) -> Self {
        match &mut self.0 {
            Command::New(new) => new.client_id = client_id,
            other => panic!("{other:?} gives no name"),
        }
        self
    }

    pub(crate) fn executed_by(mut self, short_code: i32) -> Self {
        match &mut self.0 {
            Command::New(new) => new.attribution.execution = short_code,
            _ => self.filters().execution = Some(short_code),
        }
        self
    }

    pub(crate) fn owned_by(mut self, access: AccessId) -> Self {
        self.filters().owner = Some(access);
        self
    }

    pub(crate) fn in_group(mut self, group: &str) -> Self {
        self.filters().scope = Scope::Group(group.parse().unwrap());
        self
    }

    fn valid(mut self, validity: Validity) -> Self {
        match &mut self.0 {
            Command::New(new) => new.validity = validity,
            Command::Modify(modify) => modify.validity = validity,
            other => panic!("{other:?} has no validity"),
        }
        self
    }

    fn target(&mut self) -> &mut Target {
        match &mut self.0 {
            Command::Modify(Modify { target, .. }) | Command::Cancel(Cancel(target)) => target,
            other => panic!("{other:?} has no target"),
        }
    }

    fn filters(&mut self) -> &mut MassCancel {
        match &mut self.0 {
            Command::MassCancel(mass) => mass,
            other => panic!("{other:?} has no filters"),
        }
    }
}

impl From<Request> for Command {
    fn from(request: Request) -> Self {
        request.0
    }
}
