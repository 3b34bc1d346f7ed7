//! The names of things: instruments, members, orders and trades.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Date;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident($number:ty);)*) => {$(
        $(#[$doc])*
        #[derive(
            Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
        )]
        pub struct $name(pub $number);

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    )*};
}

ids! {
    /// An instrument: Optiq's `symbolIndex`.
    InstrumentId(u32);
    /// One of a firm's ways in: Optiq's `logicalAccessID`.
    AccessId(u32);
    /// The venue's name for an order: a counter, with the day of entry in the low 16 bits.
    OrderId(u64);
    /// A member's own name for an order. It need not be unique.
    ClientOrderId(i64);
    /// An order's place in time: lower goes first. The feed knows an order only by this.
    Priority(u64);
    /// A trade's number within its instrument: Optiq's `executionID`.
    TradeId(u32);
}

impl OrderId {
    const DATE_BITS: u32 = u16::BITS;

    #[inline]
    pub(crate) fn new(counter: u64, date: Date) -> Self {
        Self(counter << Self::DATE_BITS | u64::from(date.0))
    }

    #[inline]
    pub(crate) fn counter(self) -> u64 {
        self.0 >> Self::DATE_BITS
    }
}

/// A member firm: Optiq's `firmID`.
pub type FirmId = Code<8>;

/// A group of instruments that can be addressed together: Optiq's `instrumentGroupCode`.
pub type GroupCode = Code<2>;

/// An account of cash and certificates.
pub type AccountName = Code<16>;

/// A central counterparty, by the name that the rulebook gives it.
pub type ClearingHouse = Code<12>;

/// A legal entity identifier, of ISO 17442.
pub type Lei = Code<20>;

/// A code of 1 to `N` printable ASCII characters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Code<const N: usize>([u8; N]);

/// A text that is not a [`Code`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("expected 1 to {0} ASCII letters, digits or signs, without spaces")]
pub struct CodeError(usize);

impl<const N: usize> Code<N> {
    pub(crate) const fn literal(bytes: &[u8; N]) -> Self {
        Self(*bytes)
    }

    /// Reads a code, giving one of digits alone the leading zeros that people leave out.
    pub fn padded(text: &str) -> Result<Self, CodeError> {
        let width =
            if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) { N } else { 0 };
        format!("{text:0>width$}").parse()
    }

    /// The same text, as a code that may be longer.
    pub fn widened<const M: usize>(self) -> Code<M> {
        const { assert!(M >= N) };
        Code(std::array::from_fn(|at| self.0.get(at).copied().unwrap_or(0)))
    }

    /// The code, padded with NULs.
    #[inline]
    pub fn bytes(self) -> [u8; N] {
        self.0
    }

    /// The code as text.
    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.0).unwrap_or_default().trim_end_matches('\0')
    }
}

impl<const N: usize> FromStr for Code<N> {
    type Err = CodeError;

    fn from_str(text: &str) -> Result<Self, CodeError> {
        if !(1..=N).contains(&text.len()) || !text.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(CodeError(N));
        }
        let mut bytes = [0; N];
        bytes[..text.len()].copy_from_slice(text.as_bytes());
        Ok(Self(bytes))
    }
}

impl<const N: usize> TryFrom<String> for Code<N> {
    type Error = CodeError;

    fn try_from(text: String) -> Result<Self, CodeError> {
        text.parse()
    }
}

impl<const N: usize> From<Code<N>> for String {
    fn from(code: Code<N>) -> Self {
        code.as_str().to_owned()
    }
}

impl<const N: usize> fmt::Display for Code<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl<const N: usize> fmt::Debug for Code<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}
