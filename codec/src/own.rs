//! What Optiq has no message for. `schemas/recinto.xml` describes the same layouts.

use crate::field::{Text, U32, U64};
use crate::{Group, Message};

const SCHEMA: (u16, u16) = (7001, 1);

blocks! {
    /// The operator's words to the market, on the channel of reference data and trades. They are
    /// about one instrument, about a group, or with both fields null about all.
    Notice {
        md_seq_num: U64, event_time: U64, symbol_index: U32, instrument_group_code: Text<2>,
        text: Text<500>,
    }
}

impl Message for Notice {
    const TEMPLATE: u16 = 1;
    const SCHEMA: (u16, u16) = SCHEMA;
    const GROUPS: &[Group] = &[];
}

#[test]
fn our_layouts_match_our_published_schema() {
    use crate::schema_check::{Fields, Layout, check_schema};
    let notice = Layout {
        template: Notice::TEMPLATE,
        name: "Notice",
        fields: Notice::FIELDS,
        groups: &[],
        entries: &[],
    };
    check_schema(include_str!("../schemas/recinto.xml"), SCHEMA, &[notice]);
}
