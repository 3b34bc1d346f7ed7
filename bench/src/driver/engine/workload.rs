//! Streams of orders, read from a file or made up.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use flate2::read::MultiGzDecoder;
use recinto_bench::abi::{Cancel, Order};
use serde::Deserialize;

const GENERATED_MESSAGES: u64 = 2_000_000;
const GENERATED_DEPTH: usize = 5_000;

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
    pub(crate) fn read(path: &Path) -> Result<Self> {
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

    /// A book some thousands deep around a wandering price, whose cancels name orders of any age.
    pub(crate) fn generate() -> Self {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut middle, mut entered) = (30_000, Vec::<Order>::new());
        let messages = (0..GENERATED_MESSAGES).map(|sequence| {
            middle += if sequence % 64 == 0 { random.i64(-1..=1) } else { 0 };
            let side = random.u8(0..=1);
            let behind =
                |side: u8, ticks: i64| if side == 0 { middle - ticks } else { middle + ticks };
            let (ticks, quantity) =
                (random.i64(1..=200).min(random.i64(1..=200)), random.u32(1..=100));
            let order = Order { id: sequence, sequence, side, quantity, ..Order::default() };
            match random.u8(..100) {
                0..8 => Message::New(Order { price: behind(side, -5), ioc: 1, ..order }),
                8..18 if !entered.is_empty() => {
                    let Order { id, side, .. } = entered[random.usize(..entered.len())];
                    Message::Modify(Order { id, side, price: behind(side, ticks), ..order })
                }
                _ if random.usize(..2 * GENERATED_DEPTH) < entered.len() => {
                    let id = entered.swap_remove(random.usize(..entered.len())).id;
                    Message::Cancel(Cancel { id, sequence })
                }
                _ => {
                    entered.push(order);
                    Message::New(Order { price: behind(side, ticks), ..order })
                }
            }
        });
        Self { name: "generated".to_owned(), messages: messages.collect() }
    }
}
