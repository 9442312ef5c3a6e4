//! Constructors for numbers, which simplify as far as they can without knowing any facts.

use dashu::integer::UBig;
use toll_ir::Number;

use super::{Algebra, Atom, AtomKind, Guard, Linear, Num};

/// Beyond this many operands a `max` is neither flattened nor searched for dominated operands.
const MOST_OPERANDS: usize = 24;

impl Algebra {
    pub fn constant(&self, constant: i128) -> Num {
        self.intern_linear(Linear { constant, terms: vec![] })
    }

    pub fn as_constant(&self, num: Num) -> Option<i128> {
        self.nums.node(num.0).as_ref().as_ref().filter(|linear| linear.terms.is_empty()).map(|l| l.constant)
    }

    /// A number that is too large is infinite, and noted as an overflow.
    pub fn number(&self, number: &Number) -> Num {
        let finite = number.to_big().map(|big| i128::try_from(&big).ok());
        self.overflowed.set(self.overflowed.get() || finite == Some(None));
        finite.flatten().map_or(Num::INFINITE, |constant| self.constant(constant))
    }

    /// Anything but a constant is infinite.
    pub fn as_number(&self, num: Num) -> Number {
        self.as_constant(num)
            .map_or(Number::Infinite, |constant| UBig::from(constant.max(0).unsigned_abs()).into())
    }

    pub fn as_atom(&self, num: Num) -> Option<Atom> {
        match self.nums.node(num.0).as_ref() {
            Some(Linear { constant: 0, terms }) if terms.len() == 1 && terms[0].1 == 1 => Some(terms[0].0),
            _ => None,
        }
    }

    /// A constant that the number is never below, if its form shows one.
    pub fn evident_floor(&self, num: Num) -> Option<i128> {
        match self.nums.node(num.0).as_ref() {
            Some(linear) => linear.terms.iter().all(|(_, factor)| *factor > 0).then_some(linear.constant),
            None => Some(0),
        }
    }

    pub fn is_evidently_natural(&self, num: Num) -> bool {
        self.evident_floor(num).is_some_and(|floor| floor >= 0)
    }

