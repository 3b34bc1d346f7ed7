//! `NewOrder` and `CancelReplace`.

use recinto_codec::Decoded;
use recinto_codec::field::U64;
use recinto_codec::order_entry::{
    self as wire, AccountType, CancelReplace, MifidIndicators, OrderClearing, OrderOptions,
    ReplaceOptions, ShortCodes, TradingCapacity,
};
use recinto_engine::{
    Attribution, ClientOrderId, Command, Conditions, Cross, Modify, NewOrder, Quantity, Refusal,
};

use super::cancels::{subject, target};
use super::conditions::{Options, PERSISTENT, is_plain};
use super::vocabulary::{instrument, order_type, price, side, validity};
use super::{Echo, Fault, Offered, Opening, Sender, Subject, Unfit, require};

impl Offered for wire::NewOrder {
    #[inline(always)]
    fn echo(&self, opening: Opening) -> Echo {
        Echo::new(opening, self.client_order_id, (self.symbol_index, self.emm), Subject::Nothing)
    }

    #[inline(always)]
    fn command(&self, groups: &Decoded<Self>, sender: Sender) -> Result<Command, Unfit> {
        let is_cross = self.order_side == wire::Side::CROSS;
        let (mut codes, mut options) =
            (groups.group::<ShortCodes>(), groups.group::<OrderOptions>());
        require(codes.len() <= 1 + usize::from(is_cross) && options.len() <= 1, Fault::GroupCount)?;
        let own_codes = codes.next().unwrap_or_default();
        let side = if is_cross { wire::Side::BUY } else { self.order_side };
        let new = new_order(self, side, (&own_codes, options.next()), sender)?;
        if is_cross {
            std::hint::cold_path();
            let seller = seller(groups, &codes.next().unwrap_or(own_codes))?;
            return Ok(Command::Cross(Cross { buy: new, seller }));
        }
        Ok(Command::New(new))
    }
}

/// The order that a root block and its groups' entries describe, on the side given.
#[inline(always)]
pub(super) fn new_order(
    root: &wire::NewOrder,
    wire_side: wire::Side,
    (codes, options): (&ShortCodes, Option<OrderOptions>),
    Sender { access, now, engine }: Sender,
) -> Result<NewOrder, Unfit> {
    let mut new = NewOrder {
        access,
        instrument: instrument(root.symbol_index, root.emm)?,
        client_id: ClientOrderId(root.client_order_id.raw()),
        side: side(wire_side)?,
        price: price(root.order_px),
        quantity: quantity(root.order_qty)?,
        attribution: attribution(root, root.account_type, root.trading_capacity, codes)?,
        order_type: order_type(root.order_type)?,
        validity: validity(root.time_in_force)?,
        persistent: root.execution_instruction.has(PERSISTENT),
        min_quantity: Quantity::ZERO,
        conditions: Conditions::default(),
    };
    let handling = (root.execution_instruction, root.dark_execution_instruction, root.stp_id);
    if options.is_some() || !is_plain(handling, new.validity) {
        std::hint::cold_path();
        let options = options.unwrap_or_default();
        require(options.quote_req_id.get().is_none(), Refusal::NotOffered)?;
        new.min_quantity = Quantity(options.min_order_qty.get().unwrap_or(0));
        new.conditions = Options::from(options).conditions(handling, new.validity, engine, now)?;
    }
    Ok(new)
}

/// Who is behind the selling side of a cross.
#[inline(never)]
fn seller(order: &Decoded<wire::NewOrder>, codes: &ShortCodes) -> Result<Attribution, Fault> {
    let selling =
        order.group::<OrderClearing>().nth(1).filter(|entry| !entry.account_type_cross.is_null());
    let OrderClearing { account_type_cross, trading_capacity_cross: capacity, .. } =
        selling.ok_or(Fault::NoClearing)?;
    let capacity = if capacity.is_null() { order.trading_capacity } else { capacity };
    attribution(order, account_type_cross, capacity, codes)
}

impl Offered for CancelReplace {
    #[inline(always)]
    fn echo(&self, opening: Opening) -> Echo {
        let subject = subject(self.order_id, self.orig_client_order_id);
        Echo::new(opening, self.client_order_id, (self.symbol_index, self.emm), subject)
    }

    #[inline(always)]
    fn command(
        &self,
        groups: &Decoded<Self>,
        Sender { access, now, engine }: Sender,
    ) -> Result<Command, Unfit> {
        require(self.execution_within_firm_short_code.get().is_some(), Fault::NoExecutionCode)?;
        require(groups.group::<ReplaceOptions>().len() <= 1, Fault::GroupCount)?;
        let target =
            target(access, &self.echo(Opening::default()), self.order_side, self.order_type)?;
        let (quantity, validity) = (quantity(self.order_qty)?, validity(self.time_in_force)?);
        let handling = (self.execution_instruction, self.dark_execution_instruction, self.stp_id);
        let conditions = match groups.group::<ReplaceOptions>().next() {
            None if is_plain(handling, validity) => Conditions::default(),
            options => Options::from(options.unwrap_or_default())
                .conditions(handling, validity, engine, now)?,
        };
        Ok(Command::Modify(Modify {
            target,
            price: price(self.order_px),
            quantity,
            validity,
            persistent: self.execution_instruction.has(PERSISTENT),
            conditions,
        }))
    }
}

#[inline(always)]
fn quantity(field: U64) -> Result<Quantity, Fault> {
    field.get().map(Quantity).ok_or(Fault::NoQuantity)
}

/// Checks that one side of an order says who is behind it, as MiFID II asks for its kind of account.
#[inline(always)]
fn attribution(
    order: &wire::NewOrder,
    account: AccountType,
    capacity: TradingCapacity,
    codes: &ShortCodes,
) -> Result<Attribution, Fault> {
    let flags = order.mifid_indicators;
    let provider = account == AccountType::LIQUIDITY_PROVIDER;
    let direct_access = flags.has(MifidIndicators::DEA);
    let own_account =
        provider || matches!(account, AccountType::HOUSE | AccountType::RELATED_PARTY);
    let needs_client = account == AccountType::CLIENT || direct_access;
    let needs_decision =
        own_account && !direct_access || flags.has(MifidIndicators::INVESTMENT_ALGO);

    require(capacity.is_known(), Fault::TradingCapacity)?;
    require(account.is_known(), Fault::AccountType)?;
    require(order.lp_role.is_known() || order.lp_role.is_null() && !provider, Fault::LpRole)?;
    let client = codes.client_identification_shortcode.get();
    let decision = codes.investment_decision_w_firm_short_code.get();
    require(client.is_some() || !needs_client, Fault::NoClientCode)?;
    require(decision.is_some() || !needs_decision, Fault::NoDecisionCode)?;
    let execution = order.execution_within_firm_short_code.get().ok_or(Fault::NoExecutionCode)?;
    Ok(Attribution {
        execution,
        client,
        decision,
        account_type: account.raw(),
        capacity: capacity.raw(),
        flags: flags.raw(),
    })
}
