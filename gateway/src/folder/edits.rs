//! What has been edited in a venue's files since the journal last took them in.

use std::collections::BTreeMap;

use recinto_engine::{AccessId, Engine, Instruction, Instrument, InstrumentId, Member, Rulebook};
use serde::{Deserialize, Serialize};

use super::VenueFolder;

/// The files as the journal knows them.
///
/// Edits are measured against this and not against the engine, so that a restart does not undo
/// what the operator has listed, delisted or admitted by command.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Filed {
    rulebook: Option<Rulebook>,
    instruments: BTreeMap<InstrumentId, Instrument>,
    members: BTreeMap<AccessId, Member>,
}

impl Filed {
    /// Follows an instruction that came from the files.
    pub(crate) fn note(&mut self, instruction: &Instruction) {
        match instruction {
            Instruction::Configure(rulebook) => self.rulebook = Some((**rulebook).clone()),
            Instruction::List(row) => drop(self.instruments.insert(row.index, row.clone())),
            Instruction::Delist(index) => drop(self.instruments.remove(index)),
            Instruction::Admit(row) => drop(self.members.insert(row.access, row.clone())),
            Instruction::Revoke(access) => drop(self.members.remove(access)),
            _ => {}
        }
    }
}

impl VenueFolder {
    /// The instructions that set up a new engine. It needs its first day straight after the first.
    pub fn instructions(&self) -> Vec<Instruction> {
        self.edits(&Filed::default(), &Engine::new())
    }

    pub(crate) fn edits(&self, filed: &Filed, engine: &Engine) -> Vec<Instruction> {
        let mut edits = Vec::new();
        let dropped = filed.instruments.keys().filter(|&&index| {
            engine.market(index).is_some()
                && self.instruments.binary_search_by_key(&index, |row| row.index).is_err()
        });
        edits.extend(dropped.copied().map(Instruction::Delist));
        if filed.rulebook.as_ref() != Some(&self.rulebook) {
            edits.push(Instruction::Configure(self.rulebook.clone().into()));
        }
        let changed =
            self.instruments.iter().filter(|&row| filed.instruments.get(&row.index) != Some(row));
        edits.extend(changed.cloned().map(Instruction::List));

        let removed = filed
            .members
            .keys()
            .filter(|access| self.members.binary_search_by_key(*access, |row| row.access).is_err());
        edits.extend(removed.copied().map(Instruction::Revoke));
        let admitted =
            self.members.iter().filter(|&row| filed.members.get(&row.access) != Some(row));
        edits.extend(admitted.cloned().map(Instruction::Admit));
        edits
    }
}

/// An edit, in the words of the file that it was made in.
pub(crate) fn describe(edit: &Instruction, engine: &Engine) -> String {
    match edit {
        Instruction::List(row) => format!("apply the row of {} in instruments.csv", row.symbol),
        Instruction::Delist(index) => {
            let symbol = engine.market(*index).map_or("", |market| &market.instrument().symbol);
            format!("drop {symbol} (index {index}) from instruments.csv")
        }
        Instruction::Admit(row) => format!("apply the row of access {} in members.csv", row.access),
        _ => "apply the rules in venue.toml".to_owned(),
    }
}
