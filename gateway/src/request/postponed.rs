//! Orders that enter the book at a second request: parked ones, and those that drew a warning.

use recinto_codec::Decoded;
use recinto_codec::order_entry::{
    CollarBreachConfirmation, Mechanism, NewOrder, OrderOptions, ShortCodes,
};
use recinto_codec::own::{NewParkedOrder, ParkingAction, ParkingRequest};
use recinto_engine::{Command, Refusal};

use super::cancels::{named, subject};
use super::orders::new_order;
use super::{Echo, Fault, Offered, Opening, Sender, Subject, Unfit, require};

const ORDER_BOOK: Mechanism = Mechanism::CENTRAL_ORDER_BOOK;

impl Offered for NewParkedOrder {
    fn echo(&self, opening: Opening) -> Echo {
        Echo::new(opening, self.client_order_id, (self.symbol_index, ORDER_BOOK), Subject::Nothing)
    }

    fn command(&self, _: &Decoded<Self>, sender: Sender) -> Result<Command, Unfit> {
        let root = NewOrder {
            client_order_id: self.client_order_id,
            symbol_index: self.symbol_index,
            emm: ORDER_BOOK,
            order_type: self.order_type,
            time_in_force: self.time_in_force,
            order_px: self.order_px,
            order_qty: self.order_qty,
            execution_within_firm_short_code: self.execution_within_firm_short_code,
            trading_capacity: self.trading_capacity,
            account_type: self.account_type,
            lp_role: self.lp_role,
            execution_instruction: self.execution_instruction,
            mifid_indicators: self.mifid_indicators,
            stp_id: self.stp_id,
            ..NewOrder::default()
        };
        let codes = ShortCodes {
            investment_decision_w_firm_short_code: self.investment_decision_w_firm_short_code,
            client_identification_shortcode: self.client_identification_shortcode,
            ..ShortCodes::default()
        };
        let options = OrderOptions {
            stop_px: self.stop_px,
            disclosed_qty: self.disclosed_qty,
            order_expiration_time: self.order_expiration_time,
            order_expiration_date: self.order_expiration_date,
            stop_triggered_time_in_force: self.stop_triggered_time_in_force,
            ..OrderOptions::default()
        };
        new_order(&root, self.order_side, (&codes, Some(options)), sender).map(Command::NewParked)
    }
}

impl Offered for ParkingRequest {
    fn echo(&self, opening: Opening) -> Echo {
        let subject = subject(self.order_id, self.orig_client_order_id);
        Echo::new(opening, self.client_order_id, (self.symbol_index, ORDER_BOOK), subject)
    }

    fn command(&self, _: &Decoded<Self>, Sender { access, .. }: Sender) -> Result<Command, Unfit> {
        let target = named(access, &self.echo(Opening::default()))?;
        match self.action {
            ParkingAction::PARK => Ok(Command::Park(target)),
            ParkingAction::ACTIVATE => Ok(Command::Activate(target)),
            _ => Err(Fault::Choice.into()),
        }
    }
}

impl Offered for CollarBreachConfirmation {
    fn echo(&self, opening: Opening) -> Echo {
        let subject = subject(self.order_id, self.orig_client_order_id);
        Echo::new(opening, self.client_order_id, (self.symbol_index, self.emm), subject)
    }

    fn command(&self, _: &Decoded<Self>, sender: Sender) -> Result<Command, Unfit> {
        let warns = sender.engine.rulebook().is_some_and(|rulebook| rulebook.ranges.is_some());
        require(warns, Refusal::NotOffered)?;
        require(self.execution_within_firm_short_code.get().is_some(), Fault::NoExecutionCode)?;
        Ok(Command::Confirm(named(sender.access, &self.echo(Opening::default()))?))
    }
}
