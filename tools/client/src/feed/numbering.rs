//! Where a packet stands in the sequence that the channels share, `mDSeqNum`.

use recinto_codec::market_data::{EndOfDay, HealthStatus, StartOfDay};
use recinto_codec::{Frame, Packet};

/// A message's number. Each of Optiq's messages begins with it, and so do ours.
pub(super) fn number(frame: &Frame) -> Option<u64> {
    frame.template().and(frame.body().first_chunk()).map(|&bytes| u64::from_le_bytes(bytes))
}

/// The number that a packet follows: its channel's earlier packets hold nothing above it.
pub(super) fn follows(body: &[u8]) -> Option<u64> {
    Packet::frames_of(body).find_map(|frame| {
        // A status message repeats the latest number, and any other takes a new one.
        let repeats =
            frame.is::<HealthStatus>() || frame.is::<StartOfDay>() || frame.is::<EndOfDay>();
        Some(number(&frame)?.saturating_sub(u64::from(!repeats)))
    })
}
