//! The session's core, against a scripted venue and under virtual time.

mod days;
mod drop_copy;
mod garbage;
mod liveness;
mod orders;
mod outcomes;
mod positions;
mod resuming;
mod rig;
