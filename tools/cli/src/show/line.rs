//! One thing that happened, as a line of output.

use std::io;

use recinto_engine::{Order, Timestamp, Validity};
use recinto_gateway::Dialect;
use serde_json::{Map, Value};

use super::Output;

/// Named values in order. People and programs get the same ones.
pub(crate) struct Line {
    event: String,
    symbol: Option<String>,
    fields: Map<String, Value>,
}

impl Line {
    pub(crate) fn new(event: &str, symbol: Option<&str>) -> Self {
        Self { event: event.to_owned(), symbol: symbol.map(str::to_owned), fields: Map::new() }
    }

    /// From an object with an `event`, and perhaps a `symbol`. Any `time` is left to the printing.
    pub(crate) fn from_object(object: Value) -> Self {
        let mut fields = if let Value::Object(fields) = object { fields } else { Map::new() };
        let [event, symbol, _] = ["event", "symbol", "time"].map(|name| {
            fields.shift_remove(name).and_then(|value| value.as_str().map(str::to_owned))
        });
        Self { event: event.unwrap_or_default(), symbol, fields }
    }

    /// Adds a field only if it has a value.
    pub(crate) fn with_some(self, name: &str, value: Option<impl Into<Value>>) -> Self {
        value.into_iter().fold(self, |line, value| line.with(name, value))
    }

    pub(crate) fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.fields.insert(name.to_owned(), value.into());
        self
    }

    /// Adds an order's terms and its owner.
    pub(crate) fn with_order(self, order: &Order, dialect: &Dialect) -> Self {
        let until = match order.validity {
            Validity::Gtt => Some(dialect.time(order.conditions.until)),
            Validity::Gtd | Validity::Gtc => Some(dialect.date(order.conditions.until.date())),
            _ => None,
        };
        self.with("side", order.side.to_string())
            .with("quantity", order.quantity.0)
            .with("price", order.price.map(|price| dialect.price(price)))
            .with("type", order.order_type.to_string())
            .with("validity", order.validity.to_string())
            .with_some("until", until)
            .with_some("stop", order.conditions.stop.map(|stop| dialect.price(stop)))
            .with_some("peak", Some(order.conditions.peak.0).filter(|&peak| peak > 0))
            .with("access", order.access.0)
            .with("client_id", order.client_id.0)
    }

    pub(crate) fn print(
        self,
        dialect: &Dialect,
        time: Timestamp,
        output: &mut Output,
    ) -> io::Result<()> {
        self.print_at(&dialect.time(time), dialect.local(time).strftime("%F %T%.6f"), output)
    }

    /// Prints it with its time as programs want it, and as people do.
    pub(crate) fn print_at(
        self,
        time: &str,
        clock: impl std::fmt::Display,
        output: &mut Output,
    ) -> io::Result<()> {
        let Self { event, symbol, fields } = self;
        if !output.is_json() {
            let text = format!(
                "{clock}  {:<8} {event:<12} {}",
                symbol.unwrap_or_default(),
                details(&fields)
            );
            return output.text(text.trim_end());
        }
        let mut object = Map::new();
        object.insert("time".to_owned(), time.into());
        object.insert("event".to_owned(), event.into());
        object.extend(symbol.map(|symbol| ("symbol".to_owned(), symbol.into())));
        object.extend(fields);
        output.line("", || object.into())
    }
}

/// `name=value` for each field that has a value.
pub(crate) fn details(fields: &Map<String, Value>) -> String {
    let present = fields.iter().filter(|(_, value)| !value.is_null());
    present.map(|(name, value)| format!("{name}={}", plain(value))).collect::<Vec<_>>().join(" ")
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) if !text.contains(|c: char| c.is_whitespace() || c.is_control()) => {
            text.clone()
        }
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(","),
        Value::Object(fields) => format!("({})", details(fields)),
        other => other.to_string(),
    }
}
