//! What a member asks, and how that is written on the wire.

use recinto_codec::field::{I32, I64, Text, U32, U64};
use recinto_codec::order_entry::{
    AccountType, CancelReplace, CancelRequest, MassCancel, Mechanism, NewOrder, OpenOrderRequest,
    OrderOptions, OwnershipRequest, ReplaceOptions, ShortCodes, TradingCapacity,
};
use recinto_codec::{BytesMut, Message};

use super::{Order, Ticket};

const ORDER_BOOK: Mechanism = Mechanism::CENTRAL_ORDER_BOOK;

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

/// A request with its heading, the fields as given, and the rest null.
macro_rules! headed {
    ($heading:ident, $message:ident { $($field:ident: $value:expr),* $(,)? }) => {
        $message {
            cl_msg_seq_num: $heading.cl_msg_seq_num,
            firm_id: $heading.firm_id,
            sending_time: $heading.sending_time,
            client_order_id: $heading.client_order_id,
            execution_within_firm_short_code: $heading.execution_within_firm_short_code,
            $($field: $value,)*
            ..$message::default()
        }
    };
    // The venue's name for an order is the surer one, so it is used as soon as it is known.
    ($heading:ident, $message:ident about $ticket:ident { $($field:ident: $value:expr),* $(,)? }) => {
        headed!($heading, $message {
            order_id: $ticket.order_id.into(),
            orig_client_order_id: $ticket.order_id.is_none().then_some($ticket.id).into(),
            symbol_index: $ticket.order.instrument.into(),
            emm: ORDER_BOOK,
            $($field: $value,)*
        })
    };
}

impl Intent {
    /// The order that it is about, if that was entered before.
    pub fn ticket(&self) -> Option<&Ticket> {
        match self {
            Self::Replace(ticket)
            | Self::Cancel(ticket)
            | Self::Inquire(ticket)
            | Self::Adopt(ticket) => Some(ticket),
            _ => None,
        }
    }

    pub(super) fn encode(&self, heading: Heading, out: &mut BytesMut) {
        match self {
            Self::Enter(order) => enter(order, heading, out),
            Self::Replace(ticket) => replace(ticket, heading, out),
            Self::Cancel(ticket) => headed!(heading, CancelRequest about ticket {
                order_side: ticket.order.side,
                order_type: ticket.order.order_type,
            })
            .encode(out),
            &Self::CancelAll { instrument } => {
                headed!(heading, MassCancel { symbol_index: instrument.into() }).encode(out);
            }
            Self::Inquire(ticket) => headed!(heading, OpenOrderRequest about ticket {}).encode(out),
            Self::Adopt(ticket) => headed!(heading, OwnershipRequest about ticket {}).encode(out),
            &Self::AdoptAll { instrument, from } => headed!(
                heading,
                OwnershipRequest {
                    symbol_index: instrument.into(),
                    emm: ORDER_BOOK,
                    logical_access_id: from.into(),
                }
            )
            .encode(out),
            Self::Custom { .. } => {}
        }
    }
}

fn enter(order: &Order, heading: Heading, out: &mut BytesMut) {
    let codes = ShortCodes {
        investment_decision_w_firm_short_code: heading.execution_within_firm_short_code,
        ..ShortCodes::default()
    };
    headed!(
        heading,
        NewOrder {
            symbol_index: order.instrument.into(),
            emm: ORDER_BOOK,
            order_side: order.side,
            order_type: order.order_type,
            time_in_force: order.validity,
            order_px: order.price.into(),
            order_qty: order.quantity.into(),
            trading_capacity: TradingCapacity::OWN_ACCOUNT,
            account_type: AccountType::HOUSE,
            execution_instruction: order.instruction,
        }
    )
    .encoder(out)
    .group([codes])
    .group(Some(order.options).filter(|options| *options != OrderOptions::default()))
    .finish();
}

fn replace(ticket: &Ticket, heading: Heading, out: &mut BytesMut) {
    let order = &ticket.order;
    let options = ReplaceOptions {
        stop_px: order.options.stop_px,
        disclosed_qty: order.options.disclosed_qty,
        order_expiration_time: order.options.order_expiration_time,
        order_expiration_date: order.options.order_expiration_date,
        stop_triggered_time_in_force: order.options.stop_triggered_time_in_force,
        ..ReplaceOptions::default()
    };
    headed!(heading, CancelReplace about ticket {
        order_px: order.price.into(),
        order_qty: order.quantity.into(),
        order_side: order.side,
        order_type: order.order_type,
        time_in_force: order.validity,
        execution_instruction: order.instruction,
    })
    .encoder(out)
    .group(Some(options).filter(|options| *options != ReplaceOptions::default()))
    .finish();
}
