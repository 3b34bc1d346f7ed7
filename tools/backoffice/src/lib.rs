//! A venue's back office: its web console, and reports. Both read the journal, and the console acts
//! only by journalled commands.
//!
//! ```
//! use recinto_backoffice::Console;
//! use recinto_backoffice::report::{Filter, Format, Kind, Report};
//! use recinto_gateway::{Venue, VenueFolder};
//!
//! let path = tempfile::tempdir()?;
//! VenueFolder::create(path.path(), "sandbox")?;
//! let mut folder = VenueFolder::open(path.path())?;
//! folder.settings.order_entry.listen = "127.0.0.1:0".parse()?;
//! folder.settings.feed.address = "127.0.0.1".parse()?;
//! folder.settings.journal.segment_mib = 1;
//!
//! let venue = Venue::start(&folder)?;
//! let console = Console::start(&folder, &venue)?;
//! println!("the console is at {}", console.url());
//!
//! let trades = Report::new(path.path(), Kind::Trades, Filter::default());
//! let written = trades.write(Vec::new(), Format::Csv, |_, _| ())?;
//! assert_eq!(written.rows, 0);
//!
//! drop(console);
//! venue.stop()?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod console;
mod registry;
pub mod report;
pub mod story;

pub use console::{Console, ConsoleError};
pub use registry::{Principal, Registry, RegistryError};
