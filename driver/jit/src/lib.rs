//! Tables of recurrences, compiled by Cranelift or interpreted.
//!
//! [`tabulate`] streams a table in batches. Behind it stand two engines that give the same values: the
//! plain [`Interpreter`], and the JIT, which plans each group of recurrences and compiles the hot ones.

mod batch;
mod cells;
mod options;
mod range;
mod rows;
mod tabulate;

pub use batch::Batch;
pub use options::{Engine, Options, Progress};
pub use range::Range;
pub use rows::Rows;
pub use tabulate::{Code, Divergence, Summary, Table, dump};
