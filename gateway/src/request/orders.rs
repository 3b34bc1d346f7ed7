//! `NewOrder` and `CancelReplace`.

use recinto_codec::Decoded;
use recinto_codec::field::U64;
use recinto_codec::order_entry::{
    self as wire, AccountType, CancelReplace, DarkExecutionInstruction, ExecutionInstruction,
    MifidIndicators, OrderOptions, ReplaceOptions, ShortCodes, TradingSession,
};
use recinto_engine::{
    AccessId, Attribution, ClientOrderId, Command, Modify, NewOrder, Quantity, Refusal,
};

use super::cancels::{subject, target};
use super::vocabulary::{instrument, order_type, price, side, validity};
use super::{Echo, Fault, Offered, Opening, Subject, Unfit, require};

impl Offered for wire::NewOrder {
    #[inline]
    fn echo(&self, opening: Opening) -> Echo {
        let Self { client_order_id, symbol_index, emm, .. } = *self;
        Echo { opening, client_order_id, symbol_index, emm, subject: Subject::Nothing }
    }

    #[inline]
    fn command(order: &Decoded<Self>, access: AccessId) -> Result<Command, Unfit> {
        require(order.order_side != wire::Side::CROSS, Refusal::NotOffered)?;
        let (codes, options) = (order.group::<ShortCodes>(), order.group::<OrderOptions>());
        require(codes.len() <= 1 && options.len() <= 1, Fault::GroupCount)?;
        let options = order.first::<OrderOptions>();
        let new = NewOrder {
            access,
            instrument: instrument(order.symbol_index, order.emm)?,
            client_id: ClientOrderId(order.client_order_id.raw()),
            side: side(order.order_side)?,
            price: price(order.order_px),
            quantity: quantity(order.order_qty)?,
            attribution: attribution(order, &order.first())?,
            order_type: order_type(order.order_type)?,
            validity: validity(order.time_in_force)?,
        };
        check_handling(
            order.execution_instruction,
            order.dark_execution_instruction,
            options.trading_session,
        )?;
        let plain = OrderOptions { trading_session: options.trading_session, ..Default::default() };
        require(options == plain, Refusal::NotOffered)?;
        Ok(Command::New(new))
    }
}

impl Offered for CancelReplace {
    #[inline]
    fn echo(&self, opening: Opening) -> Echo {
        let Self { client_order_id, symbol_index, emm, .. } = *self;
        let subject = subject(self.order_id, self.orig_client_order_id);
        Echo { opening, client_order_id, symbol_index, emm, subject }
    }

    #[inline]
    fn command(change: &Decoded<Self>, access: AccessId) -> Result<Command, Unfit> {
        require(change.execution_within_firm_short_code.get().is_some(), Fault::NoExecutionCode)?;
        require(change.group::<ReplaceOptions>().len() <= 1, Fault::GroupCount)?;
        let options = change.first::<ReplaceOptions>();
        let echo = change.echo(Opening::default());
        let modify = Modify {
            target: target(access, &echo, change.order_side, change.order_type)?,
            price: price(change.order_px),
            quantity: quantity(change.order_qty)?,
            validity: validity(change.time_in_force)?,
        };
        check_handling(
            change.execution_instruction,
            change.dark_execution_instruction,
            options.trading_session,
        )?;
        let plain =
            ReplaceOptions { trading_session: options.trading_session, ..Default::default() };
        require(options == plain, Refusal::NotOffered)?;
        Ok(Command::Modify(modify))
    }
}

#[inline]
fn quantity(field: U64) -> Result<Quantity, Fault> {
    field.get().map(Quantity).ok_or(Fault::NoQuantity)
}

/// Refuses instructions that the venue would otherwise have to ignore.
#[inline]
fn check_handling(
    instruction: ExecutionInstruction,
    dark: DarkExecutionInstruction,
    session: TradingSession,
) -> Result<(), Unfit> {
    let later = TradingSession::SESSION_2 | TradingSession::SESSION_3 | TradingSession::SESSION_4;
    require(!session.has(later), Fault::TradingSession)?;
    let offered = ExecutionInstruction::DISABLED_CANCEL_ON_DISCONNECT;
    Ok(require(instruction | offered == offered && dark.raw() == 0, Refusal::NotOffered)?)
}

/// Checks that the order says who is behind it, as MiFID II asks for its kind of account.
#[inline]
fn attribution(order: &wire::NewOrder, codes: &ShortCodes) -> Result<Attribution, Fault> {
    let (account, flags) = (order.account_type, order.mifid_indicators);
    let provider = account == AccountType::LIQUIDITY_PROVIDER;
    let direct_access = flags.has(MifidIndicators::DEA);
    let own_account =
        provider || matches!(account, AccountType::HOUSE | AccountType::RELATED_PARTY);
    let needs_client = account == AccountType::CLIENT || direct_access;
    let needs_decision =
        own_account && !direct_access || flags.has(MifidIndicators::INVESTMENT_ALGO);

    require(order.trading_capacity.is_known(), Fault::TradingCapacity)?;
    require(account.is_known(), Fault::AccountType)?;
    require(order.lp_role.is_known() || order.lp_role.is_null() && !provider, Fault::LpRole)?;
    let client = codes.client_identification_shortcode.get();
    let decision = codes.investment_decision_w_firm_short_code.get();
    require(client.is_some() || !needs_client, Fault::NoClientCode)?;
    require(decision.is_some() || !needs_decision, Fault::NoDecisionCode)?;
    let execution = order.execution_within_firm_short_code.get().ok_or(Fault::NoExecutionCode)?;
    Ok(Attribution { execution })
}
