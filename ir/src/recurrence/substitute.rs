//! Replacing a local by an expression.

use super::{Expr, Local};
use crate::{Context, grow_stack};

impl<'a> Expr<'a> {
    /// `value` must not mention a local that this expression binds.
    pub fn substitute(&'a self, cx: &'a Context, local: Local, value: &'a Expr<'a>) -> &'a Expr<'a> {
        match *self {
            Expr::Local(other) if other == local => value,
            _ => grow_stack(|| self.map_children(cx, |child| child.substitute(cx, local, value))),
        }
    }
}
