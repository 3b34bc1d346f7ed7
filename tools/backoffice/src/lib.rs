//! A venue's back office: its web console, and reports. Both read the journal, and the console acts
//! only by journalled commands.

mod console;
mod registry;
pub mod report;
pub mod story;

pub use console::{Console, ConsoleError};
pub use registry::{Principal, Registry, RegistryError};
