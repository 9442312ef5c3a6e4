//! What the evaluators share apart from their rules: environments, limits, and the printing of values.

mod limits;
mod scope;
mod show;

pub use limits::{Budget, Cell, failed_global, ill_formed, too_large, undefined_global};
pub use scope::Scope;
pub use show::{Form, Printer};
