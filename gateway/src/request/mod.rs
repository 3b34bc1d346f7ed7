//! From a member's frame to the engine's command.
//!
//! The journal keeps frames as they arrived, so this is part of the replayed state machine: it may
//! depend on nothing but the frame and the engine.

mod accounts;
mod cancels;
mod conditions;
mod declarations;
mod fault;
mod names;
mod orders;
mod ownership;
mod postponed;
pub(crate) mod vocabulary;

pub(crate) use cancels::Filters;
pub use fault::Fault;
pub(crate) use ownership::Claim;
use recinto_codec::field::{I64, Text, U32, U64};
use recinto_codec::order_entry::{
    CancelReplace, CancelRequest, CollarBreachConfirmation, DeclarationCancelAndRefusal,
    DeclarationEntry, MassCancel, Mechanism, NewOrder, OpenOrderRequest, OperationType,
    OwnershipRequest,
};
use recinto_codec::own::{
    CounterpartyRequest, DeclarationChange, InvoiceConfirmation, NewParkedOrder, ParkingRequest,
    RefundInstruction, StatementRequest, TopUpRequest, ViewRequest,
};
use recinto_codec::{Decoded, Frame, Message};
use recinto_engine::{AccessId, Command, Engine, Event, FirmId, OrderType, Refusal, Timestamp};
use recinto_journal::Room;
use zerocopy::FromBytes;

/// Every other template that Optiq lets a member send, and where its `clientOrderID` lies.
const NOT_OFFERED: [(u16, Option<usize>); 12] = [
    (8, Some(20)),
    (10, Some(28)),
    (28, Some(28)),
    (32, Some(28)),
    (44, Some(20)),
    (47, Some(26)),
    (60, None),
    (62, Some(20)),
    (64, Some(20)),
    (66, Some(20)),
    (67, Some(20)),
    (73, None),
];

/// Declares the requests that the venue offers, each with its name in a word.
macro_rules! offers {
    ($($message:ident $verb:literal,)*) => {
        /// Whether a template is a request, which takes a sequence number even if it is refused.
        #[inline]
        pub(crate) fn is_request(template: u16) -> bool {
            matches!(template, $($message::TEMPLATE)|*)
                || NOT_OFFERED.iter().any(|&(other, _)| other == template)
        }

        impl Request {
            /// What it asks for, in a word.
            pub fn verb(&self) -> &'static str {
                match self.template {
                    $($message::TEMPLATE => $verb,)*
                    _ => "other",
                }
            }

            #[inline(always)]
            fn translate(
                &mut self,
                frame: &Frame,
                sender: Sender,
                slot: &mut Option<Command>,
            ) -> Result<(), Unfit> {
                match self.template {
                    $($message::TEMPLATE => {
                        offered::<$message>(frame, sender, &mut self.echo, slot)
                    })*
                    _ => Err(not_offered(frame, &mut self.echo)),
                }
            }
        }
    };
}

offers! {
    NewOrder "new",
    CancelReplace "modify",
    CancelRequest "cancel",
    MassCancel "mass_cancel",
    OpenOrderRequest "inquire",
    OwnershipRequest "adopt",
    CollarBreachConfirmation "confirm",
    DeclarationEntry "declare",
    DeclarationCancelAndRefusal "amend",
    NewParkedOrder "new_parked",
    ParkingRequest "parking",
    DeclarationChange "amend",
    StatementRequest "statement",
    TopUpRequest "top_up",
    RefundInstruction "refund",
    InvoiceConfirmation "confirm_invoice",
    CounterpartyRequest "avoid",
    ViewRequest "view",
}

/// Whether the journal has room for a request. The last of it is for those that take something back.
#[inline]
pub(crate) fn fits(frame: &Frame, room: Room) -> bool {
    const CANCELLATIONS: [u16; 3] =
        [CancelRequest::TEMPLATE, MassCancel::TEMPLATE, DeclarationCancelAndRefusal::TEMPLATE];
    match room {
        Room::Ample => true,
        Room::Low => frame.template().is_some_and(|template| CANCELLATIONS.contains(&template)),
        Room::Reserve => false,
    }
}

/// A member's request, as far as its replies repeat it.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Request {
    /// Who sent it.
    pub access: AccessId,
    /// Its `templateId`, in Optiq's schema or in ours.
    pub template: u16,
    /// Why it never reached the engine, if it did not.
    pub fault: Option<Fault>,
    /// Whether a throttle held it back.
    pub queued: bool,
    /// Whether it was made on the console, rather than in a session.
    pub by_console: bool,
    pub(crate) echo: Echo,
    /// Whether it asked for an iceberg, which it may not have got.
    pub(crate) wants_iceberg: bool,
    pub(crate) is_cross: bool,
}

/// The fields of a request that come back in replies.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Echo {
    pub(crate) opening: Opening,
    pub(crate) client_order_id: I64,
    pub(crate) symbol_index: U32,
    pub(crate) emm: Mechanism,
    pub(crate) subject: Subject,
}

impl Echo {
    #[inline]
    fn new(
        opening: Opening,
        client_order_id: I64,
        (symbol_index, emm): (U32, Mechanism),
        subject: Subject,
    ) -> Self {
        Self { opening, client_order_id, symbol_index, emm, subject }
    }
}

/// What every request starts with.
#[derive(Debug, Clone, Copy, Default, FromBytes)]
#[repr(C)]
pub(crate) struct Opening {
    pub(crate) cl_msg_seq_num: U32,
    pub(crate) firm_id: Text<8>,
    pub(crate) sending_time: U64,
}

