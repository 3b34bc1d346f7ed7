//! The decoder of the feed's packets, under a consumer's handler.
#![no_main]

use std::time::{Duration, Instant};

use recinto_client::{Channel, FeedHandler, Side};
use recinto_codec::{BytesMut, PacketHeader};

/// Sent as `Vec<u8>` alone, nearly every datagram would fail at its header or its first length.
/// So the first byte of each piece says how much of that is made right for it.
fn datagram(piece: &[u8], time_ns: u64) -> Vec<u8> {
    let [how, number, template, block, body @ ..] = piece else { return piece.to_vec() };
    let channel = Channel::ALL[usize::from(how & 3) % 3];
    let id = if how & 4 == 0 { channel.live_id(0) } else { channel.snapshot_id(0) };
    let header = PacketHeader::new(id, (number & 31).into(), number >> 5, time_ns);
    let mut frame = BytesMut::new();
    let template = [1000, 1100, 2100][usize::from(template >> 4) % 3] + u16::from(template & 15);
    for word in [10 + body.len() as u16, (*block).into(), template, 0, 367] {
        frame.extend_from_slice(&word.to_le_bytes());
    }
    match how >> 6 {
        0 => piece[1..].to_vec(),
        1 => [&header.with_compression().to_bytes(), body].concat(),
        _ => [&header.to_bytes()[..], &frame, body].concat(),
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (mut handler, mut now) = (FeedHandler::default(), Instant::now());
    let pieces = input.split(|&byte| byte == b'\n');
    for (nth, piece) in (1..).zip(pieces) {
        now += Duration::from_millis(if piece.is_empty() { 3_000 } else { 10 });
        let _ = handler.handle_datagram(&datagram(piece, nth), now, drop);
        handler.handle_time(now, drop);
    }
    for (_, book) in handler.books() {
        let offers: Vec<_> = book.levels(Side::SELL).map(|level| level.price).collect();
        assert!(offers.is_sorted_by(|a, b| a < b));
        assert!(book.orders(Side::SELL).is_sorted_by_key(|order| (order.price, order.priority)));
    }
});
