//! Order entry: the messages of a member's TCP session.

mod replies;
mod requests;
mod session;
mod values;

pub use replies::*;
pub use requests::*;
pub use session::*;
pub use values::*;

#[cfg(test)]
pub(crate) const LAYOUTS: [&[crate::schema_check::Layout]; 3] =
    [session::LAYOUTS, requests::LAYOUTS, replies::LAYOUTS];
