//! Copies of trades: `DCTrade` and `DCTradeBustNotification`.

use recinto_codec::Message;
use recinto_codec::drop_copy::{
    DCTrade, DCTradeBustNotification, MatchedDeclaration, MatchedOrder,
};
use recinto_codec::order_entry::{OperationType, TradeQualifier};
use recinto_engine::{Side, Trade, TradeKind};
use zerocopy::transmute;

use super::Copier;
use crate::publish::trade;
use crate::request::vocabulary::{wire_order_type, wire_price, wire_side, wire_validity};

impl Copier<'_> {
    pub(super) fn trade(&mut self, trade: &Trade) {
        let roster = self.roster;
        let watchers = |side| roster.watchers(trade.fill(side).access, |takes| takes.trades);
        let sees = |copy, side| watchers(side).any(|other| other == copy);
        if !trade.kind.is_off_book() {
            Side::BOTH.into_iter().for_each(|side| self.fill(trade, side));
        }
        let only_of_seller = watchers(Side::Sell).filter(|&copy| !sees(copy, Side::Buy));
        for copy in watchers(Side::Buy).chain(only_of_seller) {
            let shown = Side::BOTH.map(|side| sees(copy, side).then_some(side));
            let (on_book, root) = (!trade.kind.is_off_book(), self.root(trade));
            let orders =
                shown.map(|side| side.filter(|_| on_book).map(|side| self.order(trade, side)));
            let declared =
                shown.map(|side| side.filter(|_| !on_book).map(|side| self.declared(trade, side)));
            self.log.append(copy, |number, out| {
                DCTrade { msg_seq_num: number.into(), ..root }
                    .encoder(out)
                    .group(orders.into_iter().flatten())
                    .group(declared.into_iter().flatten())
                    .finish();
            });
        }
        for fill in [trade.buy, trade.sell].iter().filter(|fill| fill.remaining.is_zero()) {
            self.orders.remove(&fill.order);
        }
    }

    pub(super) fn bust(&mut self, busted: &Trade) {
        for side in Side::BOTH {
            let fill = busted.fill(side);
            let copy = DCTradeBustNotification {
                produce_time: self.time,
                consume_time: self.now,
                firm_id: self.roster.firm(fill.access),
                oe_session_id: self.session(fill.access),
                order_side: wire_side(side),
                book_out_time: self.time,
                book_in_time: self.time,
                symbol_index: busted.instrument.0.into(),
                emm: trade::mechanism(busted),
                execution_id: busted.id.0.into(),
                last_shares: busted.quantity.0.into(),
                last_traded_px: busted.price.units().into(),
                order_id: fill.order.0.into(),
                clearing_firm_id: self.roster.clearer(fill.access),
                execution_phase: trade::phase(busted),
                trade_qualifier: trade::qualifier(busted, side),
                trade_unique_identifier: trade::code(busted.instrument, busted.id),
                ..DCTradeBustNotification::default()
            };
            self.send(
                fill.access,
                |takes| takes.trades || takes.orders,
                |msg_seq_num, out| {
                    DCTradeBustNotification { msg_seq_num, ..copy }.encode(out);
                },
            );
        }
    }

    fn root(&self, trade: &Trade) -> DCTrade {
        let mut unsided = *trade;
        unsided.aggressor = None;
        let trade_qualifier: TradeQualifier = trade::qualifier(&unsided, Side::Buy);
        DCTrade {
            produce_time: self.time,
            consume_time: self.now,
            event_id: self.event_id,
            execution_id: trade.id.0.into(),
            quantity: trade.quantity.0.into(),
            price: trade.price.units().into(),
            trade_time: self.time,
            publication_time: self.time,
            session: 1.into(),
            exec_phase: trade::phase(trade),
            trade_qualifier,
            symbol_index: trade.instrument.0.into(),
            emm: trade::mechanism(trade),
            trade_type: trade::kind(trade),
            ..DCTrade::default()
        }
    }

    fn order(&self, trade: &Trade, side: Side) -> MatchedOrder {
        let fill = trade.fill(side);
        let terms = self.orders.get(&fill.order).map(|order| MatchedOrder {
            order_type: wire_order_type(order.order_type),
            time_in_force: wire_validity(order.validity),
            order_px: wire_price(order.price),
            account_type_internal: transmute!(order.attribution.account_type),
            ..MatchedOrder::default()
        });
        MatchedOrder {
            order_id: fill.order.0.into(),
            order_side: wire_side(side),
            client_order_id: fill.client_id.0.into(),
            firm_id: self.roster.firm(fill.access),
            oe_partition_id: self.partition.into(),
            logical_access_id: fill.access.0.into(),
            trade_qualifier: trade::qualifier(trade, side),
            clearing_firm_id: self.roster.clearer(fill.access),
            cross_order_indicator: u8::from(trade.kind == TradeKind::Cross).into(),
            ..terms.unwrap_or_default()
        }
    }

    fn declared(&self, trade: &Trade, side: Side) -> MatchedDeclaration {
        let fill = trade.fill(side);
        MatchedDeclaration {
            declaration_id: fill.order.0.into(),
            side: wire_side(side),
            operation_type: OperationType::TRADE_OUTSIDE_THE_BOOK,
            firm_id: self.roster.firm(fill.access),
            oe_partition_id: self.partition.into(),
            logical_access_id: fill.access.0.into(),
            client_order_id: fill.client_id.0.into(),
            clearing_firm_id: self.roster.clearer(fill.access),
            cross_order_indicator: u8::from(trade.buy.order == trade.sell.order).into(),
            ..MatchedDeclaration::default()
        }
    }
}
