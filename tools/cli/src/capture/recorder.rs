//! Writing a pcap file.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result};
use pcap_file::pcap::{PcapHeader, PcapPacket, PcapWriter};
use pcap_file::{Endianness, TsResolution};
use recinto_client::Datagram;

use super::{cause, link};

pub(crate) struct Recorder {
    path: PathBuf,
    writer: PcapWriter<BufWriter<File>>,
    frame: Vec<u8>,
}

impl Recorder {
    pub(crate) fn create(path: &Path) -> Result<Self> {
        let header = PcapHeader {
            ts_resolution: TsResolution::NanoSecond,
            endianness: Endianness::Little,
            ..PcapHeader::default()
        };
        let writer = File::create(path).map_err(anyhow::Error::from);
        let writer =
            writer.and_then(|file| Ok(PcapWriter::with_header(BufWriter::new(file), header)?));
        let writer = writer.with_context(|| complaint(path))?;
        Ok(Self { path: path.to_owned(), writer, frame: Vec::new() })
    }

    /// Adds a datagram that has just come.
    pub(crate) fn record(&mut self, datagram: &Datagram) -> Result<()> {
        self.frame.clear();
        link::wrap(datagram, &mut self.frame)?;
        let time = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let packet = PcapPacket::new(time, self.frame.len() as u32, &self.frame);
        self.writer
            .write_packet(&packet)
            .map(drop)
            .map_err(cause)
            .with_context(|| complaint(&self.path))
    }

    /// Completes the file.
    pub(crate) fn finish(self) -> Result<()> {
        self.writer.into_writer().flush().with_context(|| complaint(&self.path))
    }
}

fn complaint(path: &Path) -> String {
    format!("cannot write {}", path.display())
}
