//! The way in for whatever comes in no session: the operator's commands, and the console's.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::thread::Thread;
use std::time::{Duration, Instant};

use clap::Parser;
use crossbeam::channel::{RecvTimeoutError, Sender, bounded};
use recinto_cluster::Node;
use recinto_codec::Frame;
use recinto_engine::{AccessId, Event};
use serde_json::Value;

use crate::request::{fits, is_request};
use crate::runtime::agent::{Doorbell, Flag, TICK};
use crate::runtime::assurance::Assurance;
use crate::runtime::clock::Clock;
use crate::runtime::follower::Watcher;
use crate::runtime::matcher::{Answer, Job, Order};
use crate::runtime::node;
use crate::session::MAX_FRAME_BYTES;
use crate::{Control, Dialect, Error, Fault, Layout, VenueFolder};

const PATIENCE: Duration = Duration::from_secs(60);

/// A handle by which any thread can act on a running venue, or have something watch it.
///
/// Each act is a journalled command, and its call returns once that is durable.
#[derive(Debug, Clone)]
pub struct Desk(pub(super) Weak<Office>);

/// The venue owns it, so that no handle keeps the journal locked.
pub(in crate::runtime) struct Office {
    pub(super) folder: PathBuf,
    pub(super) counter: Mutex<Weak<Counter>>,
    pub(super) watchers: Sender<Box<dyn Watcher>>,
    pub(super) follower: Option<Thread>,
    pub(in crate::runtime) node: Option<Arc<Node>>,
    pub(in crate::runtime) dialect: Dialect,
    pub(in crate::runtime) clock: Clock,
}

/// The way to the matcher, for as long as its shift lasts.
pub(super) struct Counter {
    pub(super) jobs: Sender<Job>,
    pub(super) matcher: Arc<Doorbell>,
    pub(super) assurance: Assurance,
    pub(super) ended: Flag,
}

impl Desk {
    /// Carries out the words of `recinto ctl` in the name of `by`, whatever they say of that.
    /// Returns objects that each have an `event`. A cluster's node passes them on to its leader.
    pub fn operate(&self, by: &str, words: &[String]) -> Result<Vec<Value>, Error> {
        let (office, control) = (self.office()?, Control::try_parse_from(words).map_err(refused)?);
        match &office.node {
            Some(cluster) => node::operate(&office, cluster, by, words, control),
            None => office.operate(by, words, control),
        }
    }

    /// Makes the request in `frame` for an access, which need not be logged on. The caller answers
    /// for who may. Returns all that it caused, which is a [`Event::Rejected`] if it was refused.
    pub fn request(&self, access: AccessId, frame: &[u8]) -> Result<Vec<Event>, Error> {
        let counter = self.office()?.counter()?;
        let whole = Frame::split(frame).ok().flatten().filter(|it| it.bytes() == frame);
        let request = whole.filter(|it| it.template().is_some_and(is_request));
        let request = request.filter(|_| frame.len() <= MAX_FRAME_BYTES);
        if !fits(&request.ok_or_else(|| refused(Fault::Malformed))?, counter.assurance.room()) {
            return Err(refused(Fault::NoRoom));
        }
        let answer = counter.submit(|answer| Job::Request(access, frame.to_vec(), answer))?;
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

    /// Gives every node of the cluster the registry `after`, unless theirs has changed from `before`.
    pub(crate) fn amend_registry(&self, before: Vec<u8>, after: Vec<u8>) -> Result<(), Error> {
        let node =
            self.office()?.node.clone().ok_or_else(|| refused("the venue is not a cluster"))?;
        Ok(node.amend_annex(before, after)?)
    }

    pub(in crate::runtime) fn office(&self) -> Result<Arc<Office>, Error> {
        self.0.upgrade().ok_or_else(|| refused("the venue has stopped"))
    }
}

impl Office {
    pub(super) fn open(&self, counter: &Arc<Counter>) {
        *self.counter.lock().unwrap_or_else(PoisonError::into_inner) = Arc::downgrade(counter);
    }

    /// Has this process's own matcher carry a command out.
    pub(in crate::runtime) fn operate(
        &self,
        by: &str,
        words: &[String],
        control: Control,
    ) -> Result<Vec<Value>, Error> {
        let counter = self.counter()?;
        let files = control.reads_files().then(|| VenueFolder::open(&self.folder));
        let files = files.transpose().map_err(refused)?;
        files.as_ref().map(Layout::check_beside).transpose().map_err(refused)?;
        let order = Box::new(Order { by: by.to_owned(), words: words.to_vec(), control, files });
        let Answer { reply, batch } = counter.submit(|answer| Job::Order(order, answer))?;
        if batch > 0 {
            tracing::info!(by, ?words, refused = reply.as_ref().err(), "operator's command");
        }
        reply.map_err(Error::Refused)
    }

    fn counter(&self) -> Result<Arc<Counter>, Error> {
        let counter = self.counter.lock().unwrap_or_else(PoisonError::into_inner).upgrade();
        counter.filter(|it| !it.ended.is_raised()).ok_or_else(|| {
            match self.node.as_ref().map(|node| node.status().leader) {
                Some(Some(leader)) => {
                    refused(format!("only the leader can do that; go to node {leader}"))
                }
                Some(None) => refused("the cluster has no leader just now"),
                None => refused("the venue has stopped"),
            }
        })
    }
}

impl Counter {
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
        self.assurance.await_durable(answer.batch).then_some(answer).ok_or_else(unknown)
    }
}

pub(in crate::runtime) fn refused(reason: impl ToString) -> Error {
    Error::Refused(reason.to_string())
}
