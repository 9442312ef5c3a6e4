//! Guesses formulas from small tables. Nothing here is trusted: a wrong guess only fails to be proved.

mod basis;
mod fit;
mod regions;
mod scale;
mod table;

pub use basis::Hints;
pub use regions::guess_pieces;
pub use scale::{Template, halvings};
pub use table::{Cycles, Table};
