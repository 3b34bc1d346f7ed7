//! A feed handler on sockets.

use std::io;
use std::time::{Duration, Instant};

use super::{FeedHandler, Listener, Notice};

/// Passes a [`Listener`]'s datagrams, and the time, to a [`FeedHandler`].
#[derive(Debug)]
pub struct Subscriber {
    listener: Listener,
    handler: FeedHandler,
}

impl Subscriber {
    /// Joins the two.
    pub fn new(listener: Listener, handler: FeedHandler) -> Self {
        Self { listener, handler }
    }

    /// The handler, which has the books.
    pub fn handler(&self) -> &FeedHandler {
        &self.handler
    }

    /// Waits up to `timeout`, which may be zero, for the feed to tell something, and adds that to
    /// `notices`. Datagrams that are not the feed's are passed over.
    pub fn receive(&mut self, timeout: Duration, notices: &mut Vec<Notice>) -> io::Result<()> {
        let (since, known) = (Instant::now(), notices.len());
        loop {
            let left = timeout.saturating_sub(since.elapsed());
            let due = self.handler.poll_timeout();
            let wait =
                due.map_or(left, |due| left.min(due.saturating_duration_since(Instant::now())));
            let datagram = self.listener.receive(wait)?;
            let (now, mut notify) = (Instant::now(), |notice| notices.push(notice));
            if let Some(datagram) = datagram {
                self.handler.handle_datagram(datagram, now, &mut notify).ok();
            }
            self.handler.handle_time(now, notify);
            if notices.len() > known || since.elapsed() >= timeout {
                return Ok(());
            }
        }
    }
}
