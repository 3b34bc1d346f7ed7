//! The session behind the commands.

use std::net::SocketAddr;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use recinto_client::codec::order_entry::LogonRejectCode;
use recinto_client::{
    Disconnection, Error, Event, Intent, Login, OrderType, Request, Session, Side, Ticket,
};
use recinto_engine::Refusal;
use recinto_gateway::VenueFolder;
use serde_json::json;

use super::blotter::Blotter;
use super::entry::{Audience, Entry};
use super::listing::Listing;
use super::words::Words;
use super::{GLANCE, news};
use crate::interrupt::Interrupt;

/// How long a request may go unanswered, reconnections included.
const PATIENCE: Duration = Duration::from_secs(30);

pub(crate) struct Desk<A> {
    session: Session,
    access: u32,
    blotter: Blotter,
    pub(crate) audience: A,
    /// Until when the last command asked to wait.
    pause: Instant,
    /// Whether a disconnection has been shown, so that failed attempts after it need not be.
    away: bool,
    /// The order of the latest request that drew a warning.
    warned: Option<Ticket>,
    /// Requests that had no answer.
    failures: u64,
}

impl<A: Audience> Desk<A> {
    /// Logs on, and takes in the day's earlier replies without showing them.
    pub(crate) fn open(
        folder: &VenueFolder,
        addresses: &[SocketAddr],
        mut login: Login,
        mut audience: A,
    ) -> Result<Self> {
        login.patience = Duration::from_secs(3);
        let connect = |login: &Login| {
            Session::connect(addresses, login).map_err(|error| {
                let address =
                    Vec::from_iter(addresses.iter().map(SocketAddr::to_string)).join(" or ");
                let remedy = match error {
                    Error::Disconnected(Disconnection::Network(_)) => {
                        "; is `recinto serve` running?"
                    }
                    Error::Disconnected(Disconnection::Refused(
                        LogonRejectCode::SYSTEM_UNAVAILABLE,
                    )) if addresses.len() > 1 => {
                        "; none of these nodes leads, so is the leader among `gateways`?"
                    }
                    _ => "",
                };
                anyhow::anyhow!(
                    "cannot log on to {address} as access {}: {error}{remedy}",
                    login.access
                )
            })
        };
        // Nothing marks the end of a resend, but a session that skips it learns its length.
        let start = login.place.take();
        let scout = connect(&login)?;
        let earlier = scout.place().unwrap_or_default().last_seen;
        scout.logout()?;
        login.place = start;

        let (mut session, mut blotter) = (connect(&login)?, Blotter::new(Listing::of(folder)));
        loop {
            let event = session.next_event(PATIENCE)?.ok_or(Disconnection::Silent)?;
            blotter.follow(&event, None);
            if let Event::Disconnected(why) = event {
                return Err(why.into());
            }
            if session.place().is_some_and(|place| place.last_seen >= earlier) {
                break;
            }
        }
        let (Login { access, firm, .. }, orders) = (login, session.orders().len());
        let address = session.address();
        let greeting = Entry::new(
            "logged_on",
            format!("to {address} as access {access} of firm {firm}; open orders: {orders}"),
            json!({ "address": address, "access": access, "firm": firm, "orders": orders }),
        );
        audience.show(greeting)?;
        audience.pause()?;
        let pause = Instant::now();
        Ok(Self {
            session,
            access,
            blotter,
            audience,
            pause,
            away: false,
            warned: None,
            failures: 0,
        })
    }

    /// Starts on a command. An error is a mistake in it.
    pub(crate) fn act(&mut self, words: Words) -> Result<()> {
        let (blotter, listing) = (&self.blotter, &self.blotter.listing);
        let intent = match words {
            Words::Buy(terms) => listing.entry(Side::BUY, &terms)?,
            Words::Sell(terms) => listing.entry(Side::SELL, &terms)?,
            Words::Change { order, quantity, price, validity } => {
                let mut ticket = self.ticket(order)?;
                let terms = &mut ticket.order;
                (terms.quantity, terms.price) =
                    (quantity, listing.read_price(price)?.or(terms.price));
                terms.validity = validity.map_or(terms.validity, Into::into);
                Intent::Replace(ticket)
            }
            Words::Cancel { order } => Intent::Cancel(self.ticket(order)?),
            Words::CancelAll { symbol } => {
                Intent::CancelAll { instrument: listing.index(&symbol)? }
            }
            Words::Adopt { symbol, access } => Intent::AdoptAll {
                instrument: listing.index(&symbol)?,
                from: access.unwrap_or(self.access),
            },
            Words::Park { order } => Intent::Park(self.ticket(order)?),
            Words::Activate { order } => Intent::Activate(self.ticket(order)?),
            Words::Confirm => Intent::Confirm(self.warned.context("there has been no warning")?),
            Words::Deal(words) => listing.deal(words)?,
            Words::Statement => Intent::Statement,
            Words::TopUp { amount } => Intent::TopUp(amount.0),
            Words::Refund { kind, amount } => {
                Intent::Refund(news::refund_kind(kind), amount.map(|amount| amount.0))
            }
            Words::ConfirmInvoice { invoice } => Intent::ConfirmInvoice(invoice),
            Words::Avoid { firm } => Intent::Avoid(firm.as_str().into(), true),
            Words::Accept { firm } => Intent::Avoid(firm.as_str().into(), false),
            Words::View { symbol } => Intent::View { instrument: listing.index(&symbol)? },
            Words::Orders => return self.list(blotter.orders(&self.session)),
            Words::Fills => return self.list(blotter.fills(&self.session)),
            Words::Positions => return self.list(blotter.positions(&self.session)),
            Words::Symbols => return self.list(blotter.symbols()),
            Words::Wait { seconds } => {
                self.pause = Instant::now() + Duration::from_secs(seconds.into());
                return Ok(());
            }
            Words::Quit => return Ok(()),
        };
        self.session.submit(intent);
        Ok(())
    }

