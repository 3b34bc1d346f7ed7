//! Frames and packets, as bytes.

use recinto_codec::field::Text;
use recinto_codec::market_data::{HealthStatus, MarketUpdate, Update};
use recinto_codec::order_entry::{
    FreeText, Heartbeat, LongClientId, NewOrder, OrderOptions, ProviderId, ShortCodes,
};
use recinto_codec::{BytesMut, DecodeError, Frame, Message, Packet, PacketHeader};

const ROOT_END: usize = 10 + size_of::<NewOrder>();

fn order() -> Vec<u8> {
    let mut wire = BytesMut::new();
    NewOrder { order_qty: 7.into(), ioi_id: 9.into(), ..NewOrder::default() }
        .encoder(&mut wire)
        .group([FreeText { free_text: "buy".into() }, FreeText { free_text: "sell".into() }])
        .group([OrderOptions { stop_px: 5.into(), ..OrderOptions::default() }])
        .finish();
    wire.to_vec()
}

/// Rewrites a frame's header after its body has been edited.
fn reframe(mut wire: Vec<u8>, block_bytes: usize, version: u16) -> Vec<u8> {
    for (at, value) in [(0, wire.len() as u16), (2, block_bytes as u16), (8, version)] {
        wire[at..at + 2].copy_from_slice(&value.to_le_bytes());
    }
    wire
}

fn frame(wire: &[u8]) -> Frame<'_> {
    Frame::split(wire).unwrap().unwrap()
}

#[test]
fn a_heartbeat_is_its_header() {
    let mut wire = BytesMut::new();
    Heartbeat {}.encode(&mut wire);
    assert_eq!(wire[..], [10, 0, 0, 0, 106, 0, 0, 0, 0x6f, 1]);
}

#[test]
fn groups_come_back_as_they_were_written() {
    let wire = order();
    let decoded = frame(&wire).decode::<NewOrder>().unwrap();
    let notes: Vec<_> = decoded.group::<FreeText>().map(|entry| entry.free_text).collect();
    assert_eq!(notes, ["buy".into(), "sell".into()]);
    assert_eq!(decoded.group::<ShortCodes>().len(), 0);
    assert_eq!(decoded.first::<OrderOptions>().stop_px.get(), Some(5));
}

#[test]
fn a_frame_waits_for_its_last_byte() {
    let wire = order();
    assert!((0..wire.len()).all(|length| matches!(Frame::split(&wire[..length]), Ok(None))));
    assert_eq!(Frame::split(&[9, 0]).unwrap_err(), DecodeError::ShortFrame);
}

#[test]
fn an_older_senders_missing_fields_and_groups_are_null() {
    let mut wire = order();
    wire.truncate(wire.len() - 4);
    wire.drain(ROOT_END - 8..ROOT_END);
    let wire = reframe(wire, size_of::<NewOrder>() - 8, 200);
    let decoded = frame(&wire).decode::<NewOrder>().unwrap();
    assert_eq!((decoded.order_qty.get(), decoded.ioi_id.get()), (Some(7), None));
    assert_eq!(decoded.first::<OrderOptions>().stop_px.get(), Some(5));
    assert_eq!(decoded.group::<LongClientId>().len(), 0);
    assert_eq!(decoded.group::<ProviderId>().len(), 0);
}

#[test]
fn a_newer_senders_extra_fields_and_groups_are_stepped_over() {
    let mut wire = order();
    wire.splice(ROOT_END..ROOT_END, [0xaa; 3]);
    wire.extend([1, 1, 0xbb]);
    let wire = reframe(wire, size_of::<NewOrder>() + 3, 400);
    let decoded = frame(&wire).decode::<NewOrder>().unwrap();
    assert_eq!(decoded.ioi_id.get(), Some(9));
    assert_eq!(decoded.first::<OrderOptions>().stop_px.get(), Some(5));
}

#[test]
fn a_message_cut_anywhere_is_refused() {
    let whole = order();
    for length in 10..whole.len() {
        let wire = reframe(whole[..length].to_vec(), size_of::<NewOrder>(), 367);
        assert_eq!(frame(&wire).decode::<NewOrder>().unwrap_err(), DecodeError::Truncated);
    }
}

#[test]
fn damaged_frames_decode_or_fail_but_stay_in_bounds() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut outcomes = [0; 2];
    for _ in 0..50_000 {
        let mut wire = order();
        for _ in 0..3 {
            let at = random.usize(2..wire.len());
            wire[at] = random.u8(..);
        }
        let decoded = frame(&wire).decode::<NewOrder>();
        outcomes[usize::from(decoded.is_ok())] += 1;
        if let Ok(decoded) = decoded {
            let options = decoded.group::<OrderOptions>();
            assert_eq!(options.len(), options.count());
        }
    }
    assert!(outcomes.iter().all(|&count| count > 1_000), "{outcomes:?}");
}

#[test]
fn a_packet_holds_whole_frames_and_a_35_bit_sequence() {
    let mut wire = BytesMut::from(&PacketHeader::new(10_001, 5 << 32 | 6, 11, 42).to_bytes()[..]);
    MarketUpdate::default().encoder(&mut wire).group([Update::default()]).finish();
    HealthStatus::default().encode(&mut wire);

    let packet = Packet::parse(&wire).unwrap();
    let header = packet.header;
    assert_eq!((header.channel(), header.sequence()), (10_001, 5 << 32 | 6));
    assert_eq!((header.restarts(), header.time_ns()), (3, 42));
    let templates: Vec<_> = packet.frames().map(|frame| frame.template()).collect();
    assert_eq!(templates, [Some(1001), Some(1103)]);
    assert_eq!(Packet::parse(&wire[..wire.len() - 1]).unwrap_err(), DecodeError::Truncated);
}

#[test]
fn a_compressed_packet_expands_to_its_frames_and_no_further_than_8192_bytes() {
    let mut frames = BytesMut::new();
    (0..300).for_each(|_| HealthStatus::default().encode(&mut frames));
    let header = PacketHeader::new(20_001, 1, 0, 42).with_compression().to_bytes();
    let datagram = [&header[..], &Packet::compress(&frames).unwrap()].concat();
    let room = &mut Vec::new();
    assert_eq!(Packet::expand(&datagram, room).unwrap().body(), frames);
    assert_eq!(Packet::parse(&datagram).unwrap_err(), DecodeError::Compressed);
    assert!(Packet::expand(&datagram[..datagram.len() - 1], room).is_err());

    (0..20).for_each(|_| HealthStatus::default().encode(&mut frames));
    assert_eq!(Packet::compress(&frames), None);
    let oversized = [&header[..], &lz4_flex::block::compress(&frames)].concat();
    assert_eq!(Packet::expand(&oversized, room).unwrap_err(), DecodeError::Compressed);
}

#[test]
fn text_that_is_too_long_keeps_whole_characters() {
    let city = "Łódź";
    assert_eq!(Text::<6>::from(city).get(), Some("Łód"));
    assert_eq!(Text::<6>::format(format_args!("{city}")).get(), Some("Łód"));
    assert_eq!(Text::<9>::format(format_args!("{city}")).get(), Some(city));
}
