//! The library's C symbols.
//!
//! The ABI has no handle, so the engine is a global. Its contract makes that sound: calls come one
//! at a time, every pointer is valid for the call, and the sink is valid until shutdown.
#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::ffi::c_void;

use crate::abi::{Cancel, EntryPoints, Order, Push, Report, Transport};
use crate::{Adapter, Reporter};

/// This library's own functions, for a driver that links it rather than loads it.
pub const ENTRY_POINTS: EntryPoints = EntryPoints {
    init: engine_init,
    new_order: engine_on_new_order,
    cancel: engine_on_cancel,
    modify: engine_on_modify,
    flush: engine_flush,
    shutdown: engine_shutdown,
};

/// The same, with every order needing cover.
pub const ENTRY_POINTS_WITH_COVER: EntryPoints =
    EntryPoints { init: recinto_init_with_cover, ..ENTRY_POINTS };

/// The same, under `bit-gem`.
pub const ENTRY_POINTS_UNDER_BIT_GEM: EntryPoints =
    EntryPoints { init: recinto_init_under_bit_gem, ..ENTRY_POINTS };

struct Sink {
    push: Push,
    handle: *mut c_void,
}

impl Reporter for Sink {
    #[inline(always)]
    fn report(&mut self, report: &Report) {
        // SAFETY: the function and its handle came together from `engine_init`.
        while unsafe { (self.push)(self.handle, report) } == 0 {
            std::hint::spin_loop();
        }
    }
}

struct Global(UnsafeCell<Option<Adapter<Sink>>>);

// SAFETY: by the contract, no two calls overlap.
unsafe impl Sync for Global {}

static ADAPTER: Global = Global(UnsafeCell::new(None));

/// The reference must not outlive the exported function that asks for it.
#[inline(always)]
unsafe fn global<'a>() -> &'a mut Option<Adapter<Sink>> {
    // SAFETY: by the contract no two calls overlap, and each takes one reference.
    unsafe { &mut *ADAPTER.0.get() }
}

macro_rules! openers {
    ($($symbol:ident => $open:ident;)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $symbol(_seed: u64, transport: *const Transport, handle: *mut c_void) {
            // SAFETY: the contract above.
            unsafe { *global() = Some(Adapter::$open(Sink { push: (*transport).push, handle })) }
        }
    )*};
}

openers! {
    engine_init => new;
    recinto_init_with_cover => with_cover;
    recinto_init_under_bit_gem => under_bit_gem;
}

#[unsafe(no_mangle)]
unsafe extern "C" fn engine_shutdown() {
    // SAFETY: the contract above.
    unsafe { *global() = None }
}

/// Matching is synchronous, so nothing is ever pending.
#[unsafe(no_mangle)]
extern "C" fn engine_flush() {}

macro_rules! handlers {
    ($($symbol:ident($message:ty) => $method:ident;)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $symbol(message: *const $message) {
            // SAFETY: the contract above.
            if let (Some(adapter), message) = unsafe { (global(), &*message) } {
                adapter.$method(message);
            }
        }
    )*};
}

handlers! {
    engine_on_new_order(Order) => new_order;
    engine_on_cancel(Cancel) => cancel;
    engine_on_modify(Order) => modify;
}

/// The iterator must not outlive the exported function that asks for it.
unsafe fn resting(side: u8) -> impl Iterator<Item = (i64, u64)> {
    // SAFETY: the caller's promise.
    unsafe { global() }.iter().flat_map(move |adapter| adapter.resting(side))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn engine_query_best_bid() -> i64 {
    // SAFETY: the contract above.
    unsafe { resting(0) }.next().map_or(i64::MIN, |(price, _)| price)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn engine_query_best_ask() -> i64 {
    // SAFETY: the contract above.
    unsafe { resting(1) }.next().map_or(i64::MAX, |(price, _)| price)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn engine_query_depth_at(price: i64, side: u8) -> u64 {
    // SAFETY: the contract above.
    unsafe { resting(side) }.filter(|&(at, _)| at == price).map(|(_, quantity)| quantity).sum()
}
