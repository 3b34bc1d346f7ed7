//! The order records of RTS 24 (Regulation 2017/580): a row for each event of each order, and for
//! each change of phase or indicative price.

mod identities;
mod occurrence;
mod record;

use std::io;
use std::path::Path;

use hashbrown::HashMap;
use identities::Identities;
use occurrence::Occurrence;
use recinto_engine::{Engine, Event, InstrumentId, Status, Timestamp};
use recinto_gateway::FileError;
use record::Record;

use super::live_orders::LiveOrders;
use super::row::{Column, Row};
use super::run::{Compiler, Page, Step};

pub(super) struct Orders {
    identities: Identities,
    live: LiveOrders,
    statuses: HashMap<InstrumentId, Status>,
    /// How many records the day has had, whether or not the filter keeps them.
    recorded: u64,
}

impl Orders {
    pub(super) fn new(venue: &Path) -> Result<Self, FileError> {
        let (live, statuses, recorded) = Default::default();
        Ok(Self { identities: Identities::read(venue)?, live, statuses, recorded })
    }

    fn record(
        &mut self,
        what: Occurrence,
        time: Timestamp,
        step: &Step,
        page: &mut Page,
    ) -> io::Result<()> {
        self.recorded += 1;
        let engine = step.engine;
        let member = what.access.and_then(|access| engine.ever_admitted(access));
        let instrument = what.instrument.and_then(|index| engine.ever_listed(index));
        let instrument = instrument.map(|market| market.instrument());
        let is_kept = page.is_wanted()
            && page.filter.takes_firm(member.map(|member| member.firm))
            && page.filter.takes_symbol(instrument.map_or("", |instrument| &instrument.symbol));
        let Some(rulebook) = engine.rulebook().filter(|_| is_kept) else { return Ok(()) };

        let attribution = what.order.map(|order| order.attribution);
        let names =
            member.map(|member| self.identities.resolve(member, attribution, page.today.day));
        page.push(&Record {
            number: self.recorded,
            command: step.sequence,
            time,
            rulebook,
            instrument,
            status: what.instrument.and_then(|index| self.statuses.get(&index)),
            firm: member.map(|member| member.firm),
            names: names.unwrap_or_default(),
            what,
        })
    }
}

impl Compiler for Orders {
    fn columns(&self) -> &'static [Column] {
        Record::COLUMNS
    }

    fn begin(&mut self, engine: &Engine) {
        self.live = LiveOrders::of(engine);
        let statuses = engine.markets().map(|market| market.status());
        self.statuses = statuses.map(|status| (status.instrument, status)).collect();
    }

    fn follow(&mut self, step: &Step, page: &mut Page) -> io::Result<()> {
        for (time, event) in step.timed_events() {
            let in_market = match *event {
                Event::Status(status) => {
                    self.statuses.insert(status.instrument, status);
                    Some(Occurrence::in_market(status.instrument, status.cause))
                }
                Event::Indicative(instrument, indicative) => Some(Occurrence {
                    indicative,
                    ..Occurrence::in_market(instrument, "indicative")
                }),
                _ => None,
            };
            let changes = self.live.follow(step, event);
            let to_orders = changes.filter_map(|change| Occurrence::of(change, step.command));
            for what in in_market.into_iter().chain(to_orders) {
                self.record(what, time, step, page)?;
            }
        }
        Occurrence::refused(step).map_or(Ok(()), |what| self.record(what, step.time, step, page))
    }

    fn end_day(&mut self, _: &mut Page) -> io::Result<()> {
        self.recorded = 0;
        Ok(())
    }

    fn finish(&mut self, page: &mut Page) -> io::Result<()> {
        self.identities.warnings().for_each(|warning| page.warn(warning));
        Ok(())
    }
}
