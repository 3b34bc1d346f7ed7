//! The reader of a snapshot, and a replay that goes on from it.
#![no_main]

libfuzzer_sys::fuzz_target!(|script: &[u8]| recinto_gateway::fuzzing::snapshot(script));
