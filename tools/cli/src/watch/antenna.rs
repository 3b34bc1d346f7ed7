//! Receiving a venue's feed for a [`Watch`], and perhaps recording it.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use recinto_client::{Listener, Notice};
use recinto_gateway::FeedSettings;

use super::Watch;
use crate::capture::Recorder;

/// A running venue is never silent for so long.
const SILENCE: Duration = Duration::from_secs(5);
const REMEDY: &str = "under [feed] in venue.toml, give an `interface` that may join the group, or \
                      have the venue send to an `address` of this machine, such as 127.0.0.1";

pub(crate) struct Antenna {
    listener: Listener,
    /// When to warn, unless something has arrived by then.
    doubt: Option<Instant>,
    recorder: Option<Recorder>,
}

impl Antenna {
    /// Listens to every channel of every line.
    pub(crate) fn open(feed: &FeedSettings, record: Option<&Path>) -> Result<Self> {
        let mut listener = Listener::open(&[], feed.interface)?;
        for line in feed.lines() {
            let added = listener.add(&feed.destinations(line), line.interface);
            added.with_context(|| format!("cannot listen to {} ({REMEDY})", line.address))?;
        }
        let recorder = record.map(Recorder::create).transpose()?;
        Ok(Self { listener, doubt: Some(Instant::now() + SILENCE), recorder })
    }

    pub(crate) fn listen(
        &mut self,
        watch: &mut Watch,
        until: Instant,
        mut visit: impl FnMut(&Watch, &Notice) -> io::Result<()>,
    ) -> Result<()> {
        while let Some(left) = until.checked_duration_since(Instant::now()) {
            let datagram = self.listener.receive_from(left)?;
            let doubt = self.doubt.take_if(|&mut at| datagram.is_some() || at <= until);
            if doubt.is_some() && datagram.is_none() {
                tracing::warn!("nothing has arrived; if the venue is running, then {REMEDY}");
            }
            if let Some((recorder, datagram)) = self.recorder.as_mut().zip(datagram) {
                recorder.record(&datagram)?;
            }
            watch.advance(datagram.map(|datagram| datagram.bytes), Instant::now(), &mut visit)?;
        }
        Ok(())
    }

    /// Completes any recording.
    pub(crate) fn close(self) -> Result<()> {
        self.recorder.map_or(Ok(()), Recorder::finish)
    }
}
