//! The way in for whatever comes in no session: the operator's commands, and the console's.

use std::path::PathBuf;
use std::sync::{Arc, Weak};
use std::thread::Thread;
use std::time::{Duration, Instant};

use clap::Parser;
use crossbeam::channel::{RecvTimeoutError, Sender, bounded};
use recinto_codec::Frame;
use recinto_engine::{AccessId, Event};
use recinto_journal::Progress;
use serde_json::Value;

use super::agent::{Doorbell, Flag, TICK};
use super::follower::Watcher;
use super::operator::{Answer, Job, Order};
use crate::request::{fits, is_request};
use crate::session::MAX_FRAME_BYTES;
use crate::{Control, Error, Fault, VenueFolder};

const PATIENCE: Duration = Duration::from_secs(60);

/// A handle by which any thread can act on a running venue, or have something watch it.
///
/// Each act is a journalled command, and its call returns once that is durable.
#[derive(Debug, Clone)]
pub struct Desk(pub(super) Weak<Office>);

/// The venue owns it, so that no handle keeps the journal locked.
pub(super) struct Office {
    pub(super) folder: PathBuf,
    pub(super) jobs: Sender<Job>,
    pub(super) matcher: Arc<Doorbell>,
    pub(super) watchers: Sender<Box<dyn Watcher>>,
    pub(super) follower: Option<Thread>,
    pub(super) progress: Progress,
    pub(super) ended: Flag,
}

impl Desk {
    /// Carries out the words of `recinto ctl` in the name of `by`, whatever they say of that.
    /// Returns objects that each have an `event`.
    pub fn operate(&self, by: &str, words: &[String]) -> Result<Vec<Value>, Error> {
        let (office, control) = (self.office()?, Control::try_parse_from(words).map_err(refused)?);
        let files = control.reads_files().then(|| VenueFolder::open(&office.folder));
        let files = files.transpose().map_err(refused)?;
        let order = Box::new(Order { by: by.to_owned(), words: words.to_vec(), control, files });
        let Answer { reply, batch } = office.submit(|answer| Job::Order(order, answer))?;
        if batch > 0 {
            tracing::info!(by, ?words, refused = reply.as_ref().err(), "operator's command");
        }
        reply.map_err(Error::Refused)
    }

    /// Makes the request in `frame` for an access, which need not be logged on. The caller answers
    /// for who may. Returns all that it caused, which is a [`Event::Rejected`] if it was refused.
    pub fn request(&self, access: AccessId, frame: &[u8]) -> Result<Vec<Event>, Error> {
        let office = self.office()?;
        let whole = Frame::split(frame).ok().flatten().filter(|it| it.bytes() == frame);
        let request = whole.filter(|it| it.template().is_some_and(is_request));
        let request = request.filter(|_| frame.len() <= MAX_FRAME_BYTES);
        if !fits(&request.ok_or_else(|| refused(Fault::Malformed))?, office.progress.room()) {
            return Err(refused(Fault::NoRoom));
        }
        let answer = office.submit(|answer| Job::Request(access, frame.to_vec(), answer))?;
        answer.reply.map_err(refused)
    }

    /// Hands a watcher to the follower. If that has stopped, the watcher is dropped.
    pub fn watch(&self, watcher: Box<dyn Watcher>) {
        if self.office().is_ok_and(|office| office.watchers.send(watcher).is_ok()) {
            self.wake_watchers();
        }
    }

    /// Gives each watcher a turn, as soon as the follower can.
    pub fn wake_watchers(&self) {
        self.0.upgrade().iter().flat_map(|office| &office.follower).for_each(Thread::unpark);
    }

    fn office(&self) -> Result<Arc<Office>, Error> {
        self.0.upgrade().ok_or_else(|| refused("the venue has stopped"))
    }
}

impl Office {
    fn submit<T>(&self, job: impl FnOnce(Sender<Answer<T>>) -> Job) -> Result<Answer<T>, Error> {
        let ((answer, answered), deadline) = (bounded(1), Instant::now() + PATIENCE);
        let sent = self.jobs.send_deadline(job(answer), deadline);
        sent.map_err(|_| refused("the venue is taking no commands"))?;
        self.matcher.ring();

        let unknown =
            || refused("the venue has not answered; see whether `journal dump` shows the command");
        let answer = loop {
            let is_late = self.ended.is_raised() || Instant::now() > deadline;
            match answered.recv_timeout(TICK) {
                Err(RecvTimeoutError::Timeout) if !is_late => {}
                outcome => break outcome.map_err(|_| unknown())?,
            }
        };
        while self.progress.durable() < answer.batch {
            if self.progress.has_failed() {
                return Err(unknown());
            }
            std::thread::sleep(Duration::from_micros(200));
        }
        Ok(answer)
    }
}

fn refused(reason: impl ToString) -> Error {
    Error::Refused(reason.to_string())
}
