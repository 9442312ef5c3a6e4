//! The complexity IR: Figure 4, with `let` and the images of what the core IR adds to the paper.
//!
//! A *complexity* is a pair of a cost and a potential. Exceptions are potentials: `raise` and a primitive
//! that fails give a raised potential, which `bind` passes on and `handle` catches.

mod node;

pub use node::*;
