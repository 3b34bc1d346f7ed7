//! Orders and trades are stored by the million, so they go without their fields' names, which would
//! take most of the time. The order of a row is part of the format: add only at its end, with a default.

use serde::{Deserialize, Serialize};

use crate::{
    AccessId, AccountId, Attribution, ClientOrderId, Conditions, Fill, InstrumentId, Money, Order,
    OrderId, OrderType, Payment, Price, Priority, Quantity, Side, Trade, TradeId, TradeKind,
    Validity,
};

#[derive(Serialize, Deserialize)]
pub(crate) struct OrderRow(
    (OrderId, ClientOrderId, AccessId, InstrumentId),
    (Side, OrderType, Validity, bool),
    (Option<Price>, Priority),
    [Quantity; 3],
    (i32, Option<i32>, Option<i32>, u8, u8, u8),
    Option<Conditions>,
    (Option<AccountId>, bool),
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
            account,
            parked,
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
            (account, parked),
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
            (account, parked),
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
            account,
            parked,
        }
    }
}

type FillRow = (OrderId, ClientOrderId, AccessId, Quantity, bool, Option<AccountId>);

#[derive(Serialize, Deserialize)]
pub(crate) struct TradeRow(
    (InstrumentId, TradeId, Price, Quantity),
    (TradeKind, Option<Side>, bool, bool),
    [FillRow; 2],
    (Payment, Money),
);

impl From<Trade> for TradeRow {
    fn from(it: Trade) -> Self {
        let fills = [it.buy, it.sell].map(
            |Fill { order, client_id, access, remaining, by_algorithm, account }| {
                (order, client_id, access, remaining, by_algorithm, account)
            },
        );
        let circumstances = (it.kind, it.aggressor, it.first, it.by_operator);
        Self(
            (it.instrument, it.id, it.price, it.quantity),
            circumstances,
            fills,
            (it.payment, it.vat),
        )
    }
}

impl From<TradeRow> for Trade {
    fn from(row: TradeRow) -> Self {
        let TradeRow(
            (instrument, id, price, quantity),
            (kind, aggressor, first, by_operator),
            fills,
            (payment, vat),
        ) = row;
        let [buy, sell] =
            fills.map(|(order, client_id, access, remaining, by_algorithm, account)| Fill {
                order,
                client_id,
                access,
                remaining,
                by_algorithm,
                account,
            });
        Self {
            instrument,
            id,
            price,
            quantity,
            kind,
            aggressor,
            first,
            by_operator,
            payment,
            vat,
            buy,
            sell,
        }
    }
}
