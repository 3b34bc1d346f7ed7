//! What can be wrong with a message itself, whatever the state of the market.

use strum::{Display, VariantArray};

macro_rules! faults {
    ($($code:literal $name:ident $text:literal,)*) => {
        /// Why a message never reached the engine. Its text is the reason in words.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Display, VariantArray)]
        #[repr(u16)]
        #[non_exhaustive]
        pub enum Fault {
            $(#[doc = $text] #[strum(to_string = $text)] $name = $code,)*
        }
    };
}

// The first digit is Optiq's class: 2 forbidden, 3 invalid, 4 missing.
faults! {
    2085 RateExceeded "the access has sent more than its rate allows",
    2086 NoRoom "the venue's disk is full; it takes only cancellations, for as long as it can",
    2087 QueueFull "the access has sent more than its rate allows, and its queue is full",
    3101 UnknownMessage "the message is not one that a member may send now",
    3102 Malformed "a block or group runs past the end of the frame",
    3103 Firm "`firmID` is not the firm of this access",
    3104 Mechanism "`eMM` is not 1 for an order, or 5 for a declaration",
    3105 Side "the side is not valid",
    3106 OrderType "`orderType` is not valid",
    3107 TimeInForce "`timeInForce` or `stopTriggeredTimeInForce` is not valid",
    3108 TradingCapacity "`tradingCapacity` is not valid",
    3109 AccountType "`accountType` is not valid",
    3110 LpRole "`lPRole` is not valid, or is missing from a liquidity provider's order",
    3111 TradingSession "`tradingSession` is neither empty nor the first session",
    3112 GroupCount "a group has more entries than it may",
    3113 OrderCategory "`orderCategory` is not that of a lit order",
    3114 Partition "`oEPartitionID` is given without `logicalAccessID`",
    3115 Expiry "`orderExpirationDate` is not MMDD, or `orderExpirationTime` is not HHMMSS",
    3116 Operation "`operationType` or `actionType` is not valid",
    3117 Settlement "`settlementPeriod` is above 30",
    3118 Choice "`action`, `refundKind` or `unacceptable` is not valid",
    4101 NoSequenceNumber "`clMsgSeqNum` is missing",
    4102 NoClientOrderId "`clientOrderID` is missing",
    4103 NoInstrument "`symbolIndex` is missing, and so is any `instrumentGroupCode`",
    4104 NoQuantity "the quantity is missing",
    4105 NoExecutionCode "`executionWithinFirmShortCode` is missing",
    4106 NoClientCode "`clientIdentificationShortcode` is missing from a client's order",
    4107 NoDecisionCode "`investmentDecisionWFirmShortCode` is missing",
    4108 NoOrder "both `orderID` and `origClientOrderID` are missing",
    4109 NoClearing "a cross needs two `ClearingFields` entries, the second with `accountTypeCross`",
    4110 NoAmount "`amount` is missing, or is given with a `refundKind` that takes none",
}

impl Fault {
    /// The `errorCode` of the Optiq reject.
    pub fn code(self) -> u16 {
        self as u16
    }
}
