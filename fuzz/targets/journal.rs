//! The reader of a journal, its repair, and the replay of its records.
#![no_main]

libfuzzer_sys::fuzz_target!(|script: &[u8]| recinto_gateway::fuzzing::journal(script));
