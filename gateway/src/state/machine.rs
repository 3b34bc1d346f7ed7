//! Applying one record to the engine.

use std::sync::Arc;

use recinto_codec::Frame;
use recinto_engine::{AccessId, Command, Digest, Engine, Event, Instruction, Timestamp};

use super::record::{Header, Kind, RULES_REVISION};
use crate::{Error, Request};

/// What a journalled command is.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Cause {
    /// The venue started.
    Started,
    /// The venue stopped in good order.
    Stopped,
    /// The operator acted.
    Instruction(Arc<Instruction>),
    /// An access logged on.
    LoggedOn(AccessId),
    /// An access's connection ended.
    Disconnected(AccessId),
    /// A member asked for something.
    Request(Request),
}

/// A command that has been applied: with its events, all that replies and feed are made from.
#[derive(Debug, Clone)]
pub(crate) struct Step {
    pub(crate) time: Timestamp,
    /// When the gateway had it. A replay does not know, and uses `time`.
    pub(crate) arrived: Timestamp,
    pub(crate) cause: Cause,
}

/// The engine, and how far through the journal it is.
#[derive(Debug, Default)]
pub(crate) struct Machine {
    pub(crate) engine: Engine,
    pub(crate) sequence: u64,
    pub(crate) digest: Digest,
    /// What the latest record asked of the engine.
    pub(crate) command: Option<Command>,
    /// What the latest record caused.
    pub(crate) events: Vec<Event>,
}

impl Machine {
    /// Applies the next record. It fails only on one that this version did not write.
    #[inline]
    pub(super) fn apply(&mut self, header: &Header, body: &[u8]) -> Result<Step, Error> {
        let time = Timestamp(header.time.get());
        let (cause, command) = self
            .interpret(header, body)
            .map_err(|problem| Error::Record { sequence: header.sequence.get(), problem })?;
        self.sequence += 1;
        self.events.clear();
        if let Some(command) = &command {
            self.engine.apply(time, command, &mut self.events);
        }
        self.command = command;

        let fault = if let Cause::Request(request) = &cause { request.fault } else { None };
        self.digest.words([self.sequence, fault.map_or(0, |fault| fault.code().into())]);
        self.events.iter().for_each(|event| self.digest.update(event));
        Ok(Step { time, arrived: time, cause })
    }

    /// What the journal stores of the digest after each command.
    #[inline]
    pub(super) fn check(&self) -> [u8; 4] {
        (self.digest.0 as u32).to_le_bytes()
    }

    #[inline]
    fn interpret(&self, header: &Header, body: &[u8]) -> Result<(Cause, Option<Command>), String> {
        if header.sequence != self.sequence + 1 {
            return Err(format!("follows record {}; a segment is missing", self.sequence));
        }
        Ok(match header.kind() {
            Some(Kind::Request) => {
                let frame = Frame::split(body).ok().flatten().ok_or("holds no whole frame")?;
                let (request, command) = Request::read(&frame, header.access(), &self.engine);
                (Cause::Request(request), command)
            }
            Some(Kind::LoggedOn) => (Cause::LoggedOn(header.access()), None),
            Some(Kind::Disconnected) => (Cause::Disconnected(header.access()), None),
            Some(Kind::Instruction) => {
                let instruction: Arc<Instruction> = serde_json::from_slice(body)
                    .map_err(|problem| format!("needs a newer Recinto: {problem}"))?;
                (Cause::Instruction(instruction.clone()), Some(Command::Instruct(instruction)))
            }
            Some(Kind::Started) if body == RULES_REVISION.to_le_bytes() => (Cause::Started, None),
            Some(Kind::Stopped) => (Cause::Stopped, None),
            Some(Kind::Started | Kind::Checks) | None => return Err("needs a newer Recinto".into()),
        })
    }
}