    /// `constant + Σ factor * num`. Subtracting infinity gives -1, which every reader takes for "negative".
    pub fn combine(&self, constant: i128, parts: impl IntoIterator<Item = (Num, i128)>) -> Num {
        let (mut constant, mut terms, mut is_negative) =
            (Some(constant), Vec::<(Atom, Option<i128>)>::new(), false);
        for (num, factor) in parts.into_iter().filter(|(_, factor)| *factor != 0) {
            match self.nums.node(num.0).as_ref() {
                None if factor > 0 => return Num::INFINITE,
                None => is_negative = true,
                Some(linear) => {
                    constant = constant.and_then(|sum| sum.checked_add(linear.constant.checked_mul(factor)?));
                    terms.extend(linear.terms.iter().map(|(atom, own)| (*atom, own.checked_mul(factor))));
                }
            }
        }
        if is_negative {
            return self.constant(-1);
        }
        terms.sort_by_key(|(atom, _)| *atom);
        let merged: Option<Vec<(Atom, i128)>> = terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| {
                Some((run[0].0, run.iter().try_fold(0i128, |sum, (_, factor)| sum.checked_add((*factor)?))?))
            })
            .filter(|term| !matches!(term, Some((_, 0))))
            .collect();
        match constant.zip(merged) {
            Some((constant, terms)) => self.intern_linear(Linear { constant, terms }),
            None => {
                self.overflowed.set(true);
                Num::INFINITE
            }
        }
    }

    pub fn sum(&self, nums: impl IntoIterator<Item = Num>) -> Num {
        self.combine(0, nums.into_iter().map(|num| (num, 1)))
    }

    pub fn add(&self, a: Num, b: Num) -> Num {
        self.sum([a, b])
    }

    pub fn subtract(&self, a: Num, b: Num) -> Num {
        self.combine(0, [(a, 1), (b, -1)])
    }

    pub fn offset(&self, num: Num, constant: i128) -> Num {
        self.combine(constant, [(num, 1)])
    }

    pub fn scale(&self, num: Num, factor: i128) -> Num {
        self.combine(0, [(num, factor)])
    }

    /// The number, or 0 if it is negative.
    pub fn clip(&self, num: Num) -> Num {
        if self.is_evidently_natural(num) { num } else { self.max([num]) }
    }

    /// The largest of 0 and the numbers.
    pub fn max(&self, nums: impl IntoIterator<Item = Num>) -> Num {
        let mut operands = vec![];
        for num in nums {
            if num == Num::INFINITE {
                return num;
            }
            self.flatten_max(num, &mut operands);
        }
        operands.retain(|num| !self.is_evidently_natural(self.scale(*num, -1)));
        // However many they are: a recursion that is unfolded at constant sizes ends only if they stay so.
        let largest = operands.iter().filter_map(|num| self.as_constant(*num)).max();
        operands.retain(|num| self.as_constant(*num).is_none_or(|constant| Some(constant) == largest));
        operands.sort();
        operands.dedup();
        if operands.len() <= MOST_OPERANDS {
            drop_dominated(&mut operands, |small, large| self.is_evidently_at_most(small, large));
        }
        match operands[..] {
            [] => Num::ZERO,
            [only] if self.is_evidently_natural(only) => only,
            [a, b] if let Some(chosen) = self.as_two_branches(a, b) => chosen,
            _ => match self.common_part(&operands) {
                Num::ZERO => self.intern_atom(AtomKind::Max(operands)),
                common => {
                    let mut rests: Vec<Num> =
                        operands.iter().map(|num| self.subtract(*num, common)).collect();
                    rests.sort();
                    self.add(common, self.intern_atom(AtomKind::Max(rests)))
                }
            },
        }
    }

    pub fn min(&self, nums: impl IntoIterator<Item = Num>) -> Num {
        let mut operands = vec![];
        for num in nums.into_iter().filter(|num| *num != Num::INFINITE) {
            match self.as_atom(num).map(|atom| self.kind(atom)).as_deref() {
                Some(AtomKind::Min(inner)) => operands.extend(inner),
                _ if self.clip(num) == Num::ZERO => return Num::ZERO,
                _ => operands.push(num),
            }
        }
        operands.sort();
        operands.dedup();
        drop_dominated(&mut operands, |large, small| self.is_evidently_at_most(small, large));
        match operands[..] {
            [] => Num::INFINITE,
            [only] => self.clip(only),
            _ => self.intern_atom(AtomKind::Min(operands)),
        }
    }

    pub fn choose(&self, guard: Guard, then: Num, otherwise: Num) -> Num {
        let [then, otherwise] = [then, otherwise].map(|num| self.unclip(num));
        match guard {
            Guard::FALSE => return self.clip(otherwise),
            _ if guard == Guard::TRUE || then == otherwise => return self.clip(then),
            _ => {}
        }
        match self.as_atom(then).map(|atom| self.kind(atom)).as_deref() {
            Some(&AtomKind::If(inner, then, same)) if same == otherwise => {
                self.choose(self.all([guard, inner]), then, otherwise)
            }
            _ => self.intern_atom(AtomKind::If(guard, then, otherwise)),
        }
    }

    /// The number where the guard holds, and 0 elsewhere.
    pub fn when(&self, guard: Guard, num: Num) -> Num {
        self.choose(guard, num, Num::ZERO)
    }

    pub fn product(&self, a: Num, b: Num) -> Num {
        match (self.as_constant(a), self.as_constant(b)) {
            (Some(factor), _) => self.scale(self.clip(b), factor.max(0)),
            (_, Some(factor)) => self.scale(self.clip(a), factor.max(0)),
            _ if a == Num::INFINITE || b == Num::INFINITE => Num::INFINITE,
            _ => self.intern_atom(AtomKind::Product(a.min(b), a.max(b))),
        }
    }

    /// Rounds down. Here and in a remainder, a divisor of 0 counts as 1.
    pub fn quotient(&self, dividend: Num, divisor: Num) -> Num {
        match (self.as_constant(dividend), self.as_constant(divisor)) {
            (_, Some(..=1)) => self.clip(dividend),
            (Some(dividend), Some(divisor)) => self.constant(dividend.max(0) / divisor),
            _ if dividend == Num::INFINITE => dividend,
            _ => self.intern_atom(AtomKind::Quotient(self.unclip(dividend), divisor)),
        }
    }

    pub fn remainder(&self, dividend: Num, divisor: Num) -> Num {
        match (self.as_constant(dividend), self.as_constant(divisor)) {
            (_, Some(..=1)) => Num::ZERO,
            (Some(dividend), Some(divisor)) => self.constant(dividend.max(0) % divisor),
            _ => self.intern_atom(AtomKind::Remainder(self.unclip(dividend), divisor)),
        }
    }

    /// The simplest number that clips to the same, for operands that their atom clips anyway.
    pub(super) fn unclip(&self, num: Num) -> Num {
        match self.as_atom(num).map(|atom| self.kind(atom)).as_deref() {
            Some(AtomKind::Max(operands)) if operands.len() == 1 => operands[0],
            _ if self.as_constant(num).is_some() => self.clip(num),
            _ => num,
        }
    }

    fn is_evidently_at_most(&self, small: Num, large: Num) -> bool {
        let guarded = self.as_atom(small).map(|atom| self.kind(atom));
        match guarded.as_deref() {
            _ if small == Num::INFINITE => large == Num::INFINITE,
            _ if self.is_evidently_natural(self.subtract(large, small)) => true,
            Some(&AtomKind::If(_, then, Num::ZERO)) => {
                self.is_evidently_natural(large) && self.is_evidently_at_most(then, large)
            }
            _ => false,
        }
    }

    /// The one choice that two numbers under opposite guards are.
    fn as_two_branches(&self, a: Num, b: Num) -> Option<Num> {
        match (&*self.kind(self.as_atom(a)?), &*self.kind(self.as_atom(b)?)) {
            (&AtomKind::If(guard, then, Num::ZERO), &AtomKind::If(other, otherwise, Num::ZERO)) => {
                (self.not(guard) == other).then(|| self.choose(guard, then, otherwise))
            }
            _ => None,
        }
    }

    /// Turns `c + max(a, b)` into `c + a` and `c + b`, so that operands of nested branches meet.
    fn flatten_max(&self, num: Num, into: &mut Vec<Num>) {
        if let Some(Linear { constant, terms }) = self.linear(num)
            && let [(atom, 1)] = terms[..]
            && let AtomKind::Max(inner) = &*self.kind(atom)
            && into.len() + inner.len() <= MOST_OPERANDS
        {
            into.push(self.constant(constant));
            into.extend(inner.iter().map(|operand| self.offset(*operand, constant)));
        } else {
            into.push(num);
        }
    }

    /// The largest sum that leaves every operand natural when it is taken out.
    fn common_part(&self, operands: &[Num]) -> Num {
        if !operands.iter().all(|num| self.is_evidently_natural(*num)) {
            return Num::ZERO;
        }
        let shared = operands.iter().filter_map(|num| self.linear(*num)).reduce(|a, b| Linear {
            constant: a.constant.min(b.constant),
            terms: (a.terms.iter())
                .filter_map(|(atom, own)| {
                    Some((*atom, *own.min(&b.terms.iter().find(|term| term.0 == *atom)?.1)))
                })
                .collect(),
        });
        self.intern_linear(shared.unwrap_or_default())
    }
}

/// Removes each item that `is_covered_by` one of those that remain.
pub(super) fn drop_dominated<T: Copy>(items: &mut Vec<T>, mut is_covered_by: impl FnMut(T, T) -> bool) {
    for index in (0..items.len()).rev() {
        if (0..items.len()).any(|other| other != index && is_covered_by(items[index], items[other])) {
            items.remove(index);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_maximum_of_many_constants_is_a_constant() {
        let algebra = Algebra::new();
        assert_eq!(algebra.as_constant(algebra.max((0..100).map(|value| algebra.constant(value)))), Some(99));
    }
}
