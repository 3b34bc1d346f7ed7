//! The headers around a datagram.

use std::net::Ipv4Addr;

use anyhow::{Result, bail};
use etherparse::{EtherType, LaxSlicedPacket, PacketBuilder, TransportSlice, UdpHeader};
use pcap_file::DataLink;
use recinto_client::Datagram;

/// Appends the Ethernet frame that would have carried a datagram.
pub(super) fn wrap(datagram: &Datagram, frame: &mut Vec<u8>) -> Result<()> {
    let Datagram { source, destination, bytes, .. } = *datagram;
    let headers = PacketBuilder::ethernet2(station(*source.ip()), station(*destination.ip()))
        .ipv4(source.ip().octets(), destination.ip().octets(), 1)
        .udp(source.port(), destination.port());
    Ok(headers.write(frame, bytes)?)
}

/// A group's Ethernet address. A socket does not learn any other, so that is left at zero.
fn station(address: Ipv4Addr) -> [u8; 6] {
    let [_, b, c, d] = address.octets();
    if address.is_multicast() { [0x01, 0x00, 0x5e, b & 0x7f, c, d] } else { [0; 6] }
}

/// What was captured of a UDP datagram.
pub(super) struct Payload<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) is_whole: bool,
}

/// The datagram in a frame, if it has one.
pub(super) fn unwrap(link: DataLink, frame: &[u8]) -> Result<Option<Payload<'_>>> {
    let cooked = |type_at: usize, header_bytes: usize| {
        let ether_type = u16::from_be_bytes(*frame.get(type_at..)?.first_chunk()?);
        Some(LaxSlicedPacket::from_ether_type(EtherType(ether_type), frame.get(header_bytes..)?))
    };
    let packet = match link {
        DataLink::ETHERNET => LaxSlicedPacket::from_ethernet(frame).ok(),
        DataLink::LINUX_SLL => cooked(14, 16),
        DataLink::LINUX_SLL2 => cooked(0, 20),
        DataLink::RAW | DataLink::IPV4 => LaxSlicedPacket::from_ip(frame).ok(),
        DataLink::NULL | DataLink::LOOP => {
            frame.get(4..).and_then(|packet| LaxSlicedPacket::from_ip(packet).ok())
        }
        other => bail!("its link type is {other:?}; capture on Ethernet, loopback or `any`"),
    };
    let Some(TransportSlice::Udp(udp)) = packet.and_then(|packet| packet.transport) else {
        return Ok(None);
    };
    let bytes = udp.payload();
    Ok(Some(Payload { bytes, is_whole: UdpHeader::LEN + bytes.len() >= udp.length().into() }))
}
