//! What a member asks.

mod deal;
mod encoding;
mod order;

pub use deal::Deal;
pub use order::{Order, Ticket};
use recinto_codec::field::{I32, I64, Text, U32, U64};
use recinto_codec::order_entry::DeclarationAction;
use recinto_codec::own::RefundKind;

/// What a request asks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Intent {
    /// Enter an order, for the firm's own account.
    Enter(Order),
    /// Give an order the terms that are in the ticket. The quantity is its new total.
    Replace(Ticket),
    /// Cancel an order.
    Cancel(Ticket),
    /// Cancel all of the firm's orders in an instrument.
    CancelAll {
        /// The `symbolIndex`.
        instrument: u32,
    },
    /// Ask whether an order is live, and on what terms.
    Inquire(Ticket),
    /// Take over one of the firm's orders.
    Adopt(Ticket),
    /// Take over all that another access of the firm has in an instrument.
    AdoptAll {
        /// The `symbolIndex`.
        instrument: u32,
        /// The other `logicalAccessID`.
        from: u32,
    },
    /// Enter an order that stays outside the book until it is activated.
    EnterParked(Order),
    /// Take an order out of the book, and keep it.
    Park(Ticket),
    /// Put a parked order in the book.
    Activate(Ticket),
    /// Confirm an entry, a change or an activation that was refused with a warning.
    Confirm(Ticket),
    /// Declare one side of a pre-agreed trade, for the firm's own account.
    Declare(Deal),
    /// Give new terms to a declaration that has not been confirmed.
    ChangeDeal {
        /// The `symbolIndex`.
        instrument: u32,
        /// The `declarationID`.
        declaration: u64,
        /// The new quantity.
        quantity: u64,
        /// The new price.
        price: i64,
    },
    /// Withdraw a declaration, refuse another firm's, or ask to cancel the trade of one.
    EndDeal {
        /// The `symbolIndex`.
        instrument: u32,
        /// The `declarationID`.
        declaration: u64,
        /// Which of the three.
        action: DeclarationAction,
    },
    /// Ask for the account's holdings and funds, and for its news until the connection ends.
    Statement,
    /// Say that so many hundredths have been paid in.
    TopUp(i64),
    /// Change the standing instruction for the deposit, with any amount in hundredths.
    Refund(RefundKind, Option<i64>),
    /// Confirm the invoice with this `invoiceID`.
    ConfirmInvoice(u64),
    /// List a firm as unacceptable, or with `false` take it off the list.
    Avoid(Text<8>, bool),
    /// Ask for the member's own [view](crate::Trader::view) of a book that is not public.
    View {
        /// The `symbolIndex`.
        instrument: u32,
    },
    /// A message of the caller's own making, from [`Trader::send`](crate::Trader::send).
    #[non_exhaustive]
    Custom {
        /// Its `templateId`.
        template: Option<u16>,
        /// The `declarationID` that it acts on, by which alone its answer is known.
        declaration: Option<u64>,
    },
}

/// A request that has been made.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// Its `clientOrderID`.
    pub id: i64,
    /// Its `clMsgSeqNum`, or 0 if it was never sent.
    pub number: u32,
    /// What it asks for.
    pub intent: Intent,
}

impl Request {
    /// The order that it enters or is about. This is what to [confirm](Intent::Confirm) if it
    /// draws a warning.
    pub fn ticket(&self) -> Option<Ticket> {
        match self.intent {
            Intent::Enter(order) | Intent::EnterParked(order) => Some(Ticket::new(self.id, order)),
            other => other.ticket().copied(),
        }
    }
}

/// The fields that every request has to carry.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Heading {
    /// The schema's field of this name.
    pub cl_msg_seq_num: U32,
    /// The schema's field of this name.
    pub firm_id: Text<8>,
    /// The schema's field of this name.
    pub sending_time: U64,
    /// The schema's field of this name.
    pub client_order_id: I64,
    /// The schema's field of this name.
    pub execution_within_firm_short_code: I32,
}

impl Heading {
    /// That of a firm's request with this `clMsgSeqNum` and `clientOrderID`, and no sending time.
    pub fn new(firm: &str, trader: i32, number: u32, id: i64) -> Self {
        Self {
            cl_msg_seq_num: number.into(),
            firm_id: firm.into(),
            sending_time: U64::NULL,
            client_order_id: id.into(),
            execution_within_firm_short_code: trader.into(),
        }
    }
}

impl Intent {
    /// The order that it is about, if that was entered before.
    pub fn ticket(&self) -> Option<&Ticket> {
        match self {
            Self::Replace(ticket)
            | Self::Cancel(ticket)
            | Self::Inquire(ticket)
            | Self::Park(ticket)
            | Self::Activate(ticket)
            | Self::Confirm(ticket)
            | Self::Adopt(ticket) => Some(ticket),
            _ => None,
        }
    }

    /// The `declarationID` by which alone its answer is known.
    pub(super) fn declaration(&self) -> Option<u64> {
        match *self {
            Self::EndDeal { declaration, .. } => Some(declaration),
            Self::Custom { declaration, .. } => declaration,
            _ => None,
        }
    }
}
