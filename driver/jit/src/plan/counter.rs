//! Finds a parameter of a [loop](Path) that only says when to stop, as the length of the list does in a fold.
//!
//! Such a *counter* falls by a constant at each turn, and is otherwise read only by comparisons with constants
//! and by the value that ends the loop. While it is above those constants, what a turn does to the other variables
//! does not depend on it. So a later call with a larger counter need not take those turns again.

use toll_ir::grow_stack;
use toll_ir::recurrence::{Binary, Condition, Expr, Local};

use super::Path;

#[derive(Clone, Copy)]
pub struct Counter {
    pub parameter: usize,
    /// From this value on, each comparison of it comes out the same. It is at least 1.
    pub floor: u64,
    /// The most that one turn takes from it.
    pub step: u64,
}

impl Counter {
    pub fn of(path: &Path, arity: usize) -> Option<Counter> {
        (0..arity).find_map(|parameter| {
            let mut counter = Counter { parameter, floor: 1, step: 1 };
            counter.follow(path).map(|()| counter)
        })
    }

    /// Each of these raises `floor` and `step` to fit, or gives `None` if the parameter is no counter.
    fn follow(&mut self, path: &Path) -> Option<()> {
        grow_stack(|| match *path {
            Path::End(_) => Some(()),
            Path::Next(arguments) => arguments.iter().enumerate().try_for_each(|(at, argument)| {
                if at == self.parameter { self.fall(argument) } else { self.expr(argument) }
            }),
            Path::Add(expr, ref rest) | Path::Max(expr, ref rest) | Path::Let(_, expr, ref rest) => {
                self.expr(expr)?;
                self.follow(rest)
            }
            Path::If(condition, ref arms) => {
                self.test(condition)?;
                arms.iter().try_for_each(|arm| self.follow(arm))
            }
        })
    }

    fn fall(&mut self, argument: &Expr) -> Option<()> {
        let Expr::Binary(Binary::Subtract, from, &Expr::Natural(step @ 1..)) = *argument else { return None };
        self.step = self.step.max(step);
        self.is(from).then_some(())
    }

    fn expr(&mut self, expr: &Expr) -> Option<()> {
        let mut parts = vec![];
        match *expr {
            _ if self.is(expr) => return None,
            Expr::If(condition, yes, no) => {
                self.test(condition)?;
                parts.extend([yes, no]);
            }
            _ => expr.for_each_child(|child| parts.push(child)),
        }
        parts.into_iter().try_for_each(|part| grow_stack(|| self.expr(part)))
    }

    fn test(&mut self, condition: &Condition) -> Option<()> {
        match *condition {
            Condition::Compare(_, side, &Expr::Natural(n))
            | Condition::Compare(_, &Expr::Natural(n), side)
                if self.is(side) =>
            {
                self.floor = self.floor.max(n.checked_add(1)?);
                Some(())
            }
            // Only a finite counter is ever resumed.
            Condition::Compare(_, side, Expr::Infinity) if self.is(side) => Some(()),
            Condition::Compare(_, left, right) => self.expr(left).and_then(|()| self.expr(right)),
            Condition::And(left, right) | Condition::Or(left, right) => {
                grow_stack(|| self.test(left).and_then(|()| self.test(right)))
            }
        }
    }

    fn is(&self, expr: &Expr) -> bool {
        *expr == Expr::Local(Local(self.parameter as u32))
    }
}
