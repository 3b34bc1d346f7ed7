//! A member that offers 100 shares, buys 30 of them, and cancels the rest.
//!
//! Start a new venue with `recinto init venue && recinto serve venue`, then run
//! `cargo run -p recinto-client --example member`. An argument names another address.

use std::time::Duration;

use recinto_client::{Error, Login, Order, Reply, Session, Side};

const ACME: u32 = 1;
/// 10.00, at four decimals.
const PRICE: i64 = 100_000;

fn main() -> Result<(), Error> {
    let address = std::env::args().nth(1).unwrap_or_else(|| "127.0.0.1:7001".to_owned());
    let mut login = Login::new(1, "00000001");
    // Leave out the replies to earlier runs.
    login.place = None;
    let mut session = Session::connect(address, &login)?;

    let offer = session.enter(&Order::limit(ACME, Side::SELL, 100, PRICE));
    session.enter(&Order::market(ACME, Side::BUY, 30));
    session.cancel(&offer);

    while session.unanswered().len() > 0
        && let Some(reply) = session.receive(Duration::from_secs(5))?
    {
        match reply {
            Reply::Ack(ack) => println!("order {:?} accepted", ack.order_id),
            Reply::Fill(fill) => {
                println!(
                    "{:?} {:?} at {:?}",
                    fill.order_side, fill.last_shares, fill.last_traded_px
                );
            }
            Reply::Reject(reject) => println!("refused with code {:?}", reject.error_code),
            Reply::Kill(kill) => println!("order {:?} cancelled", kill.order_id),
            _ => {}
        }
    }
    session.logout()
}
