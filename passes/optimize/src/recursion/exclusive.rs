//! Makes one path of recursive calls whose tests exclude one another.
//!
//! The abstraction joins the branches of a program with `max`, each under its own test. That looks like a
//! recursion that branches, which needs a memo, though only one call is ever made:
//!
//! ```text
//! max(if m >= p then A + T(..) else 0, if p > m then B + T(..) else 0)
//! if m >= p then A + T(..) else B + T(..)
//! ```
//!
//! The first test is moved to the front, and the others are decided on each side of it. If that leaves at most one
//! call on each path, the recursion can run as a loop. Tests are decided for finite parameters only: `m + 1 >= p`
//! and `p >= m + 2` both hold at infinity.

use toll_ir::recurrence::{Binary, Condition, Expr, FunctionId, Program};
use toll_ir::{Context, grow_stack};

use crate::Node;
use crate::draft::{Draft, any_operand, calls};
use crate::facts::Facts;

/// Each test that is moved copies what it passes.
const MAX_MOVED_TESTS: usize = 8;

pub fn separate_calls<'a>(context: &'a Context, program: Program<'a>) -> Program<'a> {
    let mut draft = Draft::of(context, program);
    for id in super::shortenable(context, program) {
        let (function, mut separator) = (draft.function(id), Separator { draft: &draft, id, moved: 0 });
        if let Some(body) = separator.single(function.body, &Facts::of(&function, |_| true))
            && separator.moved > 0
        {
            tracing::debug!("made one path of the calls of {}", context.text(function.name));
            let fallback = draft.fallback(id);
            draft.define(id, draft.choose(draft.are_finite(draft.parameters(id)), body, fallback));
        }
    }
    draft.finish(program)
}

struct Separator<'a, 'd> {
    draft: &'d Draft<'a>,
    id: FunctionId,
    moved: usize,
}

impl<'a> Separator<'a, '_> {
    /// The same value with at most one call on each path, under `+` and `max` alone.
    fn single(&mut self, expr: Node<'a>, facts: &Facts) -> Option<Node<'a>> {
        let (draft, id) = (self.draft, self.id);
        let is_free = |part| !calls(part, id);
        grow_stack(|| match *expr {
            _ if is_free(expr) => Some(expr),
            Expr::Call(_, arguments, _) => arguments.iter().copied().all(is_free).then_some(expr),
            Expr::If(condition, yes, no) if !any_operand(condition, |operand| !is_free(operand)) => {
                let yes = self.single(yes, &facts.assuming(condition, true))?;
                Some(draft.choose(Ok(condition), yes, self.single(no, &facts.assuming(condition, false))?))
            }
            Expr::Let(local, value, body) if is_free(value) => {
                let body = self.single(body, &facts.binding(local, value))?;
                Some(draft.context.alloc(Expr::Let(local, value, body)))
            }
            Expr::Binary(operator @ (Binary::Add | Binary::Max), left, right) => {
                if is_free(left) || is_free(right) {
                    return Some(draft.binary(
                        operator,
                        self.single(left, facts)?,
                        self.single(right, facts)?,
                    ));
                }
                let (condition, [yes, no]) =
                    self.first_test(expr).filter(|_| self.moved < MAX_MOVED_TESTS)?;
                self.moved += 1;
                let [yes, no] = [(yes, true), (no, false)]
                    .map(|(arm, holds)| facts.assuming(condition, holds).decide(draft.context, arm));
                self.single(draft.context.alloc(Expr::If(condition, yes, no)), facts)
            }
            _ => None,
        })
    }

    /// A test that is always made and leads to a call, and what `expr` is if it holds and if it fails.
    fn first_test(&self, expr: Node<'a>) -> Option<(&'a Condition<'a>, [Node<'a>; 2])> {
        match *expr {
            Expr::If(condition, yes, no) if calls(expr, self.id) => Some((condition, [yes, no])),
            Expr::Binary(operator, left, right) => grow_stack(|| {
                if let Some((condition, arms)) = self.first_test(left) {
                    return Some((condition, arms.map(|arm| self.draft.binary(operator, arm, right))));
                }
                let (condition, arms) = self.first_test(right)?;
                Some((condition, arms.map(|arm| self.draft.binary(operator, left, arm))))
            }),
            _ => None,
        }
    }
}
