//! The decoder of order entry and drop copy, alone and under a member's session.
#![no_main]

use std::time::Duration;

use recinto_client::{Endpoint, Intent, Login, Order, Side, Trader};
use recinto_codec::drop_copy::*;
use recinto_codec::order_entry::*;
use recinto_codec::{BytesMut, Frame, Message};

/// What is read from a frame, written again, must read the same.
macro_rules! round_trip {
    ($frame:ident: $($message:ident [$($entry:ident),*]),* $(,)?) => {$(
        if let Ok(read) = $frame.decode::<$message>() {
            let mut written = BytesMut::new();
            read.encoder(&mut written)$(.group(read.group::<$entry>().take(254)))*.finish();
            let again = Frame::split(&written).unwrap().unwrap().decode::<$message>().unwrap();
            assert_eq!(*again, *read);
            $(assert!(again.group::<$entry>().eq(read.group::<$entry>().take(254)));)*
        }
    )*};
}

libfuzzer_sys::fuzz_target!(|stream: &[u8]| {
    let mut rest = stream;
    while let Ok(Some(frame)) = Frame::split(rest) {
        round_trip!(frame:
            Logon[], LogonAck[], LogonReject[], Logout[], TechnicalReject[],
            NewOrder[FreeText, ShortCodes, OrderOptions, OrderClearing, LongClientId, ProviderId],
            CancelReplace[FreeText, ReplaceOptions, ReplaceClearing, LongClientId],
            CancelRequest[], MassCancel[], OpenOrderRequest[], OwnershipRequest[],
            DeclarationEntry[], DeclarationCancelAndRefusal[], CollarBreachConfirmation[],
            Ack[MifidFields], Fill[Counterpart, StrategyLeg], Kill[], Reject[BreachedCollar],
            InstrumentSynchronizationList[SynchronizedInstrument],
            DCLongOrder[Conditions, OriginalCodes], DCTrade[MatchedOrder],
        );
        rest = &rest[frame.bytes().len()..];
    }

    let (now, mut welcome) = (Duration::ZERO, BytesMut::new());
    let mut trader = Trader::new(&Login::new(0, "00000001"), now);
    LogonAck { last_cl_msg_seq_num: 0.into(), ..LogonAck::default() }.encode(&mut welcome);
    for piece in [&welcome[..]].into_iter().chain(stream.chunks(97)) {
        while trader.line().poll_action().is_some() {}
        trader.line().handle_input(piece, now);
        while trader.poll_event().is_some() {}
        trader.submit(Intent::Enter(Order::limit(1, Side::BUY, 10, 100)), now);
    }
});
