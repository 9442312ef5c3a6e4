//! The syntax tree of Standard ML '97, with the paper's recursor and toll's annotations.
//!
//! Infixes are resolved: `a + b` is `+` applied to the pair `(a, b)`. Parentheses and `op` leave no node.

mod annotation;
mod module;
mod node;

pub use annotation::*;
pub use module::*;
pub use node::*;
