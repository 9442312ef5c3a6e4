//! Symbolic numbers: what size abstraction writes its recurrences in, and what the solver reasons with.
//!
//! | module | holds |
//! |---|---|
//! | `term` | [`Term`] and [`Guard`], whose constructors simplify what they can without knowing any facts |
//! | `prove` | whether a goal follows from facts |
//! | `algebra` | terms that call defined functions: substitution, maxima over ranges, simplifying under facts |
//! | [`induction`] | simple bounds on recursive sizes, guessed and then proved |
//! | [`ranking`] | the search for numbers that fall at each recursive call |
//! | `growth` | orders of growth |
//! | `formula`, `print` | formulas as people write them, read and printed |
//!
//! Each module uses only those above it. None knows of programs, types or values.

mod algebra;
mod budget;
mod formula;
mod growth;
pub mod induction;
mod print;
mod prove;
pub mod ranking;
mod term;

pub use algebra::{Algebra, Binding, Function, Premise, Role, Sampler};
pub use budget::Budget;
pub use formula::{Claim, Formula, unusable_claim};
pub use growth::{Growth, Order, Power, Rate, UNIT, real};
pub use print::Names;
pub use prove::{
    Region, assume, assume_all, elimination, holds_at, is_feasible, minimal, proves, proves_equal, split,
};
pub use term::{Atom, Coefficient, Factors, Guard, Instance, Monomial, Origin, Rational, Summary, Term, Var};
