//! What the engine can be asked to do.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{
    AccessId, AccountRequest, Attribution, ClientOrderId, Conditions, FirmId, GroupCode,
    Instruction, Instrument, InstrumentId, OrderId, OrderType, Price, Quantity, Refusal, Side,
    Validity,
};

/// One input to [`Engine::apply`](crate::Engine::apply).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Command {
    /// A member enters an order.
    New(NewOrder),
    /// A member changes an order.
    Modify(Modify),
    /// A member cancels an order.
    Cancel(Cancel),
    /// A member enters an order that stays outside the book until it is activated.
    NewParked(NewOrder),
    /// A member takes an order out of the book, and keeps it.
    Park(Target),
    /// A member puts a parked order in the book.
    Activate(Target),
    /// A member confirms an order, a change or an activation that it was warned of.
    Confirm(Target),
    /// A member asks something of the account that it trades on.
    Account(AccessId, AccountRequest),
    /// A member lists a firm as unacceptable, or with `false` takes it off its list.
    Avoid(AccessId, FirmId, bool),
    /// Where books are not public, a member asks to be shown one until it disconnects.
    View(AccessId, InstrumentId),
    /// A member cancels many orders.
    MassCancel(MassCancel),
    /// A member trades with itself, at a price within the book's.
    Cross(Cross),
    /// A member declares a trade that was agreed off the book.
    Declare(Declare),
    /// A member acts on a declaration, given by its id.
    Amend(AccessId, InstrumentId, OrderId, DeclarationAction),
    /// A member asks after one of its firm's orders.
    Inquire(Target),
    /// A member takes over orders of its firm.
    Adopt(Adopt),
    /// An access's connection has ended, or every connection if none is named.
    Disconnect(Option<AccessId>),
    /// The venue has started again: every connection has ended, and every book is restated.
    Restart,
    /// A firm has lost its drop copy, and can no longer watch the accesses that it sponsors.
    DropCopyLost(FirmId),
    /// Nothing but the time: whatever is due happens.
    Tick,
    /// A member asks for something that these commands cannot express. It is refused as a new order
    /// would be, for the reason given.
    Decline(Refusal),
    /// The venue's operator acts.
    Instruct(Arc<Instruction>),
}

impl From<Instruction> for Command {
    fn from(instruction: Instruction) -> Self {
        Self::Instruct(Arc::new(instruction))
    }
}

/// An order to enter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct NewOrder {
    /// Who sends it.
    pub access: AccessId,
    /// What it is for.
    pub instrument: InstrumentId,
    /// The member's name for it.
    pub client_id: ClientOrderId,
    /// Buying or selling.
    pub side: Side,
    /// How it is priced.
    pub order_type: OrderType,
    /// Its limit, if its type has one.
    pub price: Option<Price>,
    /// How much.
    pub quantity: Quantity,
    /// How long it lives.
    pub validity: Validity,
    /// Whether it outlives its owner's connection.
    pub persistent: bool,
    /// How much must trade on entry, or else it is refused.
    pub min_quantity: Quantity,
    /// Its rarer terms.
    pub conditions: Conditions,
    /// Who is behind it.
    pub attribution: Attribution,
}

impl NewOrder {
    /// A market order for the day.
    #[inline]
    pub fn market(
        access: AccessId,
        instrument: InstrumentId,
        side: Side,
        quantity: Quantity,
    ) -> Self {
        Self {
            access,
            instrument,
            client_id: ClientOrderId(0),
            side,
            order_type: OrderType::Market,
            price: None,
            quantity,
            validity: Validity::Day,
            persistent: false,
            min_quantity: Quantity::ZERO,
            conditions: Conditions::default(),
            attribution: Attribution::default(),
        }
    }

    /// A limit order for the day.
    #[inline]
    pub fn limit(
        access: AccessId,
        instrument: InstrumentId,
        side: Side,
        quantity: Quantity,
        price: Price,
    ) -> Self {
        let market = Self::market(access, instrument, side, quantity);
        Self { order_type: OrderType::Limit, price: Some(price), ..market }
    }
}

/// Either name of an order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OrderRef {
    /// The venue's.
    Id(OrderId),
    /// The member's, which must fit exactly one of its firm's live orders on the instrument.
    Client(ClientOrderId),
}

