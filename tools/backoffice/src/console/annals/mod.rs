//! What the screens show of the day and the engine does not keep. Every list here has a bound.

mod chart;

use std::collections::{BTreeMap, VecDeque};

pub(super) use chart::{Chart, Point};
use hashbrown::HashMap;
use recinto_engine::{
    AccessId, AccountName, Date, Declaration, DeclarationState, Engine, Event, Figures, FirmId,
    Instruction, InstrumentId, Intervention, OrderId, Posting, Scope, Side, Timestamp, TopUp,
    TopUpState, Trade,
};
use recinto_gateway::{Applied, Cause, timed};

use crate::report::Refusal;

/// A firm's part of the venue: the accesses that it has on one account.
pub(super) type Holder = (FirmId, AccountName);

/// The latest so many, newest first.
pub(super) struct Recent<T, const N: usize>(VecDeque<T>);

impl<T, const N: usize> Default for Recent<T, N> {
    fn default() -> Self {
        Self(VecDeque::new())
    }
}

impl<T, const N: usize> Recent<T, N> {
    fn push(&mut self, item: T) {
        self.0.truncate(N - 1);
        self.0.push_front(item);
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Print {
    pub(super) time: Timestamp,
    pub(super) trade: Trade,
    pub(super) is_busted: bool,
}

impl Print {
    fn bust_if(&mut self, trade: &Trade) {
        self.is_busted |= (self.trade.instrument, self.trade.id) == (trade.instrument, trade.id);
    }
}

/// One instrument's day.
#[derive(Default)]
pub(super) struct Listing {
    pub(super) figures: Figures,
    pub(super) prints: Recent<Print, 40>,
    pub(super) chart: Chart,
    /// By how much the operator has put off the end of the present phase.
    pub(super) postponed_s: u32,
}

/// One holder's day.
#[derive(Default)]
pub(super) struct Dealings {
    pub(super) fills: Recent<(Side, Print), 200>,
    pub(super) refusals: Recent<Refusal, 50>,
}

/// One access's day.
#[derive(Default)]
pub(super) struct Line {
    pub(super) logged_on: Option<Timestamp>,
    pub(super) requests: u64,
    pub(super) refusals: u64,
}

/// An operator's command.
pub(super) struct Act {
    pub(super) time: Timestamp,
    pub(super) by: String,
    pub(super) words: Vec<String>,
    pub(super) refusal: Option<String>,
}

#[derive(Default)]
pub(super) struct Annals {
    /// The latest trading day to have begun.
    pub(super) date: Option<Date>,
    pub(super) listings: HashMap<InstrumentId, Listing>,
    pub(super) dealings: HashMap<Holder, Dealings>,
    pub(super) lines: BTreeMap<AccessId, Line>,
    /// What has changed each account, other than trades.
    pub(super) movements: HashMap<AccountName, Recent<(Timestamp, Event), 50>>,
    /// The engine bounds those that are open.
    pub(super) open_deals: BTreeMap<OrderId, (Declaration, DeclarationState)>,
    pub(super) ended_deals: HashMap<FirmId, Recent<(Declaration, DeclarationState), 50>>,
    pub(super) notices: Recent<(Timestamp, Scope, String), 50>,
    pub(super) acts: Recent<Act, 200>,
}

impl Annals {
    pub(super) fn follow(&mut self, applied: &Applied) {
        let engine = applied.engine;
        for (time, event) in timed(applied.events, applied.time) {
            self.note(time, event, engine);
        }
        self.note_cause(applied);
        for refusal in Refusal::all_in(applied) {
            self.lines.entry(refusal.access).or_default().refusals += 1;
            if let Some(dealings) = self.dealings_of(refusal.access, engine) {
                dealings.refusals.push(refusal);
            }
        }
    }

    fn note_cause(&mut self, &Applied { time, cause, events, .. }: &Applied) {
        match cause {
            Cause::Request(request) => self.lines.entry(request.access).or_default().requests += 1,
            Cause::LoggedOn(access) => {
                self.lines.entry(*access).or_default().logged_on = Some(time)
            }
            Cause::Disconnected(access) => self.lines.entry(*access).or_default().logged_on = None,
            Cause::Started(_) => self.lines.values_mut().for_each(|line| line.logged_on = None),
            Cause::DayEnded => self.lines.clear(),
            Cause::Instruction(directive) => {
                let refusal = match events.last() {
                    Some(&Event::Rejected { reason, detail, .. }) => Some(reason.explain(detail)),
                    _ => None,
                };
                if let Instruction::Intervene(scope, Intervention::Notice(text)) =
                    &directive.instruction
                    && refusal.is_none()
                {
                    self.notices.push((time, *scope, text.clone()));
                }
                if let Some(by) = directive.by.as_ref().filter(|_| !directive.words.is_empty()) {
                    self.acts.push(Act {
                        time,
                        by: by.clone(),
                        words: directive.words.clone(),
                        refusal,
                    });
                }
            }
            _ => {}
        }
    }

    fn note(&mut self, time: Timestamp, event: &Event, engine: &Engine) {
        match *event {
            Event::Trade(trade) => {
                let (print, listing) =
                    (Print { time, trade, is_busted: false }, self.listing(trade.instrument));
                listing.figures.add(trade.kind, trade.price, trade.quantity);
                listing.prints.push(print);
                if trade.kind.forms_price() {
                    listing.chart.trade(time, trade.price);
                }
                for side in Side::BOTH {
                    if let Some(dealings) = self.dealings_of(trade.fill(side).access, engine) {
                        dealings.fills.push((side, print));
                    }
                }
            }
            Event::Busted(trade, _) => {
                self.listing(trade.instrument)
                    .prints
                    .0
                    .iter_mut()
                    .for_each(|it| it.bust_if(&trade));
                for side in Side::BOTH {
                    let dealings = self.dealings_of(trade.fill(side).access, engine);
                    dealings
                        .into_iter()
                        .flat_map(|it| &mut it.fills.0)
                        .for_each(|(_, it)| it.bust_if(&trade));
                }
            }
            Event::Corrected(instrument, figures) => self.listing(instrument).figures = figures,
            Event::Bands(instrument, bands) => self.listing(instrument).chart.bands(time, bands),
            Event::Postponed(instrument, _, seconds) => {
                let postponed_s = &mut self.listing(instrument).postponed_s;
                *postponed_s = postponed_s.saturating_add(seconds);
            }
            Event::Status(status) => {
                let listing = self.listing(status.instrument);
                listing.chart.phase(time, status.phase);
                listing.postponed_s = 0;
            }
            Event::DayBegan(instrument, close) => {
                let listing = self.listing(instrument);
                *listing =
                    Listing { chart: listing.chart.next_day(time, close), ..Listing::default() };
                let date = engine.day().filter(|day| !day.stages.is_empty()).map(|day| day.date);
                if date.is_some() && std::mem::replace(&mut self.date, date) != date {
                    (self.dealings, self.ended_deals) = Default::default();
                }
            }
            Event::Declaration(deal, state) => self.note_deal(deal, state),
            Event::Posted(Posting { account, .. })
            | Event::TopUp(TopUp { account, .. }, TopUpState::Refused) => {
                self.movements.entry(account).or_default().push((time, *event));
            }
            _ => {}
        }
    }

    fn note_deal(&mut self, deal: Declaration, state: DeclarationState) {
        match state {
            DeclarationState::Accepted | DeclarationState::Changed => {}
            DeclarationState::Waiting | DeclarationState::Confirmed => {
                self.open_deals.insert(deal.id, (deal, state));
            }
            _ => {
                self.open_deals.remove(&deal.id);
                let ended = self.ended_deals.entry(deal.firm).or_default();
                ended.0.retain(|(other, _)| other.id != deal.id);
                ended.push((deal, state));
            }
        }
    }

    fn listing(&mut self, instrument: InstrumentId) -> &mut Listing {
        self.listings.entry(instrument).or_default()
    }

    fn dealings_of(&mut self, access: AccessId, engine: &Engine) -> Option<&mut Dealings> {
        Some(self.dealings.entry(holder_of(access, engine)?).or_default())
    }
}

pub(super) fn holder_of(access: AccessId, engine: &Engine) -> Option<Holder> {
    engine.ever_admitted(access).map(|member| (member.firm, member.account_name()))
}
