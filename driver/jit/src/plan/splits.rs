//! Brings reductions into the one form that the kernels and the convexity test work on.
//!
//! ```text
//! max(i + j = n - 1: 6 + T(i) + max(U(j), i))  =  max(6 + max(i + j = n - 1: T(i) + U(j)), ...)
//! ```
//!
//! Each side becomes a function of its index alone, so that its values form one sequence for all totals.
//! The new functions take the parameters of their owner, with the index or total in the place of its row.

use toll_ir::recurrence::{
    Binary, Comparison, Condition, Expr, Function, FunctionId, Local, Place, Range, Reduction,
};
use toll_ir::{Context, grow_stack};

use super::Sweep;

/// `max` or `min` of `left(i) + right(j)`, or `sum` of `left(i) * right(j)`, over `i + j = total`.
pub struct Splits {
    pub function: FunctionId,
    pub owner: FunctionId,
    pub reduction: Reduction,
    /// One function if the sides are the same.
    pub sides: Vec<FunctionId>,
    /// The position of the total, and of a side's index, among the parameters.
    pub parameter: usize,
}

type Node<'a> = &'a Expr<'a>;

/// The parts of a term that depend on neither index, on the left one, and on the right one.
type Term<'a> = [Option<Node<'a>>; 3];

const MAX_TERMS: usize = 16;
const MAX_NODES: usize = 1000;

/// Rewrites the reductions of `owner` that have this form, and adds the functions that they then call.
pub fn extract<'a>(
    context: &'a Context,
    owner: FunctionId,
    sweep: Option<&Sweep>,
    functions: &mut Vec<Function<'a>>,
    splits: &mut Vec<Splits>,
) {
    let function = functions[owner.0 as usize];
    if function.arity == 0 || !super::has_reduction(function.body) {
        return;
    }
    let count = function.locals.len() as u32;
    let names = function.locals.iter().copied().chain(["i", "j"].map(|name| context.intern(name)));
    let mut extractor = Extractor {
        context,
        owner,
        template: Function { locals: context.collect(names), ..function },
        parameter: sweep.map_or(0, |sweep| sweep.row),
        fixed: sweep.map_or(&[], |sweep| &sweep.fixed),
        indices: [Local(count), Local(count + 1)],
        functions,
        splits,
    };
    let body = extractor.rewrite(function.body);
    functions[owner.0 as usize].body = body;
}

struct Extractor<'a, 'e> {
    context: &'a Context,
    owner: FunctionId,
    template: Function<'a>,
    parameter: usize,
    fixed: &'e [usize],
    indices: [Local; 2],
    functions: &'e mut Vec<Function<'a>>,
    splits: &'e mut Vec<Splits>,
}

