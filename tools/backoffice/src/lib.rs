//! A venue's back office. It reads the journal, and never touches the matcher.

mod console;
pub mod report;

pub use console::Console;
