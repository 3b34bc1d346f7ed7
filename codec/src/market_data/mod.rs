//! Market data: the messages of the feed's packets.

mod books;
mod channel;
mod reference;
mod status;
mod values;

pub use books::*;
pub use channel::Channel;
pub use reference::*;
pub use status::*;
pub use values::*;

pub use crate::order_entry::{Mechanism, OrderType, Side, TradeQualifier, TradeType};

#[cfg(test)]
pub(crate) const LAYOUTS: [&[crate::schema_check::Layout]; 3] =
    [books::LAYOUTS, reference::LAYOUTS, status::LAYOUTS];