/// The live order that a request is about. It must belong to the sender's firm.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Target {
    /// Who sends the request.
    pub access: AccessId,
    /// The order's instrument.
    pub instrument: InstrumentId,
    /// The order's name.
    pub order: OrderRef,
    /// If given, the order must be on this side.
    pub side: Option<Side>,
    /// If given, the order must be of this type.
    pub order_type: Option<OrderType>,
}

impl Target {
    /// An order of whatever side and type.
    #[inline]
    pub fn new(access: AccessId, instrument: InstrumentId, order: OrderRef) -> Self {
        Self { access, instrument, order, side: None, order_type: None }
    }
}

/// New terms for a live order. The sender's access becomes its owner.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Modify {
    /// The order.
    pub target: Target,
    /// Its limit, if its type has one.
    pub price: Option<Price>,
    /// Its total, which must exceed what has already traded.
    pub quantity: Quantity,
    /// How long it lives.
    pub validity: Validity,
    /// Whether it outlives its owner's connection.
    pub persistent: bool,
    /// Its rarer terms, all of them: one that is left out is erased.
    pub conditions: Conditions,
}

impl Modify {
    /// Makes the order a day order with this total and limit.
    #[inline]
    pub fn new(target: Target, quantity: Quantity, price: Option<Price>) -> Self {
        let (validity, conditions) = (Validity::Day, Conditions::default());
        Self { target, price, quantity, validity, persistent: false, conditions }
    }
}

/// A request to cancel one order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cancel(pub Target);

/// A request to become the access that hears of some orders. They keep their priority.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Adopt {
    /// One order.
    Order(Target),
    /// All that another access of the firm owns in an instrument.
    All {
        /// Who sends it.
        access: AccessId,
        /// The instrument.
        instrument: InstrumentId,
        /// Their owner until now.
        from: AccessId,
    },
}

/// One instrument or many.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Scope {
    /// Every instrument.
    All,
    /// This instrument.
    Instrument(InstrumentId),
    /// Every instrument of this group.
    Group(GroupCode),
}

impl Scope {
    /// Whether it takes in this instrument.
    pub fn covers(self, instrument: &Instrument) -> bool {
        [Self::All, Self::Instrument(instrument.index), Self::Group(instrument.group)]
            .contains(&self)
    }
}

/// A request to cancel every order of the sender's firm that passes the filters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct MassCancel {
    /// Who sends it.
    pub access: AccessId,
    /// The instruments to look in.
    pub scope: Scope,
    /// Only orders on this side.
    pub side: Option<Side>,
    /// Only orders that this access owns.
    pub owner: Option<AccessId>,
    /// Only orders with this execution short code.
    pub execution: Option<i32>,
}

impl MassCancel {
    /// All of the firm's orders in the scope.
    pub fn new(access: AccessId, scope: Scope) -> Self {
        Self { access, scope, side: None, owner: None, execution: None }
    }
}

/// A guaranteed cross, or a principal order: both sides of a trade from one member.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cross {
    /// The buying side, a plain limit order. The selling side mirrors it.
    pub buy: NewOrder,
    /// Who is behind the selling side.
    pub seller: Attribution,
}

/// One member's side of a pre-agreed trade. The other member confirms it by declaring the opposite.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Declare {
    /// Who sends it.
    pub access: AccessId,
    /// What was traded.
    pub instrument: InstrumentId,
    /// The member's name for it.
    pub client_id: ClientOrderId,
    /// The sender's side and the other firm; none if the sender is both sides.
    pub against: Option<(Side, FirmId)>,
    /// How much.
    pub quantity: Quantity,
    /// At what price.
    pub price: Price,
    /// Whether its payment is to go through the venue.
    pub cleared: bool,
    /// Who is behind it.
    pub attribution: Attribution,
}

/// What a member can do to a declaration.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DeclarationAction {
    /// Its sender takes it back before it is confirmed.
    Withdraw,
    /// Its sender gives it another quantity and price before it is confirmed.
    Change(Quantity, Price),
    /// The other firm turns it down.
    Refuse,
    /// Asks to cancel its trade, which happens once both sides have asked.
    CancelTrade,
}
