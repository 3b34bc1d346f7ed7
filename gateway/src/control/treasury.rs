//! The operator's commands about accounts: their words, and what they mean.

use clap::{ArgGroup, Subcommand};
use recinto_engine::{
    AccessId, AccountName, AccountRequest, AccountTerms, Deal, FirmId, Holder, Instruction, Money,
    Quantity, Refund, RefundKind, Refusal, Statement, TradeId, Treasury,
};
use rust_decimal::Decimal;

use super::Objection;
use super::context::Context;
use super::words::example;
use crate::folder::{VAT_FORM, account_name, basis_points};

#[derive(Debug, Clone, Subcommand)]
pub(super) enum TreasuryVerb {
    /// Give the registrar's word on some of an account's balances
    #[command(group = ArgGroup::new("figure").required(true).multiple(true))]
    #[command(after_help = example("balance 1 --deposit 50000 --holding PMBG=1000"))]
    Balance {
        /// The account, by its name
        #[arg(value_parser = account_name)]
        account: AccountName,
        /// Its cash
        #[arg(long, group = "figure", value_name = "AMOUNT", value_parser = money)]
        deposit: Option<Money>,
        /// What it holds of an instrument; it can be given more than once
        #[arg(long, group = "figure", value_name = "SYMBOL=QUANTITY", value_parser = holding)]
        holding: Vec<(String, u64)>,
    },
    /// Record whether the registrar has an account as active. An inactive one loses its orders
    #[command(after_help = example("registrar 1 inactive"))]
    Registrar {
        /// The account, by its name
        #[arg(value_parser = account_name)]
        account: AccountName,
        /// What the registrar has it as
        #[arg(value_parser = ["active", "inactive"])]
        state: String,
    },
    /// Open an account, or change its terms. Those that are left out stay as they are
    #[command(after_help = example("terms 1 --vat 22 --holder company"))]
    Terms {
        /// The account, by its name
        #[arg(value_parser = account_name)]
        account: AccountName,
        /// The rate of VAT on its purchases
        #[arg(long, value_name = "PERCENT", value_parser = vat)]
        vat: Option<u16>,
        /// company, individual or public_administration
        #[arg(long)]
        holder: Option<Holder>,
        /// Whether its sales carry no VAT
        #[arg(long)]
        exempt: Option<bool>,
        /// Whether its holder is from another country than the venue
        #[arg(long)]
        foreign: Option<bool>,
    },
    /// Validate or refuse a top-up, or enter one for a member
    #[command(subcommand)]
    #[command(after_help = example("top-up validate 1"))]
    TopUp(TopUpStep),
    /// Set what is refunded after each session: keep, all, amount SUM or above SUM
    #[command(after_help = example("refund 1 above 10000"))]
    Refund {
        /// The account, by its name
        #[arg(value_parser = account_name)]
        account: AccountName,
        /// keep, all, amount or above
        kind: RefundKind,
        /// The sum, such as 2500.50
        #[arg(value_parser = money)]
        amount: Option<Money>,
    },
    /// Record a party's confirmation of an invoice, or the seller's documents
    #[command(subcommand)]
    #[command(after_help = example("invoice documents 1"))]
    Invoice(InvoiceStep),
    /// Replace a firm's list of unacceptable counterparties
    #[command(after_help = example("avoid 1 2 3"))]
    Avoid {
        /// The firm, by its id
        #[arg(value_parser = FirmId::padded)]
        firm: FirmId,
        /// The firms that it will not trade with; none empties the list
        #[arg(value_parser = FirmId::padded)]
        others: Vec<FirmId>,
    },
    /// Suspend a trade's clearing, since by the registrar's correction its seller was short
    #[command(after_help = example("shortfall PMBG 12 40"))]
    Shortfall {
        /// The instrument
        symbol: String,
        /// The trade's number: its executionID
        number: u32,
        /// How many certificates are missing
        quantity: u64,
        /// The trade is of the trading day before the present one
        #[arg(long)]
        earlier: bool,
    },
    /// Enter a deal that the venue does not clear for its parties, or allow a buy-in
    #[command(after_help = example("deal PMBG 100 300.00 --seller 1 --buyer 2"))]
    Deal {
        /// The instrument
        symbol: String,
        /// How many
        quantity: u64,
        /// The price
        #[arg(allow_negative_numbers = true)]
        price: Decimal,
        /// The access that sells
        #[arg(long, value_name = "ACCESS")]
        seller: u32,
        /// The access that buys
        #[arg(long, value_name = "ACCESS")]
        buyer: u32,
        /// Clear it at once, whatever the day, to meet the buyer's shortfall
        #[arg(long)]
        buy_in: bool,
    },
}

