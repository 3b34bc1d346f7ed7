//! The venue as a function of its journal. The live run and every replay share this code.

mod attendance;
mod log;
mod machine;
mod record;
mod replay;
mod replayer;
mod sequencer;

pub(crate) use log::Log;
pub use machine::Cause;
pub(crate) use machine::{Machine, Step};
pub use record::{Directive, Source};
pub(crate) use record::{Header, Kind};
pub use replay::{Applied, Replay};
pub(crate) use replayer::Replayer;
pub(crate) use sequencer::Sequencer;
