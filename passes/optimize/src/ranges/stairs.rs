//! Takes a maximum over splits only where its term can change.
//!
//! A *stair* is a part of the term that reads an index and stays level for long stretches of it: a logarithm, a
//! square root, or a comparison with a constant. Merging the two halves of a leftist heap reads the sizes in no
//! other way:
//!
//! ```text
//! max(i + j = n: merge(log2(i + 1), log2(j + 1)))
//! ```
//!
//! As `i` rises and `j` falls, the term is the same until some stair changes its level. So each value is first
//! met at `i = 0`, or where `i` enters a level (1, 3, 7, ...), or where `j` has just dropped out of one (0, 2, 6,
//! ...). That is about `2 log n` splits. They make the same calls as all splits do, so nothing need be known of
//! `merge`, which may even fall as its arguments grow.

use toll_ir::grow_stack;
use toll_ir::recurrence::{Binary, Condition, Expr, FunctionId, Local, Range, Reduction, Unary};

use crate::draft::{Draft, MAX_NODES};
use crate::{Node, fold};

#[derive(Clone, Copy, PartialEq)]
enum Stair {
    /// `operator(scale * index + offset)`, whose values are its levels.
    Rounded { operator: Unary, scale: u64, offset: u64 },
    /// A comparison with this constant. The constant and the index after it each begin a level.
    Test(u64),
}

/// What `maximum`, in the body of `owner`, is with only those splits.
pub fn climb<'a>(draft: &mut Draft<'a>, owner: FunctionId, maximum: Node<'a>) -> Option<Node<'a>> {
    let Expr::Reduce(_, &Range::Split { left, right, total }, term) = *maximum else { return None };
    let (mut rising, mut falling) = (vec![], vec![]);
    find_stairs(term, left, &mut rising)?;
    find_stairs(term, right, &mut falling)?;
    // A term that reads one index is carried from row to row, at one term a row.
    (!rising.is_empty() && !falling.is_empty()).then_some(())?;
    ((rising.len() + falling.len()) * term.node_count() <= 4 * MAX_NODES).then_some(())?;

    tracing::debug!("took a maximum over splits only where its term can change");
    let [whole, level] = ["total", "level"].map(|name| draft.new_local(owner, name));
    let (draft, context, sum) = (&*draft, draft.context, draft.local(whole));
    let term_at = |[index, other]: [Local; 2], value| {
        let rest = draft.binary(Binary::Subtract, sum, draft.local(index));
        context.alloc(Expr::Let(index, value, context.alloc(Expr::Let(other, rest, term))))
    };
    let mut best = term_at([left, right], &Expr::Natural(0));
    for (stairs, indices, before) in [(rising, [left, right], 0), (falling, [right, left], 1)] {
        for stair in stairs {
            let [low, high] = stair.levels(draft, sum);
            let start = stair.start(draft, draft.local(level));
            let term = term_at(indices, draft.binary(Binary::Subtract, start, draft.natural(before)));
            let range = context.alloc(Range::Between { index: level, low, high });
            best = draft.binary(Binary::Max, best, context.alloc(Expr::Reduce(Reduction::Max, range, term)));
        }
    }
    let at_infinity = term.substitute(context, left, sum).substitute(context, right, sum);
    Some(context.alloc(Expr::Let(whole, total, draft.choose(draft.are_finite([sum]), best, at_infinity))))
}

