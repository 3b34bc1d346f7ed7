//! What happened, as named values that a terminal, a program and the console all show alike.

mod life;
mod line;

pub use life::{Biographer, Wanted};
pub use line::{Line, details};
