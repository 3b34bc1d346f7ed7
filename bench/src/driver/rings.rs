//! `rtrb` against `crossbeam`'s `ArrayQueue`, carrying items of an event's size between two cores.

use std::hint::{black_box, spin_loop};
use std::time::Instant;

use anyhow::Result;
use crossbeam::queue::ArrayQueue;
use recinto_engine::Event;

use crate::measure::{Pairs, on_both_cores};

const SLOTS: usize = 8192;
const ITEMS: u64 = 4_000_000;
const RUNS: u32 = 7;

type Item = [u64; size_of::<Event>() / size_of::<u64>()];

pub(crate) fn compare() -> Result<()> {
    let pairs = Pairs::interleave(RUNS, |contender| {
        Ok(if contender == 0 {
            let (mut producer, mut consumer) = rtrb::RingBuffer::new(SLOTS);
            carry(move |item| producer.push(item).is_ok(), move || consumer.pop().ok())
        } else {
            let queue = ArrayQueue::new(SLOTS);
            carry(|item| queue.push(item).is_ok(), || queue.pop())
        })
    })?;
    let [rtrb, crossbeam, ratio] = pairs.medians(|&rate| rate);
    println!("rtrb {rtrb:.1} M items/s, ArrayQueue {crossbeam:.1} M items/s, ratio {ratio:.2}");
    Ok(())
}

/// Millions of items a second.
fn carry(
    mut push: impl FnMut(Item) -> bool + Send,
    mut pop: impl FnMut() -> Option<Item> + Send,
) -> f64 {
    let began = Instant::now();
    let produce = || {
        for number in 0..ITEMS {
            while !push([number; _]) {
                spin_loop();
            }
        }
    };
    let consume = || {
        for _ in 0..ITEMS {
            while black_box(pop()).is_none() {
                spin_loop();
            }
        }
    };
    on_both_cores(produce, consume);
    ITEMS as f64 / began.elapsed().as_secs_f64() / 1e6
}
