//! The recurrence IR: first-order functions on ℕ∞, which denote their least fixed point.

mod arithmetic;
mod groups;
mod node;
mod traverse;

pub use arithmetic::{Fault, MAX_DIGITS};
pub use groups::Group;
pub use node::*;
