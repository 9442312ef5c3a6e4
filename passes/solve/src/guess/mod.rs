//! Guesses formulas from small tables. Nothing here is trusted: a wrong guess only fails to be proved.

mod basis;
mod credit;
mod fit;
mod regions;
mod scale;
mod table;

pub use basis::Hints;
pub use credit::credit_guesses;
pub use regions::guess_pieces;
pub use scale::{Template, halvings};
pub use table::{Cycles, Table};
