//! The reader of tables and workbooks, and a venue's files as a whole.
#![no_main]

libfuzzer_sys::fuzz_target!(|script: &[u8]| recinto_gateway::fuzzing::table(script));
