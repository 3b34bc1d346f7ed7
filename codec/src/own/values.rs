//! The enumerations of our own messages.

enumerations! {
    /// No or yes.
    Flag(U8, u8) { NO = 0, YES = 1 }

    /// Which way an order is moved.
    ParkingAction(U8, u8) { PARK = 1, ACTIVATE = 2 }

    /// What becomes of the free part of a deposit after each session.
    RefundKind(U8, u8) { KEEP = 0, ALL = 1, AMOUNT = 2, ABOVE = 3 }

    /// What has become of a top-up.
    TopUpStatus(U8, u8) { WAITING = 0, VALIDATED = 1, REFUSED = 2 }

    /// Why an account has changed other than by a trade.
    PostingKind(U8, u8) { LOAD = 0, TOP_UP = 1, REFUND = 2, CORRECTION = 3, DELIVERY = 4 }

    /// What has become of an invoice.
    InvoiceStatus(U8, u8) { OPENED = 0, OPEN = 1, PAID = 2, CANCELLED = 3 }

    /// What has become of a shortfall.
    ShortfallStatus(U8, u8) { OPENED = 0, OPEN = 1, CLEARED = 2 }

    /// What a [`ViewUpdate`](super::ViewUpdate) does to the book that a member keeps.
    ViewAction(U8, u8) { CLEAR = 0, ADD = 1, REDUCE = 2, REMOVE = 3, WHOLE = 4 }
}
