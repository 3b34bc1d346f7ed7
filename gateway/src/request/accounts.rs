//! Requests about a member's account, its counterparties and its view of a book.

use recinto_codec::Decoded;
use recinto_codec::field::I64;
use recinto_codec::order_entry::Mechanism;
use recinto_codec::own::{
    self, CounterpartyRequest, Flag, InvoiceConfirmation, RefundInstruction, StatementRequest,
    TopUpRequest, ViewRequest,
};
use recinto_engine::{AccountRequest, Command, Money, Refund, RefundKind, Refusal};

use super::vocabulary::instrument;
use super::{Echo, Fault, Offered, Opening, Sender, Subject, Unfit, require};

fn money(field: I64) -> Option<Money> {
    field.get().map(Money)
}

/// Declares requests about the sender's account: `Message(it) => what it asks,`.
macro_rules! of_account {
    ($($message:ident($it:pat) => $request:expr,)*) => {$(
        impl Offered for $message {
            fn echo(&self, opening: Opening) -> Echo {
                Echo::new(opening, self.client_order_id, Default::default(), Subject::Account)
            }

            fn command(&self, _: &Decoded<Self>, sender: Sender) -> Result<Command, Unfit> {
                let $it = self;
                Ok(Command::Account(sender.access, $request))
            }
        }
    )*};
}

of_account! {
    StatementRequest(_) => AccountRequest::Statement,
    TopUpRequest(it) => AccountRequest::TopUp(money(it.amount).ok_or(Fault::NoAmount)?),
    RefundInstruction(it) => AccountRequest::Refund(refund(it)?),
    InvoiceConfirmation(it) => AccountRequest::ConfirmInvoice(it.invoice_id.raw()),
}

fn refund(instruction: &RefundInstruction) -> Result<Refund, Fault> {
    let kind = match instruction.refund_kind {
        own::RefundKind::KEEP => RefundKind::Keep,
        own::RefundKind::ALL => RefundKind::All,
        own::RefundKind::AMOUNT => RefundKind::Amount,
        own::RefundKind::ABOVE => RefundKind::Above,
        _ => return Err(Fault::Choice),
    };
    Refund::new(kind, money(instruction.amount)).ok_or(Fault::NoAmount)
}

impl Offered for CounterpartyRequest {
    fn echo(&self, opening: Opening) -> Echo {
        Echo::new(opening, self.client_order_id, Default::default(), Subject::Other)
    }

    fn command(&self, _: &Decoded<Self>, Sender { access, .. }: Sender) -> Result<Command, Unfit> {
        require(self.unacceptable.is_known(), Fault::Choice)?;
        let firm = self.counterparty.get().and_then(|firm| firm.parse().ok());
        Ok(Command::Avoid(
            access,
            firm.ok_or(Refusal::BadCounterparty)?,
            self.unacceptable == Flag::YES,
        ))
    }
}

impl Offered for ViewRequest {
    fn echo(&self, opening: Opening) -> Echo {
        let book = (self.symbol_index, Mechanism::CENTRAL_ORDER_BOOK);
        Echo::new(opening, self.client_order_id, book, Subject::Other)
    }

    fn command(&self, _: &Decoded<Self>, Sender { access, .. }: Sender) -> Result<Command, Unfit> {
        Ok(Command::View(access, instrument(self.symbol_index, Mechanism::CENTRAL_ORDER_BOOK)?))
    }
}