impl<'a> Extractor<'a, '_> {
    fn rewrite(&mut self, expr: Node<'a>) -> Node<'a> {
        grow_stack(|| {
            if let Expr::Reduce(reduction, range, body) = *expr
                && expr.node_count() <= MAX_NODES
            {
                let before = (self.functions.len(), self.splits.len());
                if let Some(rewritten) = self.reduction(expr, reduction, range, body) {
                    return rewritten;
                }
                self.functions.truncate(before.0);
                self.splits.truncate(before.1);
                return expr;
            }
            expr.map_children(self.context, |child| self.rewrite(child))
        })
    }

    fn reduction(
        &mut self,
        whole: Node<'a>,
        reduction: Reduction,
        range: &Range<'a>,
        body: Node<'a>,
    ) -> Option<Node<'a>> {
        let [i, j] = self.indices.map(|index| self.context.alloc(Expr::Local(index)));
        let (index, low, end, excluded) = match *range {
            Range::Split { left, right, total } => {
                let body = body.substitute(self.context, left, i).substitute(self.context, right, j);
                return self.hoist(reduction, total, body);
            }
            Range::Below { index, limit } => (index, 0, limit, 1),
            Range::Between { index, low: &Expr::Natural(low), high } => (index, low, high, 0),
            Range::Between { .. } => return None,
        };
        // With `low <= index <= top - gap`, the index is `low + i`, and `top - index` is `gap + j`.
        let (top @ Expr::Local(_), gap) = less_constant(end) else { return None };
        let gap = gap.checked_add(excluded)?;
        let least = self.natural(gap.checked_add(low)?);
        let body = self.mirror(body, top, index, self.plus(j, gap)).substitute(
            self.context,
            index,
            self.plus(i, low),
        );
        let rewritten = self.hoist(reduction, self.binary(Binary::Subtract, top, least), body)?;
        let [nonempty, finite] = [(Comparison::GreaterEqual, least), (Comparison::Less, &Expr::Infinity)]
            .map(|(comparison, bound)| self.context.alloc(Condition::Compare(comparison, top, bound)));
        Some(self.context.alloc(Expr::If(
            self.context.alloc(Condition::And(nonempty, finite)),
            rewritten,
            whole,
        )))
    }

    /// Replaces `top - c - index` by `mirrored - c`.
    fn mirror(&self, expr: Node<'a>, top: Node<'a>, index: Local, mirrored: Node<'a>) -> Node<'a> {
        if let Expr::Binary(Binary::Subtract, left, &Expr::Local(local)) = *expr
            && local == index
            && let (base, constant) = less_constant(left)
            && base == top
        {
            return self.minus(mirrored, constant);
        }
        let expr =
            grow_stack(|| expr.map_children(self.context, |child| self.mirror(child, top, index, mirrored)));
        if let Expr::Binary(Binary::Subtract, left, &Expr::Natural(constant)) = *expr {
            self.minus(left, constant)
        } else {
            expr
        }
    }

    /// Takes out of a maximum or minimum whatever is applied to all of its terms and keeps their order.
    fn hoist(&mut self, reduction: Reduction, total: Node<'a>, body: Node<'a>) -> Option<Node<'a>> {
        match *body {
            Expr::Binary(
                operator @ (Binary::Subtract | Binary::FloorDivide | Binary::CeilDivide),
                inner,
                outer,
            ) if reduction != Reduction::Sum && self.uses(outer) == [false; 2] => {
                let inner = grow_stack(|| self.hoist(reduction, total, inner))?;
                Some(self.binary(operator, inner, outer))
            }
            _ => {
                let terms = self.terms(reduction, body)?;
                let reduced: Option<Vec<Node>> =
                    terms.into_iter().map(|term| self.reduce(reduction, total, term)).collect();
                reduced?.into_iter().reduce(|left, right| self.binary(reduction.operator(), left, right))
            }
        }
    }

    /// Distributes until `expr` is the reduction's own operator over terms.
    fn terms(&self, reduction: Reduction, expr: Node<'a>) -> Option<Vec<Term<'a>>> {
        let of = |part| grow_stack(|| self.terms(reduction, part));
        let uses = self.uses(expr);
        let terms = match *expr {
            _ if uses == [false; 2] => vec![[Some(expr), None, None]],
            Expr::Binary(operator, left, right) if operator == joiner(reduction) => {
                let (left, right) = (of(left)?, of(right)?);
                let join =
                    |a: &Term<'a>, b: &Term<'a>| [0, 1, 2].map(|part| self.join(reduction, a[part], b[part]));
                left.iter().flat_map(|a| right.iter().map(move |b| join(a, b))).collect()
            }
            _ if self.is_side(expr) => vec![[None, uses[0].then_some(expr), uses[1].then_some(expr)]],
            Expr::Binary(operator, left, right) if operator == reduction.operator() => {
                [of(left)?, of(right)?].concat()
            }
            Expr::Binary(Binary::Multiply, factor @ Expr::Natural(_), inner) => {
                let scale =
                    |part: Option<Node<'a>>| part.map(|part| self.binary(Binary::Multiply, factor, part));
                of(inner)?.into_iter().map(|term| term.map(scale)).collect()
            }
            Expr::Let(local, value, body) if body.mentions(local) => {
                of(Some(body.substitute(self.context, local, value))
                    .filter(|body| body.node_count() <= MAX_NODES)?)?
            }
            _ => return None,
        };
        (terms.len() <= MAX_TERMS).then_some(terms)
    }

    /// It depends on one index, and otherwise only on what stays the same from one total to the next.
    fn is_side(&self, expr: Node<'a>) -> bool {
        let (mut bound, mut closed) = (self.indices.to_vec(), true);
        expr.walk(|part| match *part {
            Expr::Let(local, ..) => bound.push(local),
            Expr::Reduce(_, range, _) => bound.extend(range.locals()),
            Expr::Local(local) => {
                closed &= bound.contains(&local) || self.fixed.contains(&(local.0 as usize))
            }
            _ => {}
        });
        closed && self.uses(expr) != [true; 2]
    }

    fn reduce(
        &mut self,
        reduction: Reduction,
        total: Node<'a>,
        [constant, left, right]: Term<'a>,
    ) -> Option<Node<'a>> {
        let neutral = self.natural((reduction == Reduction::Sum).into());
        let place = self.context.alloc(Expr::Local(Local(self.parameter as u32)));
        let [left, right] = [(left, self.indices[0]), (right, self.indices[1])]
            .map(|(side, index)| side.unwrap_or(neutral).substitute(self.context, index, place));
        let mut sides = vec![self.add("left", left)];
        sides.extend((left != right).then(|| self.add("right", right)));
        let [i, j] = self.indices;
        let [first, second] = [(sides[0], i), (sides[sides.len() - 1], j)]
            .map(|(side, index)| self.call(side, self.context.alloc(Expr::Local(index))));
        let range = self.context.alloc(Range::Split { left: i, right: j, total: place });
        let body =
            self.context.alloc(Expr::Reduce(reduction, range, self.binary(joiner(reduction), first, second)));
        let function = self.add("splits", body);
        self.splits.push(Splits { function, owner: self.owner, reduction, sides, parameter: self.parameter });
        self.join(reduction, constant, Some(self.call(function, total)))
    }

    fn add(&mut self, kind: &str, body: Node<'a>) -> FunctionId {
        let name = format!("{}.{kind}{}", self.context.text(self.template.name), self.splits.len() + 1);
        self.functions.push(Function { name: self.context.intern(&name), body, ..self.template });
        FunctionId(self.functions.len() as u32 - 1)
    }

    fn call(&self, function: FunctionId, index: Node<'a>) -> Node<'a> {
        let arguments = (0..self.template.arity as usize).map(|position| match position {
            _ if position == self.parameter => index,
            _ if self.fixed.contains(&position) => self.context.alloc(Expr::Local(Local(position as u32))),
            _ => &Expr::Natural(0),
        });
        self.context.alloc(Expr::Call(function, self.context.collect(arguments), Place(self.template.span)))
    }

    fn uses(&self, expr: Node<'a>) -> [bool; 2] {
        self.indices.map(|index| expr.mentions(index))
    }

    fn join(
        &self,
        reduction: Reduction,
        left: Option<Node<'a>>,
        right: Option<Node<'a>>,
    ) -> Option<Node<'a>> {
        left.into_iter().chain(right).reduce(|left, right| self.binary(joiner(reduction), left, right))
    }

    fn plus(&self, expr: Node<'a>, constant: u64) -> Node<'a> {
        if constant == 0 { expr } else { self.binary(Binary::Add, expr, self.natural(constant)) }
    }

    fn minus(&self, expr: Node<'a>, constant: u64) -> Node<'a> {
        match *expr {
            _ if constant == 0 => expr,
            Expr::Binary(Binary::Add, base, &Expr::Natural(added)) if added >= constant => {
                self.plus(base, added - constant)
            }
            _ => self.binary(Binary::Subtract, expr, self.natural(constant)),
        }
    }

    fn natural(&self, n: u64) -> Node<'a> {
        self.context.alloc(Expr::Natural(n))
    }

    fn binary(&self, operator: Binary, left: Node<'a>, right: Node<'a>) -> Node<'a> {
        self.context.alloc(Expr::Binary(operator, left, right))
    }
}

impl Splits {
    pub fn joiner(&self) -> Binary {
        joiner(self.reduction)
    }
}

/// The operator that distributes over a reduction, and so joins the two sides.
fn joiner(reduction: Reduction) -> Binary {
    if reduction == Reduction::Sum { Binary::Multiply } else { Binary::Add }
}

fn less_constant<'a>(expr: Node<'a>) -> (Node<'a>, u64) {
    if let Expr::Binary(Binary::Subtract, base, &Expr::Natural(constant)) = *expr {
        (base, constant)
    } else {
        (expr, 0)
    }
}
