//! The core IR: the paper's source language (Figures 1 to 3), monomorphic, with `fix`, `case`,
//! primitives and exceptions.

mod node;

pub use node::*;
