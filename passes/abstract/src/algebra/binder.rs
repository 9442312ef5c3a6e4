//! The big join of Figure 6: leaving a scope takes the maximum over everything that it assumed.
//!
//! Monotonicity removes most ranges. `max(i + j = n: T(i))` is `T(n)`, and `max(i + j = n: i + j)` is `n`.

use super::trend::Trend;
use super::{Algebra, AtomKind, Guard, Num, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assumption {
    Fact(Guard),
    /// The total is natural here.
    Split {
        left: Var,
        right: Var,
        total: Num,
    },
    Range {
        index: Var,
        low: Num,
        high: Num,
    },
}

impl Assumption {
    pub fn variables(self) -> Vec<Var> {
        match self {
            Assumption::Fact(_) => vec![],
            Assumption::Split { left, right, .. } => vec![left, right],
            Assumption::Range { index, .. } => vec![index],
        }
    }
}

impl Algebra {
    pub fn fact(&self, assumption: Assumption) -> Guard {
        match assumption {
            Assumption::Fact(guard) => guard,
            Assumption::Split { left, right, total } => {
                self.equal(self.add(self.var(left), self.var(right)), total)
            }
            Assumption::Range { index, low, high } => {
                self.all([self.at_least(self.var(index), low), self.at_least(high, self.var(index))])
            }
        }
    }

    /// Lets the outermost split of these be undone without a trace when it turns out not to matter.
    pub fn mark_as_fields(&self, shares: &[Num]) {
        if let [left, _, ..] = shares {
            self.field_shares.borrow_mut().insert(*left);
        }
    }

    /// The largest value of the number under the assumptions, or 0 if they cannot hold.
    pub fn close(&self, scope: &[Assumption], num: Num) -> Num {
        scope.iter().rev().fold(self.clip(num), |body, assumption| match *assumption {
            Assumption::Fact(guard) => self.when(guard, body),
            Assumption::Split { left, right, total } => self.split(left, right, total, body),
            Assumption::Range { index, low, high } => self.range(index, low, high, body),
        })
    }

    /// A guard that holds whenever the assumptions and `guard` can hold together.
    pub fn close_guard(&self, scope: &[Assumption], guard: Guard) -> Guard {
        scope.iter().rev().fold(guard, |guard, assumption| match *assumption {
            Assumption::Fact(fact) => self.all([fact, guard]),
            Assumption::Split { left, right, total } => {
                self.substitute_guard(guard, &[(left, total), (right, total)])
            }
            Assumption::Range { index, .. } => self.map_comparisons(guard, &mut |num| {
                if self.summary(num).mentions(index) { Guard::TRUE } else { self.non_negative(num) }
            }),
        })
    }

    /// The body at one split that nothing else mentions, with the fact about that split.
    pub fn any_split(&self, left: Var, right: Var, total: Num, body: Num) -> (Guard, Num) {
        let [i, j] = [(); 2].map(|()| self.fresh_var(false));
        let fact = self.fact(Assumption::Split { left: i, right: j, total: self.clip(total) });
        (fact, self.substitute(body, &[(left, self.var(i)), (right, self.var(j))]))
    }

    pub(super) fn split(&self, left: Var, right: Var, total: Num, body: Num) -> Num {
        let whole = self.clip(total);
        let summary = self.summary(body);
        let is_of_fields = self.field_shares.borrow().contains(&self.var(left));
        if is_of_fields && summary.mentions(left) != summary.mentions(right) {
            let share = if summary.mentions(left) { left } else { right };
            return self.clip(self.substitute(self.without_limit(body, share), &[(share, whole)]));
        }
        if !(summary.mentions(left) && summary.mentions(right))
            || whole == Num::ZERO
            || whole == Num::INFINITE
        {
            return self.clip(self.substitute(body, &[(left, whole), (right, whole)]));
        }
        let has_absorbed = std::cell::Cell::new(false);
        let absorb = |num: Num| {
            let both = self.factor_of(num, left).min(self.factor_of(num, right)).max(0);
            has_absorbed.set(has_absorbed.get() || both > 0);
            self.combine(0, [(num, 1), (whole, both), (self.var(left), -both), (self.var(right), -both)])
        };
        // `T(i + j)` is `T(n)`.
        let absorbed =
            absorb(self.rewrite(body, &|inner| inner.mentions(left) && inner.mentions(right), &|kind| {
                let absorbed = self.map_operands(kind, &mut { absorb });
                Some(if has_absorbed.get() { self.build(&absorbed) } else { self.intern_atom(absorbed) })
            }));
        if has_absorbed.get() {
            return self.split(left, right, total, absorbed);
        }
        let (fixed, moving) = self.separate(body, &[left, right]);
        if moving != body && self.is_evidently_natural(moving) {
            return self.clip(self.add(fixed, self.split(left, right, total, moving)));
        }
        let mentions = |guard: Guard, var: Var| self.guard_summary(guard).mentions(var);
        match self.as_atom(body).map(|atom| self.kind(atom)).as_deref() {
            Some(AtomKind::Max(operands)) => {
                return self.max(operands.iter().map(|operand| self.split(left, right, total, *operand)));
            }
            Some(&AtomKind::If(guard, then, Num::ZERO))
                if !(mentions(guard, left) && mentions(guard, right)) =>
            {
                let is_fixed = !mentions(guard, left) && !mentions(guard, right);
                let spread = self.subtract(then, self.scale(self.var(left), self.factor_of(then, left)));
                let is_even = self.separate(spread, &[left, right]).1
                    == self.scale(self.var(right), self.factor_of(then, left));
                if is_fixed || is_even {
                    let reached = self.close_guard(&[Assumption::Split { left, right, total: whole }], guard);
                    return self.when(reached, self.split(left, right, total, then));
                }
            }
            _ => {}
        }
        match self.caps(body, left, right) {
            Some(_) if is_of_fields => whole,
            Some(caps) => self.min([whole, caps]),
            None => {
                let ([left, right], body) = self.number_indices([left, right], total, body);
                self.intern_atom(AtomKind::Split { left, right, total: self.unclip(total), body })
            }
        }
    }

    pub(super) fn range(&self, index: Var, low: Num, high: Num, body: Num) -> Num {
        let (fixed, moving) = self.separate(body, &[index]);
        let trend = self.trend(body, index);
        if trend != Trend::UNKNOWN {
            let end = if trend.may_rise { high } else { low };
            self.clip(self.substitute(body, &[(index, self.clip(end))]))
        } else if high == Num::INFINITE {
            let blinded = self.blinded(body);
            if self.trend(blinded, index) == Trend::UNKNOWN {
                high
            } else {
                self.range(index, low, high, blinded)
            }
        } else if fixed != Num::ZERO && self.is_evidently_natural(fixed) && self.is_evidently_natural(moving)
        {
            self.add(fixed, self.range(index, low, high, moving))
        } else {
            let ([index], body) = self.number_indices([index], high, body);
            self.intern_atom(AtomKind::Range { index, low, high: self.unclip(high), body })
        }
    }

    /// Takes a variable out of each `min` that has other operands.
    fn without_limit(&self, body: Num, limit: Var) -> Num {
        self.rewrite(body, &|summary| summary.mentions(limit), &|kind| {
            let AtomKind::Min(operands) = kind else { return None };
            Some(self.min(operands.iter().copied().filter(|operand| *operand != self.var(limit))))
        })
    }

    /// Renames the variables of a range to indices above all those in its limit and its body.
    fn number_indices<const N: usize>(&self, vars: [Var; N], limit: Num, body: Num) -> ([Var; N], Num) {
        let summaries = [self.summary(limit), self.summary(body)];
        let lowest = summaries[0].levels.max(summaries[1].levels);
        let mut free = [&summaries[0].vars[..], &summaries[1].vars].concat();
        free.retain(|var| !vars.contains(var));
        free.sort();
        let taken = free
            .iter()
            .filter_map(|var| if let Var::Index { level, .. } = var { Some(*level) } else { None });
        let first = taken.fold(lowest, |first, level| first + u32::from(level == first));
        let indices: [Var; N] =
            std::array::from_fn(|i| Var::Index { level: first, is_second: i > 0, exact: vars[i].is_exact() });
        let renaming: Vec<(Var, Num)> =
            vars.iter().zip(indices).map(|(old, new)| (*old, self.var(new))).collect();
        (indices, if indices == vars { body } else { self.substitute(body, &renaming) })
    }

    /// `a + b` for the body `min(left, a) + min(right, b)`, which a tuple with a known total has.
    fn caps(&self, body: Num, left: Var, right: Var) -> Option<Num> {
        let linear = self.linear(body).filter(|linear| linear.constant == 0)?;
        let [(first, 1), (second, 1)] = linear.terms[..] else { return None };
        let cap = |atom, var: Var| {
            let operands = match &*self.kind(atom) {
                AtomKind::Min(operands) => operands.clone(),
                _ => vec![self.of_atom(atom)],
            };
            let rest = self.min(operands.iter().copied().filter(|operand| *operand != self.var(var)));
            let summary = self.summary(rest);
            (!summary.mentions(left) && !summary.mentions(right)).then_some(rest)
        };
        let (a, b) =
            cap(first, left).zip(cap(second, right)).or_else(|| cap(first, right).zip(cap(second, left)))?;
        Some(self.add(a, b))
    }

    /// The part of a sum that mentions none of the variables, and the rest.
    fn separate(&self, num: Num, vars: &[Var]) -> (Num, Num) {
        let terms = self.linear(num).unwrap_or_default().terms.into_iter();
        let moving = terms.filter(|(atom, _)| vars.iter().any(|var| self.atom_summary(*atom).mentions(*var)));
        let moving = self.combine(0, moving.map(|(atom, factor)| (self.of_atom(atom), factor)));
        (self.subtract(num, moving), moving)
    }

    fn factor_of(&self, num: Num, var: Var) -> i128 {
        let terms = self.linear(num).unwrap_or_default().terms;
        terms
            .iter()
            .find(|(atom, _)| *self.kind(*atom) == AtomKind::Var(var))
            .map_or(0, |(_, factor)| *factor)
    }
}
