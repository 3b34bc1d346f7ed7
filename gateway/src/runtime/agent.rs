//! Work as agents: a step that says how much it did, run by a loop with an idle strategy.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release, SeqCst};
use std::sync::atomic::{AtomicBool, fence};
use std::thread::{Builder, JoinHandle};
use std::time::{Duration, Instant};

use crossbeam::utils::{Backoff, CachePadded};

use crate::{Error, IdleStrategy};

/// How long a thread that may sleep stays awake after its last work.
const VIGIL: Duration = Duration::from_micros(1_500);
/// The longest sleep, which is also how finely timeouts are kept.
pub(super) const TICK: Duration = Duration::from_millis(100);

pub(super) trait Agent {
    /// Does what can be done without waiting, and tells how much that was.
    fn step(&mut self) -> Result<usize, Error>;

    /// Sleeps until its doorbell rings, for [`TICK`] at most.
    fn sleep(&mut self) -> Result<(), Error>;

    fn is_finished(&self) -> bool;
}

/// Wakes an agent. Ringing costs a system call only if the agent is asleep.
pub(super) struct Doorbell {
    asleep: CachePadded<AtomicBool>,
    wake: Box<dyn Fn() + Send + Sync>,
}

impl Doorbell {
    pub(super) fn new(wake: impl Fn() + Send + Sync + 'static) -> Arc<Self> {
        Arc::new(Self { asleep: CachePadded::default(), wake: Box::new(wake) })
    }

    /// To be called after leaving work for the agent.
    #[inline]
    pub(super) fn ring(&self) {
        // With the fence in `doze`: either the agent sees the work, or we see that it sleeps.
        fence(SeqCst);
        if self.asleep.load(Relaxed) {
            (self.wake)();
        }
    }

    /// Lets the agent sleep, unless a last look finds work. Returns how much it found.
    fn doze(&self, agent: &mut impl Agent) -> Result<usize, Error> {
        self.asleep.store(true, Relaxed);
        fence(SeqCst);
        let work = agent.step()?;
        if work == 0 && !agent.is_finished() {
            agent.sleep()?;
        }
        self.asleep.store(false, Relaxed);
        Ok(work)
    }
}

/// A flag that goes up once, for any thread to see.
#[derive(Debug, Clone, Default)]
pub(super) struct Flag(Arc<AtomicBool>);

impl Flag {
    pub(super) fn raise(&self) {
        self.0.store(true, Release);
    }

    #[inline]
    pub(super) fn is_raised(&self) -> bool {
        self.0.load(Acquire)
    }
}

/// Raises a flag when its thread ends, by a panic too.
pub(super) struct Alarm(pub(super) Option<Flag>);

impl Drop for Alarm {
    fn drop(&mut self) {
        self.0.iter().for_each(Flag::raise);
    }
}

/// Starts a named thread.
pub(super) fn spawn<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<JoinHandle<T>, Error> {
    Builder::new().name(name.to_owned()).spawn(work).map_err(Error::system("start a thread"))
}

/// Runs an agent until it finishes or fails, or `abort` is raised.
pub(super) fn run(
    mut agent: impl Agent,
    idle: IdleStrategy,
    doorbell: &Doorbell,
    abort: &Flag,
) -> Result<(), Error> {
    let (backoff, mut idle_since) = (Backoff::new(), None);
    while !agent.is_finished() && !abort.is_raised() {
        let drowsy = idle_since.is_some_and(|since: Instant| since.elapsed() > VIGIL);
        let work = if drowsy { doorbell.doze(&mut agent)? } else { agent.step()? };
        match idle {
            _ if work > 0 => {
                backoff.reset();
                idle_since = None;
            }
            IdleStrategy::Spin => std::hint::spin_loop(),
            IdleStrategy::Yield => backoff.snooze(),
            IdleStrategy::Sleep if idle_since.is_none() => idle_since = Some(Instant::now()),
            IdleStrategy::Sleep if drowsy => {}
            IdleStrategy::Sleep => backoff.snooze(),
        }
    }
    Ok(())
}
