//! The words that follow `recinto ctl DIR`. Scripts use the same ones.

use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};
use ipnet::IpNet;
use recinto_engine::{
    AccountName, Code, DropCopy, FirmId, GroupCode, Lei, Member, Percent, PercentError, Profile,
    Role, SettlementRules, Side,
};
use rust_decimal::Decimal;

use super::nodes::NodeVerb;
use super::treasury::TreasuryVerb;
use crate::folder::{account_name, drop_copy, lei};

/// Give an operator's command to a running venue
#[derive(Debug, Clone, Parser)]
#[command(name = "ctl", bin_name = "recinto ctl DIR", no_binary_name = true, max_term_width = 100)]
#[command(after_help = example("suspend ARNO"))]
pub struct Control {
    #[command(subcommand)]
    pub(super) verb: Verb,
    /// Who gives the command, for the journal
    #[arg(long, global = true, value_name = "NAME")]
    pub(super) by: Option<String>,
    /// A notice to publish with a suspension, a change of hours or a circuit breaker
    #[arg(long, global = true, value_name = "TEXT")]
    pub(super) notice: Option<String>,
}

#[derive(Debug, Clone, Subcommand)]
pub(super) enum Verb {
    /// Show the venue's time, and each instrument's phase and prices
    #[command(after_help = example("status ARNO"))]
    Status {
        /// Only this instrument
        symbol: Option<String>,
    },
    /// Show each account's cash and waiting top-ups, or all there is to know of one
    #[command(after_help = example("accounts 00000001"))]
    Accounts {
        /// The account, by its name
        #[arg(value_parser = account_name)]
        account: Option<AccountName>,
    },
    /// Stop all activity in instruments, cancellations too
    #[command(after_help = example(r#"suspend ARNO --notice "Pending news""#))]
    Suspend(Instruments),
    /// Start a call, which lasts until `resume` or the timetable's next call
    #[command(after_help = example("call --group 01"))]
    Call(Instruments),
    /// Uncross at once, then follow the timetable
    #[command(after_help = example("resume ARNO"))]
    Resume {
        #[command(flatten)]
        instruments: Instruments,
        /// The phase to resume into
        #[arg(long, value_enum, default_value_t = Resumption::Continuous)]
        into: Resumption,
    },
    /// Put off the end of the present phase, and so the start of the next
    #[command(visible_alias = "delay", group = ArgGroup::new("length").required(true).multiple(true))]
    #[command(after_help = example("extend --all --minutes 5"))]
    Extend {
        #[command(flatten)]
        instruments: Instruments,
        /// For so many minutes
        #[arg(long, group = "length")]
        minutes: Option<u16>,
        /// And so many seconds
        #[arg(long, group = "length")]
        seconds: Option<u16>,
    },
    /// End the present phase now, as if its time had come
    #[command(after_help = example("end-phase ARNO"))]
    EndPhase(Instruments),
    /// Close for the day, with no auction
    #[command(after_help = example("close --all --at 11:30"))]
    Close {
        #[command(flatten)]
        instruments: Instruments,
        /// At this local time, such as 11:30, rather than now
        #[arg(long, value_name = "TIME")]
        at: Option<String>,
    },
    /// Cancel every live order, take none for a few minutes, and reopen with new ranges
    #[command(after_help = example("circuit-break ARNO --minutes 2 --reference 10.50"))]
    CircuitBreak {
        #[command(flatten)]
        instruments: Instruments,
        /// With neither this nor --seconds, it lasts as long as the rulebook allows
        #[arg(long)]
        minutes: Option<u16>,
        /// And so many seconds
        #[arg(long)]
        seconds: Option<u16>,
        /// The new ranges' reference, for one instrument. Without it, they stay where they are
        #[arg(long, value_name = "PRICE", requires = "symbol", allow_negative_numbers = true)]
        reference: Option<Decimal>,
    },
    /// Change collars and thresholds: a width such as 7.5%, off, or default
    #[command(group = ArgGroup::new("width").required(true).multiple(true))]
    #[command(after_help = example("controls ARNO --static 7.5% --dynamic off"))]
    Controls {
        #[command(flatten)]
        instruments: Instruments,
        /// The entry collar
        #[arg(long, group = "width", value_name = "WIDTH")]
        collar: Option<Width>,
        /// The static threshold
        #[arg(long = "static", group = "width", value_name = "WIDTH")]
        fixed: Option<Width>,
        /// The dynamic threshold
        #[arg(long, group = "width", value_name = "WIDTH")]
        dynamic: Option<Width>,
    },
    /// Change a reference price
    #[command(after_help = example("reference ARNO 10.40 --kind static"))]
    Reference {
        /// The instrument
        symbol: String,
        /// The price
        #[arg(allow_negative_numbers = true)]
        price: Decimal,
        /// The previous close moves both of the others with it
        #[arg(long, value_enum, default_value_t = Which::Close)]
        kind: Which,
    },
    /// Remove an instrument's orders, and adjust its previous close
    #[command(after_help = example("corporate-event ARNO --reference 5.01"))]
    CorporateEvent {
        /// The instrument
        symbol: String,
        /// The adjusted close
        #[arg(long, value_name = "PRICE", allow_negative_numbers = true)]
        reference: Option<Decimal>,
    },
    /// Publish a notice on the feed
    #[command(after_help = example(r#"notice "Results are due at noon" --symbol ARNO"#))]
    Notice {
        /// What it says
        text: String,
        /// The instrument that it is about
        #[arg(long, conflicts_with = "group")]
        symbol: Option<String>,
        /// The group that it is about
        #[arg(long, value_parser = GroupCode::padded)]
        group: Option<GroupCode>,
    },
    /// Declare stress, which eases quoting obligations until the day ends, and publish a notice
    #[command(after_help = example("stress start --all"))]
    Stress {
        /// Whether it starts or ends
        edge: Edge,
        #[command(flatten)]
        instruments: Instruments,
    },
    /// Declare exceptional circumstances, which lift quoting obligations until they are ended
    #[command(after_help = example("exceptional start --all --firm 2"))]
    Exceptional {
        /// Whether it starts or ends
        edge: Edge,
        #[command(flatten)]
        instruments: Instruments,
        /// Only for this firm, and with no public notice
        #[arg(long, value_parser = FirmId::padded)]
        firm: Option<FirmId>,
    },
    /// List an instrument, or redefine one
    #[command(after_help = example("list NUOVA --index 900 --reference 4.20 --tick 0.01"))]
    List(Listing),
    /// Cancel instruments' orders, and remove them
    #[command(after_help = example("delist NUOVA"))]
    Delist(Instruments),
    /// Cancel orders by their ids
    #[command(after_help = example("cancel 16797722"))]
    Cancel {
        /// The orders' ids, as `replay` and the reports show them
        #[arg(required = true)]
        ids: Vec<String>,
    },
    /// Cancel every order in instruments
    #[command(after_help = example("cancel-all ARNO"))]
    CancelAll(Instruments),
    /// Give a firm an access
    #[command(after_help = example("add-member 21 7 --allow 192.0.2.0/24 --rate 500"))]
    AddMember(Admission),
    /// Bar an access, and end its session
    #[command(after_help = example("remove-member 21"))]
    RemoveMember {
        /// The access, by its number
        access: u32,
    },
    /// Act on a firm, an access, a trader or a direct-access client
    #[command(after_help = example("member suspend --firm 2"))]
    Member {
        /// What to do to it
        action: Measure,
        #[command(flatten)]
        party: Who,
        /// For `cap`: the most orders and changes in a day. Without it, the cap is lifted
        #[arg(long, value_name = "N")]
        orders: Option<u32>,
    },
    /// Set the limits on an access's orders. One that is left out is lifted
    #[command(after_help = example("limit 2 --quantity 10000 --price 2%"))]
    Limit {
        /// The access, by its number
        access: u32,
        /// The largest quantity
        #[arg(long)]
        quantity: Option<u64>,
        /// In whole units of the currency
        #[arg(long)]
        value: Option<u64>,
        /// How far from the last price, such as 2%
        #[arg(long, value_name = "WIDTH")]
        price: Option<Percent>,
        /// The sponsor that asks, if the venue does not act for itself
        #[arg(long, value_name = "FIRM", value_parser = FirmId::padded)]
        sponsor: Option<FirmId>,
    },
    /// Mend one of the day's trades
    #[command(after_help = example("trade ARNO 12 cancel"))]
    Trade {
        /// The instrument
        symbol: String,
        /// The trade's number: its executionID
        number: u32,
        #[command(subcommand)]
        remedy: Remedy,
    },
    /// List the trades that lie beyond the static threshold around a theoretical price, and the fee
    #[command(after_help = example("review ARNO opening --firm 2"))]
    Review {
        /// The instrument
        symbol: String,
        /// opening, closing, static, a price, or trades such as 12-17 for their mean
        theoretical: String,
        /// Only the trades of the firm that erred
        #[arg(long, value_parser = FirmId::padded)]
        firm: Option<FirmId>,
    },
    #[command(flatten)]
    Treasury(TreasuryVerb),
    #[command(flatten)]
    Nodes(NodeVerb),
    /// Apply what has been edited in the rules and the tables
    #[command(after_help = example("reload"))]
    Reload,
    /// The same, and then load every balance of accounts.csv and holdings.csv, edited or not
    #[command(after_help = example("load-balances"))]
    LoadBalances,
}