impl Stair {
    /// The first and the last of the levels that start at an index from 1 to `total`.
    fn levels<'a>(self, draft: &Draft<'a>, total: Node<'a>) -> [Node<'a>; 2] {
        let next = |level| draft.binary(Binary::Add, level, &Expr::Natural(1));
        match self {
            Stair::Rounded { operator, scale, offset } => {
                let [first, last] = [&Expr::Natural(0), total].map(|index| {
                    let scaled = draft.binary(Binary::Multiply, draft.natural(scale), index);
                    let operand = draft.binary(Binary::Add, scaled, draft.natural(offset));
                    fold::unary(draft.context, operator, operand)
                });
                [next(first), last]
            }
            Stair::Test(constant) => [
                draft.natural(constant.max(1)),
                draft.binary(Binary::Min, next(draft.natural(constant)), total),
            ],
        }
    }

    /// The least index that reaches `level`, which is one of [`Stair::levels`].
    fn start<'a>(self, draft: &Draft<'a>, level: Node<'a>) -> Node<'a> {
        let Stair::Rounded { operator, scale, offset } = self else { return level };
        let inverse = |level| match operator {
            Unary::FloorLog2 | Unary::CeilLog2 => draft.binary(Binary::Power, &Expr::Natural(2), level),
            Unary::FloorSqrt | Unary::CeilSqrt => draft.binary(Binary::Multiply, level, level),
        };
        let operand = match operator {
            Unary::FloorLog2 | Unary::FloorSqrt => inverse(level),
            Unary::CeilLog2 | Unary::CeilSqrt => {
                let below = inverse(draft.binary(Binary::Subtract, level, &Expr::Natural(1)));
                draft.binary(Binary::Add, below, &Expr::Natural(1))
            }
        };
        let scaled = draft.binary(Binary::Subtract, operand, draft.natural(offset));
        draft.binary(Binary::CeilDivide, scaled, draft.natural(scale))
    }
}

/// Adds the stairs of `index` that are new. `None` if `expr` also reads it outside them.
fn find_stairs(expr: Node, index: Local, stairs: &mut Vec<Stair>) -> Option<()> {
    let (mut parts, mut found) = (vec![], vec![]);
    match *expr {
        Expr::Local(local) if local == index => return None,
        Expr::Unary(operator, operand) if let Some((scale @ 1.., offset)) = line(operand, index) => {
            // The root of a multiple may have more levels than the index has values.
            (scale == 1 || matches!(operator, Unary::FloorLog2 | Unary::CeilLog2)).then_some(())?;
            found.push(Stair::Rounded { operator, scale, offset })
        }
        Expr::If(condition, yes, no) => {
            find_tests(condition, index, &mut found, &mut parts);
            parts.extend([yes, no]);
        }
        _ => expr.for_each_child(|child| parts.push(child)),
    }
    for stair in found {
        if !stairs.contains(&stair) {
            stairs.push(stair);
        }
    }
    parts.into_iter().try_for_each(|part| grow_stack(|| find_stairs(part, index, stairs)))
}

/// Leaves the operands of all other comparisons in `others`.
fn find_tests<'a>(
    condition: &Condition<'a>,
    index: Local,
    tests: &mut Vec<Stair>,
    others: &mut Vec<Node<'a>>,
) {
    match *condition {
        Condition::Compare(_, &Expr::Local(local), &Expr::Natural(constant))
        | Condition::Compare(_, &Expr::Natural(constant), &Expr::Local(local))
            if local == index =>
        {
            tests.push(Stair::Test(constant))
        }
        Condition::Compare(_, left, right) => others.extend([left, right]),
        Condition::And(left, right) | Condition::Or(left, right) => {
            grow_stack(|| [left, right].into_iter().for_each(|part| find_tests(part, index, tests, others)))
        }
    }
}

/// The scale and the offset, if `expr` is `scale * index + offset`.
fn line(expr: Node, index: Local) -> Option<(u64, u64)> {
    let of = |part| grow_stack(|| line(part, index));
    match *expr {
        Expr::Natural(n) => Some((0, n)),
        Expr::Local(local) if local == index => Some((1, 0)),
        Expr::Binary(Binary::Add, left, right) => {
            let ((a, b), (c, d)) = (of(left)?, of(right)?);
            a.checked_add(c).zip(b.checked_add(d))
        }
        Expr::Binary(Binary::Multiply, &Expr::Natural(factor), part)
        | Expr::Binary(Binary::Multiply, part, &Expr::Natural(factor)) => {
            let (scale, offset) = of(part)?;
            scale.checked_mul(factor).zip(offset.checked_mul(factor))
        }
        _ => None,
    }
}
