//! The feed in capture files, as Wireshark and tcpdump read and write them.

mod link;
mod reader;
mod recorder;

use std::io::ErrorKind;

use anyhow::{Error, anyhow};
use pcap_file::PcapError;
pub(crate) use reader::read;
pub(crate) use recorder::Recorder;

/// What went wrong, in words that suit a file.
fn cause(error: PcapError) -> Error {
    match error {
        PcapError::IoError(cause) if cause.kind() == ErrorKind::UnexpectedEof => {
            anyhow!("it is cut short")
        }
        PcapError::IoError(cause) => cause.into(),
        other => anyhow!("it is damaged ({other})"),
    }
}
