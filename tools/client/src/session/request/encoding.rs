//! How what a member asks is written on the wire.

use recinto_codec::order_entry::{
    AccountType, CancelReplace, CancelRequest, CollarBreachConfirmation,
    DeclarationCancelAndRefusal, DeclarationEntry, MassCancel, Mechanism, NewOrder,
    OpenOrderRequest, OperationType, OrderOptions, OwnershipRequest, ReplaceOptions, ShortCodes,
    TradingCapacity,
};
use recinto_codec::own::{
    CounterpartyRequest, DeclarationChange, Flag, InvoiceConfirmation, NewParkedOrder,
    ParkingAction, ParkingRequest, RefundInstruction, StatementRequest, TopUpRequest, ViewRequest,
};
use recinto_codec::{BytesMut, Message};

use crate::{Deal, Heading, Intent, Order, Ticket};

const ORDER_BOOK: Mechanism = Mechanism::CENTRAL_ORDER_BOOK;

/// A request with what every one starts with, and the other fields as given.
macro_rules! opened {
    ($heading:ident, $message:ident { $($fields:tt)* }) => {
        $message {
            cl_msg_seq_num: $heading.cl_msg_seq_num,
            firm_id: $heading.firm_id,
            sending_time: $heading.sending_time,
            client_order_id: $heading.client_order_id,
            $($fields)*
        }
    };
}

/// The same with its trader too, the fields as given, and the rest null.
macro_rules! headed {
    ($heading:ident, $message:ident { $($field:ident: $value:expr),* $(,)? }) => {
        opened!($heading, $message {
            execution_within_firm_short_code: $heading.execution_within_firm_short_code,
            $($field: $value,)*
            ..$message::default()
        })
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
    /// Appends its frame, for a caller that has its own way to the venue.
    pub fn encode(&self, heading: Heading, out: &mut BytesMut) {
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
            Self::EnterParked(order) => enter_parked(order, heading, out),
            Self::Park(ticket) => parking(ticket, ParkingAction::PARK, heading, out),
            Self::Activate(ticket) => parking(ticket, ParkingAction::ACTIVATE, heading, out),
            Self::Confirm(ticket) => {
                headed!(heading, CollarBreachConfirmation about ticket {}).encode(out);
            }
            Self::Declare(deal) => declare(deal, heading, out),
            &Self::ChangeDeal { instrument, declaration, quantity, price } => {
                opened!(
                    heading,
                    DeclarationChange {
                        symbol_index: instrument.into(),
                        declaration_id: declaration.into(),
                        quantity: quantity.into(),
                        price: price.into(),
                    }
                )
                .encode(out);
            }
            &Self::EndDeal { instrument, declaration, action } => {
                opened!(
                    heading,
                    DeclarationCancelAndRefusal {
                        symbol_index: instrument.into(),
                        emm: Mechanism::OFF_BOOK,
                        declaration_id: declaration.into(),
                        action_type: action,
                        trade_unique_identifier: Default::default(),
                    }
                )
                .encode(out);
            }
            Self::Statement => opened!(heading, StatementRequest {}).encode(out),
            &Self::TopUp(amount) => {
                opened!(heading, TopUpRequest { amount: amount.into() }).encode(out);
            }
            &Self::Refund(refund_kind, amount) => {
                opened!(heading, RefundInstruction { refund_kind, amount: amount.into() })
                    .encode(out);
            }
            &Self::ConfirmInvoice(invoice) => {
                opened!(heading, InvoiceConfirmation { invoice_id: invoice.into() }).encode(out);
            }
            &Self::Avoid(counterparty, is_avoided) => {
                let unacceptable = if is_avoided { Flag::YES } else { Flag::NO };
                opened!(heading, CounterpartyRequest { counterparty, unacceptable }).encode(out);
            }
            &Self::View { instrument } => {
                opened!(heading, ViewRequest { symbol_index: instrument.into() }).encode(out);
            }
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

fn enter_parked(order: &Order, heading: Heading, out: &mut BytesMut) {
    let options = &order.options;
    headed!(
        heading,
        NewParkedOrder {
            symbol_index: order.instrument.into(),
            order_side: order.side,
            order_type: order.order_type,
            time_in_force: order.validity,
            order_px: order.price.into(),
            order_qty: order.quantity.into(),
            investment_decision_w_firm_short_code: heading.execution_within_firm_short_code,
            trading_capacity: TradingCapacity::OWN_ACCOUNT,
            account_type: AccountType::HOUSE,
            execution_instruction: order.instruction,
            stop_px: options.stop_px,
            disclosed_qty: options.disclosed_qty,
            order_expiration_time: options.order_expiration_time,
            order_expiration_date: options.order_expiration_date,
            stop_triggered_time_in_force: options.stop_triggered_time_in_force,
        }
    )
    .encode(out);
}

fn parking(ticket: &Ticket, action: ParkingAction, heading: Heading, out: &mut BytesMut) {
    opened!(
        heading,
        ParkingRequest {
            symbol_index: ticket.order.instrument.into(),
            order_id: ticket.order_id.into(),
            orig_client_order_id: ticket.order_id.is_none().then_some(ticket.id).into(),
            action,
        }
    )
    .encode(out);
}

fn declare(deal: &Deal, heading: Heading, out: &mut BytesMut) {
    headed!(
        heading,
        DeclarationEntry {
            operation_type: OperationType::TRADE_OUTSIDE_THE_BOOK,
            symbol_index: deal.instrument.into(),
            emm: Mechanism::OFF_BOOK,
            entering_counterparty: deal.counterparty,
            side: deal.side,
            quantity: deal.quantity.into(),
            price: deal.price.into(),
            account_type: AccountType::HOUSE,
            trading_capacity: TradingCapacity::OWN_ACCOUNT,
            settlement_flag: u8::from(deal.cleared).into(),
            investment_decision_w_firm_short_code: heading.execution_within_firm_short_code,
        }
    )
    .encode(out);
}
