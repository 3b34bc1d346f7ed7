//! Events, orders and fills, as lines of output.

use std::collections::BTreeMap;

use recinto_client::codec::field::U64;
use recinto_client::codec::order_entry::BreachedCollar;
use recinto_client::{Event, Execution, OpenOrder, Reply, Side, Trader};
use recinto_engine::{Refusal, Timestamp};
use serde_json::{Value, json};

use super::entry::Entry;
use super::listing::Listing;
use super::{news, reasons};

pub(super) struct Blotter {
    pub(super) listing: Listing,
    /// A short number for each open order, by its ticket's id. They count the day's orders as the
    /// venue acknowledged them, so a later run gives the same ones.
    numbers: BTreeMap<i64, u32>,
    last_number: u32,
}

impl Blotter {
    pub(super) fn new(listing: Listing) -> Self {
        Self { listing, numbers: BTreeMap::new(), last_number: 0 }
    }

    /// The id of the open order with this number.
    pub(super) fn id(&self, number: u32) -> Option<i64> {
        self.numbers.iter().find(|&(_, &known)| known == number).map(|(&id, _)| id)
    }

    /// Follows an event, and says what there is to say of it.
    pub(super) fn follow(
        &mut self,
        event: &Event,
        breach: Option<BreachedCollar>,
    ) -> Option<Entry> {
        let Event::Reply { reply, order, .. } = event else { return connection(event) };
        let order = order.as_ref().filter(|order| order.is_live());
        if let Some(order) = order {
            self.numbers.entry(order.ticket.id).or_insert_with(|| {
                self.last_number += 1;
                self.last_number
            });
        }
        let entry = self.reply(reply, order, breach);
        if let Some(gone) = order.filter(|order| order.remaining == 0) {
            self.numbers.remove(&gone.ticket.id);
        }
        entry
    }

    pub(super) fn orders(&self, trader: &Trader) -> Vec<Entry> {
        let mut orders: Vec<_> = trader.orders().collect();
        orders.sort_by_key(|order| self.number(Some(order)));
        orders.into_iter().map(|order| self.order("order", order)).collect()
    }

    pub(super) fn fills(&self, trader: &Trader) -> Vec<Entry> {
        let entry = |&Execution { instrument, side, quantity, price, .. }| {
            self.trade("fill", instrument, side, quantity, price)
        };
        trader.executions().map(entry).collect()
    }

    pub(super) fn positions(&self, trader: &Trader) -> Vec<Entry> {
        let entries = trader.positions().map(|(instrument, position)| {
            let (symbol, quantity) = (self.listing.symbol(instrument), position.quantity);
            let cash = self.listing.dialect.value(position.cash);
            let text = format!("{quantity} {symbol}, cash {cash}");
            Entry::new(
                "position",
                text,
                json!({ "symbol": symbol, "quantity": quantity, "cash": cash }),
            )
        });
        entries.collect()
    }

    pub(super) fn symbols(&self) -> Vec<Entry> {
        let entries = self.listing.instruments.iter().map(|listed| {
            let (symbol, lot) = (&listed.symbol, listed.lot);
            let [price, tick] = [listed.reference, listed.tick].map(|it| self.listing.price(it));
            let text = format!("{symbol}: reference price {price}, tick {tick}, lot {lot}");
            let fields =
                json!({ "symbol": symbol, "reference_price": price, "tick": tick, "lot": lot });
            Entry::new("instrument", text, fields)
        });
        entries.collect()
    }

