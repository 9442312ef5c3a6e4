//! Interval arithmetic on integers whose upper end is symbolic, and which may be known exactly.

use super::Machine;
use crate::algebra::{Guard, Num};
use crate::value::{Bounds, Condition, Narrowing, Value};

/// Constants beyond this are forgotten, so that sums and products of them stay within `i128`.
const LARGEST_CONSTANT: i128 = 1 << 62;

impl<'a> Machine<'a> {
    /// `None` for `Bottom`.
    pub fn integer(&mut self, value: &Value<'a>) -> Option<Bounds> {
        match value {
            Value::Bottom => None,
            Value::Integer(bounds) => Some(self.narrowed(*bounds)),
            _ => Some(self.any_integer()),
        }
    }

    pub fn low(&self, bounds: Bounds) -> Option<Num> {
        if bounds.exact { Some(bounds.high) } else { bounds.floor.map(|floor| self.algebra.constant(floor)) }
    }

    pub fn add(&mut self, a: Bounds, b: Bounds) -> Bounds {
        let floor = a.floor.zip(b.floor).map(|(a, b)| a.saturating_add(b));
        self.result(floor, self.algebra.add(a.high, b.high), a.exact && b.exact)
    }

    pub fn subtract(&mut self, a: Bounds, b: Bounds) -> Bounds {
        self.activation.is_lossy |= a.high != Num::INFINITE && self.is_only_bounded(b);
        let negated = self.negate(b);
        self.add(a, negated)
    }

    pub fn negate(&mut self, a: Bounds) -> Bounds {
        let high = self.low(a).map_or(Num::INFINITE, |low| self.algebra.scale(low, -1));
        self.result(self.algebra.as_constant(a.high).map(i128::saturating_neg), high, a.exact)
    }

    pub fn multiply(&mut self, a: Bounds, b: Bounds) -> Bounds {
        let algebra = self.algebra;
        let constant = |bounds: Bounds| algebra.as_constant(bounds.high).filter(|_| bounds.exact);
        let exact = a.exact && b.exact;
        match constant(a).map(|factor| (factor, b)).or(constant(b).map(|factor| (factor, a))) {
            Some((0, _)) => self.exactly(0),
            Some((factor, other)) => {
                let other = if factor < 0 { self.negate(other) } else { other };
                let floor = other.floor.map(|floor| floor.saturating_mul(factor.abs()));
                self.result(floor, algebra.scale(other.high, factor.abs()), exact)
            }
            None if is_natural(a) && is_natural(b) => {
                let floor = a.floor.zip(b.floor).map(|(a, b)| a.saturating_mul(b));
                self.result(floor, algebra.product(a.high, b.high), exact)
            }
            None => self.any_integer(),
        }
    }

    /// `div` or `quot`. A division by 0 raises, so a natural divisor is at least 1.
    pub fn divide(&mut self, a: Bounds, b: Bounds) -> Bounds {
        let Some(divisor) = self.low(b).filter(|_| is_natural(b)).map(|low| self.positive(low)) else {
            return self.any_integer();
        };
        let floor = match self.algebra.as_constant(b.high) {
            Some(largest) if is_natural(a) => a.floor.map(|floor| floor / largest.max(1)),
            _ => a.floor.min(Some(0)),
        };
        self.result(floor, self.algebra.quotient(a.high, divisor), a.exact && b.exact && is_natural(a))
    }

    /// `mod` has the sign of the divisor, and `rem` that of the dividend.
    pub fn remainder(&mut self, a: Bounds, b: Bounds, follows_divisor: bool) -> Bounds {
        let algebra = self.algebra;
        if !is_natural(b) {
            return self.any_integer();
        }
        if a.exact && b.exact && is_natural(a) {
            return self.result(Some(0), algebra.remainder(a.high, self.positive(b.high)), true);
        }
        self.activation.is_lossy |= b.exact && self.is_only_bounded(a);
        let below = algebra.offset(b.high, -1);
        let is_small = algebra.as_constant(below).is_some();
        let high = if is_natural(a) && !is_small { self.lesser(below, a.high) } else { below };
        self.result((follows_divisor || is_natural(a)).then_some(0), high, false)
    }

    pub fn absolute(&mut self, a: Bounds) -> Bounds {
        if is_natural(a) {
            return a;
        }
        let negated = self.negate(a);
        self.result(Some(0), self.algebra.max([a.high, negated.high]), a.exact)
    }

