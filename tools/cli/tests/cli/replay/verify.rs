//! A journal whose checksums are sound, and whose record is not what ran.

use recinto_journal::{Options, Reader, Recovery};

use super::*;
use crate::harness::lines;

/// Writes the journal again, batch for batch, with one run of bytes replaced.
fn forge(site: &Site, old: &[u8], new: &[u8]) {
    let (journal, original) = (site.path("venue/journal"), site.path("original"));
    std::fs::rename(&journal, &original).unwrap();
    let options = Options { segment_bytes: 1 << 20, ..Options::default() };
    let (mut writer, keeper) = Recovery::begin(&journal).unwrap().finish(options, || ()).unwrap();
    let (mut reader, mut replaced) = (Reader::open(&original).unwrap(), 0);
    while let Some(batch) = reader.next_batch().unwrap() {
        for mut record in batch.records().map(<[u8]>::to_vec) {
            if let Some(at) = record.windows(old.len()).position(|bytes| bytes == old) {
                record[at..][..new.len()].copy_from_slice(new);
                replaced += 1;
            }
            assert!(writer.reserve(record.len()));
            writer.append(&record);
        }
        writer.commit();
    }
    keeper.stop().unwrap();
    assert_eq!(replaced, 1);
}

#[test]
fn verify_shows_the_first_command_whose_events_differ_and_what_it_does_now() {
    let site = site("sandbox", "");
    run_at(&site, "12:00", |server| {
        as_firm(server, 1, |firm| firm.enter(&sell(ARNO, 10, 1000)));
        as_firm(server, 2, |firm| [987, 900, 901].map(|cents| firm.enter(&buy(ARNO, 4, cents))));
    });
    let altered = only("new", site.json("journal dump venue")).remove(1);
    forge(&site, &98_700_i64.to_le_bytes(), &100_000_i64.to_le_bytes());

    let output = site.run("journal verify venue --json");
    assert_eq!(output.status.code(), Some(1));
    let shown = lines(&output.stdout);
    assert_eq!(
        brief(&shown, "event firm side quantity price"),
        ["diverged", "new 00000002 buy 4 10.00", "accepted buy 4 10.00", "trade 4 10.00"]
    );
    for field in ["sequence", "time"] {
        assert!(shown.iter().all(|line| line[field] == altered[field]), "{field}");
    }
    let complaint = String::from_utf8(output.stderr).unwrap();
    assert!(complaint.contains(&format!("command {} does not replay", altered["sequence"])));
    assert!(complaint.contains("as: new ARNO") && complaint.contains("firm=00000002"));
}
