//! Which trades an error may have spoilt, and what mending them costs.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::prices::Average;
use crate::refusal::require;
use crate::{
    Band, Engine, FirmId, InstrumentId, Market, Price, Quantity, Refusal, TickTable, Trade, TradeId,
};

const TRADES_IN_A_MEAN: RangeInclusive<usize> = 3..=10;

/// What the instrument is taken to have been worth.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Theoretical {
    /// The plain mean of 3 to 10 consecutive trades.
    Mean(RangeInclusive<TradeId>),
    /// The opening auction's price.
    Opening,
    /// Today's closing price once there is one, else the previous close.
    Closing,
    /// The static reference.
    Static,
    /// A price from elsewhere.
    Given(Price),
}

/// The outcome of [`Engine::review`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Review {
    /// The theoretical price.
    pub theoretical: Price,
    /// The static threshold around it, with each end on its nearest tick.
    pub band: Band,
    /// The trades beyond that.
    pub trades: Vec<Trade>,
    /// The number of firms on the other side of them.
    pub counterparties: usize,
    /// The fee, in whole units of the currency; nothing if there is no such trade.
    pub fee: u64,
}

impl Engine {
    /// Lists today's trades that lie too far from a theoretical price. It changes nothing.
    ///
    /// Given the firm that erred, only its trades are listed.
    pub fn review(
        &self,
        instrument: InstrumentId,
        basis: &Theoretical,
        firm: Option<FirmId>,
    ) -> Result<Review, Refusal> {
        let market = self.market(instrument).ok_or(Refusal::UnknownInstrument)?;
        require(
            firm.is_none_or(|firm| self.desk.members.slot(firm).is_some()),
            Refusal::UnknownFirm,
        )?;
        let theoretical = theoretical(market, basis).ok_or(Refusal::NoSuchPrice)?;
        require(market.references.allowed.contains(theoretical), Refusal::PriceOutOfRange)?;
        let exact =
            market.references.static_width().around(theoretical).ok_or(Refusal::NoThreshold)?;
        let round = if theoretical.units() > 0 { TickTable::round } else { TickTable::nearest };
        let [low, high] = [exact.low, exact.high].map(|end| round(&market.instrument.ticks, end));
        let band = Band { low, high };

        let members = &self.desk.members;
        let firms = |trade: &Trade| {
            [trade.buy, trade.sell].map(|fill| members.id(members.firm_behind(fill.access)))
        };
        let beyond = market
            .trades()
            .filter(|trade| !trade.kind.is_off_book() && !band.contains(trade.price));
        let trades: Vec<Trade> = beyond
            .filter(|trade| firm.is_none_or(|firm| firms(trade).contains(&firm)))
            .copied()
            .collect();
        // Whichever firm erred, every other one in these trades is its counterparty.
        let counterparties =
            trades.iter().flat_map(firms).collect::<BTreeSet<_>>().len().saturating_sub(1);
        let rules = self.rulebook().filter(|_| !trades.is_empty());
        let fee = rules.map_or(0, |rulebook| rulebook.errors.fee(counterparties, trades.len()));
        Ok(Review { theoretical, band, trades, counterparties, fee })
    }
}

fn theoretical(market: &Market, basis: &Theoretical) -> Option<Price> {
    match basis {
        Theoretical::Mean(ids) => {
            let chosen = || {
                market.trades().filter(|trade| ids.contains(&trade.id) && trade.kind.forms_price())
            };
            let mut mean = Average::default();
            chosen().for_each(|trade| mean.add(trade.price, Quantity(1)));
            mean.price().filter(|_| TRADES_IN_A_MEAN.contains(&chosen().count()))
        }
        Theoretical::Opening => market.tape.totals().opening_auction,
        Theoretical::Closing => Some(market.closing_price.unwrap_or(market.previous_close())),
        Theoretical::Static => Some(market.static_reference()),
        Theoretical::Given(price) => Some(*price),
    }
}