    fn reply(
        &self,
        reply: &Reply,
        order: Option<&OpenOrder>,
        breach: Option<BreachedCollar>,
    ) -> Option<Entry> {
        let number = self.number(order);
        let about = number.map(|number| format!("order {number}: ")).unwrap_or_default();
        if let Some(code) = reply.error_code() {
            let number_given = breach.and_then(|breach| breach.breached_collar_price.get());
            let reason = reasons::refusal(code, number_given);
            let fields = json!({ "order": number, "reason": reason, "code": code });
            let entry = Entry::new("rejected", format!("{about}{reason} ({code})"), fields);
            let bound = number_given.filter(|_| code == Refusal::NeedsConfirmation.code());
            return Some(match bound.map(|bound| self.listing.price(bound)) {
                Some(bound) => Entry { event: "warning", ..entry }
                    .with(format_args!("; the range ends at {bound}"), json!({ "bound": bound })),
                None => entry,
            });
        }
        let (entry, time) = match reply {
            Reply::Ack(ack) => {
                (self.order(reasons::acknowledgement(ack.ack_type), order?), ack.book_in)
            }
            Reply::Fill(fill) => {
                let (quantity, left) = (fill.last_shares.raw(), fill.leaves_qty.raw());
                let (instrument, price) = (fill.symbol_index.raw(), fill.last_traded_px.raw());
                let mut entry = self.trade("filled", instrument, fill.order_side, quantity, price);
                entry.text.insert_str(0, &about);
                let fields = json!({ "order": number, "remaining": left });
                (entry.with(format_args!(", {left} left"), fields), fill.trade_time)
            }
            Reply::Kill(kill) => {
                let reason = reasons::cancellation(kill.kill_reason);
                let symbol = self.listing.symbol(kill.symbol_index.raw());
                let text = format!("{about}{symbol}, {reason}");
                let fields = json!({ "symbol": symbol, "order": number, "reason": reason });
                (Entry::new("cancelled", text, fields), kill.book_in)
            }
            Reply::TradeBustNotification(bust) => {
                let symbol = self.listing.symbol(bust.symbol_index.raw());
                let (quantity, price) =
                    (bust.last_shares.raw(), self.listing.price(bust.last_traded_px.raw()));
                let text = format!("the trade of {quantity} {symbol} at {price} is cancelled");
                let fields = json!({ "symbol": symbol, "quantity": quantity, "price": price });
                (Entry::new("busted", text, fields), bust.book_in)
            }
            Reply::MassCancelAck(ack) => {
                (count("cancelled", ack.total_affected_orders.raw())?, ack.book_in)
            }
            Reply::OwnershipRequestAck(ack) => {
                (count("adopted", ack.total_affected_orders.raw())?, U64::NULL)
            }
            Reply::UserNotification(notice) => {
                let status = reasons::plain(notice.user_status);
                (Entry::new("standing", &status, json!({ "status": status })), U64::NULL)
            }
            other => return news::tell(other, &self.listing),
        };
        let time =
            time.get().map(|time| json!({ "time": self.listing.dialect.time(Timestamp(time)) }));
        Some(entry.with("", time.unwrap_or_default()))
    }

    fn number(&self, order: Option<&OpenOrder>) -> Option<u32> {
        self.numbers.get(&order?.ticket.id).copied()
    }

    fn order(&self, event: &'static str, open: &OpenOrder) -> Entry {
        let (order, remaining) = (open.ticket.order, open.remaining);
        let (number, quantity) = (self.number(Some(open)).unwrap_or_default(), order.quantity);
        let (side, symbol) = (reasons::plain(order.side), self.listing.symbol(order.instrument));
        let [price, stop] = [order.price, order.options.stop_px.get()]
            .map(|price| price.map(|price| self.listing.price(price)));
        let limit = price.as_deref().unwrap_or("the market");
        let mut entry = Entry::new(
            event,
            format!("order {number}: {side} {quantity} {symbol} at {limit}"),
            json!({
                "symbol": symbol, "order": number, "side": side, "quantity": quantity,
                "price": price, "remaining": remaining,
            }),
        );
        if let Some(stop) = stop {
            entry = entry.with(format_args!(", stop {stop}"), json!({ "stop": stop }));
        }
        if open.parked && event == "order" {
            entry = entry.with(", parked", json!({ "parked": true }));
        }
        if remaining < quantity {
            entry = entry.with(format_args!(", {remaining} left"), Value::Null);
        }
        entry
    }

    fn trade(
        &self,
        event: &'static str,
        instrument: u32,
        side: Side,
        quantity: u64,
        price: i64,
    ) -> Entry {
        let (symbol, price) = (self.listing.symbol(instrument), self.listing.price(price));
        let verb = if side == Side::BUY { "bought" } else { "sold" };
        Entry::new(
            event,
            format!("{verb} {quantity} {symbol} at {price}"),
            json!({ "symbol": symbol, "side": reasons::plain(side), "quantity": quantity, "price": price }),
        )
    }
}

/// The end of a request about many orders. Its beginning has a count of -1.
fn count(verb: &str, orders: i32) -> Option<Entry> {
    (orders >= 0).then(|| Entry::new("done", format!("{orders} {verb}"), json!({ verb: orders })))
}

fn connection(event: &Event) -> Option<Entry> {
    let (event, text) = match event {
        Event::LoggedOn => ("logged_on", "again".to_owned()),
        Event::Disconnected(why) => ("disconnected", why.to_string()),
        Event::NewDay { .. } => ("new_day", "the venue's day has ended".to_owned()),
        Event::NotCarriedOut(_) => ("not_done", "the venue never took the request".to_owned()),
        Event::InDoubt(_) => ("in_doubt", "the answer to the request is lost".to_owned()),
        _ => return None,
    };
    let reason = (event != "logged_on").then(|| json!({ "reason": text }));
    Some(Entry::new(event, text, reason.unwrap_or_default()))
}
