//! One thing that happened, as a line of output.

use std::io;

use recinto_engine::{Order, Timestamp};
use serde_json::{Map, Value};

use super::{Dialect, Output};

/// Named values in order. People and programs get the same ones.
pub(crate) struct Line {
    event: &'static str,
    symbol: Option<String>,
    fields: Map<String, Value>,
}

impl Line {
    pub(crate) fn new(event: &'static str, symbol: Option<&str>) -> Self {
        Self { event, symbol: symbol.map(str::to_owned), fields: Map::new() }
    }

    pub(crate) fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.fields.insert(name.to_owned(), value.into());
        self
    }

    /// Adds an order's terms and its owner.
    pub(crate) fn with_order(self, order: &Order, dialect: &Dialect) -> Self {
        self.with("side", order.side.to_string())
            .with("quantity", order.quantity.0)
            .with("price", order.price.map(|price| dialect.price(price)))
            .with("type", order.order_type.to_string())
            .with("validity", order.validity.to_string())
            .with("access", order.access.0)
            .with("client_id", order.client_id.0)
    }

    pub(crate) fn print(
        self,
        dialect: &Dialect,
        time: Timestamp,
        output: &mut Output,
    ) -> io::Result<()> {
        let (Self { event, symbol, fields }, time) = (self, dialect.local(time));
        if !output.is_json() {
            let (time, symbol) = (time.strftime("%F %T%.6f"), symbol.unwrap_or_default());
            let text = format!("{time}  {symbol:<8} {event:<12} {}", details(&fields));
            return output.text(text.trim_end());
        }
        let mut object = Map::new();
        object.insert("time".to_owned(), time.strftime("%FT%T%.f%:z").to_string().into());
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
