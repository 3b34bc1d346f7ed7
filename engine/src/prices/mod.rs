//! An instrument's prices: its references, the bands around them, and the day's trades.

mod bands;
mod figures;
mod margin;
mod percent;
mod references;
mod tape;

pub use bands::{Band, Bands, Threshold};
pub(crate) use figures::Average;
pub use figures::{ClosingSource, Figures, Summary};
pub use margin::{Margin, MarginError};
pub use percent::{Percent, PercentError};
pub(crate) use references::{References, Width};
pub(crate) use tape::{Print, Tape};
