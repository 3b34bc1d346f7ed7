//! What can be typed.

use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum, value_parser};
use recinto_client::TimeInForce;
use recinto_engine::{FirmId, Money, RefundKind};
use rust_decimal::Decimal;

#[derive(Debug, Parser)]
#[command(multicall = true, max_term_width = 100, help_template = "{subcommands}")]
pub(crate) enum Words {
    /// Enter an order to buy: buy 100 ACME 10.25
    Buy(Terms),
    /// Enter an order to sell; with no price, at the market: sell 40 ACME
    Sell(Terms),
    /// Give an order a new total quantity, and perhaps a new price: change 1 150 10.30
    Change {
        /// The order's number, as `orders` shows it
        order: u32,
        /// Its new total, with what has traded
        quantity: u64,
        /// Its new limit
        #[arg(value_parser = decimal, allow_negative_numbers = true)]
        price: Option<Decimal>,
        /// Its new validity. An order from an earlier run becomes a day order unless this is given
        #[arg(long, value_enum)]
        validity: Option<Validity>,
    },
    /// Cancel an order: cancel 1
    Cancel {
        /// The order's number, as `orders` shows it
        order: u32,
    },
    /// Cancel all of the firm's orders in an instrument: cancel-all ACME
    CancelAll {
        /// The instrument
        symbol: String,
    },
    /// Take over the orders that an access of the firm has in an instrument: adopt ACME 3
    Adopt {
        /// The instrument
        symbol: String,
        /// Whose; by default this access's own, which brings in those of earlier days
        access: Option<u32>,
    },
    /// Take an order out of the book, and keep it: park 1
    Park {
        /// The order's number, as `orders` shows it
        order: u32,
    },
    /// Put a parked order in the book: activate 1
    Activate {
        /// The order's number, as `orders` shows it
        order: u32,
    },
    /// Go ahead with the latest request that drew a warning
    Confirm,
    /// Declare a trade agreed with another firm, or change or end one: deal sell 100 PMBG 300 2
    #[command(subcommand)]
    Deal(DealWords),
    /// Show the account's holdings and deposit, and from now on its news
    Statement,
    /// Say that cash has been paid in: top-up 5000
    TopUp {
        /// How much
        #[arg(value_parser = money)]
        amount: Money,
    },
    /// Say what becomes of the deposit after each session: refund above 1000
    Refund {
        /// keep, all, amount or above
        kind: RefundKind,
        /// For the last two, how much
        #[arg(value_parser = money)]
        amount: Option<Money>,
    },
    /// Confirm that an invoice has been sent or received: confirm-invoice 3
    ConfirmInvoice {
        /// Its number, as `statement` shows it
        invoice: u64,
    },
    /// List a firm as an unacceptable counterparty: avoid 2
    Avoid {
        /// The firm
        #[arg(value_parser = FirmId::padded)]
        firm: FirmId,
    },
    /// Take a firm off that list: accept 2
    Accept {
        /// The firm
        #[arg(value_parser = FirmId::padded)]
        firm: FirmId,
    },
    /// Show a book that is not public, as this firm may see it: view II
    View {
        /// The instrument
        symbol: String,
    },
    /// List the open orders
    Orders,
    /// List the day's fills
    Fills,
    /// List what is held of each instrument, and the cash that it took
    Positions,
    /// List the instruments
    Symbols,
    /// Show replies for a while before reading on: wait 5
    Wait {
        /// How long
        #[arg(value_parser = value_parser!(u32).range(..=86_400))]
        seconds: u32,
    },
    /// Log out, as the end of input does
    #[command(alias = "exit")]
    Quit,
}

#[derive(Debug, Args)]
pub(crate) struct Terms {
    /// How many
    pub(super) quantity: u64,
    /// The instrument
    pub(super) symbol: String,
    /// The limit; without one, it is a market order
    #[arg(value_parser = decimal, allow_negative_numbers = true)]
    pub(super) price: Option<Decimal>,
    /// How long it lives
    #[arg(long, value_enum, default_value_t = Validity::Day)]
    pub(super) validity: Validity,
    /// Keep it hidden until a trade reaches this price
    #[arg(long, value_name = "PRICE", value_parser = decimal)]
    pub(super) stop: Option<Decimal>,
    /// Show only so much of it at a time
    #[arg(long, value_name = "QUANTITY", requires = "price", conflicts_with = "stop")]
    pub(super) peak: Option<u64>,
    /// Have the venue cancel it when this session ends; otherwise it stays
    #[arg(long)]
    pub(super) cancel_on_disconnect: bool,
    /// Keep it outside the book until it is activated
    #[arg(long)]
    pub(super) parked: bool,
}

#[derive(Debug, Subcommand)]
pub(crate) enum DealWords {
    /// Declare a purchase, which confirms the other firm's sale on the same terms
    Buy(DealTerms),
    /// Declare a sale
    Sell(DealTerms),
    /// Give new terms to a declaration that has not been confirmed
    Change {
        #[command(flatten)]
        of: Declared,
        /// How many
        quantity: u64,
        /// At what price
        #[arg(value_parser = decimal, allow_negative_numbers = true)]
        price: Decimal,
    },
    /// Take back a declaration that has not been confirmed
    Withdraw(Declared),
    /// Turn down another firm's declaration
    Refuse(Declared),
}

#[derive(Debug, Args)]
pub(crate) struct DealTerms {
    /// How many
    pub(super) quantity: u64,
    /// The instrument
    pub(super) symbol: String,
    /// At what price
    #[arg(value_parser = decimal, allow_negative_numbers = true)]
    pub(super) price: Decimal,
    /// The other firm
    #[arg(value_parser = FirmId::padded)]
    pub(super) firm: FirmId,
    /// The parties settle the payment themselves
    #[arg(long)]
    pub(super) uncleared: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Declared {
    /// The instrument
    pub(super) symbol: String,
    /// The declaration's id
    pub(super) id: u64,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
pub(crate) enum Validity {
    Day,
    Ioc,
    Fok,
    Gtc,
    Auction,
    Close,
}

impl From<Validity> for TimeInForce {
    fn from(validity: Validity) -> Self {
        match validity {
            Validity::Day => Self::DAY,
            Validity::Ioc => Self::IMMEDIATE_OR_CANCEL,
            Validity::Fok => Self::FILL_OR_KILL,
            Validity::Gtc => Self::GOOD_TILL_CANCEL,
            Validity::Auction => Self::VALID_FOR_UNCROSSING,
            Validity::Close => Self::VALID_FOR_CLOSING,
        }
    }
}

fn decimal(text: &str) -> Result<Decimal, &'static str> {
    Decimal::from_str_exact(text).map_err(|_| "write a price such as 10.25")
}

fn money(text: &str) -> Result<Money, &'static str> {
    let amount = Decimal::from_str_exact(text).ok().and_then(Money::from_decimal);
    amount.ok_or("write an amount such as 5000 or 12.50")
}

pub(crate) fn help() -> String {
    format!("Commands, read from standard input:\n{}", Words::command().render_help())
}
