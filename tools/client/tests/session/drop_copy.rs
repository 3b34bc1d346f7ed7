//! Drop copy resumes as order entry does.

use recinto_client::{DropCopy, DropCopyEvent};

use crate::rig::*;

/// Any message serves whose number is followed by eight bytes, as `produceTime` is.
fn copy(time: u64) -> InstrumentSynchronizationList {
    InstrumentSynchronizationList { oeg_out_to_member: time.into(), ..greeting() }
}

fn frames(rig: &mut Rig<DropCopy>) -> Vec<u8> {
    let bytes = |event| match event {
        DropCopyEvent::Record(record) => record.bytes().to_vec(),
        _ => Vec::new(),
    };
    rig.events().into_iter().flat_map(bytes).collect()
}

#[test]
fn frames_come_once_across_connections_and_days() {
    let mut rig = Rig::with(DropCopy::new(&login(), START));
    rig.admit(0);
    assert_eq!(rig.events(), [DropCopyEvent::LoggedOn]);
    rig.reply(copy(1));
    rig.record(copy(2));
    rig.cut();
    let before = frames(&mut rig);
    rig.admit(0);
    assert_eq!([before, frames(&mut rig)], [rig.log[0].to_vec(), rig.log[1].to_vec()]);

    rig.cut();
    rig.events();
    rig.log.clear();
    (7..10).for_each(|time| drop(rig.record(copy(time))));
    rig.admit(0);
    assert_eq!(rig.events(), [DropCopyEvent::NewDay { missed: true }]);
    rig.admit(0);
    assert_eq!(frames(&mut rig), rig.log.concat());
}