#[derive(Debug, Clone, Args)]
#[group(required = true, multiple = false)]
pub(super) struct Instruments {
    /// One instrument
    pub(super) symbol: Option<String>,
    /// Every instrument of a group
    #[arg(long, value_parser = GroupCode::padded)]
    pub(super) group: Option<GroupCode>,
    /// Every instrument
    #[arg(long)]
    all: bool,
}

#[derive(Debug, Clone, Args)]
pub(super) struct Listing {
    /// The instrument
    pub(super) symbol: String,
    /// Its symbolIndex
    #[arg(long, value_parser = clap::value_parser!(u32).range(..i64::from(u32::MAX)))]
    pub(super) index: u32,
    /// Its previous close
    #[arg(long, value_name = "PRICE", allow_negative_numbers = true)]
    pub(super) reference: Decimal,
    /// A band, or a size such as 0.01
    #[arg(long)]
    pub(super) tick: String,
    /// Quantities are multiples of it
    #[arg(long, default_value_t = 1)]
    pub(super) lot: u64,
    /// Its group, of two characters
    #[arg(long, default_value = "01", value_parser = GroupCode::padded)]
    pub(super) group: GroupCode,
    /// Its name, for the feed and reports
    #[arg(long)]
    pub(super) name: Option<String>,
    /// Its ISIN
    #[arg(long)]
    pub(super) isin: Option<Code<12>>,
    /// How many settlement days follow its trades, if not the rulebook's
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(..=i64::from(SettlementRules::MAX_DAYS)))]
    pub(super) settlement_days: Option<u8>,
}

