//! The recurrence IR: first-order functions on ℕ∞, which denote their least fixed point.

mod node;

pub use node::*;
