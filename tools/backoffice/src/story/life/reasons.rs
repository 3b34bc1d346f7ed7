//! Why each step of an order's life happened, in words.

use recinto_engine::{
    Activation, AuctionPrice, CancelReason, Command, DeclarationState, InvoiceState, Order,
    Payment, Side, Trade, TradeKind, Validity,
};
use recinto_gateway::Cause;

use super::Scene;

pub(super) const HALTED: &str = "its next trade would have passed a price threshold";
pub(super) const ADOPTED: &str = "an access of its firm took it over, in the same place";

pub(super) const PARKED: &str = "its firm took it out of the book, which frees its cover";

/// Says so if the step had waited for the member to confirm a warning.
pub(super) fn confirmed(text: String, scene: Scene) -> String {
    match scene.command {
        Some(Command::Confirm(_)) => format!("its firm confirmed the warning; {text}"),
        _ => text,
    }
}

pub(super) fn entry(order: &Order, scene: Scene) -> String {
    match (order.conditions.stop, order.validity) {
        _ if order.parked => {
            "it waits outside the book, unchecked for cover, until it is activated".to_owned()
        }
        (Some(stop), _) => {
            format!("it passed every check, and waits for a trade at {}", scene.dialect.price(stop))
        }
        (_, Validity::Auction | Validity::Close) => {
            "it passed every check, and is for an auction only".to_owned()
        }
        _ => "it passed every check".to_owned(),
    }
}

pub(super) fn change(old: &Order, new: &Order) -> String {
    let changes = [
        (new.price != old.price, "a new price"),
        (new.quantity > old.quantity, "a larger quantity"),
        (new.conditions.peak > old.conditions.peak, "a larger peak"),
        (new.validity != old.validity, "a new validity"),
        (new.order_type != old.order_type, "a new type"),
    ];
    match changes.into_iter().find(|&(applies, _)| applies) {
        _ if new.parked => "a parked order has no place in the queue until it is activated".into(),
        _ if new.conditions.stop.is_some() && new.priority == old.priority => {
            "a stop keeps its priority until it triggers".into()
        }
        _ if new.priority == old.priority => "an order that does not grow keeps its place".into(),
        Some((_, what)) => format!("{what} sends it to the back of the queue"),
        None => "the rulebook sends any changed order to the back of the queue".into(),
    }
}

pub(super) fn activation(before: &Order, why: Activation, scene: Scene) -> String {
    match (why, before.conditions.stop) {
        (Activation::Triggered, Some(stop)) => {
            format!("a trade reached its trigger, {}", scene.dialect.price(stop))
        }
        (Activation::Refilled, _) => {
            "its peak had traded, and the next joins the back of the queue".to_owned()
        }
        (Activation::Priced, _) if scene.in_auction => {
            "the auction's price became its limit".to_owned()
        }
        (Activation::Priced, _) => "the price of its last fill became its limit".to_owned(),
        (Activation::Unparked, _) => confirmed(
            "its firm activated it, and it passed every check and took a new priority".to_owned(),
            scene,
        ),
        _ => "the call that it was waiting for began".to_owned(),
    }
}

pub(super) fn ending(order: &Order, why: CancelReason, scene: Scene) -> String {
    match (why, scene.cause) {
        (CancelReason::Expired, _) => expiry(order, scene).to_owned(),
        (CancelReason::Disconnected, Cause::Started(_)) => {
            "its session was lost when the venue stopped".to_owned()
        }
        (CancelReason::NoCover, _) => {
            "its account no longer covered it, and the newest orders go first".to_owned()
        }
        (CancelReason::OutsideRange, _) => {
            "the trading range moved, and left its price outside".to_owned()
        }
        (_, cause) => signed(&why.to_string(), cause),
    }
}

fn expiry(order: &Order, scene: Scene) -> &'static str {
    match order.validity {
        _ if scene.in_auction && order.conditions.stop.is_some() => {
            "the closing auction triggered it, too late to trade"
        }
        _ if scene.in_auction => "its auction is over",
        Validity::Gtc | Validity::Gtd => "its last date has passed",
        Validity::Gtt if order.conditions.until <= scene.time => "its time is up",
        _ => "the day's trading is over",
    }
}

pub(super) fn carrying(cause: &Cause) -> &'static str {
    match cause {
        Cause::Started(_) => "it was live when the venue started",
        _ => "it was live when a new day began",
    }
}

pub(super) fn fill(trade: &Trade, side: Side, scene: Scene) -> String {
    let rule = scene.engine.rulebook().map(|rulebook| rulebook.prices.auction);
    let how = match trade.kind {
        _ if trade.by_operator => {
            return signed("entered by the operator, to mend a trade", scene.cause);
        }
        kind if kind.is_auction() && rule == Some(AuctionPrice::SmallestImbalance) => {
            "it accepted the fixing's price"
        }
        TradeKind::OpeningAuction => "it accepted the opening auction's price",
        TradeKind::IntradayAuction => "it accepted an intraday auction's price",
        TradeKind::ClosingAuction => "it accepted the closing auction's price",
        TradeKind::AtLast => "it accepted the closing price, in trading-at-last",
        TradeKind::Cross => "it is a side of a guaranteed cross",
        TradeKind::Declared => "it was agreed off the book",
        _ if trade.aggressor == Some(side) => "it met the first order on the other side",
        _ => "it was first in line for an incoming order",
    };
    match trade.payment {
        Payment::Locked => format!("{how}, and the trade is locked until its invoice is confirmed"),
        Payment::Outside => format!("{how}, and is paid for outside the venue"),
        _ => how.to_owned(),
    }
}

/// The step and its reason, if an invoice has ended.
pub(super) fn invoice(state: InvoiceState) -> Option<(&'static str, &'static str)> {
    match state {
        InvoiceState::Paid => {
            Some(("paid", "its trade's invoice was confirmed, and has been paid"))
        }
        InvoiceState::Cancelled => {
            Some(("busted", "its trade's invoice was not confirmed in time"))
        }
        _ => None,
    }
}

pub(super) fn bust(cause: &Cause) -> String {
    match cause {
        Cause::Instruction(_) => signed("the operator cancelled the trade", cause),
        _ => "both sides asked to cancel the trade".to_owned(),
    }
}

pub(super) fn declaration(state: DeclarationState) -> &'static str {
    match state {
        DeclarationState::Accepted => "it passed every check",
        DeclarationState::Waiting => "the other firm has yet to confirm it",
        DeclarationState::Filled => "both sides are declared",
        DeclarationState::Refused => "the other firm turned it down",
        DeclarationState::Withdrawn => "its sender took it back",
        DeclarationState::Expired => "its time ran out before it traded",
        DeclarationState::Confirmed => {
            "both sides agree, and it waits for the hours for deals to end"
        }
        DeclarationState::Uncovered => "the hours for deals ended, and a side could not cover it",
        DeclarationState::Changed => "its sender gave it new terms",
        DeclarationState::CancellationAsked => "one side asked to cancel its trade",
        _ => "both sides asked to cancel its trade",
    }
}

/// Adds who gave the instruction, if anyone did.
fn signed(text: &str, cause: &Cause) -> String {
    match cause {
        Cause::Instruction(directive) if let Some(by) = &directive.by => format!("{text}: {by}"),
        _ => text.to_owned(),
    }
}