#[derive(Debug, Clone, Args)]
pub(super) struct Admission {
    /// The access, by its number
    pub(super) access: u32,
    /// The firm, by its id
    #[arg(value_parser = FirmId::padded)]
    pub(super) firm: FirmId,
    /// The account that it trades on, if that is not named for the firm
    #[arg(long, value_parser = account_name)]
    pub(super) account: Option<AccountName>,
    /// producer, obligated or trader
    #[arg(long)]
    pub(super) profile: Option<Profile>,
    /// general or viewer
    #[arg(long, default_value_t)]
    pub(super) role: Role,
    /// A network that it may connect from; loopback if none is given
    #[arg(long, value_name = "NETWORK")]
    pub(super) allow: Vec<IpNet>,
    /// The firm that sponsors it
    #[arg(long, value_name = "FIRM", value_parser = FirmId::padded)]
    pub(super) sponsor: Option<FirmId>,
    /// The firm that clears its trades
    #[arg(long, value_name = "FIRM", value_parser = FirmId::padded)]
    pub(super) clearer: Option<FirmId>,
    /// The clearing house that it prefers to the market's
    #[arg(long, value_name = "HOUSE")]
    pub(super) clearing_house: Option<String>,
    /// The firm's legal entity identifier, unless the venue knows it already
    #[arg(long, value_parser = lei)]
    pub(super) lei: Option<Lei>,
    /// The requests that it may send in a second
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(Member::MAX_RATE)))]
    pub(super) rate: Option<u32>,
    /// Make it a drop copy of any of trades, orders and declarations, between commas
    #[arg(long, value_name = "WHAT", value_parser = drop_copy)]
    pub(super) drop_copy: Option<DropCopy>,
    /// An access that the drop copy is limited to
    #[arg(long, value_name = "ACCESS", requires = "drop_copy")]
    pub(super) covers: Vec<u32>,
}