    /// Sees the last command through, so that the next one finds things as it left them.
    pub(crate) fn settle(&mut self, interrupt: &Interrupt) -> Result<()> {
        let began = Instant::now();
        self.listen(Duration::ZERO)?;
        while !interrupt.has_fired() {
            let waits = self.session.unanswered().len() > 0;
            if !waits && Instant::now() >= self.pause {
                break;
            }
            ensure!(!waits || began.elapsed() < PATIENCE, "the venue did not answer the request");
            self.listen(GLANCE)?;
        }
        Ok(())
    }

    /// Shows the events that have come, having waited so long for the first.
    pub(crate) fn listen(&mut self, mut timeout: Duration) -> Result<()> {
        while let Some(event) = self.session.next_event(std::mem::take(&mut timeout))? {
            self.show(&event)?;
        }
        Ok(self.audience.pause()?)
    }

    /// Logs out, and tells how many requests had no answer.
    pub(crate) fn close(mut self) -> Result<u64> {
        self.session.begin_logout();
        while let Some(event) = self.session.next_event(PATIENCE)? {
            if matches!(event, Event::Disconnected(_)) {
                break;
            }
            self.show(&event)?;
        }
        Ok(self.failures)
    }

    fn show(&mut self, event: &Event) -> Result<()> {
        match event {
            Event::Disconnected(_) if std::mem::replace(&mut self.away, true) => return Ok(()),
            Event::LoggedOn => self.away = false,
            Event::NotCarriedOut(_) | Event::InDoubt(_) => self.failures += 1,
            Event::Reply {
                reply,
                answers: Some(Request { intent: Intent::Cancel(ticket), .. }),
                order: Some(order),
            } if order.inferred && reply.error_code() == Some(Refusal::UnknownOrder.code()) => {
                if let Some(guess) = guess_again(*ticket) {
                    self.session.cancel(&guess);
                    return Ok(());
                }
                // It is of no type at all, so a colleague has cancelled it.
                self.session.forget(ticket.id);
            }
            Event::Reply { reply, answers: Some(request), .. } => {
                match (request.intent, reply.error_code()) {
                    (_, Some(code)) if code == Refusal::NeedsConfirmation.code() => {
                        self.warned = request.ticket();
                    }
                    (Intent::View { instrument }, None) => {
                        let book = news::view(&self.session, instrument, &self.blotter.listing);
                        return self.list(book);
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        Ok(self
            .blotter
            .follow(event, self.session.breach())
            .map_or(Ok(()), |entry| self.audience.show(entry))?)
    }

    fn list(&mut self, entries: Vec<Entry>) -> Result<()> {
        if entries.is_empty() {
            self.audience.show_none()?;
        }
        Ok(entries.into_iter().try_for_each(|entry| self.audience.show(entry))?)
    }

    fn ticket(&self, number: u32) -> Result<Ticket> {
        let open = self.blotter.id(number).and_then(|id| self.session.order(id));
        let open =
            open.with_context(|| format!("there is no open order {number}; try `orders`"))?;
        let mut ticket = open.ticket;
        if open.inferred {
            // It has outlived one session, and a change must not end that.
            ticket.order = ticket.order.persistent();
        }
        Ok(ticket)
    }
}

/// A cancellation has to name the order's type, which no reply gives. For an order from an earlier
/// run, this is the next type to try.
fn guess_again(mut ticket: Ticket) -> Option<Ticket> {
    ticket.order.order_type = match ticket.order.order_type {
        OrderType::LIMIT => OrderType::ICEBERG,
        OrderType::ICEBERG => OrderType::STOP_LIMIT,
        OrderType::MARKET => OrderType::STOP_MARKET,
        OrderType::STOP_MARKET => OrderType::MARKET_TO_LIMIT,
        _ => return None,
    };
    Some(ticket)
}
