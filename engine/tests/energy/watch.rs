//! What must hold whatever the model says, checked from the engine's events and accessors alone.

use recinto_engine::*;

use crate::setting::book_of;

#[derive(Default)]
pub(crate) struct Watch {
    /// What has entered the venue, less what has left it.
    cash: i64,
    certificates: [i64; 2],
    /// Who lists whom as unacceptable.
    lists: Vec<(FirmId, FirmId)>,
}

impl Watch {
    pub(crate) fn check(&mut self, engine: &Engine, events: &[Event]) {
        for event in events {
            match *event {
                // A delivery passes between two accounts, so it must add up to nothing by itself.
                Event::Posted(posting) if posting.kind != PostingKind::Delivery => {
                    if posting.kind != PostingKind::Correction {
                        self.cash += posting.cash.0;
                    }
                    if let Some((instrument, gain)) = posting.certificates {
                        self.certificates[book_of(instrument)] += gain;
                    }
                }
                Event::Avoids(firm, other, is_listed) => {
                    self.lists.retain(|&pair| pair != (firm, other));
                    self.lists.extend(is_listed.then_some((firm, other)));
                }
                Event::Trade(trade) => self.check_parties(engine, &trade),
                Event::Book(change) => {
                    let is_private = engine.rulebook().unwrap().counterparties.may_avoid;
                    assert!(!is_private, "the public is told of {change:?}");
                }
                _ => {}
            }
        }
        self.check_balances(engine);
        assert_eq!(engine.audit_cover(), Ok(()));
        for market in engine.markets() {
            assert_eq!(market.audit(), Ok(()));
        }
    }

    fn check_parties(&self, engine: &Engine, trade: &Trade) {
        let [buyer, seller] = [trade.buy, trade.sell].map(|it| engine.member(it.access).unwrap());
        for pair in [(buyer.firm, seller.firm), (seller.firm, buyer.firm)] {
            assert!(!self.lists.contains(&pair), "unacceptable parties made {trade:?}");
        }
        let own_orders = engine.rulebook().unwrap().counterparties.own_orders;
        assert!(buyer.firm != seller.firm || own_orders == OwnOrders::Trade, "own {trade:?}");
        assert!(buyer.profile != Some(Profile::Producer), "a producer bought in {trade:?}");
        for (side, member) in [(Side::Buy, buyer), (Side::Sell, seller)] {
            assert!(member.role != Role::Viewer, "a viewer made {trade:?}");
            let Some((_, account)) = engine.account(member.account_name()) else { continue };
            let symbol = &engine.market(trade.instrument).unwrap().instrument().symbol;
            let is_for_anyone = side == Side::Sell && symbol == "II-HEC" && trade.vat.0 == 0;
            let terms = account.terms();
            assert!(
                terms.holder != Holder::Individual || is_for_anyone,
                "an individual: {trade:?}"
            );
        }
    }

    fn check_balances(&self, engine: &Engine) {
        let (mut cash, mut certificates) = (0, [0, 0]);
        for (id, account) in engine.accounts() {
            let funds = account.funds();
            let parts = [funds.deposit, funds.locked, funds.blocked];
            assert!(parts.iter().all(|part| part.0 >= 0) && funds.available.0 >= 0, "{funds:?}");
            cash += parts.iter().map(|part| part.0).sum::<i64>();
            for (total, market) in certificates.iter_mut().zip(engine.markets()) {
                let holding = market.holding(id);
                assert!(holding.committed <= holding.held, "{holding:?}");
                let owned = i64::try_from(holding.held.0 + holding.locked.0);
                *total += owned.expect("a holding has passed below zero");
            }
        }
        assert_eq!((cash, certificates), (self.cash, self.certificates), "not conserved");
    }
}
