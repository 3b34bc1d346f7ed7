//! Reading a pcap or pcapng file.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use pcap_file::pcap::PcapReader;
use pcap_file::pcapng::blocks::interface_description::InterfaceDescriptionOption;
use pcap_file::pcapng::{Block, PcapNgReader};
use pcap_file::{DataLink, TsResolution};
use recinto_client::Channel;
use recinto_client::codec::PacketHeader;

use super::{cause, link};

const PCAPNG: u32 = 0x0a0d_0d0a;
/// With times in microseconds, and in nanoseconds. Either may be in either byte order.
const PCAP: [u32; 2] = [0xa1b2_c3d4, 0xa1b2_3c4d];

/// A frame, when it was captured, and on what.
type Captured<'a> = (&'a [u8], Duration, DataLink);

/// Shows `visit` each packet of a feed, with its partition and the time of its capture.
pub(crate) fn read(
    path: &Path,
    mut visit: impl FnMut(&[u8], u16, Duration) -> Result<()>,
) -> Result<()> {
    let (mut frames, mut packets, mut visited) = (0_u64, 0_u64, Ok(()));
    let outcome = each_frame(path, |(frame, time, link)| {
        if let Some(payload) = link::unwrap(link, frame)?
            && let Some(partition) = partition(payload.bytes)
        {
            ensure!(
                payload.is_whole,
                "only the start of each packet was kept; give tcpdump `-s 0`"
            );
            packets += 1;
            visited = visit(payload.bytes, partition, time);
        }
        frames += 1;
        Ok(visited.is_ok())
    });
    visited?;
    outcome.with_context(|| match frames {
        0 => format!("cannot read {}", path.display()),
        _ => format!("cannot read {} after frame {frames}", path.display()),
    })?;
    ensure!(packets > 0, "none of the {frames} frames in {} is a feed's", path.display());
    Ok(())
}

/// The partition of a datagram that has the header of a feed's packet.
fn partition(datagram: &[u8]) -> Option<u16> {
    let id = PacketHeader::of(datagram).ok()?.channel();
    let partition = id / 1_000 % 10;
    let ids =
        Channel::ALL.map(|channel| [channel.live_id(partition), channel.snapshot_id(partition)]);
    ids.as_flattened().contains(&id).then_some(partition)
}

/// Goes on for as long as `visit` says.
fn each_frame(path: &Path, visit: impl FnMut(Captured) -> Result<bool>) -> Result<()> {
    let (mut file, mut start) = (File::open(path)?, Vec::new());
    file.by_ref().take(4).read_to_end(&mut start)?;
    let whole = start.as_slice().chain(file);
    match start.first_chunk().map_or(0, |&magic| u32::from_le_bytes(magic)) {
        PCAPNG => each_in_pcapng(whole, visit),
        magic if PCAP.contains(&magic) || PCAP.contains(&magic.swap_bytes()) => {
            each_in_pcap(whole, visit)
        }
        _ => bail!("it is not a pcap or pcapng file"),
    }
}

fn each_in_pcap(file: impl Read, mut visit: impl FnMut(Captured) -> Result<bool>) -> Result<()> {
    let mut reader = PcapReader::new(file).map_err(cause)?;
    let header = reader.header();
    let unit_ns = if header.ts_resolution == TsResolution::NanoSecond { 1 } else { 1_000 };
    while let Some(packet) = reader.next_raw_packet().transpose().map_err(cause)? {
        let fraction = Duration::from_nanos(u64::from(packet.ts_frac) * unit_ns);
        let time = Duration::from_secs(packet.ts_sec.into()) + fraction;
        if !visit((&packet.data, time, header.datalink))? {
            break;
        }
    }
    Ok(())
}

fn each_in_pcapng(file: impl Read, mut visit: impl FnMut(Captured) -> Result<bool>) -> Result<()> {
    let (mut reader, mut interfaces) = (PcapNgReader::new(file).map_err(cause)?, Vec::new());
    while let Some(block) = reader.next_block().transpose().map_err(cause)? {
        match block {
            Block::SectionHeader(_) => interfaces.clear(),
            Block::InterfaceDescription(interface) => {
                let units = interface.options.iter().find_map(|option| match *option {
                    InterfaceDescriptionOption::IfTsResol(code) => Some(units_per_second(code)),
                    _ => None,
                });
                interfaces.push((interface.linktype, units.unwrap_or(1_000_000)));
            }
            Block::EnhancedPacket(packet) => {
                let &(link, units) = interfaces
                    .get(packet.interface_id as usize)
                    .context("it is damaged (a packet names no known interface)")?;
                // The library takes the count for nanoseconds, whatever the interface's unit.
                let nanos = packet.timestamp.as_nanos() * 1_000_000_000 / units;
                let time = Duration::from_nanos(nanos.try_into().unwrap_or(u64::MAX));
                if !visit((&packet.data, time, link))? {
                    break;
                }
            }
            _ => {}
        }
    }
    Ok(())
}

/// The top bit chooses a power of two, rather than of ten.
fn units_per_second(code: u8) -> u128 {
    let base: u128 = if code & 0x80 == 0 { 10 } else { 2 };
    base.saturating_pow((code & 0x7f).into())
}