#[derive(Debug, Clone, Subcommand)]
pub(super) enum TopUpStep {
    /// Enter one for a member that has written in
    #[command(after_help = example("top-up request 1 25000"))]
    Request {
        /// The account, by its name
        #[arg(value_parser = account_name)]
        account: AccountName,
        /// The sum, such as 2500.50
        #[arg(value_parser = money)]
        amount: Money,
    },
    /// Add one to its deposit
    #[command(after_help = example("top-up validate 1"))]
    Validate {
        /// Its number, as `accounts` shows it
        number: u64,
    },
    /// Turn one down
    #[command(after_help = example("top-up refuse 1"))]
    Refuse {
        /// Its number, as `accounts` shows it
        number: u64,
    },
}

#[derive(Debug, Clone, Subcommand)]
pub(super) enum InvoiceStep {
    /// Confirm it for its buyer or its seller
    #[command(after_help = example("invoice confirm 1 2"))]
    Confirm {
        /// Its number, as `accounts` shows it
        number: u64,
        /// The account, by its name
        #[arg(value_parser = account_name)]
        account: AccountName,
    },
    /// Record that the seller's documents have arrived
    #[command(after_help = example("invoice documents 1"))]
    Documents {
        /// Its number, as `accounts` shows it
        number: u64,
    },
}

fn money(text: &str) -> Result<Money, String> {
    let amount = Decimal::from_str_exact(text).ok().and_then(Money::from_decimal);
    amount.ok_or_else(|| {
        format!("write an amount from 0 to {}, with two decimals at most", Money::MAX)
    })
}

fn vat(text: &str) -> Result<u16, &'static str> {
    Decimal::from_str_exact(text.trim_end_matches('%')).map_err(|_| VAT_FORM).and_then(basis_points)
}

fn holding(text: &str) -> Result<(String, u64), &'static str> {
    let parts =
        text.rsplit_once('=').and_then(|(symbol, n)| Some((symbol.to_owned(), n.parse().ok()?)));
    parts.ok_or("write a symbol and a quantity, such as PMBG=1000")
}

impl TreasuryVerb {
    pub(super) fn instruction(&self, at: &Context) -> Result<Instruction, Objection> {
        Ok(Instruction::Treasury(match *self {
            Self::Balance { account, deposit, ref holding } => {
                at.engine.account(account).ok_or(Refusal::UnknownAccount)?;
                let holdings =
                    holding.iter().map(|(symbol, n)| Ok((at.index(symbol)?, Quantity(*n))));
                let holdings = holdings.collect::<Result<_, Objection>>()?;
                return Ok(Instruction::Load(Statement { account, deposit, holdings }));
            }
            Self::Registrar { account, ref state } => {
                let mut terms =
                    *at.engine.account(account).ok_or(Refusal::UnknownAccount)?.1.terms();
                terms.active = state == "active";
                return Ok(Instruction::Account(terms));
            }
            Self::Terms { account, vat, holder, exempt, foreign } => {
                let known = at.engine.account(account).map(|(_, known)| *known.terms());
                let mut terms = known.unwrap_or(AccountTerms::new(account));
                terms.vat_basis_points = vat.unwrap_or(terms.vat_basis_points);
                terms.holder = holder.unwrap_or(terms.holder);
                terms.exempt = exempt.unwrap_or(terms.exempt);
                terms.foreign = foreign.unwrap_or(terms.foreign);
                return Ok(Instruction::Account(terms));
            }
            Self::Avoid { firm, ref others } => {
                return Ok(Instruction::Avoid(firm, others.clone()));
            }
            Self::TopUp(TopUpStep::Request { account, amount }) => {
                Treasury::Request(account, AccountRequest::TopUp(amount))
            }
            Self::TopUp(TopUpStep::Validate { number }) => Treasury::Validate(number),
            Self::TopUp(TopUpStep::Refuse { number }) => Treasury::Refuse(number),
            Self::Refund { account, kind, amount } => {
                let refund = Refund::new(kind, amount)
                    .ok_or("only `amount` and `above` take a sum, and both need one")?;
                Treasury::Request(account, AccountRequest::Refund(refund))
            }
            Self::Invoice(InvoiceStep::Confirm { number, account }) => {
                Treasury::Request(account, AccountRequest::ConfirmInvoice(number))
            }
            Self::Invoice(InvoiceStep::Documents { number }) => Treasury::Documents(number),
            Self::Shortfall { ref symbol, number, quantity, earlier } => Treasury::Shortfall {
                instrument: at.index(symbol)?,
                trade: TradeId(number),
                is_earlier: earlier,
                missing: Quantity(quantity),
            },
            Self::Deal { ref symbol, quantity, price, seller, buyer, buy_in } => {
                Treasury::Deal(Deal {
                    instrument: at.index(symbol)?,
                    buyer: AccessId(buyer),
                    seller: AccessId(seller),
                    quantity: Quantity(quantity),
                    price: at.price(price)?,
                    cleared: buy_in,
                })
            }
        }))
    }
}