/// What a request is about, in its own words.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) enum Subject {
    #[default]
    Nothing,
    Order {
        order_id: U64,
        /// Null unless the order was named by it.
        orig_client_order_id: I64,
    },
    Orders(Filters),
    Claim(Claim),
    Declaration(OperationType),
    /// The sender's account, whose news it hears from then on.
    Account,
    /// Something else that Optiq has no acknowledgement for.
    Other,
}

impl Subject {
    /// The `orderID` and the `origClientOrderID` that it goes by, of which one at most is not null.
    #[inline]
    pub(crate) fn names(&self) -> (U64, I64) {
        match *self {
            Self::Order { order_id, orig_client_order_id }
            | Self::Claim(Claim { order_id, orig_client_order_id, .. }) => {
                (order_id, orig_client_order_id)
            }
            _ => Default::default(),
        }
    }
}

/// Who sent a request, when, and to what.
#[derive(Clone, Copy)]
struct Sender<'a> {
    access: AccessId,
    now: Timestamp,
    engine: &'a Engine,
}

/// Why a frame makes no command of its own.
enum Unfit {
    Faulty(Fault),
    Declined(Refusal),
}

impl From<Fault> for Unfit {
    fn from(fault: Fault) -> Self {
        Self::Faulty(fault)
    }
}

impl From<Refusal> for Unfit {
    fn from(reason: Refusal) -> Self {
        Self::Declined(reason)
    }
}

#[inline]
fn require<E>(holds: bool, otherwise: E) -> Result<(), E> {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// A request that the venue offers.
trait Offered: Message {
    fn echo(&self, opening: Opening) -> Echo;
    fn command(&self, groups: &Decoded<Self>, sender: Sender) -> Result<Command, Unfit>;
}

impl Request {
    /// The `errorCode` of its reject, if it was refused.
    #[inline]
    pub(crate) fn error_code(&self, events: &[Event]) -> Option<u16> {
        match (self.fault, events) {
            (Some(fault), _) => Some(fault.code()),
            (_, [Event::Rejected { reason, .. }]) => Some(reason.code()),
            _ => None,
        }
    }

    /// One of which nothing has been read yet.
    #[inline]
    pub(crate) fn blank(access: AccessId, queued: bool) -> Self {
        let (fault, by_console, echo, wants_iceberg, is_cross) = Default::default();
        Self {
            access,
            template: u16::MAX,
            fault,
            queued,
            by_console,
            echo,
            wants_iceberg,
            is_cross,
        }
    }

    /// Reads a frame, and leaves a command in `slot` unless the request has a fault. Both are filled
    /// where they lie: moving what has only just been stored, field by field, stalls the processor.
    #[inline]
    pub(crate) fn read(
        &mut self,
        frame: &Frame,
        now: Timestamp,
        (engine, firm): (&Engine, Option<FirmId>),
        slot: &mut Option<Command>,
    ) {
        *slot = None;
        self.template = frame.template().unwrap_or(u16::MAX);
        let opening = Opening::read_from_prefix(frame.body()).unwrap_or_default().0;
        self.echo.opening = opening;
        let outcome = self.translate(frame, Sender { access: self.access, now, engine }, slot);
        let firm = firm.map(|firm| Text(firm.bytes()));
        self.fault = match outcome {
            Err(Unfit::Faulty(Fault::Malformed)) => Some(Fault::Malformed),
            _ if firm != Some(opening.firm_id) => Some(Fault::Firm),
            _ if opening.cl_msg_seq_num.get().is_none() => Some(Fault::NoSequenceNumber),
            Err(Unfit::Faulty(fault)) => Some(fault),
            Err(Unfit::Declined(reason)) => {
                *slot = Some(Command::Decline(reason));
                None
            }
            Ok(()) => None,
        };
        slot.take_if(|_| self.fault.is_some());
        self.wants_iceberg = match slot {
            Some(Command::New(new) | Command::NewParked(new)) => {
                new.order_type == OrderType::Iceberg
            }
            Some(Command::Modify(modify)) => modify.target.order_type == Some(OrderType::Iceberg),
            _ => false,
        };
        self.is_cross = matches!(slot, Some(Command::Cross(_)));
    }
}

#[inline(never)]
fn offered<M: Offered>(
    frame: &Frame,
    sender: Sender,
    echo: &mut Echo,
    slot: &mut Option<Command>,
) -> Result<(), Unfit> {
    let request = frame.decode::<M>().map_err(|_| Fault::Malformed)?;
    // Left to itself, the compiler asks again at every field whether the block was borrowed.
    let root: &M = std::hint::black_box(&request);
    *echo = root.echo(Opening::read_from_prefix(frame.body()).unwrap_or_default().0);
    require(echo.client_order_id.get().is_some(), Fault::NoClientOrderId)?;
    // The slot is empty, and saying so spares a check of what there might be to drop.
    root.command(&request, sender).map(|command| std::mem::forget(slot.replace(command)))
}

#[cold]
fn not_offered(frame: &Frame, echo: &mut Echo) -> Unfit {
    let known = NOT_OFFERED.iter().find(|&&(template, _)| Some(template) == frame.template());
    let field = known.and_then(|&(_, offset)| frame.body().get(offset?..));
    echo.client_order_id = I64::read_from_prefix(field.unwrap_or_default()).unwrap_or_default().0;
    Refusal::NotOffered.into()
}
