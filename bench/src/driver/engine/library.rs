//! An engine behind the C ABI, and the one loop that drives them all.
//!
//! Loading a library runs its code: the user who names one vouches that it keeps to the ABI.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use recinto_bench::abi::{EntryPoints, Report, Transport};
use recinto_bench::{ENTRY_POINTS, ENTRY_POINTS_UNDER_BIT_GEM, ENTRY_POINTS_WITH_COVER};

use super::workload::Message;

pub(crate) struct Library {
    pub(crate) name: String,
    entry: EntryPoints,
    /// Keeps the entry points mapped.
    _loaded: Option<libloading::Library>,
}

impl Library {
    pub(crate) fn ours() -> Self {
        Self { name: "recinto".to_owned(), entry: ENTRY_POINTS, _loaded: None }
    }

    pub(crate) fn ours_with_cover() -> Self {
        Self { name: "with cover".to_owned(), entry: ENTRY_POINTS_WITH_COVER, _loaded: None }
    }

    pub(crate) fn ours_under_bit_gem() -> Self {
        Self { name: "bit-gem".to_owned(), entry: ENTRY_POINTS_UNDER_BIT_GEM, _loaded: None }
    }

    pub(crate) fn load(path: &Path) -> Result<Self> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let load = || -> Result<Self> {
            // SAFETY: the user vouches for the library, and the ABI gives these symbols these types.
            unsafe {
                let loaded = libloading::Library::new(path.canonicalize()?)?;
                let entry = EntryPoints {
                    init: *loaded.get("engine_init")?,
                    new_order: *loaded.get("engine_on_new_order")?,
                    cancel: *loaded.get("engine_on_cancel")?,
                    modify: *loaded.get("engine_on_modify")?,
                    flush: *loaded.get("engine_flush")?,
                    shutdown: *loaded.get("engine_shutdown")?,
                };
                Ok(Self { name, entry, _loaded: Some(loaded) })
            }
        };
        load().with_context(|| format!("cannot load {} as an engine", path.display()))
    }

    /// Plays messages into a fresh book. The time leaves out only its set-up and tear-down.
    pub(super) fn replay<S: FnMut(&Report)>(&self, messages: &[Message], sink: &mut S) -> Duration {
        let (entry, transport) = (self.entry, transport::<S>());
        // SAFETY: calls are made one at a time, and the transport and sink outlive the engine.
        unsafe {
            (entry.init)(0, &transport, std::ptr::from_mut(sink).cast());
            let began = Instant::now();
            for message in messages {
                match message {
                    Message::New(order) => (entry.new_order)(order),
                    Message::Cancel(cancel) => (entry.cancel)(cancel),
                    Message::Modify(change) => (entry.modify)(change),
                }
            }
            (entry.flush)();
            let took = began.elapsed();
            (entry.shutdown)();
            took
        }
    }
}

/// A transport whose sink is a closure, which is never full and leaves nothing to drain.
fn transport<S: FnMut(&Report)>() -> Transport {
    unsafe extern "C" fn push<S: FnMut(&Report)>(
        sink: *mut c_void,
        report: *const Report,
    ) -> c_int {
        // SAFETY: `replay` gave the engine an `S` as its sink, and the ABI makes the report valid.
        unsafe { (*sink.cast::<S>())(&*report) };
        1
    }
    extern "C" fn create(_: u32) -> *mut c_void {
        std::ptr::null_mut()
    }
    extern "C" fn drain(_: *mut c_void, _: *mut Report, _: u32) -> u32 {
        0
    }
    extern "C" fn nothing(_: *mut c_void) {}
    Transport { create, push: push::<S>, drain, flush: nothing, destroy: nothing }
}
