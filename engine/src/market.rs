//! One instrument and everything that trading has done to it.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::book::{Book, Rank, Shelf};
use crate::matching::{Desk, Lane, Warnings};
use crate::off_book::Declarations;
use crate::prices::{References, Tape};
use crate::ticks::Tick;
use crate::timetable::Session;
use crate::{
    AccessId, AuctionPrice, Bands, Clearing, Date, Figures, Holding, Instrument, Order, OrderType,
    Period, Phase, PhaseCause, Price, Refusal, Relief, Side, Stage, Status, Trade,
};

/// An instrument with its book, its phase and its prices.
#[derive(Debug, Serialize, Deserialize)]
pub struct Market {
    pub(crate) instrument: Instrument,
    /// Its place in the order of listing, which it keeps even if it is delisted.
    #[serde(skip)]
    pub(crate) position: usize,
    pub(crate) listed: bool,
    #[serde(skip)]
    pub(crate) book: Book,
    pub(crate) session: Session,
    pub(crate) references: References,
    /// The trading day that the tape is of.
    pub(crate) date: Date,
    pub(crate) tape: Tape,
    /// Where orders need cover, the same for the day before, whose clearing can still be suspended.
    earlier: (Date, Tape),
    /// By account.
    pub(crate) holdings: Vec<Holding>,
    pub(crate) warnings: Warnings,
    /// The accesses that are shown the book, where it is not public.
    pub(crate) viewers: BTreeSet<AccessId>,
    pub(crate) auction_price: AuctionPrice,
    /// Whether a tie goes to the higher price. It is drawn only for the moment of an auction.
    #[serde(skip)]
    pub(crate) draws_higher: bool,
    /// Whether orders that cross may be kept from trading.
    is_screened: bool,
    /// What each firm has bought today, less what it has sold.
    pub(crate) positions: Vec<i128>,
    pub(crate) declarations: Declarations,
    pub(crate) closing_price: Option<Price>,
    pub(crate) relief: Relief,
    /// Whether the public book may hold an order that is for one auction only.
    pub(crate) has_auction_orders: bool,
    /// Where demand and supply last crossed: a place to start looking, and no more.
    #[serde(skip)]
    pub(crate) crossing: Tick,
    /// Whether there has been an uncrossing since the status was last published.
    pub(crate) uncrossed: bool,
    // As last published.
    pub(crate) status: Status,
    pub(crate) indicative: Option<Clearing>,
    pub(crate) bands: Bands,
}

impl Market {
    pub(crate) fn new(instrument: Instrument, position: usize) -> Self {
        let (phase, period, cause) = (Phase::Closed, Period::Opening, PhaseCause::Timetable);
        Self {
            position,
            listed: false,
            book: Book::of(instrument.index),
            session: Session::new(Stage::Closed),
            references: References::new(instrument.reference_price),
            date: Date::default(),
            tape: Tape::default(),
            earlier: Default::default(),
            holdings: Vec::new(),
            warnings: Warnings::default(),
            viewers: BTreeSet::new(),
            auction_price: AuctionPrice::default(),
            draws_higher: false,
            is_screened: false,
            positions: Vec::new(),
            declarations: Declarations::default(),
            closing_price: None,
            relief: Relief::default(),
            has_auction_orders: false,
            crossing: Tick::default(),
            status: Status { instrument: instrument.index, phase, period, cause, until: None },
            uncrossed: false,
            indicative: None,
            bands: Bands::default(),
            instrument,
        }
    }

    /// Adopts a new definition of the same instrument, and tells whether its reference changed.
    pub(crate) fn redefine(&mut self, instrument: Instrument) -> Result<bool, Refusal> {
        let old = &self.instrument;
        if (&old.ticks, old.lot) != (&instrument.ticks, instrument.lot) && self.open_orders() > 0 {
            return Err(Refusal::BookNotEmpty);
        }
        self.crossing = Tick::default();
        let old = std::mem::replace(&mut self.instrument, instrument);
        Ok(old.reference_price != self.instrument.reference_price)
    }

    pub(crate) fn configure(&mut self, desk: &Desk) {
        (self.auction_price, self.is_screened) =
            (desk.prices.auction, desk.counterparties.screens());
        self.references.configure(desk, &self.instrument);
    }

    /// The date and the trades of the present trading day, or of the one before.
    pub(crate) fn tape_of(&mut self, is_earlier: bool) -> (Date, &mut Tape) {
        if is_earlier { (self.earlier.0, &mut self.earlier.1) } else { (self.date, &mut self.tape) }
    }

