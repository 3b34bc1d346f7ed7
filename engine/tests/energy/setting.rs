//! The venues that are tried: a rulebook, two instruments, and six firms.

use recinto_engine::*;

/// An instrument is known to the model by its place here.
pub(crate) const SYMBOLS: [&str; 2] = ["I", "II-HEC"];
pub(crate) const TICKS: [i64; 2] = [1, 5];
pub(crate) const FIRMS: usize = 6;
/// The reasonable and the trading margin of `cimd-cime`, as a percentage and a least amount.
pub(crate) const MARGINS: [(i64, i64); 2] = [(10, 50), (20, 100)];

pub(crate) fn instrument_id(book: usize) -> InstrumentId {
    InstrumentId(book as u32 + 1)
}

pub(crate) fn book_of(instrument: InstrumentId) -> usize {
    instrument.0 as usize - 1
}

pub(crate) fn firm(number: usize) -> FirmId {
    format!("F{number}").parse().unwrap()
}

pub(crate) struct Setting {
    pub(crate) rules: Rulebook,
    pub(crate) references: [i64; 2],
    /// The usual size of an order, which makes it worth enough to be rounded.
    pub(crate) size: u64,
    pub(crate) has_profiles: bool,
}

fn built_in(name: &str) -> Rulebook {
    Rulebook::built_in(name).unwrap()
}

impl Setting {
    pub(crate) fn tge_prm() -> Self {
        Self {
            rules: built_in("tge-prm"),
            references: [30_497, 12_345],
            size: 6,
            has_profiles: false,
        }
    }

    pub(crate) fn gme_mcic() -> Self {
        Self { rules: built_in("gme-mcic"), references: [337, 1_115], size: 9, has_profiles: true }
    }

    pub(crate) fn gme_mtee() -> Self {
        Self { rules: built_in("gme-mtee"), references: [251, 995], size: 9, has_profiles: false }
    }

    pub(crate) fn cimd_cime() -> Self {
        Self { rules: built_in("cimd-cime"), references: [7, -1_235], size: 9, has_profiles: false }
    }

    pub(crate) fn screened_fixing() -> Self {
        let (mut rules, mtee) = (built_in("tge-prm"), built_in("gme-mtee"));
        let loads = rules.cover.unwrap().loads;
        rules.cover = mtee.cover;
        rules.cover.as_mut().unwrap().loads = loads;
        rules.counterparties = mtee.counterparties;
        rules.invoices = mtee.invoices;
        rules.invoices.as_mut().unwrap().wait_days = 3;
        Self { rules, has_profiles: true, ..Self::tge_prm() }
    }

    pub(crate) fn covered_ranges() -> Self {
        let (mut rules, mcic) = (built_in("cimd-cime"), built_in("gme-mcic"));
        rules.orders = built_in("tge-prm").orders;
        rules.orders.declarations = false;
        rules.orders.validities.retain(|&validity| validity != Validity::Auction);
        rules.orders.unpriced_validities = Some(vec![Validity::Day, Validity::Ioc, Validity::Fok]);
        rules.orders.market_remainder = MarketRemainder::Limit;
        rules.prices.negative = false;
        rules.prices.quantity = 7;
        rules.cover = mcic.cover;
        rules.counterparties = mcic.counterparties;
        Self { rules, references: [1_337, 2_115], size: 9, has_profiles: true }
    }

    pub(crate) fn instruments(&self) -> [Instrument; 2] {
        [0, 1].map(|book| {
            let ticks = TickTable::uniform(Price::new(TICKS[book])).unwrap();
            let reference = Price::new(self.references[book]);
            Instrument::new(instrument_id(book), SYMBOLS[book], reference, ticks)
        })
    }

    /// One access for each firm, then a second user of the first firm, then a viewer of the second.
    pub(crate) fn members(&self) -> Vec<Member> {
        let firms = (0..FIRMS).chain([0, 1]);
        let mut members: Vec<_> =
            (1..).zip(firms).map(|(id, number)| Member::new(AccessId(id), firm(number))).collect();
        members[FIRMS + 1].role = Role::Viewer;
        if self.has_profiles {
            members[0].profile = Some(Profile::Obligated);
            members[1].profile = Some(Profile::Trader);
            members[FIRMS].profile = Some(Profile::Producer);
            members[FIRMS].account = Some("F0-PRODUCER".parse().unwrap());
        }
        members
    }

    pub(crate) fn accounts(&self) -> Vec<AccountTerms> {
        let Some(cover) = &self.rules.cover else { return Vec::new() };
        let members = self.members();
        let owners = &members[..FIRMS + usize::from(self.has_profiles)];
        let mut accounts: Vec<_> =
            owners.iter().map(|member| AccountTerms::new(member.account_name())).collect();
        for (terms, rate) in accounts.iter_mut().zip([2_200, 1_037, 2_150, 0, 499, 2_200, 2_200]) {
            terms.vat_basis_points = rate;
        }
        accounts[3].exempt = true;
        accounts[3].foreign = true;
        accounts[2].holder = Holder::PublicAdministration;
        if !cover.individuals_may_sell.is_empty() {
            accounts[5].holder = Holder::Individual;
        }
        accounts
    }

    /// About what an order of the usual size costs.
    pub(crate) fn usual_cost(&self) -> i64 {
        let price = self.references[0].max(self.references[1]).abs();
        price * self.size as i64 / i64::from(self.rules.prices.quantity)
    }
}
