//! Whether a goal follows from some facts. A "yes" is certain, and a "no" means only that no proof was found.
//!
//! There is one prover, in layers. Each is used by the next, and by whoever needs no more.
//!
//! 1. [`elimination`] refutes linear inequalities over the integers.
//! 2. [`refute`] makes each product of atoms one unknown of those, adds what the atoms' definitions say, and
//!    splits on the cases of `max`, `min` and `if`.
//! 3. [`polynomial`] changes variables until the first two can see through products, logarithms and powers.
//!
//! [`region`] has the operations on conjunctions that need only the first two. [`examples`] spares all of them most
//! goals that are false.

pub mod elimination;
mod examples;
mod polynomial;
mod refute;
mod region;

pub use examples::Examples;
pub use polynomial::{proves, proves_equal};
pub use refute::{Definitions, Statement, refutes};
pub use region::{Region, assume, assume_all, holds_at, is_feasible, minimal, split};
