//! The operator's commands and the console's requests, on the matcher's thread.

use std::collections::VecDeque;

use crossbeam::channel::{Receiver, Sender};
use recinto_engine::{AccessId, Event, Instruction, OrderId, Timestamp};
use serde_json::{Value, json};

use crate::folder::describe;
use crate::state::{Directive, Log, Sequencer, Source, Step};
use crate::{Cause, Control, Dialect, Error, Fault, Outcome, Request, VenueFolder};

/// What to print, or why not.
type Lines = Result<Vec<Value>, String>;

/// Something on its way to the matcher, and where its answer goes.
pub(in crate::runtime) enum Job {
    Order(Box<Order>, Sender<Answer<Lines>>),
    /// A whole frame.
    Request(AccessId, Vec<u8>, Sender<Answer<Result<Vec<Event>, Fault>>>),
}

/// An operator's command.
pub(in crate::runtime) struct Order {
    pub(in crate::runtime) by: String,
    pub(in crate::runtime) words: Vec<String>,
    pub(in crate::runtime) control: Control,
    /// The files as they are now, if the command is to reload them.
    pub(in crate::runtime) files: Option<VenueFolder>,
}

pub(in crate::runtime) struct Answer<T> {
    pub(in crate::runtime) reply: T,
    /// The batch that must be durable before anyone hears.
    pub(in crate::runtime) batch: u64,
}

/// A command whose instructions are being applied, one to a step.
struct Task {
    by: String,
    words: Vec<String>,
    source: Source,
    instructions: VecDeque<Instruction>,
    applied: usize,
    /// What it has done to accounts, such as the number that a top-up was given.
    news: Vec<Value>,
    answer: Sender<Answer<Lines>>,
}

pub(in crate::runtime) struct Operator {
    jobs: Receiver<Job>,
    task: Option<Task>,
}

impl Operator {
    pub(in crate::runtime) fn new(jobs: Receiver<Job>) -> Self {
        Self { jobs, task: None }
    }

    #[inline]
    pub(super) fn has_work(&self) -> bool {
        self.task.is_some() || !self.jobs.is_empty()
    }

    /// Takes the next job, or applies the next instruction of the present one.
    #[cold]
    pub(super) fn step(
        &mut self,
        sequencer: &mut Sequencer<impl Log>,
        now: Timestamp,
    ) -> Result<Option<Step>, Error> {
        let Some(mut task) = self.task.take() else {
            match self.jobs.try_recv() {
                Ok(Job::Order(order, to)) => self.task = begin(*order, to, sequencer, now),
                Ok(Job::Request(access, frame, to)) => {
                    let step = sequencer.relay(access, &frame, now)?;
                    let reply = match step.cause {
                        Cause::Request(Request { fault: Some(fault), .. }) => Err(fault),
                        _ => Ok(sequencer.machine.events.clone()),
                    };
                    let _ = to.try_send(Answer { reply, batch: sequencer.batch() });
                    return Ok(Some(step));
                }
                Err(_) => {}
            }
            return Ok(None);
        };
        let Some(instruction) = task.instructions.pop_front() else { return Ok(None) };
        let (by, words) = (Some(task.by.clone()), std::mem::take(&mut task.words));
        let directive = Directive { source: task.source, by, words, instruction };
        let step = sequencer.instruct(&directive, now)?;
        let machine = &sequencer.machine;
        task.applied += 1;
        let dialect = Dialect::of(machine.engine.rulebook());
        task.news.extend(
            machine.events.iter().filter_map(|it| dialect.account_news(it, &machine.engine)),
        );
        let reply = match machine.events[..] {
            [Event::Rejected { reason, .. }] if task.source == Source::Files => Err(Error::Edit {
                change: describe(&directive.instruction, &machine.engine),
                reason,
            }
            .to_string()),
            [Event::Rejected { reason, .. }] if task.applied > 1 => Err(format!(
                "{reason}; the command's first {} parts were carried out",
                task.applied - 1
            )),
            [Event::Rejected { reason, detail, .. }] => Err(reason.explain(detail)),
            _ if task.instructions.is_empty() => {
                Ok([task.news, vec![done(task.applied, machine.sequence)]].concat())
            }
            _ => {
                self.task = Some(task);
                return Ok(Some(step));
            }
        };
        answer(&task.answer, reply, sequencer.batch(), sequencer, now);
        Ok(Some(step))
    }
}

/// Answers at once, unless there is something to apply.
fn begin(
    order: Order,
    to: Sender<Answer<Lines>>,
    sequencer: &Sequencer<impl Log>,
    now: Timestamp,
) -> Option<Task> {
    let (Order { by, words, control, files }, machine) = (order, &sequencer.machine);
    let (source, outcome) = match files {
        Some(files) => (Source::Files, Ok(control.edits(&files, &machine.filed, &machine.engine))),
        None => {
            (Source::Operator, control.resolve(&machine.engine, |id| id.parse().ok().map(OrderId)))
        }
    };
    let reply = match outcome {
        Ok(Outcome::Instructions(instructions)) if instructions.is_empty() => {
            Ok(vec![done(0, machine.sequence)])
        }
        Ok(Outcome::Instructions(instructions)) => {
            return Some(Task {
                by,
                words,
                source,
                instructions: instructions.into(),
                applied: 0,
                news: Vec::new(),
                answer: to,
            });
        }
        Ok(Outcome::Answer(lines)) => Ok(lines),
        Err(objection) => Err(objection.reason),
    };
    answer(&to, reply, 0, sequencer, now);
    None
}

fn done(instructions: usize, sequence: u64) -> Value {
    json!({ "event": "done", "instructions": instructions, "sequence": sequence })
}

/// Stamps each line with the venue's time.
fn answer(
    to: &Sender<Answer<Lines>>,
    mut reply: Lines,
    batch: u64,
    sequencer: &Sequencer<impl Log>,
    now: Timestamp,
) {
    let time = Dialect::of(sequencer.machine.engine.rulebook()).time(now);
    for line in reply.iter_mut().flatten().filter_map(|line| line.as_object_mut()) {
        line.shift_insert(0, "time".to_owned(), time.clone().into());
    }
    // An operator who has stopped waiting can read the outcome in the journal.
    let _ = to.try_send(Answer { reply, batch });
}