    /// `large >= small + gap`
    pub fn exceeds(&mut self, large: Bounds, small: Bounds, gap: i128) -> Condition {
        let algebra = self.algebra;
        self.note_test(&[large, small]);
        let guard =
            self.low(small).map_or(Guard::TRUE, |low| algebra.at_least(large.high, algebra.offset(low, gap)));
        let floor = small.floor.map(|floor| floor + gap);
        let mut narrowings = vec![Narrowing { identity: large.identity, floor, high: Num::INFINITE }];
        // One bound lowered by another would make labels seem to shrink, as they do in quicksort.
        if large.exact {
            narrowings.push(Narrowing {
                identity: small.identity,
                floor: None,
                high: algebra.offset(large.high, -gap),
            });
        }
        Condition { guard, narrowings }
    }

    /// When two integers or strings can be equal.
    pub fn equality(&mut self, a: &Value<'a>, b: &Value<'a>) -> Condition {
        let Some((a, b)) = self.comparable(a, b) else { return Condition::ALWAYS };
        let (above, below) = (self.exceeds(a, b, 0), self.exceeds(b, a, 0));
        self.both(above, below)
    }

    pub fn inequality(&mut self, left: &Value<'a>, right: &Value<'a>) -> Condition {
        let algebra = self.algebra;
        let Some((a, b)) = self.comparable(left, right) else { return Condition::ALWAYS };
        // Strings of one length may still differ, and so may two empty arrays. Only `""` has no element at all.
        let is_integer = matches!(left, Value::Integer(_));
        let constant = |value: &Value<'a>, x: Bounds| {
            algebra.as_constant(x.high).filter(|_| x.exact && (is_integer || value.element().is_absent()))
        };
        match constant(right, b).map(|value| (a, value)).or(constant(left, a).map(|value| (b, value))) {
            Some((other, value)) => self.none_of(other, vec![value]),
            None if is_integer && a.exact && b.exact => {
                Condition::of(algebra.not(algebra.equal(a.high, b.high)))
            }
            None => Condition::ALWAYS,
        }
    }

    /// When a number can differ from all the values. Those at the ends of its interval narrow it.
    pub fn none_of(&mut self, bounds: Bounds, mut values: Vec<i128>) -> Condition {
        let algebra = self.algebra;
        let Bounds { identity, mut floor, high, exact } = self.narrowed(bounds);
        self.note_test(&[bounds]);
        values.sort();
        for value in &values {
            floor = floor.map(|floor| floor + i128::from(floor == *value));
        }
        let top = algebra
            .as_constant(high)
            .map(|top| values.iter().rev().fold(top, |top, v| top - i128::from(top == *v)));
        let high_enough = floor.map(|floor| {
            algebra.at_least(top.map_or(high, |t| algebra.constant(t)), algebra.constant(floor))
        });
        let inner = values.iter().filter(|value| exact && Some(**value) >= floor);
        let guard = algebra.all(
            inner.map(|value| algebra.not(algebra.equal(high, algebra.constant(*value)))).chain(high_enough),
        );
        let high = top.map_or(Num::INFINITE, |top| algebra.constant(top));
        Condition { guard, narrowings: vec![Narrowing { identity, floor, high }] }
    }

    pub fn note_test(&mut self, operands: &[Bounds]) {
        for operand in operands {
            self.note_tested(operand.high);
        }
    }

    pub fn note_tested(&mut self, num: Num) {
        for var in &self.algebra.summary(num).vars {
            if var.parameter_index().is_some() && !self.activation.tested.contains(var) {
                self.activation.tested.push(*var);
            }
        }
    }

    fn comparable(&self, a: &Value<'a>, b: &Value<'a>) -> Option<(Bounds, Bounds)> {
        match (a, b) {
            (Value::Integer(a), Value::Integer(b)) | (Value::Sequence(a, _), Value::Sequence(b, _)) => {
                Some((self.narrowed(*a), self.narrowed(*b)))
            }
            _ => None,
        }
    }

    fn is_only_bounded(&self, bounds: Bounds) -> bool {
        !bounds.exact && !self.algebra.summary(bounds.high).vars.is_empty()
    }

    fn positive(&self, divisor: Num) -> Num {
        self.algebra.max([divisor, Num::ONE])
    }

    fn result(&mut self, floor: Option<i128>, high: Num, exact: bool) -> Bounds {
        let linear = self.algebra.linear(high).unwrap_or_default();
        let mut constants = linear.terms.iter().map(|(_, factor)| *factor).chain([linear.constant]);
        let is_tame = constants.all(|constant| constant.abs() <= LARGEST_CONSTANT);
        let floor =
            floor.filter(|floor| *floor >= -LARGEST_CONSTANT).map(|floor| floor.min(LARGEST_CONSTANT));
        self.bounds(floor, if is_tame { high } else { Num::INFINITE }, exact)
    }
}

pub fn is_natural(bounds: Bounds) -> bool {
    bounds.floor >= Some(0)
}
