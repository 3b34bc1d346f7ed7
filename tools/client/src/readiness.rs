//! Waiting for sockets.

use std::io;
use std::time::Duration;

use rustix::event::{PollFd, Timespec, poll};
use rustix::io::Errno;

/// Returns when a socket is ready, the time is up, or a signal arrives.
pub(crate) fn wait(sockets: &mut [PollFd], timeout: Duration) -> io::Result<()> {
    match poll(sockets, Timespec::try_from(timeout).ok().as_ref()) {
        Ok(_) | Err(Errno::INTR) => Ok(()),
        Err(error) => Err(error.into()),
    }
}

/// Turns "not now" into `None`.
pub(crate) fn ready<T>(outcome: io::Result<T>) -> io::Result<Option<T>> {
    use io::ErrorKind::{Interrupted, WouldBlock};
    match outcome {
        Err(error) if matches!(error.kind(), WouldBlock | Interrupted) => Ok(None),
        other => other.map(Some),
    }
}
