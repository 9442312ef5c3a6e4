//! The laws of costs: sums are flat with one constant in front, and charges merge and move outwards.

use toll_ir::Span;
use toll_ir::complexity::{Arm, Kind, Term};
use toll_ir::pattern::Pattern;

use crate::Round;

impl<'a> Round<'a> {
    /// Rewrites a whole tree of additions at once.
    pub(crate) fn sum(&mut self, sum: &'a Term<'a>) -> &'a Term<'a> {
        let (mut constant, mut constants, mut others) = (0_u64, 0, vec![]);
        let mut pending = vec![sum];
        while let Some(term) = pending.pop() {
            if let Kind::Add(first, second) = term.kind {
                pending.extend([second, first]);
                continue;
            }
            let part = self.block(term);
            match part.kind {
                Kind::Cost(cost) if let Some(total) = constant.checked_add(cost) => {
                    (constant, constants) = (total, constants + 1);
                }
                _ => others.push(part),
            }
        }
        if constants > usize::from(constant > 0) {
            self.fire("add constants", sum.span);
        }
        self.add_up(constant, others, sum.span)
    }

    pub(crate) fn longer(&mut self, first: &'a Term<'a>, second: &'a Term<'a>, span: Span) -> &'a Term<'a> {
        let known = match (first.kind, second.kind) {
            (Kind::Cost(a), Kind::Cost(b)) if a >= b => first,
            (Kind::Cost(_), Kind::Cost(_)) | (Kind::Cost(0), _) => second,
            (_, Kind::Cost(0)) => first,
            _ => return self.term(Kind::Max(first, second), span),
        };
        self.fire("maximum with a constant", span);
        known
    }

    /// `cost +c rest`
    pub(crate) fn charge(&mut self, cost: &'a Term<'a>, rest: &'a Term<'a>, span: Span) -> &'a Term<'a> {
        let plus = |more| self.term(Kind::Add(cost, more), cost.span);
        let (rewrite, kind) = match (cost.kind, rest.kind) {
            (Kind::Cost(0), _) => {
                self.fire("charge of zero", span);
                return rest;
            }
            (_, Kind::Charge(more, inner)) => ("merge charges", Kind::Charge(plus(more), inner)),
            (_, Kind::Tuple([more, potential])) => {
                ("charge a pair", Kind::Tuple(self.cx.slice(&[plus(more), potential])))
            }
            _ => return self.term(Kind::Charge(cost, rest), span),
        };
        self.fire(rewrite, span);
        self.term(kind, span)
    }

    /// Moves the constant that every arm charges in front of `form`, which must take exactly one of them.
    pub(crate) fn hoist_common(
        &mut self,
        arms: &'a [Arm<'a>],
        span: Span,
        form: impl FnOnce(&'a [Arm<'a>]) -> Kind<'a>,
    ) -> &'a Term<'a> {
        let constants = arms.iter().map(|arm| cost_of(arm.body).map_or(0, |cost| addends(cost).0));
        let common = constants.min().unwrap_or(0);
        if common == 0 {
            return self.term(form(arms), span);
        }
        self.fire("hoist a common charge", span);
        let arms =
            self.cx.collect(arms.iter().map(|arm| Arm { body: self.discount(arm.body, common), ..*arm }));
        self.term(Kind::Charge(self.term(Kind::Cost(common), span), self.term(form(arms), span)), span)
    }

    /// Whether some arm must match, judging by the outermost constructors alone.
    pub(crate) fn is_plainly_exhaustive(&self, arms: &[Arm<'a>]) -> bool {
        let whole = arms.iter().filter_map(|arm| match arm.pattern {
            Pattern::Construct(constructor, inner) if !inner.is_some_and(Pattern::inspects) => {
                Some(constructor)
            }
            _ => None,
        });
        let mut covered: Vec<_> = whole.collect();
        covered.sort();
        covered.dedup();
        arms.iter().any(|arm| !arm.pattern.inspects())
            || covered
                .first()
                .is_some_and(|any| self.signature.datatype(any.datatype).constructors.len() == covered.len())
    }

    /// A complexity whose [`cost_of`] has a constant of at least `amount`, with that much less.
    fn discount(&self, complexity: &'a Term<'a>, amount: u64) -> &'a Term<'a> {
        let less = |cost: &'a Term<'a>| {
            let (constant, others) = addends(cost);
            self.add_up(constant - amount, others, cost.span)
        };
        let kind = match complexity.kind {
            Kind::Charge(cost, rest) => Kind::Charge(less(cost), rest),
            Kind::Tuple([cost, potential]) => Kind::Tuple(self.cx.slice(&[less(cost), potential])),
            kind => kind,
        };
        self.term(kind, complexity.span)
    }

    fn add_up(&self, constant: u64, others: Vec<&'a Term<'a>>, span: Span) -> &'a Term<'a> {
        let first = self.term(Kind::Cost(constant), span);
        let parts = (constant > 0).then_some(first).into_iter().chain(others);
        parts.reduce(|sum, part| self.term(Kind::Add(sum, part), span)).unwrap_or(first)
    }
}

/// The cost that a complexity starts with.
fn cost_of<'a>(complexity: &Term<'a>) -> Option<&'a Term<'a>> {
    match complexity.kind {
        Kind::Charge(cost, _) | Kind::Tuple(&[cost, _]) => Some(cost),
        _ => None,
    }
}

/// The constant at the front of a sum, and its other parts.
fn addends<'a>(mut sum: &'a Term<'a>) -> (u64, Vec<&'a Term<'a>>) {
    let mut others = vec![];
    while let Kind::Add(before, last) = sum.kind {
        others.push(last);
        sum = before;
    }
    let constant = if let Kind::Cost(constant) = sum.kind { Some(constant) } else { None };
    others.extend(constant.is_none().then_some(sum));
    others.reverse();
    (constant.unwrap_or(0), others)
}
