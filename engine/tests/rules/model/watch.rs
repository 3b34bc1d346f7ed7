//! What must hold of an instrument whatever the model's book says, judged by the engine's events.

use recinto_engine::*;

use super::controls::Controls;

/// One instrument, as a subscriber knows it.
pub(super) struct Watch {
    status: Status,
    bands: Bands,
    indicative: Option<Clearing>,
    /// Bands are published once a command, so between its incoming orders they are worked out.
    references: (Controls, Price),
    /// The references as they stood when the latest order came in.
    on_arrival: (Controls, Price),
}

impl Watch {
    pub(super) fn new(market: &Market, rules: ControlRules) -> Self {
        let references = (Controls::new(rules, market.static_reference()), market.last_price());
        let (status, bands) = (market.status(), market.bands());
        Self { status, bands, indicative: None, references, on_arrival: references }
    }

    /// Takes the events of one command, and the market as they left it.
    pub(super) fn observe(&mut self, command: &Command, events: &[Event], market: &Market) {
        let own = self.status.instrument;
        for event in events {
            let (controls, last_price) = &mut self.references;
            match *event {
                Event::Status(status) if status.instrument == own => self.status = status,
                Event::Bands(instrument, bands) if instrument == own => self.bands = bands,
                Event::Indicative(instrument, now) if instrument == own => self.indicative = now,
                Event::DayBegan(instrument, close) if instrument == own => {
                    self.references = (Controls::new(controls.rules, close), close);
                }
                Event::Uncrossing(instrument, _, clearing) if instrument == own => {
                    controls.note_auction(clearing.map(|it| it.price));
                    self.indicative = None;
                }
                Event::Accepted(_)
                | Event::Modified(_)
                | Event::Activated(_, Activation::Triggered) => {
                    self.on_arrival = self.references;
                }
                Event::Trade(trade) if trade.instrument == own => {
                    controls.note_trade(trade.kind, trade.price);
                    *last_price = trade.price;
                    assert!(self.allows(command, &trade), "{trade:?} passes a threshold");
                }
                _ => {}
            }
        }
        assert_eq!(self.status, market.status(), "the phase was not published");
        assert_eq!(self.bands, market.bands(), "the bands were not published");
        assert_eq!(self.indicative, market.indicative(), "G1: the indicative was not published");
        if self.status.phase == Phase::Continuous {
            check_uncrossed(market);
        }
    }

    /// G19, G20: only the closing auction's extension and the operator can pass a threshold.
    fn allows(&self, command: &Command, trade: &Trade) -> bool {
        let (controls, last_price) = self.on_arrival;
        let mut published = [self.bands.fixed, self.bands.dynamic].into_iter().flatten();
        let is_inside = published.all(|band| band.contains(trade.price));
        match trade.kind {
            TradeKind::Continuous => controls.breach(trade.price, last_price).is_none(),
            TradeKind::OpeningAuction => is_inside,
            TradeKind::IntradayAuction => is_inside || resumes(command, trade.instrument),
            TradeKind::ClosingAuction => is_inside || self.status.phase == Phase::Reserved,
            TradeKind::AtLast => trade.price == last_price,
            other => panic!("the flow cannot cause a trade of kind {other}"),
        }
    }
}

fn resumes(command: &Command, instrument: InstrumentId) -> bool {
    *command == Instruction::Intervene(Scope::Instrument(instrument), Intervention::Resume).into()
}

fn check_uncrossed(market: &Market) {
    if let [Some(bid), Some(offer)] = Side::BOTH.map(|side| market.orders(side).next()) {
        let apart = bid.price.zip(offer.price).is_some_and(|(bid, offer)| bid < offer);
        assert!(apart, "{bid:?} crosses {offer:?}");
    }
}
