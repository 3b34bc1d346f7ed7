//! What Optiq has no message for. `schemas/recinto.xml` describes the same layouts.
//!
//! These are framed as Optiq's messages are, under a schema id of their own. An access is sent one
//! only after it has sent one, so a client that knows Optiq alone never meets them on order entry.
//! Money is in hundredths of the rulebook's currency, and a date is a count of days since 1970.

mod news;
mod requests;
mod values;

pub use news::*;
pub use requests::*;
pub use values::*;

use crate::field::{Text, U32, U64};

pub(crate) const SCHEMA: (u16, u16) = (7001, 1);
/// Optiq has none of these, so a `templateId` alone says which message is meant.
pub(crate) const TEMPLATES: std::ops::Range<u16> = 7000..8000;

own_messages! {
    /// The operator's words to the market, on the channel of reference data and trades. They are
    /// about one instrument, about a group, or with both fields null about all.
    7000 Notice {
        md_seq_num: U64, event_time: U64, symbol_index: U32, instrument_group_code: Text<2>,
        text: Text<500>,
    }
}

#[test]
fn our_layouts_match_our_published_schema() {
    let schema = include_str!("../../schemas/recinto.xml");
    let all = [LAYOUTS, requests::LAYOUTS, news::LAYOUTS];
    all.iter().for_each(|layouts| crate::schema_check::check_schema(schema, SCHEMA, layouts));
    assert_eq!(schema.matches("<sbe:message ").count(), all.iter().map(|it| it.len()).sum());
}