    /// Starts the tape of the desk's day.
    pub(crate) fn forget_trades(&mut self, desk: &Desk) {
        if desk.cover.is_some() {
            std::mem::swap(&mut self.tape, &mut self.earlier.1);
        }
        self.earlier.0 = std::mem::replace(&mut self.date, desk.today());
        self.references.traded = false;
        self.tape.clear();
        self.positions.fill(0);
        self.declarations.clear();
    }

    /// What is traded here.
    #[inline]
    pub fn instrument(&self) -> &Instrument {
        &self.instrument
    }

    /// Its phase.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Its collar and thresholds.
    pub fn bands(&self) -> Bands {
        self.bands
    }

    /// In a call, what the auction would do now.
    pub fn indicative(&self) -> Option<Clearing> {
        self.indicative
    }

    /// The last trade's price or, before any today, the previous close.
    pub fn last_price(&self) -> Price {
        self.references.last
    }

    /// The centre of the entry collar and the static threshold.
    pub fn static_reference(&self) -> Price {
        self.references.fixed()
    }

    /// The closing price of the day before.
    pub fn previous_close(&self) -> Price {
        self.references.previous_close
    }

    /// Today's closing price, once there is one.
    pub fn closing_price(&self) -> Option<Price> {
        self.closing_price
    }

    /// Today's trades that stand, in order.
    pub fn trades(&self) -> impl DoubleEndedIterator<Item = &Trade> {
        self.tape.standing()
    }

    /// What they add up to, and their official price. It takes time in proportion to them.
    pub fn figures(&self) -> (Figures, Option<Price>) {
        let totals = self.tape.totals();
        (totals.figures, totals.official_price())
    }

    /// How many orders are live, in the public book or not.
    pub fn open_orders(&self) -> usize {
        self.book.len()
    }

    /// The orders on one side of the public book, by price and then time.
    pub fn orders(&self, side: Side) -> impl Iterator<Item = Order> {
        self.book.in_line(side.into()).map(|slot| self.book.order(slot))
    }

    /// The live orders that the public cannot see: stops, parked orders, and those that await their
    /// auction.
    pub fn waiting_orders(&self) -> impl Iterator<Item = Order> {
        let shelves = Shelf::all().filter(|shelf| !shelf.is_public());
        shelves.flat_map(|shelf| self.book.in_line(shelf)).map(|slot| self.book.order(slot))
    }

    /// The best price on a side, leaving market orders aside.
    pub fn best_limit(&self, side: Side) -> Option<Price> {
        self.book.levels(side.into()).find_map(|(_, _, first)| self.book.order(first).price)
    }

    /// Checks every invariant, in time proportional to the book, and names the first broken one.
    pub fn audit(&self) -> Result<(), &'static str> {
        self.book.audit(&self.instrument.ticks)?;
        let trading = matches!(self.status.phase, Phase::Continuous | Phase::TradingAtLast);
        if trading && !self.is_screened && self.needs_auction() {
            Err("the book is crossed")
        } else {
            Ok(())
        }
    }

    /// Whether the book holds what only an uncrossing can resolve.
    pub(crate) fn needs_auction(&self) -> bool {
        let best_bid = self.book.levels(Side::Buy.into()).next().map(|(rank, ..)| rank);
        let unpriced =
            Side::BOTH.into_iter().filter_map(|side| self.book.front(side, Rank::MARKET));
        let mut unpriced =
            unpriced.flat_map(|first| self.book.queue(first)).map(|slot| self.book.order(slot));
        best_bid.is_some_and(|bid| self.book.reaches(Side::Sell, bid.reach()))
            || unpriced.any(|order| order.order_type == OrderType::MarketToLimit)
            || self.has_auction_orders
    }

    pub(crate) fn set_status(&mut self, status: Status) {
        (self.status, self.references.lane) = (status, Lane::default());
    }

    pub(crate) fn current_status(&self, cause: PhaseCause) -> Status {
        let (phase, period) = (self.session.phase(), self.session.period());
        let halt = self.session.halt.filter(|halt| halt.phase == phase);
        let (cause, until) = halt.map_or((cause, None), |halt| (halt.cause, halt.earliest_end));
        Status { instrument: self.instrument.index, phase, period, cause, until }
    }

    pub(crate) fn last_on_tick(&self) -> Price {
        let (ticks, last) = (&self.instrument.ticks, self.references.last);
        if self.references.allowed.low.units() > 0 {
            ticks.round(last)
        } else {
            ticks.nearest(last)
        }
    }

    /// Where an order that has passed its checks ranks in the public book.
    pub(crate) fn rank(&self, order: &Order) -> Rank {
        Rank::of(order.side, order.price.map(|price| self.instrument.ticks.nearest_tick(price)))
    }
}
