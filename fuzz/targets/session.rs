//! The venue's side of a session, and all that lies behind it.
#![no_main]

libfuzzer_sys::fuzz_target!(|script: &[u8]| recinto_gateway::fuzzing::sessions(script));
