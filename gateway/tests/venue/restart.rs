//! A venue carries on from its journal.

use recinto_gateway::{Error, Replay, Venue};

use crate::harness::*;

#[test]
fn orders_ids_and_sequence_numbers_survive_a_restart() {
    let (mut alpha, beta, venue, site) = open();
    let first = alpha.leave(Side::BUY, 10, 1000);
    alpha.leave(Side::BUY, 10, 1000);
    let refused = NewOrder { order_side: Side::default(), ..alpha.order(Side::BUY, 1, None) };
    alpha.send(&refused);
    alpha.expect(&["#4 reject 3105 c3"]);
    drop((venue, beta));

    let venue = site.start();
    let mut ahead = Wire::connect(&venue, 1);
    ahead.send(&Logon { last_msg_seq_num: 5.into(), ..logon(1) });
    ahead.expect(&["INVALID_SEQUENCE_NUMBER 3/4", "closed"]);
    let mut alpha = Wire::connect(&venue, 1);
    alpha.send(&Logon { last_msg_seq_num: 4.into(), ..logon(1) });
    alpha.expect(&["logon 3"]);
    let taker = alpha.enter(Side::SELL, 1, 1000);
    assert!(taker.order_priority.raw() > first.order_priority.raw());
    alpha.expect(&["#6 fill o3 1@1000 leaves 0", "#7 fill o1 1@1000 leaves 9"]);
}

#[test]
fn a_second_venue_on_the_same_folder_is_refused() {
    let site = Site::new();
    let _running = site.start();
    let error = Venue::start(&site.folder()).err().unwrap();
    assert!(error.to_string().contains("in use by a running venue"), "{error}");
}

#[test]
fn edited_files_take_effect_at_the_next_start_and_leave_the_past_alone() {
    let (mut alpha, _beta, venue, site) = open();
    alpha.leave(Side::BUY, 10, 1000);
    drop(venue);
    site.write("venue.toml", "rulebook = 'sandbox'\nrules.orders.max_quantity = 5");
    site.write(
        "instruments.csv",
        "symbol,index,reference_price,tick\nACME,1,10,0.01\nNUOVA,9,10,0.01",
    );
    site.write("members.csv", "access,firm\n5,5");

    let venue = site.start();
    let mut revoked = Wire::connect(&venue, 1);
    revoked.send(&logon(1));
    revoked.expect(&["UNKNOWN_CONNECTION 0/0", "closed"]);
    let mut new = Wire::member(&venue, 5);
    let listed = NewOrder { symbol_index: 9.into(), ..new.order(Side::SELL, 5, Some(1000)) };
    let (too_large, crossing) =
        (new.order(Side::SELL, 6, Some(1000)), new.order(Side::SELL, 5, Some(1000)));
    new.send_bytes(&[bytes(&listed), bytes(&too_large), bytes(&crossing)].concat());
    new.expect(&[
        "#2 NEW_ORDER o2 c1",
        "#3 reject 2003 o3 c2",
        "#4 NEW_ORDER o4 c3",
        "#5 fill o4 5@1000 leaves 0",
    ]);

    let mut live = Replay::open(site.dir.path()).unwrap();
    while live.advance(|_| ()).unwrap() {}
    assert!(live.is_live());
    assert_eq!(
        live.engine().markets().map(|market| market.open_orders()).collect::<Vec<_>>(),
        [1, 1]
    );
}

#[test]
fn an_edit_that_would_lose_orders_stops_the_start() {
    let (mut alpha, _beta, venue, site) = open();
    alpha.leave(Side::BUY, 10, 1000);
    drop(venue);
    for rows in ["OTHER,9,10,0.01", "ACME,1,10,0.05"] {
        site.write("instruments.csv", format!("symbol,index,reference_price,tick\n{rows}"));
        let error = Venue::rehearse(&site.folder(), NOON).err().unwrap().to_string();
        assert!(error.contains("ACME") && error.contains("has live orders"), "{error}");
    }
}

#[test]
fn a_replay_names_the_first_command_that_does_not_do_what_it_did() {
    let (mut alpha, _beta, venue, site) = open();
    for quantity in [1, 0x0a0b0c, 3] {
        alpha.enter(Side::BUY, quantity, 1);
    }
    drop(venue);

    // The same journal with one quantity altered, and sound checksums.
    let forged = tempfile::tempdir().unwrap();
    let recovery = recinto_journal::Recovery::begin(&forged.path().join("journal")).unwrap();
    let options = recinto_journal::Options { segment_bytes: 1 << 20, ..Default::default() };
    let (mut writer, keeper) = recovery.finish(options, || ()).unwrap();
    let mut reader = recinto_journal::Reader::open(&site.dir.path().join("journal")).unwrap();
    let mut altered = None;
    while let Some(batch) = reader.next_batch().unwrap() {
        for mut record in batch.records().map(<[u8]>::to_vec) {
            if let Some(at) =
                record.windows(8).position(|field| field == 0x0a0b0c_u64.to_le_bytes())
            {
                record[at] += 1;
                altered = Some(u64::from_le_bytes(*record.first_chunk().unwrap()));
            }
            assert!(writer.reserve(record.len()));
            writer.append(&record);
        }
        writer.commit();
    }
    keeper.stop().unwrap();

    let mut replay = Replay::open(forged.path()).unwrap();
    let error = std::iter::repeat_with(|| replay.advance(|_| ())).take(100).find_map(Result::err);
    assert!(
        matches!(error, Some(Error::Diverged(sequence)) if Some(sequence) == altered),
        "{error:?}"
    );
}
