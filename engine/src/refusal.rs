//! Every reason for which the engine says no.

use strum::{Display, VariantArray};

use crate::{Money, OrderId, Price, Quantity, Side, Timestamp};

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
    1007 StopReached "the last price has already reached the trigger",
    1008 UnexpectedCondition "the order has a trigger, peak or expiry that its type or validity cannot have",
    1009 BadPeak "the peak is not a multiple of the lot, or is above the quantity",
    1010 BadMinimum "the minimum quantity is above the quantity, or is on an order that cannot trade on entry",
    1011 BadExpiry "the expiry has passed, or is further off than allowed",
    1012 ValidityClash "this type of order cannot have this validity",
    1013 ValidityFixed "an order cannot change to or from a validity for auctions only",
    1014 BadCross "a cross must be a plain limit order",
    1015 BadCounterparty "the counterparty is not another firm of the venue",
    1016 NeedsLimit "this order needs a limit",
    1017 AlreadyParked "the order is parked already",
    1018 NotParked "the order is not parked",
    1019 OtherAccount "the order is on another of the firm's accounts",
    1020 NothingToConfirm "the seller has declared no deal on these terms",
    1021 AlreadyConfirmed "that has been confirmed already",
    2001 TypeNotOffered "the rulebook does not offer this type of order",
    2002 ValidityNotOffered "the rulebook does not offer this validity",
    2003 QuantityTooLarge "the quantity is above the largest allowed",
    2004 ValueTooLarge "the value is above the largest allowed",
    2005 CannotFill "a fill-or-kill order cannot trade in full",
    2006 FirmFull "the firm has as many open orders as it may",
    2007 VenueFull "the venue has as many open orders as it can hold",
    2008 NotOffered "the venue does not offer this request or instruction",
    2009 MinimumNotMet "the minimum quantity cannot trade at once",
    2010 MarketClosed "the instrument is closed",
    2011 InstrumentSuspended "the instrument is suspended",
    2012 CancelOnly "only cancellations are taken now",
    2013 NotInThisPhase "this phase does not take this kind of order",
    2014 NotAtLastPrice "trading-at-last takes only its own price",
    2015 OutsideCollar "the price is outside the entry collar",
    2016 NoOppositePrice "this order needs one on the other side to take its price from",
    2017 IcebergTooSmall "the iceberg's value is below the least allowed",
    2018 OutsideSpread "the cross is outside the best bid and offer",
    2019 OutsideThreshold "the cross is outside the price thresholds",
    2020 ClosingOnly "only orders that close the day's position are allowed",
    2021 DailyCap "the cap on orders for the day has been reached",
    2022 SponsorQuantity "the quantity is above the sponsored access's limit",
    2023 SponsorValue "the value is above the sponsored access's limit",
    2024 SponsorPrice "the price is outside the sponsored access's limit",
    2025 TooManyDeclarations "the firm has as many declarations waiting as it may",
    2026 OtherFirmsAccess "the access is not one of the firm's",
    2027 NoCash "the deposit does not cover it",
    2028 NoCertificates "the holding does not cover it",
    2029 NeedsConfirmation "the price is outside the reasonable range, and must be confirmed",
    2030 OutsideRange "the price is outside the trading range",
    2031 MeetsOwnOrder "the market order would meet one of the firm's own",
    2032 Unacceptable "these parties may not trade with each other",
    2033 ProducersOnlySell "a producer may only sell",
    2034 IndividualsOnlySell "an individual may only sell, and only some certificates",
    2035 ViewerOnly "the access may only view",
    2036 AccountInactive "the account is not active at the registrar",
    2037 DealsClosed "deals are not taken at this hour",
    2038 SessionOpen "unacceptable counterparties cannot change during a session",
    2039 TooFewAcceptable "the list would leave too few acceptable counterparties",
    2040 TooManyTopUps "the account has as many top-ups waiting as it may",
    2101 UnknownOrder "the firm has no such live order",
    2102 UnknownDeclaration "the firm has no declaration that this can be done to",
    2103 UnknownWarning "the firm has no such warning, or it has lapsed",
    2104 UnknownInvoice "no such invoice is open",
    2512 MemberSuspended "the exchange has suspended the firm, access, trader or client",
    2901 BookNotEmpty "the instrument has live orders",
    2902 SymbolTaken "another instrument has this symbol",
    2903 AccessTaken "the access belongs to another firm",
    2904 DecimalsFixed "price decimals cannot change once an instrument is listed",
    2905 TableFull "the venue has as many instruments, accesses or accounts as it can hold",
    2906 NothingScheduled "the instrument has no change of phase left today",
    2907 NotSponsor "the access is not sponsored by this firm",
    2908 UnknownTrade "no such trade stands today",
    2909 NoSuchPrice "there is no such price today, or the mean is not of 3 to 10 trades",
    2910 NoThreshold "the instrument has no static threshold to review its trades by",
    2911 UnknownTopUp "no such top-up is waiting",
    2912 TradeNotCleared "the trade's payment is locked, suspended or not made through the venue",
    2913 NoShortfall "the buyer has no shortfall to buy in",
    2914 BadBreak "a circuit breaker lasts from a second to the rulebook's longest, and is never extended",
    2915 BadClose "the time is not between now and the scheduled close",
    2916 RulesInUse "cover, counterparties and negative prices cannot change while orders or invoices are open",
    3001 UnknownInstrument "no such instrument or group is listed",
    3002 UnknownAccess "no such access is admitted",
    3003 PriceOutOfRange "the price is not above zero, or is too large",
    3004 ZeroQuantity "the quantity is zero",
    3005 AmountOutOfRange "the amount is not above zero, or is too large",
    3006 UnknownAccount "there is no such account",
    3901 InvalidRulebook "the rulebook's settings are out of range",
    3902 InvalidDay "the trading day is out of order",
    3903 UnknownFirm "no such firm is admitted",
    4001 MissingPrice "this type of order needs a price",
    4002 MissingStop "a stop order needs a trigger",
    4003 MissingPeak "an iceberg needs a peak",
}

impl Refusal {
    /// The `errorCode` of the Optiq reject.
    #[inline]
    pub fn code(self) -> u16 {
        self as u16
    }
}

impl std::error::Error for Refusal {}

/// What more there is to say of a refusal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// So much cash is missing.
    Cash(Money),
    /// So many certificates are.
    Certificates(Quantity),
    /// The request can still be carried out, by [confirming](crate::Command::Confirm) it.
    Warning {
        /// The order to confirm.
        order: OrderId,
        /// Its side: a buy is below the reasonable range, and a sell above.
        side: Side,
        /// The end of the range that it passes.
        bound: Price,
        /// The last moment at which it can be.
        until: Timestamp,
    },
}

impl Refusal {
    /// The reason in words, with how much is missing if that is why.
    pub fn explain(self, detail: Option<Detail>) -> String {
        match detail {
            Some(Detail::Cash(missing)) => format!("{self}: {missing} is missing"),
            Some(Detail::Certificates(missing)) => format!("{self}: {missing} missing"),
            _ => self.to_string(),
        }
    }
}

/// Refusals are rare, and saying so keeps the compiler's attention on the path that accepts.
#[inline(always)]
pub(crate) fn found<T>(value: Option<T>, otherwise: Refusal) -> Result<T, Refusal> {
    let Some(value) = value else {
        std::hint::cold_path();
        return Err(otherwise);
    };
    Ok(value)
}

#[inline(always)]
pub(crate) fn require(holds: bool, otherwise: Refusal) -> Result<(), Refusal> {
    found(holds.then_some(()), otherwise)
}
