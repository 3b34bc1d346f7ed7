//! Knowing when to stop.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};

/// Fires on Ctrl-C, on SIGTERM, or when its time is up. A second signal ends the process at once.
#[derive(Debug, Clone)]
pub(crate) struct Interrupt {
    fired: Arc<AtomicBool>,
    deadline: Option<Instant>,
}

impl Interrupt {
    pub(crate) fn install(seconds: Option<u32>) -> io::Result<Self> {
        let fired = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register_conditional_shutdown(signal, 1, fired.clone())?;
            signal_hook::flag::register(signal, fired.clone())?;
        }
        let deadline = seconds.map(|seconds| Instant::now() + Duration::from_secs(seconds.into()));
        Ok(Self { fired, deadline })
    }

    pub(crate) fn fire(&self) {
        self.fired.store(true, Ordering::Relaxed);
    }

    pub(crate) fn has_fired(&self) -> bool {
        self.fired.load(Ordering::Relaxed) || self.deadline.is_some_and(|at| Instant::now() >= at)
    }
}
