//! Formulas in normal form, and the orders of growth that they have.

mod atom;
mod emit;
mod format;
mod growth;
mod poly;
mod rate;
mod sum;

pub use atom::{Atom, Instance};
pub use emit::Emitter;
pub use format::Names;
pub use growth::{Growth, Order, Power};
pub use poly::{Poly, Rational, Term};
pub use rate::{Rate, UNIT, real};

/// A conjunction: each formula is at least 0.
pub type Guard = Vec<Poly>;

/// A region of a function's parameters, and its formula there. Without one, nothing is claimed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    pub guard: Guard,
    pub value: Option<Poly>,
}

/// Whether the point meets every condition of `guard`.
pub fn holds_at(guard: &[Poly], point: &[u64]) -> bool {
    guard.iter().all(|condition| condition.at(point).is_some_and(|value| value >= Rational::ZERO))
}
