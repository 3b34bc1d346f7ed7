//! Reading an order's terms from a form, and saying what they come to.

use recinto_engine::{
    Date, Holder, Instrument, Money, NewOrder, Order, OrderId, OrderType, Price, Quantity,
    Rulebook, Side, Timestamp, Validity,
};
use recinto_gateway::Dialect;

use super::Seat;
use crate::console::form::{self, Form};
use crate::console::http::{Call, Problem, Rows};

/// Optiq gives an expiry a month and a day, but no year.
const MAX_DAYS_AHEAD: u16 = 364;

/// The instrument that a form names, with all that it takes to read the rest.
pub(super) struct Listing {
    pub(super) instrument: Instrument,
    pub(super) dialect: Dialect,
    rulebook: Rulebook,
    now: Timestamp,
    today: Date,
    /// The member's rates of VAT when it buys and when it sells, where there is any.
    vat_basis_points: Option<[u16; 2]>,
}

impl Listing {
    pub(super) fn named(call: &Call, seat: Seat) -> Result<Self, Problem> {
        let symbol = call.form.verbatim("symbol").trim().to_owned();
        let found = call.look(move |sight| {
            let Some(market) = sight.engine.market_by_symbol(&symbol) else { return Ok(None) };
            let (rulebook, dialect) = (sight.rulebook()?.clone(), sight.dialect.clone());
            let has_vat = rulebook.cover.as_ref().is_some_and(|cover| cover.vat);
            let terms = sight.engine.account(seat.account).map(|(_, account)| account.terms());
            let vat_basis_points = terms.filter(|_| has_vat).map(|terms| {
                let is_exempt = terms.exempt || terms.holder == Holder::Individual;
                [terms.vat_basis_points, if is_exempt { 0 } else { terms.vat_basis_points }]
            });
            let today = sight.engine.day().map_or(sight.now.date(), |day| day.date);
            let (instrument, now) = (market.instrument().clone(), sight.now);
            Ok(Some(Self { instrument, dialect, rulebook, now, today, vat_basis_points }))
        })?;
        found.ok_or_else(|| call.form.fault("symbol", "no such instrument is listed"))
    }

    pub(super) fn index(&self) -> u32 {
        self.instrument.index.0
    }

    pub(super) fn price(&self, form: &Form, name: &str) -> Result<Price, Problem> {
        form.required(name, |text| match form::price(text, self.rulebook.price_decimals)? {
            price if price.units() > 0 || self.rulebook.prices.negative => Ok(price),
            _ => Err("write a price above 0".to_owned()),
        })
    }

    /// A new order. It is in no session, so no disconnection ends it.
    pub(super) fn order(&self, form: &Form, seat: Seat) -> Result<Order, Problem> {
        use OrderType::{Iceberg, Limit, Stop, StopLimit};
        let (order_type, validity) = (form.choice("type")?, form.choice("validity")?);
        let (side, quantity) = (form.choice("side"), form.required("quantity", form::quantity));
        let price =
            matches!(order_type, Limit | StopLimit | Iceberg).then(|| self.price(form, "price"));
        let stop = matches!(order_type, Stop | StopLimit).then(|| self.price(form, "stop"));
        let peak = (order_type == Iceberg).then(|| form.required("peak", form::quantity));
        let until = self.until(form, validity);

        let mut new = NewOrder::market(seat.access, self.instrument.index, side?, quantity?);
        (new.order_type, new.validity, new.persistent) = (order_type, validity, true);
        (new.price, new.conditions.stop) = (price.transpose()?, stop.transpose()?);
        (new.conditions.peak, new.conditions.until) =
            (peak.transpose()?.unwrap_or_default(), until?);
        Ok(Order::new(OrderId(0), &new))
    }

    fn until(&self, form: &Form, validity: Validity) -> Result<Timestamp, Problem> {
        match validity {
            Validity::Gtd => form.required("until", |text| {
                let date = Dialect::read_date(text).ok_or("write a date such as 2026-03-10")?;
                let is_near =
                    date.0.checked_sub(self.today.0).is_some_and(|days| days <= MAX_DAYS_AHEAD);
                is_near
                    .then(|| date.midnight())
                    .ok_or("write a date from this session's to a year on")
            }),
            Validity::Gtt => form.required("until", |text| {
                let date = self.dialect.date(self.dialect.date_at(self.now));
                let time = self.dialect.read_time(&format!("{date} {text}"));
                let time = time.ok_or("write a time such as 11:30")?;
                (time > self.now && time.date() == self.now.date())
                    .then_some(time)
                    .ok_or("write a time that is still to come today")
            }),
            _ => Ok(Timestamp(0)),
        }
    }

    pub(super) fn rows(&self, side: Side, quantity: Quantity, price: Option<Price>) -> Rows {
        let price = price.map_or("at the market".to_owned(), |price| self.dialect.price(price));
        vec![
            ("Instrument", self.instrument.symbol.clone()),
            ("Side", side.to_string()),
            ("Quantity", quantity.to_string()),
            ("Price", price),
        ]
    }

    /// An order's terms, as they have been understood.
    pub(super) fn terms(&self, order: &Order) -> Rows {
        let (mut rows, conditions) =
            (self.rows(order.side, order.quantity, order.price), order.conditions);
        rows.extend(conditions.stop.map(|stop| ("Trigger", self.dialect.price(stop))));
        rows.extend((!conditions.peak.is_zero()).then(|| ("Peak", conditions.peak.to_string())));
        rows.push(match order.validity {
            Validity::Gtd => ("Valid until", self.dialect.date(conditions.until.date())),
            Validity::Gtt => {
                ("Valid until", self.dialect.local(conditions.until).strftime("%T").to_string())
            }
            other => ("Validity", other.to_string()),
        });
        rows
    }

    /// What some fills would be worth. A seller cannot know its buyer's rate, and is shown its own.
    pub(super) fn worth(&self, side: Side, fills: &[(Price, Quantity)]) -> Rows {
        let amount = |amount: Money| format!("{amount} {}", self.rulebook.currency);
        let values = fills.iter().map(|&(price, quantity)| self.rulebook.value(price, quantity));
        let value: Money = values.clone().sum();
        let mut rows = vec![("Value", amount(value))];
        if let Some(rate) = self.vat_basis_points.map(|rates| rates[side as usize]) {
            let vat: Money = values.map(|value| value.max(Money::ZERO).vat(rate)).sum();
            let label = if side == Side::Buy { "VAT" } else { "VAT, if the buyer has your rate" };
            rows.extend([(label, amount(vat)), ("Value with VAT", amount(value + vat))]);
        }
        rows
    }
}
