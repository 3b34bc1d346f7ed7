//! Plays several days of random commands for each seed.

use std::collections::BTreeSet;

use fastrand::Rng;
use recinto_engine::*;

use crate::calendar::{self, FIRST_DATE, SECOND};
use crate::coverage::Cases;
use crate::flow::Flow;
use crate::run::Run;
use crate::setting::Setting;

const SEEDS: u64 = 60;
const DAYS: usize = 5;

pub(crate) fn agree(setting: &Setting, wanted: &[Cases]) {
    let number = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    if let Some(seed) = number("SEED") {
        play(setting, seed);
        return;
    }
    let seeds = 0..number("SEEDS").unwrap_or(SEEDS).max(SEEDS);
    let seen: BTreeSet<_> = seeds.flat_map(|seed| play(setting, seed)).collect();
    let missed: Vec<_> = wanted.concat().into_iter().filter(|&it| !seen.contains(it)).collect();
    assert!(missed.is_empty(), "the flow never reached {missed:?}");
}

/// Returns the cases that it reached.
fn play(setting: &Setting, seed: u64) -> BTreeSet<String> {
    let mut rng = Rng::with_seed(seed);
    let mut flow = Flow { setting, rng: rng.fork() };
    let mut run = Run::new(setting, format!("SEED={seed}"));
    let mut now = FIRST_DATE.midnight();
    for nth in 0..DAYS {
        let day = calendar::next_day(&setting.rules, now.date(), &mut rng);
        let moments = calendar::moments(&day);
        run.step(now, Instruction::Schedule(day).into());
        if nth == 0 {
            run.open(now, setting);
            for terms in setting.accounts() {
                run.step(now, Instruction::Load(flow.statement(terms.name)).into());
            }
        }
        for moment in moments {
            let count = flow.pace(&run.model);
            for _ in 0..count {
                let room = (moment.0 - now.0) / SECOND;
                now.0 += SECOND
                    * match rng.u8(..10) {
                        0 => rng.u64(..=room / count.max(2) * 4).min(room / 2),
                        1 | 2 => rng.u64(..=3).min(room / 4) * 10 % room.max(1),
                        _ => 0,
                    };
                let command = flow.next(&run.model);
                run.step(now, command);
                if rng.u8(..100) == 0 {
                    run.store_and_restore();
                }
            }
            now = moment;
            let command = if rng.bool() { Command::Tick } else { flow.next(&run.model) };
            run.step(now, command);
        }
    }
    std::mem::take(&mut run.model.seen)
}
