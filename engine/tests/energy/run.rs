//! Gives the engine and the model the same commands, and compares them after each.

use recinto_engine::*;

use crate::calendar::{FIRST_DATE, SECOND};
use crate::model::Model;
use crate::outcome::{Hints, Outcome};
use crate::setting::Setting;
use crate::state::{self, Fact};
use crate::views::Views;
use crate::watch::Watch;

pub(crate) struct Run {
    /// How to repeat it.
    name: String,
    pub(crate) engine: Engine,
    pub(crate) model: Model,
    watch: Watch,
    views: Views,
    state: Vec<Fact>,
    /// Each command, with the id that it was given and why it was refused.
    log: Vec<(Timestamp, Command, u64, Option<Refusal>)>,
}

impl Run {
    pub(crate) fn new(setting: &Setting, name: String) -> Self {
        let (model, (watch, views, state, log)) = (Model::new(setting), Default::default());
        let mut run = Self { name, engine: Engine::new(), model, watch, views, state, log };
        run.given(FIRST_DATE.midnight(), Instruction::Configure(setting.rules.clone().into()));
        run
    }

    /// Tells the engine what the model has from the setting.
    fn given(&mut self, now: Timestamp, instruction: Instruction) {
        let mut events = Vec::new();
        self.engine.apply(now, &instruction.into(), &mut events);
        assert_eq!(refusal(&events), None);
    }

    pub(crate) fn open(&mut self, now: Timestamp, setting: &Setting) {
        let listings = setting.instruments().into_iter().map(Instruction::List);
        let members = setting.members().into_iter().map(Instruction::Admit);
        let accounts = setting.accounts().into_iter().map(Instruction::Account);
        for instruction in listings.chain(accounts).chain(members) {
            self.given(now, instruction);
        }
        self.state = state::of_engine(&self.engine);
    }

    /// Returns the engine's events.
    pub(crate) fn step(&mut self, now: Timestamp, command: Command) -> Vec<Event> {
        let is_quiet = now < self.engine.next_deadline();
        let mut events = Vec::new();
        self.log.push((now, command.clone(), 0, None));
        self.engine.apply(now, &command, &mut events);
        let (hints, refused) = (Hints::of(&events), refusal(&events));
        *self.log.last_mut().unwrap() = (now, command.clone(), hints.id, refused.map(|it| it.0));
        let (verdict, outcome) = self.model.apply(now, &command, hints);
        if self.engine.markets().next().is_none() {
            assert_eq!(refused, None);
            return events;
        }

        self.watch.check(&self.engine, &events);
        let before = std::mem::replace(&mut self.state, state::of_engine(&self.engine));
        if refused.is_some() && is_quiet {
            assert_eq!(events.len(), 1, "a refusal came with more: {events:?}");
            assert!(before == self.state, "a refusal: {}", state::difference(&before, &self.state));
        }

        // A command with several faults may be refused for any, but only a sound one is warned of.
        let kind = |reason: Option<Refusal>| reason.map(|it| it == Refusal::NeedsConfirmation);
        let (reason, expected) = (refused.map(|it| it.0), verdict.err());
        assert!(kind(reason) == kind(expected), "engine {refused:?}, model {expected:?}");
        if let (Some((_, Some(detail))), Some(missing)) = (refused, self.model.missing) {
            assert_eq!(detail, missing, "the engine and the model on what is missing");
        }
        assert_eq!(Outcome::of(&events), outcome, "the engine and the model");
        let modelled = state::of_model(&self.model);
        assert!(self.state == modelled, "engine\n{}", state::difference(&self.state, &modelled));
        self.views.check(&self.model, &events);

        let seen = &mut self.model.seen;
        seen.extend(reason.filter(|_| reason == expected).map(|it| format!("{it:?}")));
        seen.extend(outcome.cancelled.iter().map(|(.., reason)| format!("{reason:?}")));
        seen.extend(outcome.trades.iter().map(|trade| format!("{:?}", trade.payment)));
        events
    }

    pub(crate) fn store_and_restore(&mut self) {
        let image = rmp_serde::to_vec_named(&self.engine).unwrap();
        self.engine = rmp_serde::from_slice(&image).unwrap();
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            return;
        }
        println!("{} failed at the last of these commands:", self.name);
        for (now, command, id, refused) in &self.log {
            let (date, s) = (now.date().0, now.0 / SECOND % 86_400);
            let time = format!("{:02}:{:02}:{:02}", s / 3_600, s / 60 % 60, s % 60);
            println!("{date} {time} {command:?} => id {id}, refused {refused:?}");
        }
    }
}

pub(crate) fn refusal(events: &[Event]) -> Option<(Refusal, Option<Detail>)> {
    events.iter().find_map(|event| match *event {
        Event::Rejected { reason, detail, .. } => Some((reason, detail)),
        _ => None,
    })
}
