//! One thing that happened, as a line of output.

use recinto_engine::{Order, Phase, Status, Validity};
use recinto_gateway::Dialect;
use serde_json::{Map, Value};

/// Named values in order. People and programs get the same ones.
#[derive(Debug)]
pub struct Line {
    event: String,
    symbol: Option<String>,
    fields: Map<String, Value>,
}

impl Line {
    /// One with no fields yet.
    pub fn new(event: &str, symbol: Option<&str>) -> Self {
        Self { event: event.to_owned(), symbol: symbol.map(str::to_owned), fields: Map::new() }
    }

    /// From an object with an `event`, and perhaps a `symbol`. Any `time` is left to the printing.
    pub fn from_object(object: Value) -> Self {
        let mut fields = if let Value::Object(fields) = object { fields } else { Map::new() };
        let [event, symbol, _] = ["event", "symbol", "time"].map(|name| {
            fields.shift_remove(name).and_then(|value| value.as_str().map(str::to_owned))
        });
        Self { event: event.unwrap_or_default(), symbol, fields }
    }

    /// An order that is still live.
    pub fn open(order: &Order, symbol: &str, dialect: &Dialect) -> Self {
        let line = Self::new("open", Some(symbol)).with("id", order.id.to_string());
        line.with_order(order, dialect).with("remaining", order.remaining.0)
    }

    /// Adds a field only if it has a value.
    pub fn with_some(self, name: &str, value: Option<impl Into<Value>>) -> Self {
        value.into_iter().fold(self, |line, value| line.with(name, value))
    }

    /// Adds a field.
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.fields.insert(name.to_owned(), value.into());
        self
    }

    /// Adds an order's terms and its owner.
    pub fn with_order(self, order: &Order, dialect: &Dialect) -> Self {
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

    /// A pause and a cancel-only phase are kinds of suspension, in which orders can be cancelled.
    pub fn with_status(self, status: &Status, dialect: &Dialect) -> Self {
        let cancel_only = matches!(status.phase, Phase::Paused | Phase::CancelOnly);
        let phase = if cancel_only { Phase::Suspended } else { status.phase };
        self.with("phase", phase.to_string())
            .with("cause", status.cause.to_string())
            .with_some("cancel_only", cancel_only.then_some(true))
            .with_some("until", status.until.map(|time| dialect.time(time)))
    }

    /// Each field's name, and its value as a table shows it.
    pub fn cells(&self) -> impl Iterator<Item = (&str, String)> {
        let cell = |value: &Value| if value.is_null() { "-".to_owned() } else { plain(value) };
        self.fields.iter().map(move |(name, value)| (&**name, cell(value)))
    }

    /// What it says, without its time.
    pub fn gist(&self) -> String {
        let symbol = self.symbol.as_ref().map(|symbol| format!(" {symbol}")).unwrap_or_default();
        format!("{}{symbol} {}", self.event, details(&self.fields)).trim_end().to_owned()
    }

    /// What it says in columns, for lines to stand under each other.
    pub fn aligned(&self) -> String {
        let (event, symbol) = (&self.event, self.symbol.as_deref().unwrap_or_default());
        format!("{symbol:<8} {event:<12} {}", details(&self.fields))
    }

    /// An object with its `time`, its `event`, any `symbol`, and its fields.
    pub fn into_object(self, time: &str) -> Value {
        let mut object = Map::new();
        object.insert("time".to_owned(), time.into());
        object.insert("event".to_owned(), self.event.into());
        object.extend(self.symbol.map(|symbol| ("symbol".to_owned(), symbol.into())));
        object.extend(self.fields);
        object.into()
    }
}

/// `name=value` for each field that has a value.
pub fn details(fields: &Map<String, Value>) -> String {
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
