//! `DeclarationEntry`, `DeclarationCancelAndRefusal` and our own `DeclarationChange`.

use recinto_codec::Decoded;
use recinto_codec::order_entry::{
    self as wire, DeclarationCancelAndRefusal, DeclarationEntry, Mechanism, OperationType,
};
use recinto_codec::own::DeclarationChange;
use recinto_engine::{
    Attribution, ClientOrderId, Command, DeclarationAction, Declare, InstrumentId, OrderId,
    Quantity, Refusal,
};

use super::vocabulary::{price, side};
use super::{Echo, Fault, Offered, Opening, Sender, Subject, Unfit, require};

const MAX_SETTLEMENT_DAYS: u8 = 30;

fn instrument(echo: &Echo) -> Result<InstrumentId, Fault> {
    require(echo.emm == Mechanism::OFF_BOOK, Fault::Mechanism)?;
    echo.symbol_index.get().map(InstrumentId).ok_or(Fault::NoInstrument)
}

impl Offered for DeclarationEntry {
    fn echo(&self, opening: Opening) -> Echo {
        Echo::new(
            opening,
            self.client_order_id,
            (self.symbol_index, self.emm),
            Subject::Declaration(self.operation_type),
        )
    }

    fn command(&self, _: &Decoded<Self>, sender: Sender) -> Result<Command, Unfit> {
        let instrument = instrument(&self.echo(Opening::default()))?;
        require(self.operation_type.is_known(), Fault::Operation)?;
        require(self.operation_type == OperationType::TRADE_OUTSIDE_THE_BOOK, Refusal::NotOffered)?;
        require(self.trading_capacity.is_known(), Fault::TradingCapacity)?;
        require(self.account_type.is_known(), Fault::AccountType)?;
        require(self.settlement_period.get() <= Some(MAX_SETTLEMENT_DAYS), Fault::Settlement)?;
        let other_firm = self.entering_counterparty.get().and_then(|firm| firm.parse().ok());
        let against = match self.side {
            wire::Side::CROSS => None,
            own => Some((side(own)?, other_firm.ok_or(Refusal::BadCounterparty)?)),
        };
        // Only a venue that holds its members' cash can be left out of a payment.
        let holds_cash = sender.engine.rulebook().is_some_and(|rulebook| rulebook.cover.is_some());
        Ok(Command::Declare(Declare {
            access: sender.access,
            instrument,
            client_id: ClientOrderId(self.client_order_id.raw()),
            against,
            quantity: self.quantity.get().map(Quantity).ok_or(Fault::NoQuantity)?,
            price: price(self.price).ok_or(Refusal::MissingPrice)?,
            cleared: !holds_cash || self.settlement_flag.raw() != 0,
            attribution: Attribution {
                execution: self
                    .execution_within_firm_short_code
                    .get()
                    .ok_or(Fault::NoExecutionCode)?,
                client: self.client_identification_shortcode.get(),
                decision: self.investment_decision_w_firm_short_code.get(),
                account_type: self.account_type.raw(),
                capacity: self.trading_capacity.raw(),
                flags: self.mifid_indicators.raw(),
            },
        }))
    }
}

impl Offered for DeclarationCancelAndRefusal {
    fn echo(&self, opening: Opening) -> Echo {
        let subject = Subject::Declaration(OperationType::TRADE_OUTSIDE_THE_BOOK);
        Echo::new(opening, self.client_order_id, (self.symbol_index, self.emm), subject)
    }

    fn command(&self, _: &Decoded<Self>, sender: Sender) -> Result<Command, Unfit> {
        let instrument = instrument(&self.echo(Opening::default()))?;
        let action = match self.action_type {
            wire::DeclarationAction::CANCELLATION => DeclarationAction::Withdraw,
            wire::DeclarationAction::REFUSAL => DeclarationAction::Refuse,
            wire::DeclarationAction::TRADE_CANCELLATION => DeclarationAction::CancelTrade,
            _ => return Err(Fault::Operation.into()),
        };
        Ok(Command::Amend(sender.access, instrument, OrderId(self.declaration_id.raw()), action))
    }
}

impl Offered for DeclarationChange {
    fn echo(&self, opening: Opening) -> Echo {
        let book = (self.symbol_index, Mechanism::OFF_BOOK);
        Echo::new(opening, self.client_order_id, book, Subject::Other)
    }

    fn command(&self, _: &Decoded<Self>, sender: Sender) -> Result<Command, Unfit> {
        let instrument = instrument(&self.echo(Opening::default()))?;
        let change = DeclarationAction::Change(
            self.quantity.get().map(Quantity).ok_or(Fault::NoQuantity)?,
            price(self.price).ok_or(Refusal::MissingPrice)?,
        );
        Ok(Command::Amend(sender.access, instrument, OrderId(self.declaration_id.raw()), change))
    }
}
