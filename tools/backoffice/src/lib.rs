//! A venue's back office. It reads the journal, and never touches the matcher.

pub mod report;