#[derive(Debug, Clone, Args)]
#[command(group = ArgGroup::new("whole").required(true))]
pub(super) struct Who {
    /// The firm, by its id
    #[arg(long, group = "whole", value_parser = FirmId::padded)]
    pub(super) firm: Option<FirmId>,
    /// The access, by its number
    #[arg(long, group = "whole")]
    pub(super) access: Option<u32>,
    /// A trader or algorithm of the firm, by its execution short code
    #[arg(long, value_name = "CODE", conflicts_with_all = ["access", "client"], allow_negative_numbers = true)]
    pub(super) trader: Option<i32>,
    /// A client of the firm, by its short code
    #[arg(long, value_name = "CODE", conflicts_with = "access", allow_negative_numbers = true)]
    pub(super) client: Option<i32>,
}

#[derive(Debug, Clone, Subcommand)]
pub(super) enum Remedy {
    /// Cancel it
    #[command(after_help = example("trade ARNO 12 cancel"))]
    Cancel,
    /// Correct its price
    #[command(after_help = example("trade ARNO 12 price 10.02"))]
    Price {
        /// The price
        #[arg(allow_negative_numbers = true)]
        price: Decimal,
    },
    /// Enter the opposite trade, for all of it or for a part
    #[command(after_help = example("trade ARNO 12 offset 50"))]
    Offset {
        /// How much of it; by default, all that is left
        quantity: Option<u64>,
    },
    /// Move one side's position to another access
    #[command(after_help = example("trade ARNO 12 transfer buy 3"))]
    Transfer {
        /// buy or sell
        side: Side,
        /// The access, by its number
        access: u32,
    },
    /// Record that one side pays the other an amount
    #[command(after_help = example("trade ARNO 12 cash sell 125.50"))]
    Cash {
        /// buy or sell
        payer: Side,
        /// The sum, such as 2500.50
        amount: Decimal,
    },
}

#[derive(Debug, Clone, Copy, ValueEnum)]
pub(super) enum Resumption {
    Continuous,
    Call,
    CancelOnly,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Edge {
    Start,
    End,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
pub(super) enum Which {
    Close,
    Static,
    Dynamic,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Measure {
    /// Refuse its orders and changes
    Suspend,
    /// Suspend it, and cancel all its orders
    Kill,
    /// Take only orders that close the day's position
    ClosingOnly,
    /// Lift any of those
    Reinstate,
    /// Cap its orders per day
    Cap,
    /// Cancel all its orders
    CancelOrders,
}

/// An instrument's own width, or none for the rulebook's.
#[derive(Debug, Clone, Copy)]
pub(super) struct Width(pub(super) Option<Percent>);

impl std::str::FromStr for Width {
    type Err = PercentError;

    fn from_str(text: &str) -> Result<Self, PercentError> {
        (text != "default").then(|| text.parse()).transpose().map(Self)
    }
}

pub(super) fn example(words: &str) -> String {
    format!("Example: recinto ctl venue {words}")
}
