//! What a trading session has to show, and where that goes.

use std::{fmt, io};

use serde_json::{Value, json};

use crate::show::Output;

/// One line: a sentence for people, and fields for programs.
pub(crate) struct Entry {
    pub(super) event: &'static str,
    pub(super) text: String,
    pub(super) fields: Value,
}

impl Entry {
    pub(crate) fn new(event: &'static str, text: impl Into<String>, fields: Value) -> Self {
        Self { event, text: text.into(), fields }
    }

    pub(super) fn with(self, text: impl fmt::Display, fields: Value) -> Self {
        Self { text: format!("{}{text}", self.text), fields: joined(self.fields, fields), ..self }
    }

    pub(crate) fn to_json(&self) -> Value {
        joined(json!({ "event": self.event }), self.fields.clone())
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:<12} {}", self.event.replace('_', " "), self.text)
    }
}

fn joined(mut first: Value, second: Value) -> Value {
    if let (Value::Object(first), Value::Object(second)) = (&mut first, second) {
        first.extend(second);
    }
    first
}

pub(crate) trait Audience {
    fn show(&mut self, entry: Entry) -> io::Result<()>;

    /// A list has turned out to be empty.
    fn show_none(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Nothing more is to come for now.
    fn pause(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Audience for &mut Output {
    fn show(&mut self, entry: Entry) -> io::Result<()> {
        self.line(&entry, || entry.to_json())
    }

    fn show_none(&mut self) -> io::Result<()> {
        self.text("none")
    }

    fn pause(&mut self) -> io::Result<()> {
        self.flush()
    }
}

impl Audience for Vec<Entry> {
    fn show(&mut self, entry: Entry) -> io::Result<()> {
        self.push(entry);
        Ok(())
    }
}
