//! `recinto feed` on unicast lines: joining late, recording, and reading captures.

use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::Duration;

use pcap_file::DataLink;
use pcap_file::pcap::{PcapHeader, PcapPacket, PcapReader, PcapWriter};
use pcap_file::pcapng::PcapNgWriter;
use pcap_file::pcapng::blocks::enhanced_packet::EnhancedPacketBlock;
use pcap_file::pcapng::blocks::interface_description::InterfaceDescriptionBlock;
use recinto_client::{Listener, Order, Side};
use serde_json::{Value, json};

use crate::harness::{NOON, PATIENCE, Site};

const ETHERNET_BYTES: usize = 14;

/// Records a venue whose book was made before anyone listened, and returns what was printed.
fn record_late(site: &Site) -> Vec<Value> {
    let local = Ipv4Addr::LOCALHOST;
    let reserved = Listener::open(&[SocketAddrV4::new(local, 0); 6], local).unwrap();
    let channels = ["by_order", "by_level", "trades"];
    let names =
        ["port", "snapshot_port"].map(|kind| channels.map(|channel| format!("{channel}_{kind}")));
    let ports = names.as_flattened().iter().zip(reserved.ports().unwrap());
    let ports: String = ports.map(|(name, port)| format!("{name} = {port}\n")).collect();
    let settings = "rulebook = 'sandbox'\norder_entry.listen = '127.0.0.1:0'\njournal.segment_mib = 1\n\
        [feed]\naddress = '127.0.0.1'\nline_b = true\naddress_b = '127.0.0.2'\n\
        snapshot_interval_ms = 200\ncompress_snapshots = true\n";
    site.write("venue/venue.toml", &format!("{settings}{ports}"));

    let server = site.serve(NOON);
    let mut member = server.member(1);
    for level in 0..12 {
        member.enter(&Order::limit(1, Side::BUY, 5 + level, 100_000 - 100 * level as i64));
        member.receive(PATIENCE).unwrap().unwrap();
    }
    drop(reserved);
    site.json("feed venue --seconds 3 --symbol ACME --depth 20 --record late.pcap")
}

fn frames(site: &Site) -> Vec<PcapPacket<'static>> {
    let mut reader = PcapReader::new(std::fs::File::open(site.path("late.pcap")).unwrap()).unwrap();
    std::iter::from_fn(|| Some(reader.next_packet()?.unwrap().into_owned())).collect()
}

/// Writes the same packets as `copy.pcap`, behind another link header and cut to `snaplen`.
fn rewrite(site: &Site, datalink: DataLink, link: &[u8], snaplen: u32) {
    let file = std::fs::File::create(site.path("copy.pcap")).unwrap();
    let header = PcapHeader { datalink, snaplen, ..PcapHeader::default() };
    let mut writer = PcapWriter::with_header(file, header).unwrap();
    for packet in frames(site) {
        let mut frame = [link, &packet.data[ETHERNET_BYTES..]].concat();
        frame.truncate(snaplen as usize);
        writer
            .write_packet(&PcapPacket::new(packet.timestamp, frame.len() as u32, &frame))
            .unwrap();
    }
}

fn rewrite_as_pcapng(site: &Site) {
    let mut writer =
        PcapNgWriter::new(std::fs::File::create(site.path("copy.pcap")).unwrap()).unwrap();
    writer.write_pcapng_block(InterfaceDescriptionBlock::new(DataLink::ETHERNET, 0)).unwrap();
    for PcapPacket { timestamp, orig_len: original_len, data } in frames(site) {
        // The interface counts microseconds, and the library writes the count of nanoseconds.
        let timestamp = Duration::from_nanos(timestamp.as_micros() as u64);
        let block = EnhancedPacketBlock {
            interface_id: 0,
            timestamp,
            original_len,
            data,
            options: Vec::new(),
        };
        writer.write_pcapng_block(block).unwrap();
    }
}

#[test]
fn a_late_listener_sees_the_whole_book_and_any_capture_of_what_it_heard_shows_the_same() {
    let site = Site::new("sandbox", "");
    let heard = record_late(&site);
    let book = heard.iter().rfind(|line| line["event"] == "book").unwrap();
    let bids = (0..12).map(|level| {
        let cents = 1_000 - level;
        json!({ "price": format!("{}.{:02}", cents / 100, cents % 100), "quantity": 5 + level, "orders": 1 })
    });
    assert_eq!((&book["bids"], &book["offers"]), (&Value::from_iter(bids), &json!([])));

    let read = |file| site.json(&format!("feed venue --symbol ACME --depth 20 --read {file}"));
    let played = read("late.pcap");
    assert_eq!(played.iter().rfind(|line| line["event"] == "book"), Some(book));
    let bare = site.run("feed --read late.pcap").stderr;
    assert!(String::from_utf8(bare).unwrap().contains("name the venue's folder too"));
    let cooked = [&[0; 14][..], &[8, 0]].concat();
    let cooked_2 = [&[8, 0][..], &[0; 18]].concat();
    let tagged = [&[0; 12][..], &[0x81, 0, 0, 5, 8, 0]].concat();
    for (datalink, link) in [
        (DataLink::LINUX_SLL, cooked),
        (DataLink::LINUX_SLL2, cooked_2),
        (DataLink::ETHERNET, tagged),
        (DataLink::NULL, vec![2, 0, 0, 0]),
        (DataLink::RAW, Vec::new()),
    ] {
        rewrite(&site, datalink, &link, 65_535);
        assert_eq!(read("copy.pcap"), played, "{datalink:?}");
    }
    rewrite_as_pcapng(&site);
    assert_eq!(read("copy.pcap"), played, "pcapng");

    let complaint = || {
        let output = site.run("feed --read copy.pcap");
        assert_eq!(output.status.code(), Some(1));
        String::from_utf8(output.stderr).unwrap()
    };
    let whole = std::fs::read(site.path("late.pcap")).unwrap();
    for (bytes, expected) in [
        (
            &whole[..whole.len() - 5],
            format!("after frame {}: it is cut short", frames(&site).len() - 1),
        ),
        (&whole[..10], "cannot read copy.pcap: it is cut short".to_owned()),
        (&whole[..24], "none of the 0 frames in copy.pcap is a feed's".to_owned()),
        (&whole[4..], "it is not a pcap or pcapng file".to_owned()),
    ] {
        std::fs::write(site.path("copy.pcap"), bytes).unwrap();
        assert!(complaint().contains(&expected), "{}", complaint());
    }
    rewrite(&site, DataLink::RAW, &[], 50);
    assert!(complaint().contains("give tcpdump `-s 0`"));
    rewrite(&site, DataLink::PPP, &[], 65_535);
    assert!(complaint().contains("its link type is PPP"));
}
