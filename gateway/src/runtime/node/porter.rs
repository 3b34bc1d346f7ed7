//! What answers on a node's ports while it is not the leader: every logon is refused at once.

use std::path::Path;
use std::thread::JoinHandle;
use std::time::Duration;

use mio::Waker;
use recinto_engine::{AccessId, Timestamp};
use recinto_journal::Room;

use crate::Error;
use crate::reply_log::{Keeping, ReplyLog};
use crate::runtime::agent::{self, Flag, TICK};
use crate::runtime::gateway::Sockets;
use crate::runtime::venue::Premises;
use crate::session::{Inlet, Switchboard};
use crate::state::Kind;

/// Dropping it stops it.
pub(super) struct Porter {
    stop: Flag,
    waker: Waker,
    thread: Option<JoinHandle<()>>,
}

impl Porter {
    pub(super) fn spawn(premises: &Premises, journal: &Path) -> Result<Self, Error> {
        let (mut sockets, waker) = Sockets::open(&premises.listeners)?;
        let log =
            ReplyLog::new(journal, Keeping::ForThisRun).map_err(Error::system("start a thread"))?;
        let mut board = Switchboard::new(&premises.settings.order_entry, log, []);
        board.is_closed = true;
        let (mut probe, clock) = (premises.monitor.probe(0, 1.0)?, premises.clock.clone());
        let stop = Flag::default();
        let stopped = stop.clone();
        let thread = agent::spawn("porter", move || {
            let (mut next_tick, mut is_busy) = (clock.now().real, false);
            while !stopped.is_raised() {
                if let Err(error) =
                    sockets.poll(if is_busy { Duration::ZERO } else { TICK }, &mut board)
                {
                    return tracing::error!(%error, "logons will go unanswered until this node leads");
                }
                let now = clock.now();
                if now.real >= next_tick {
                    next_tick = now.real + TICK;
                    board.handle_time(now);
                    sockets.retry();
                    board.activity.connections = board.len();
                    probe.report(&board.activity, now.real);
                }
                let work = sockets.receive(&mut board, &mut Nowhere, now)
                    + sockets.send(&mut board, false, now);
                is_busy = work > 0 || sockets.has_input();
            }
        });
        Ok(Self { stop, waker, thread: Some(thread?) })
    }
}

impl Drop for Porter {
    fn drop(&mut self) {
        self.stop.raise();
        // If waking fails, it still wakes at its next tick.
        let _ = self.waker.wake();
        self.thread.take().map(JoinHandle::join);
    }
}

/// Only a session has anything to be sequenced, and none is ever opened.
struct Nowhere;

impl Inlet for Nowhere {
    fn has_room(&self) -> bool {
        true
    }

    fn is_slack(&self) -> bool {
        true
    }

    fn journal_room(&self) -> Room {
        Room::Reserve
    }

    fn push(&mut self, _: Kind, _: AccessId, _: Timestamp, _: &[u8]) {}
}
