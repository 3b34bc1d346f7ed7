//! Every reason for which the engine says no.

use strum::{Display, VariantArray};

macro_rules! refusals {
    ($($code:literal $name:ident $text:literal,)*) => {
        /// Why a command was refused. Its text is the reason in words.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Display, VariantArray)]
        #[repr(u16)]
        #[non_exhaustive]
        pub enum Refusal {
            $(#[doc = $text] #[strum(to_string = $text)] $name = $code,)*
        }
    };
}

// The first digit is Optiq's class: 1 inconsistent, 2 forbidden, 3 invalid, 4 missing.
refusals! {
    1001 OffTick "the price is not on the tick table",
    1002 OffLot "the quantity is not a multiple of the lot",
    1003 UnexpectedPrice "this type of order takes no price",
    1004 QuantityAlreadyFilled "the new quantity does not exceed what has already traded",
    1005 AmbiguousOrder "several live orders have this client order id",
    1006 ImmediateOnChange "a live order cannot become immediate-or-cancel or fill-or-kill",
    2001 TypeNotOffered "the rulebook does not offer this type of order",
    2002 ValidityNotOffered "the rulebook does not offer this validity",
    2003 QuantityTooLarge "the quantity is above the largest allowed",
    2004 ValueTooLarge "the value is above the largest allowed",
    2005 CannotFill "a fill-or-kill order cannot trade in full",
    2006 FirmFull "the firm has as many open orders as it may",
    2007 VenueFull "the venue has as many open orders as it can hold",
    2008 NotOffered "the venue does not offer this request or instruction",
    2101 UnknownOrder "the firm has no such live order",
    2901 BookNotEmpty "the instrument has live orders",
    2902 SymbolTaken "another instrument has this symbol",
    2903 AccessTaken "the access belongs to another firm",
    2904 DecimalsFixed "price decimals cannot change once an instrument is listed",
    2905 TableFull "the venue has as many instruments or accesses as it can hold",
    3001 UnknownInstrument "no such instrument or group is listed",
    3002 UnknownAccess "no such access is admitted",
    3003 PriceOutOfRange "the price is not above zero, or is too large",
    3004 ZeroQuantity "the quantity is zero",
    3901 InvalidRulebook "the rulebook's settings are out of range",
    4001 MissingPrice "this type of order needs a price",
}

impl Refusal {
    /// The `errorCode` of the Optiq reject.
    #[inline]
    pub fn code(self) -> u16 {
        self as u16
    }
}

impl std::error::Error for Refusal {}
