//! Applying one record to the engine.

use std::sync::Arc;

use recinto_codec::Frame;
use recinto_engine::{AccessId, Command, Digest, Engine, Event, Instruction, Timestamp};
use serde::{Deserialize, Serialize};

use super::attendance::Attendance;
use super::record::{Directive, Header, Kind, RULES_REVISION, Source};
use crate::folder::Filed;
use crate::{Error, Request};

const NEWER: &str = "needs a newer Recinto";

/// What a journalled command is.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Cause {
    /// The venue started, on a rehearsal's clock if a speed is given.
    Started(Option<f64>),
    /// Something fell due.
    Tick,
    /// The venue stopped in good order.
    Stopped,
    /// The trading day ended, and with it every session.
    DayEnded,
    /// The operator acted.
    Instruction(Arc<Directive>),
    /// An access logged on.
    LoggedOn(AccessId),
    /// An access's connection ended.
    Disconnected(AccessId),
    /// A member asked for something.
    Request(Request),
    /// A request was on its way as the day's end closed its session. It is not carried out.
    TooLate(AccessId),
}

/// A command that has been applied: with its events, all that replies and feed are made from.
#[derive(Debug, Clone)]
pub(crate) struct Step {
    pub(crate) time: Timestamp,
    /// When the gateway had it. A replay does not know, and uses `time`.
    pub(crate) arrived: Timestamp,
    pub(crate) cause: Cause,
}

impl Step {
    /// The instruction that it carried out, unless its events say that it was refused.
    #[inline]
    pub(crate) fn instruction(&self, events: &[Event]) -> Option<&Instruction> {
        let Cause::Instruction(directive) = &self.cause else { return None };
        (!matches!(events, [Event::Rejected { .. }])).then_some(&directive.instruction)
    }
}

/// The engine, and how far through the journal it is.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Machine {
    pub(crate) engine: Engine,
    pub(crate) filed: Filed,
    pub(crate) sequence: u64,
    /// Whether the end of the latest trading day has been journalled.
    pub(super) day_ended: bool,
    /// Whether the venue last started on a clock other than the real one.
    pub(crate) is_rehearsal: bool,
    /// Whether anyone has logged on, or given a command.
    #[serde(default)]
    pub(crate) has_been_used: bool,
    attendance: Attendance,
    pub(crate) digest: Digest,
    /// What the latest record asked of the engine.
    #[serde(skip)]
    pub(crate) command: Option<Command>,
    /// What the latest record caused.
    #[serde(skip)]
    pub(crate) events: Vec<Event>,
}

impl Machine {
    /// Applies the next record. It fails only on one that this version did not write.
    #[inline]
    pub(crate) fn apply(&mut self, header: &Header, body: &[u8]) -> Result<Step, Error> {
        let (time, access) = (header.time(), header.access());
        let unfit = |problem| Error::Record { sequence: header.sequence.get(), problem };
        if header.sequence != self.sequence + 1 {
            return Err(unfit(format!("follows record {}; a segment is missing", self.sequence)));
        }
        let (kind, is_queued) = (header.kind(), header.kind() == Some(Kind::QueuedRequest));
        let cause = Cause::Request(Request::blank(access, is_queued));
        let (mut step, mut fault) = (Step { time, arrived: time, cause }, None);
        let is_request = is_queued || kind == Some(Kind::Request);
        let by_console = kind == Some(Kind::ConsoleRequest);
        let mut sender = self.attendance.sender(is_request, access, &self.engine);
        if by_console {
            std::hint::cold_path();
            self.has_been_used = true;
            let member = self.engine.member(access).filter(|member| member.drop_copy.is_none());
            sender = Some(member.map(|member| member.firm));
        }
        match (&mut step.cause, sender) {
            (Cause::Request(request), Some(firm)) => {
                request.by_console = by_console;
                let frame = Frame::split(body).ok().flatten();
                let frame = frame.ok_or_else(|| unfit("holds no whole frame".into()))?;
                request.read(&frame, time, (&self.engine, firm), &mut self.command);
                fault = request.fault;
            }
            (cause, _) => (*cause, self.command) = self.interpret(header, body).map_err(unfit)?,
        }

        self.sequence += 1;
        self.events.clear();
        if let Some(command) = &self.command {
            self.engine.apply(time, command, &mut self.events);
        }
        if !matches!(step.cause, Cause::Request(_)) {
            self.note(&step);
        }
        self.digest.words([self.sequence, fault.map_or(0, |fault| fault.code().into())]);
        self.events.iter().for_each(|event| self.digest.update(event));
        Ok(step)
    }

    /// Keeps up what the engine does not know.
    #[inline(never)]
    fn note(&mut self, step: &Step) {
        match &step.cause {
            Cause::Started(speed) => {
                self.is_rehearsal = speed.is_some();
                self.attendance.clear();
            }
            Cause::DayEnded => {
                self.day_ended = true;
                self.attendance.clear();
            }
            Cause::LoggedOn(_) => self.has_been_used = true,
            Cause::Instruction(directive) => {
                self.has_been_used |= directive.by.is_some();
                match (directive.source, step.instruction(&self.events)) {
                    (Source::Calendar, _) => self.day_ended = false,
                    (Source::Files, Some(instruction)) => self.filed.note(instruction),
                    _ => {}
                }
            }
            _ => {}
        }
    }

    /// Whether the latest command ended a trading day, or none has been scheduled since one did.
    pub(crate) fn is_between_days(&self) -> bool {
        self.day_ended
    }

    /// What the journal stores of the digest after each command.
    #[inline]
    pub(super) fn check(&self) -> [u8; 4] {
        (self.digest.0 as u32).to_le_bytes()
    }

    /// Any record but the request of an access that is logged on.
    #[inline(never)]
    fn interpret(
        &mut self,
        header: &Header,
        body: &[u8],
    ) -> Result<(Cause, Option<Command>), String> {
        let access = header.access();
        Ok(match header.kind() {
            Some(Kind::Request | Kind::QueuedRequest | Kind::ConsoleRequest) => {
                (Cause::TooLate(access), None)
            }
            Some(Kind::LoggedOn) => {
                self.attendance.arrive(access, &self.engine);
                (Cause::LoggedOn(access), None)
            }
            Some(Kind::Disconnected) => {
                (Cause::Disconnected(access), self.attendance.leave(access, &self.engine))
            }
            Some(Kind::DayEnded) => (Cause::DayEnded, Some(Command::Disconnect(None))),
            Some(Kind::Tick) => (Cause::Tick, Some(Command::Tick)),
            Some(Kind::Instruction) => {
                let directive: Arc<Directive> = serde_json::from_slice(body)
                    .map_err(|problem| format!("{NEWER}: {problem}"))?;
                (Cause::Instruction(directive.clone()), Some(directive.instruction.clone().into()))
            }
            Some(Kind::Started) => {
                let speed = body.strip_prefix(&RULES_REVISION.to_le_bytes()).ok_or(NEWER)?;
                let speed = speed.first_chunk().copied().map(f64::from_le_bytes);
                (Cause::Started(speed), Some(Command::Restart))
            }
            Some(Kind::Stopped) => (Cause::Stopped, None),
            Some(Kind::Checks) | None => return Err(NEWER.into()),
        })
    }
}
