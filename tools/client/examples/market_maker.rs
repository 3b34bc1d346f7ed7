//! A market maker: it quotes both sides of ACME, tops up whatever trades, and leans against its
//! position. Restart the venue under it, and it comes back with the position that it had.
//!
//! Start a new venue with `recinto init venue && recinto serve venue`, then run
//! `cargo run -p recinto-client --example market_maker`, and trade against it with
//! `recinto trade venue`. An argument names another address.

use std::time::{Duration, Instant};

use recinto_client::{Error, Event, Login, Order, Reply, Session, Side};

const ACME: u32 = 1;
/// 10.00 and 0.01, at four decimals.
const FAIR_VALUE: i64 = 100_000;
const TICK: i64 = 100;
const HALF_SPREAD: i64 = 2 * TICK;
const QUOTE_SIZE: i64 = 100;
const MAX_POSITION: i64 = 1_000;
const PAUSE: Duration = Duration::from_secs(1);

fn main() -> Result<(), Error> {
    let address = std::env::args().nth(1).unwrap_or_else(|| "127.0.0.1:7001".to_owned());
    let mut session = Session::connect(address, &Login::new(2, "00000002"))?;
    let mut resting_until = Instant::now();
    loop {
        match session.next_event(PAUSE)? {
            Some(Event::LoggedOn) => {
                println!("logged on");
                // Its answer comes after every reply that was missed, so by then the position is
                // right. Quotes are not persistent: the venue pulled them with the connection.
                session.cancel_all(ACME);
            }
            Some(Event::Disconnected(why)) => println!("disconnected: {why}"),
            Some(Event::Reply { reply: Reply::Fill(fill), .. }) => {
                let (side, size, price) = (fill.order_side, fill.last_shares, fill.last_traded_px);
                let position = session.position(ACME).quantity;
                println!("{side:?} {size:?} at {price:?}, position {position}");
            }
            // A refusal, in a halt for one, would only come again if asked for at once.
            Some(Event::Reply { reply, answers: Some(_), .. }) if reply.error_code().is_some() => {
                resting_until = Instant::now() + PAUSE;
            }
            _ => {}
        }
        let settled = session.is_logged_on() && session.unanswered().len() == 0;
        if settled && Instant::now() >= resting_until {
            quote(&mut session, Side::BUY, 1);
            quote(&mut session, Side::SELL, -1);
        }
    }
}

/// Brings one side's quote to where it should be. `sign` is what a trade does to the position.
fn quote(session: &mut Session, side: Side, sign: i64) {
    let position = session.position(ACME).quantity;
    // A tick lower for each quote's worth that is held, to draw buyers and put off sellers.
    let price = FAIR_VALUE - position / QUOTE_SIZE * TICK - sign * HALF_SPREAD;
    let size = (MAX_POSITION - sign * position).clamp(0, QUOTE_SIZE) as u64;

    let quoted = session.orders().find(|open| open.ticket.order.side == side).copied();
    match quoted {
        None if size == 0 => {}
        None => {
            session.enter(&Order::limit(ACME, side, size, price));
        }
        Some(open) if size == 0 => {
            session.cancel(&open.ticket);
        }
        Some(open) if (open.remaining, open.ticket.order.price) == (size, Some(price)) => {}
        Some(open) => {
            let traded = open.ticket.order.quantity.saturating_sub(open.remaining);
            session.replace(&open.ticket, traded + size, Some(price));
        }
    }
}
