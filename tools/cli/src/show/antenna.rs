//! Receiving a venue's feed for a [`Watch`], and perhaps recording it.

use std::io;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use recinto_client::{Listener, Notice};
use recinto_gateway::FeedSettings;

use super::Watch;
use crate::capture::Recorder;

pub(crate) struct Antenna {
    listener: Listener,
    recorder: Option<Recorder>,
}

impl Antenna {
    /// Listens to every channel of every line.
    pub(crate) fn open(feed: &FeedSettings, record: Option<&Path>) -> Result<Self> {
        let mut listener = Listener::open(&[], feed.interface)?;
        for line in feed.lines() {
            let added = listener.add(&feed.destinations(line), line.interface);
            added.with_context(|| {
                format!("cannot listen to {} ([feed] in venue.toml)", line.address)
            })?;
        }
        Ok(Self { listener, recorder: record.map(Recorder::create).transpose()? })
    }

    pub(crate) fn listen(
        &mut self,
        watch: &mut Watch,
        until: Instant,
        mut visit: impl FnMut(&Watch, &Notice) -> io::Result<()>,
    ) -> Result<()> {
        while let Some(left) = until.checked_duration_since(Instant::now()) {
            let datagram = self.listener.receive_from(left)?;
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
