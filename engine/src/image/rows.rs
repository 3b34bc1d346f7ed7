//! Orders and trades are stored by the million, so they go without their fields' names, which would
//! take most of the time. The order of a row is part of the format: add only at its end, with a default.

use serde::{Deserialize, Serialize};

use crate::{
    AccessId, Attribution, ClientOrderId, Conditions, Fill, InstrumentId, Order, OrderId,
    OrderType, Price, Priority, Quantity, Side, Trade, TradeId, TradeKind, Validity,
};

#[derive(Serialize, Deserialize)]
pub(crate) struct OrderRow(
    (OrderId, ClientOrderId, AccessId, InstrumentId),
    (Side, OrderType, Validity, bool),
    (Option<Price>, Priority),
    [Quantity; 3],
    (i32, Option<i32>, Option<i32>, u8, u8, u8),
    Option<Conditions>,
);

impl From<Order> for OrderRow {
    fn from(order: Order) -> Self {
        let Order {
            id,
            client_id,
            access,
            instrument,
            side,
            order_type,
            validity,
            persistent,
            price,
            priority,
            quantity,
            remaining,
            hidden,
            attribution,
            conditions,
        } = order;
        let Attribution { execution, client, decision, account_type, capacity, flags } =
            attribution;
        Self(
            (id, client_id, access, instrument),
            (side, order_type, validity, persistent),
            (price, priority),
            [quantity, remaining, hidden],
            (execution, client, decision, account_type, capacity, flags),
            (!conditions.is_empty()).then_some(conditions),
        )
    }
}

impl From<OrderRow> for Order {
    fn from(row: OrderRow) -> Self {
        let OrderRow(
            (id, client_id, access, instrument),
            (side, order_type, validity, persistent),
            (price, priority),
            [quantity, remaining, hidden],
            (execution, client, decision, account_type, capacity, flags),
            conditions,
        ) = row;
        Self {
            id,
            client_id,
            access,
            instrument,
            side,
            order_type,
            validity,
            persistent,
            price,
            priority,
            quantity,
            remaining,
            hidden,
            attribution: Attribution { execution, client, decision, account_type, capacity, flags },
            conditions: conditions.unwrap_or_default(),
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct TradeRow(
    (InstrumentId, TradeId, Price, Quantity),
    (TradeKind, Option<Side>, bool, bool),
    [(OrderId, ClientOrderId, AccessId, Quantity, bool); 2],
);

impl From<Trade> for TradeRow {
    fn from(trade: Trade) -> Self {
        let Trade {
            instrument,
            id,
            price,
            quantity,
            kind,
            aggressor,
            first,
            by_operator,
            buy,
            sell,
        } = trade;
        let fills =
            [buy, sell].map(|Fill { order, client_id, access, remaining, by_algorithm }| {
                (order, client_id, access, remaining, by_algorithm)
            });
        Self((instrument, id, price, quantity), (kind, aggressor, first, by_operator), fills)
    }
}

impl From<TradeRow> for Trade {
    fn from(row: TradeRow) -> Self {
        let TradeRow(
            (instrument, id, price, quantity),
            (kind, aggressor, first, by_operator),
            fills,
        ) = row;
        let [buy, sell] = fills.map(|(order, client_id, access, remaining, by_algorithm)| Fill {
            order,
            client_id,
            access,
            remaining,
            by_algorithm,
        });
        Self { instrument, id, price, quantity, kind, aggressor, first, by_operator, buy, sell }
    }
}
