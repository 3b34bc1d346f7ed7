//! Who is behind an order, in the identifiers that a regulator knows.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use recinto_engine::{Attribution, Date, FirmId, Lei, Member};
use recinto_gateway::{FileError, ShortCodes, VenueFolder};

/// How many of a firm's unresolved codes a warning lists.
const LISTED: usize = 20;

#[derive(Default)]
pub(super) struct Names {
    pub(super) member: Option<String>,
    pub(super) client: Option<String>,
    pub(super) decision: Option<String>,
    pub(super) execution: Option<String>,
}

pub(super) struct Identities {
    codes: ShortCodes,
    /// What the files say now, for the days before the journal was told a firm's LEI.
    leis: BTreeMap<FirmId, Lei>,
    without_lei: BTreeSet<FirmId>,
    /// For each firm, how many records have an unresolved code, and the first such codes.
    unresolved: BTreeMap<FirmId, (u64, BTreeSet<i32>)>,
}

impl Identities {
    pub(super) fn read(venue: &Path) -> Result<Self, FileError> {
        // A journal can be reported on without the files that the venue runs on.
        let members = VenueFolder::open(venue).map(|folder| folder.members).unwrap_or_default();
        let leis = members.iter().filter_map(|member| Some((member.firm, member.lei?))).collect();
        let (without_lei, unresolved) = Default::default();
        Ok(Self { codes: ShortCodes::read(venue)?, leis, without_lei, unresolved })
    }

    pub(super) fn resolve(
        &mut self,
        member: &Member,
        codes: Option<Attribution>,
        day: Date,
    ) -> Names {
        let firm = member.firm;
        let lei = member.lei.or_else(|| self.leis.get(&firm).copied());
        if lei.is_none() {
            self.without_lei.insert(firm);
        }
        let mut missing = Vec::new();
        let mut long = |short: i32| {
            self.codes.resolve(firm, short, day).map(str::to_owned).unwrap_or_else(|| {
                missing.push(short);
                unresolved(short)
            })
        };
        let names = Names {
            member: Some(lei.map_or_else(|| unresolved(firm), String::from)),
            client: codes.and_then(|codes| codes.client).map(|short| match short {
                // Optiq keeps these for orders that are aggregated, or await allocation.
                1 => "AGGR".to_owned(),
                2 => "PNAL".to_owned(),
                _ => long(short),
            }),
            decision: codes.and_then(|codes| codes.decision).map(&mut long),
            execution: codes.map(|codes| long(codes.execution)),
        };
        if !missing.is_empty() {
            let (records, listed) = self.unresolved.entry(firm).or_default();
            *records += 1;
            if listed.len() < LISTED {
                listed.extend(missing);
            }
        }
        names
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        let firms = Vec::from_iter(self.without_lei.iter().map(FirmId::as_str)).join(", ");
        let leis = (!firms.is_empty()).then(|| format!("members.csv gives no `lei` for {firms}"));
        let codes = self.unresolved.iter().map(|(firm, (records, listed))| {
            let codes = Vec::from_iter(listed.iter().map(i32::to_string)).join(", ");
            let more = if listed.len() < LISTED { "" } else { ", and perhaps more" };
            format!(
                "short_codes.csv does not resolve {records} of firm {firm}'s records; it lacks {codes}{more}"
            )
        });
        leis.into_iter().chain(codes)
    }
}

fn unresolved(code: impl std::fmt::Display) -> String {
    format!("UNRESOLVED:{code}")
}
