//! Simplifies a number under the guards that surround each part of it, keeping its value.
//!
//! `max(1, when n >= 1 then 6 + T(n - 1))` becomes `if n >= 1 then 6 + T(n - 1) else 1`, the clauses that a
//! person would write.

use toll_ir::grow_stack;

use super::arithmetic::drop_dominated;
use super::{Algebra, Assumption, Atom, AtomKind, Guard, Num};

/// The walk is over a tree, so it leaves larger numbers alone.
const LARGEST_TIDIED: u32 = 4000;
const MOST_COMPARED: usize = 12;
const MOST_THRESHOLDS: usize = 5;

impl Algebra {
    pub fn tidy(&self, facts: &[Guard], num: Num) -> Num {
        if self.summary(num).size > LARGEST_TIDIED {
            return num;
        }
        self.with_larger_half(grow_stack(|| self.map_atoms(num, &mut |atom| self.tidy_atom(facts, atom))))
    }

    /// Tidies, and brings the tests of a parameter against a constant to the outside.
    pub fn clauses(&self, num: Num) -> Num {
        let tidied = self.tidy(&[], num);
        let thresholds = self.thresholds(tidied);
        if thresholds.len() > MOST_THRESHOLDS || self.summary(tidied).size > LARGEST_TIDIED / 8 {
            return tidied;
        }
        let by_cases = self.by_thresholds(&[], tidied, &thresholds);
        if self.summary(by_cases).size <= 2 * self.summary(tidied).size { by_cases } else { tidied }
    }

    /// The guard without the comparisons that the facts settle.
    pub fn decide(&self, facts: &[Guard], guard: Guard) -> Guard {
        let decided = self.map_comparisons(guard, &mut |num| {
            let comparison = self.non_negative(self.tidy(facts, num));
            self.settle(facts, comparison)
        });
        if self.comparisons(decided).len() > 1 { self.settle(facts, decided) } else { decided }
    }

    /// Writes `n - n/2` as `(n + 1)/2`, which is visibly monotone.
    fn with_larger_half(&self, num: Num) -> Num {
        let terms = self.linear(num).unwrap_or_default().terms;
        let halved = terms.iter().find_map(|&(atom, factor)| match *self.kind(atom) {
            AtomKind::Quotient(whole, divisor) if factor == -1 && self.as_constant(divisor) == Some(2) => {
                let larger = self.quotient(self.offset(whole, 1), divisor);
                let sum = self.combine(0, [(num, 1), (self.of_atom(atom), 1), (whole, -1), (larger, 1)]);
                (self.is_evidently_natural(whole) && self.evident_floor(sum).is_some()).then_some(sum)
            }
            _ => None,
        });
        halved.unwrap_or(num)
    }

    fn settle(&self, facts: &[Guard], guard: Guard) -> Guard {
        if self.proves(facts, guard) {
            Guard::TRUE
        } else if self.refutes(facts, guard) {
            Guard::FALSE
        } else {
            guard
        }
    }

    fn tidy_atom(&self, facts: &[Guard], atom: Atom) -> Num {
        let kind = self.kind(atom);
        let under = |fact: Guard, num: Num| self.tidy(&[facts, &[fact]].concat(), num);
        let tidied = match *kind {
            AtomKind::Var(_) => return self.of_atom(atom),
            AtomKind::If(guard, then, otherwise) => match self.decide(facts, guard) {
                Guard::TRUE => self.clip(self.tidy(facts, then)),
                Guard::FALSE => self.clip(self.tidy(facts, otherwise)),
                guard => self.branch(facts, guard, under(guard, then), under(self.not(guard), otherwise)),
            },
            AtomKind::Split { left, right, total, body } => {
                let total = self.tidy(facts, self.clip(total));
                let split = self.split(
                    left,
                    right,
                    total,
                    under(self.fact(Assumption::Split { left, right, total }), body),
                );
                // Without its range it holds a copy of the total, which the facts may simplify.
                if self.summary(split).has_binder() { split } else { self.tidy(facts, split) }
            }
            AtomKind::Range { index, low, high, body } => {
                let high = self.tidy(facts, self.clip(high));
                self.range(index, low, high, under(self.fact(Assumption::Range { index, low, high }), body))
            }
            _ => self.build(&self.map_operands(&kind, &mut |operand| self.tidy(facts, operand))),
        };
        self.map_atoms(tidied, &mut |atom| self.drop_needless_operands(facts, atom))
    }

    fn drop_needless_operands(&self, facts: &[Guard], atom: Atom) -> Num {
        let at_most = |small: Num, large: Num| self.is_at_most(facts, small, self.clip(large));
        let pruned = match &*self.kind(atom) {
            AtomKind::Max(operands) if operands.len() <= MOST_COMPARED => {
                let mut operands = operands.clone();
                drop_dominated(&mut operands, at_most);
                self.max(operands)
            }
            AtomKind::Min(operands) if operands.len() <= MOST_COMPARED => {
                let mut operands = operands.clone();
                drop_dominated(&mut operands, |large, small| at_most(small, large));
                self.min(operands)
            }
            _ => return self.of_atom(atom),
        };
        let bare = self.unclip(pruned);
        if bare != pruned && self.is_at_most(facts, Num::ZERO, bare) { bare } else { pruned }
    }

    /// Chooses between two numbers, unless the first is right on both sides of the guard.
    fn branch(&self, facts: &[Guard], guard: Guard, then: Num, otherwise: Num) -> Num {
        let elsewhere = [facts, &[self.not(guard)]].concat();
        let [a, b] = [then, otherwise].map(|num| self.clip(num));
        let is_plain = |num: Num| num != Num::INFINITE && !self.summary(num).has_call;
        if is_plain(a) && is_plain(b) && self.proves(&elsewhere, self.equal(a, b)) {
            return a;
        }
        self.choose(guard, then, otherwise)
    }

    fn by_thresholds(&self, facts: &[Guard], num: Num, thresholds: &[Guard]) -> Num {
        let remaining = self.thresholds(num);
        let Some(&guard) = thresholds.iter().find(|guard| remaining.contains(guard)) else { return num };
        let later: Vec<Guard> = thresholds.iter().copied().filter(|other| *other != guard).collect();
        let [then, otherwise] = [guard, self.not(guard)].map(|fact| {
            let facts = [facts, &[fact]].concat();
            self.by_thresholds(&facts, self.tidy(&facts, num), &later)
        });
        self.branch(facts, guard, then, otherwise)
    }

    /// The guards `parameter >= constant` that a number tests, by parameter and then from the lowest up.
    fn thresholds(&self, num: Num) -> Vec<Guard> {
        let mut found = vec![];
        self.each_atom(num, &mut |_, kind| {
            let AtomKind::If(guard, then, otherwise) = *kind else {
                return if matches!(kind, AtomKind::Call(..)) { vec![] } else { self.operands(kind) };
            };
            for linear in self.comparisons(guard).into_iter().filter_map(|num| self.linear(num)) {
                if let [(atom, sign)] = linear.terms[..]
                    && let AtomKind::Var(var) = *self.kind(atom)
                    && var.parameter_index().is_some()
                {
                    found.push((var, if sign > 0 { -linear.constant } else { linear.constant + 1 }));
                }
            }
            vec![then, otherwise]
        });
        found.sort();
        found.dedup();
        found.into_iter().map(|(var, least)| self.at_least(self.var(var), self.constant(least))).collect()
    }
}
