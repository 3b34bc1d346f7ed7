//! A feed consumer that prints each trade, and the best prices whenever they can be relied on.
//!
//! Start `recinto demo` or any venue on the default addresses, and before or after it run
//! `cargo run -p recinto-client --example consumer`. An argument ends it after so many seconds.

use std::error::Error;
use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::{Duration, Instant};

use recinto_client::{Channel, FeedHandler, Level, Listener, Notice, Side, Subscriber};

const LINES: [Ipv4Addr; 2] = [Ipv4Addr::new(239, 255, 70, 1), Ipv4Addr::new(239, 255, 70, 2)];
/// The channel by price level, and its snapshots.
const PORTS: [u16; 2] = [7102, 7202];

fn main() -> Result<(), Box<dyn Error>> {
    let seconds = std::env::args().nth(1).map_or(Ok(u64::MAX), |seconds| seconds.parse())?;
    let channels = LINES.map(|group| PORTS.map(|port| SocketAddrV4::new(group, port)));
    let listener = Listener::open(channels.as_flattened(), Ipv4Addr::LOCALHOST)?;
    let mut feed = Subscriber::new(listener, FeedHandler::default());

    let (began, mut notices) = (Instant::now(), Vec::new());
    while began.elapsed().as_secs() < seconds {
        feed.receive(Duration::from_secs(1), &mut notices)?;
        for notice in notices.drain(..) {
            match notice {
                Notice::Trade { instrument, price, quantity, .. } => {
                    println!("{instrument}: {quantity} traded at {price}");
                }
                Notice::Levels { instrument, .. } => show(feed.handler(), instrument),
                Notice::InSync(_) => {
                    println!("in sync");
                    feed.handler()
                        .books()
                        .for_each(|(instrument, _)| show(feed.handler(), instrument));
                }
                Notice::OutOfSync(_) => println!("out of sync, until the next snapshot"),
                _ => {}
            }
        }
    }
    Ok(())
}

fn show(handler: &FeedHandler, instrument: u32) {
    let is_reliable = handler.is_book_in_sync(instrument, Channel::ByLevel);
    let Some(book) = handler.book(instrument).filter(|_| is_reliable) else { return };
    let [bid, offer] = [Side::BUY, Side::SELL].map(|side| match book.levels(side).next() {
        Some(Level { quantity, price: Some(price), .. }) => format!("{quantity} at {price}"),
        Some(Level { quantity, .. }) => format!("{quantity} at market"),
        None => "none".to_owned(),
    });
    println!("{instrument}: bid {bid}, offer {offer}");
}
