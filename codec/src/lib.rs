//! Messages and framing of Euronext Optiq's SBE protocol, version 6.367.
//!
//! A message is a plain struct with the layout that it has on the wire, so decoding borrows it from
//! the receive buffer and encoding copies it once. Every field starts out null.
//!
//! ```
//! use recinto_codec::order_entry::{FreeText, NewOrder, Side};
//! use recinto_codec::{BytesMut, Frame, Message};
//!
//! let order = NewOrder { order_side: Side::BUY, order_qty: 10.into(), ..NewOrder::default() };
//! let mut wire = BytesMut::new();
//! order.encoder(&mut wire).group([FreeText { free_text: "hello".into() }]).finish();
//!
//! let frame = Frame::split(&wire)?.expect("the frame is whole");
//! let decoded = frame.decode::<NewOrder>()?;
//! assert_eq!(decoded.order_qty.get(), Some(10));
//! assert_eq!(decoded.order_px.get(), None);
//! assert_eq!(decoded.first::<FreeText>().free_text.get(), Some("hello"));
//! # Ok::<(), recinto_codec::DecodeError>(())
//! ```

#[macro_use]
mod layout;

mod decode;
pub mod drop_copy;
mod encode;
pub mod field;
mod frame;
pub mod market_data;
mod message;
pub mod order_entry;
pub mod own;
mod packet;
#[cfg(test)]
mod schema_check;

pub use bytes::BytesMut;
pub use decode::{DecodeError, Decoded};
pub use encode::Encoder;
pub use frame::Frame;
pub use message::{Block, Group, HasGroup, Message};
pub use packet::{Packet, PacketHeader};
