//! Recinto's matching engine: one deterministic state machine for every instrument of a venue.
//!
//! [`Engine::apply`] takes a [`Command`] and the time, and reports what happened as [`Event`]s.
//! The crate has no I/O, clock, thread or float, so the same commands always give the same events. An
//! [`Engine`] can be stored with `serde`, and one that is read back carries on as the first would.
//!
//! ```
//! use recinto_engine::*;
//!
//! let rulebook = Rulebook::built_in("sandbox").unwrap();
//! let (access, index) = (AccessId(1), InstrumentId(1));
//! let price = Price::new(100_000); // 10.0000
//! let ticks = TickTable::uniform(Price::new(100))?;
//! let order = |side| Command::New(NewOrder::limit(access, index, side, Quantity(5), price));
//!
//! let mut engine = Engine::new();
//! let mut events = Vec::new();
//! for command in [
//!     Instruction::Configure(rulebook.into()).into(),
//!     Instruction::List(Instrument::new(index, "ACME", price, ticks)).into(),
//!     Instruction::Admit(Member::new(access, "00000001".parse()?)).into(),
//!     order(Side::Buy),
//!     order(Side::Sell),
//! ] {
//!     engine.apply(Timestamp(0), &command, &mut events);
//! }
//! assert!(events.iter().any(|event| matches!(event, Event::Trade(trade) if trade.price == price)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod auction;
mod book;
mod command;
mod cover;
mod digest;
mod directory;
mod engine;
mod event;
mod growth;
mod ids;
mod image;
mod instruction;
mod instrument;
mod market;
mod matching;
mod members;
mod off_book;
mod order;
mod prices;
mod refusal;
mod rulebook;
mod supervision;
mod ticks;
mod timetable;
mod units;

pub use auction::{AuctionRule, Candidate, Clearing, Explanation};
pub use command::{
    Adopt, Cancel, Command, Cross, DeclarationAction, Declare, MassCancel, Modify, NewOrder,
    OrderRef, Scope, Target,
};
pub use cover::{
    Account, AccountId, AccountRequest, AccountTerms, Funds, Holder, Holding, Invoice,
    InvoiceState, Money, Posting, PostingKind, Refund, RefundKind, Shortfall, ShortfallState,
    Statement, TopUp, TopUpState,
};
pub use digest::Digest;
pub use engine::Engine;
pub use event::{
    Activation, BookChange, CancelReason, Declaration, DeclarationState, Event, EventSink, Fill,
    Payment, Period, Phase, PhaseCause, Quote, Status, Trade, TradeKind, View,
};
pub use ids::{
    AccessId, AccountName, ClearingHouse, ClientOrderId, Code, CodeError, FirmId, GroupCode,
    InstrumentId, Lei, OrderId, Priority, TradeId,
};
pub use instruction::{Correction, Instruction, Intervention, ReferenceKind, Restriction};
pub use instrument::{Instrument, MarketMaker, QuotingRole};
pub use market::Market;
pub use members::{DropCopy, Limits, Member, Party, Profile, Role, Standing};
pub use off_book::Deal;
pub use order::{Attribution, Conditions, Order, OrderType, SelfTrade, Side, Validity};
pub use prices::{
    Band, Bands, ClosingSource, Figures, Margin, MarginError, Percent, PercentError, Summary,
    Threshold,
};
pub use refusal::{Detail, Refusal};
pub use rulebook::{
    AuctionPrice, ClosingPrice, ControlRules, CounterpartyRules, CoverRules, DealRules, ErrorRules,
    InvoiceRules, MarketRemainder, OrderRules, OwnOrders, PriceRules, PriorityOnChange,
    QuotingRules, RangeRules, RatioRules, Reaction, Rulebook, RulebookError, SettlementRules,
    SmallIceberg, TickBands, TimeOfDay, Timetable, TimetableEntry,
};
pub use supervision::{Relief, Review, Theoretical, Treasury};
pub use ticks::{TickError, TickTable};
pub use timetable::{Appointment, Day, Stage};
pub use units::{Date, Price, PriceError, Quantity, Timestamp};
