//! Streams of orders, read from a file or made by a recipe.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use flate2::read::MultiGzDecoder;
use recinto_bench::abi::{Cancel, Order};
use serde::Deserialize;

use super::recipes::RECIPES;

pub(crate) enum Message {
    New(Order),
    Cancel(Cancel),
    Modify(Order),
}

pub(crate) struct Workload {
    pub(crate) name: String,
    pub(crate) messages: Vec<Message>,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "snake_case")]
enum Action {
    New,
    Ioc,
    Cancel,
    Modify,
}

#[derive(Deserialize)]
struct Row {
    action: Action,
    id: u64,
    side: Option<u8>,
    price: Option<i64>,
    quantity: Option<u32>,
}

impl Row {
    fn message(self, sequence: u64) -> Result<Message> {
        let Self { action, id, side, price, quantity } = self;
        if action == Action::Cancel {
            return Ok(Message::Cancel(Cancel { id, sequence }));
        }
        let ((side, price), quantity) =
            side.zip(price).zip(quantity).context("fill in side, price and quantity")?;
        ensure!(side <= 1, "write 0 to buy or 1 to sell");
        let ioc = u8::from(action == Action::Ioc);
        let order = Order { id, sequence, price, quantity, side, ioc, reserved: [0; 2] };
        Ok(if action == Action::Modify { Message::Modify(order) } else { Message::New(order) })
    }
}

impl Workload {
    fn read(path: &Path) -> Result<Self> {
        let file = File::open(path).with_context(|| path.display().to_string())?;
        let gzipped = path.extension().is_some_and(|extension| extension == "gz");
        let source: Box<dyn Read> =
            if gzipped { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) };
        let rows = csv::Reader::from_reader(source).into_deserialize::<Row>();
        let messages = (0..).zip(rows).map(|(sequence, row)| {
            let message = row.map_err(anyhow::Error::from).and_then(|row| row.message(sequence));
            message.with_context(|| format!("{}, row {}", path.display(), sequence + 2))
        });
        let messages: Vec<Message> = messages.collect::<Result<_>>()?;
        ensure!(!messages.is_empty(), "{} holds no message", path.display());
        Ok(Self {
            name: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            messages,
        })
    }

    /// One of our own by its name, or else a file.
    pub(crate) fn find(name: &Path) -> Result<Self> {
        let recipe = RECIPES.iter().find(|(known, _)| name == *known);
        let made = recipe.map(|&(name, make)| Self { name: name.to_owned(), messages: make() });
        made.map_or_else(|| Self::read(name), Ok)
    }

    /// The same flow, with its first order at this price.
    pub(crate) fn starting_at(mut self, price: i64) -> Self {
        let mut shift = None;
        for message in &mut self.messages {
            if let Message::New(order) | Message::Modify(order) = message {
                order.price += *shift.get_or_insert(price - order.price);
            }
        }
        self
    }
}
