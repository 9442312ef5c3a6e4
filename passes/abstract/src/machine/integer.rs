//! Interval arithmetic on integers, with symbolic ends.

use toll_symbolic::{Guard, Term};

use super::Machine;
use crate::loss::Reason;
use crate::refine::Refinement;
use crate::value::{Bounds, Condition, Order, Value};

/// Constants beyond this are forgotten, so that sums and products of them stay within `i128`.
const LARGEST_CONSTANT: i128 = 1 << 62;

impl<'a> Machine<'a> {
    /// `None` for `Bottom`.
    pub fn integer(&mut self, value: &Value<'a>) -> Option<Bounds> {
        match value {
            Value::Bottom => None,
            Value::Integer(bounds) => Some(self.narrowed(bounds)),
            _ => Some(self.any_integer()),
        }
    }

    pub fn add(&mut self, a: &Bounds, b: &Bounds) -> Bounds {
        let floor = a.floor.zip(b.floor).map(|(a, b)| a.saturating_add(b));
        let low = a.least().zip(b.least()).map(|(a, b)| &a + &b);
        self.result(floor, low, &a.high + &b.high, a.is_exact() && b.is_exact())
    }

    pub fn subtract(&mut self, a: &Bounds, b: &Bounds) -> Bounds {
        if !a.high.is_infinite() {
            self.note_if_only_bounded(b);
        }
        let negated = self.negate(b);
        let difference = self.add(a, &negated);
        Bounds { floor: difference.floor.max(self.gap(a, b)), ..difference }
    }

    pub fn negate(&mut self, a: &Bounds) -> Bounds {
        let high = a.least().map_or_else(Term::infinite, |low| -&low);
        let low = follows_from_exact(&a.high).then(|| -&a.high);
        self.result(a.high.as_integer().map(i128::saturating_neg), low, high, a.is_exact())
    }

    pub fn multiply(&mut self, a: &Bounds, b: &Bounds) -> Bounds {
        let is_exact = a.is_exact() && b.is_exact();
        match a.constant().map(|factor| (factor, b)).or(b.constant().map(|factor| (factor, a))) {
            Some((0, _)) => self.exactly(0),
            Some((factor, other)) => {
                let other = if factor < 0 { self.negate(other) } else { other.clone() };
                let floor = other.floor.map(|floor| floor.saturating_mul(factor.abs()));
                self.result(
                    floor,
                    other.low.map(|low| low.times(factor.abs())),
                    other.high.times(factor.abs()),
                    is_exact,
                )
            }
            None if a.is_natural() && b.is_natural() => {
                let floor = a.floor.zip(b.floor).map(|(a, b)| a.saturating_mul(b));
                let low = a.least().zip(b.least()).map(|(a, b)| a.product(&b));
                self.result(floor, low, a.high.product(&b.high), is_exact)
            }
            None => self.any_integer(),
        }
    }

    /// `div` or `quot`. A division by 0 raises, so a natural divisor is at least 1.
    pub fn divide(&mut self, a: &Bounds, b: &Bounds) -> Bounds {
        let Some(divisor) = b.least().filter(|_| b.is_natural()).map(positive) else {
            return self.any_integer();
        };
        let floor = match b.high.as_integer() {
            Some(largest) if a.is_natural() => a.floor.map(|floor| floor / largest.max(1)),
            _ => a.floor.min(Some(0)),
        };
        let low =
            a.low.as_ref().filter(|_| a.is_natural() && b.is_exact()).map(|low| low.divided_by(&divisor));
        self.result(floor, low, a.high.divided_by(&divisor), a.is_exact() && b.is_exact() && a.is_natural())
    }

    /// `mod` has the sign of the divisor, and `rem` that of the dividend.
    pub fn remainder(&mut self, a: &Bounds, b: &Bounds, follows_divisor: bool) -> Bounds {
        if !b.is_natural() {
            return self.any_integer();
        }
        if a.is_exact() && b.is_exact() && a.is_natural() {
            return self.result(Some(0), None, a.high.modulo(&positive(b.high.clone())), true);
        }
        if b.is_exact() {
            self.note_if_only_bounded(a);
        }
        let (below, is_varying) = (b.high.minus(1), !b.high.is_constant());
        // What is left of `a` after at least one `b` is less than both that `b` and the rest.
        let most = if self.gap(a, b).is_some() {
            a.high.minus(1).divided_by(&Term::constant(2))
        } else {
            a.high.clone()
        };
        let high = if a.is_natural() && is_varying { self.lesser(&below, &most) } else { below };
        let left = self.result((follows_divisor || a.is_natural()).then_some(0), None, high, false);
        self.activation.blurred.extend(is_varying.then_some((left.identity, Reason::Remainder)));
        let order = self.ordered(b, Order::Above(left.identity, 1));
        self.activation.path.narrowings.extend(order);
        left
    }

    pub fn absolute(&mut self, a: &Bounds) -> Bounds {
        if a.is_natural() {
            return a.clone();
        }
        let negated = self.negate(a);
        self.result(Some(0), a.low.clone(), Term::max([a.high.clone(), negated.high]), a.is_exact())
    }

    /// `large >= small + gap`
    pub fn exceeds(&mut self, large: &Bounds, small: &Bounds, gap: i128) -> Condition {
        [large, small].iter().for_each(|operand| self.note_tested(&operand.high));
        if self.gap(small, large).is_some_and(|known| known + gap >= 1) {
            return Condition::NEVER;
        }
        let guard = small.least().map_or(Guard::True, |low| Guard::at_least(&large.high, &low.plus(gap)));
        let raised = large.between(small.floor.map(|floor| floor + gap), Term::infinite());
        let mut narrowings = vec![raised.with_low(small.low.as_ref().map(|low| low.plus(gap)))];
        narrowings.extend(self.ordered(large, Order::Above(small.identity, gap)));
        // In quicksort, `x < pivot` would lower the bound on each `x` by 1, and so make the labels seem to shrink.
        if large.is_exact() {
            narrowings.push(small.between(None, large.high.plus(-gap)));
        }
        Condition { guard, narrowings }
    }

    /// When two integers or strings can be equal.
    pub fn equality(&mut self, left: &Value<'a>, right: &Value<'a>) -> Condition {
        let Some((a, b)) = self.comparable(left, right) else { return Condition::ALWAYS };
        // Where costs are to cancel, that a token is long enough to be a keyword would only be one more size in the way.
        let is_word = matches!(left, Value::Sequence(..)) && a.constant().max(b.constant()) > Some(0);
        if is_word && self.refinements.has(Refinement::Potentials) {
            return Condition::ALWAYS;
        }
        // Strings of one length may still differ, so exact lengths would decide only a test for the empty one.
        let is_telling =
            !matches!(left, Value::Sequence(..)) || [&a, &b].iter().any(|x| x.constant() == Some(0));
        let tested = self.activation.tested.len();
        let condition = self.exceeds(&a, &b, 0).and(self.exceeds(&b, &a, 0));
        if !is_telling {
            self.activation.tested.truncate(tested);
        }
        condition
    }

    pub fn inequality(&mut self, left: &Value<'a>, right: &Value<'a>) -> Condition {
        let Some((a, b)) = self.comparable(left, right) else { return Condition::ALWAYS };
        // Strings of one length may still differ, and so may two empty arrays. Only `""` has no element at all.
        let is_integer = matches!(left, Value::Integer(_));
        let constant = |value: &Value<'a>, x: &Bounds| {
            x.constant().filter(|_| is_integer || value.element().is_absent())
        };
        if self.tracks_order() && a.identity == b.identity {
            return Condition::NEVER;
        }
        let mut condition = match constant(right, &b)
            .map(|value| (&a, value))
            .or(constant(left, &a).map(|value| (&b, value)))
        {
            Some((other, value)) => self.none_of(other, vec![value]),
            None if is_integer && a.is_exact() && b.is_exact() => {
                Condition::of(Guard::equal(&a.high, &b.high).not())
            }
            None => Condition::ALWAYS,
        };
        condition.narrowings.extend(self.ordered(&a, Order::Differs(b.identity)));
        condition
    }

    /// When a number can differ from all the values. Those at the ends of its interval narrow it.
    pub fn none_of(&mut self, bounds: &Bounds, mut values: Vec<i128>) -> Condition {
        self.note_tested(&bounds.high);
        let bounds = self.narrowed(bounds);
        if bounds.floor < values.iter().copied().min() {
            self.activation.unreaching.push((bounds.identity, Reason::Negative));
        }
        self.note_if_unsized(&bounds);
        values.sort();
        let floor =
            bounds.floor.map(|floor| values.iter().fold(floor, |floor, v| floor + i128::from(floor == *v)));
        let top = bounds
            .high
            .as_integer()
            .map(|top| values.iter().rev().fold(top, |top, v| top - i128::from(top == *v)));
        let top = top.map(Term::constant);
        let high_enough =
            floor.map(|floor| Guard::at_least(top.as_ref().unwrap_or(&bounds.high), &Term::constant(floor)));
        let inner = values.iter().filter(|value| bounds.is_exact() && Some(**value) >= floor);
        let differs = inner.map(|value| Guard::equal(&bounds.high, &Term::constant(*value)).not());
        let narrowings = vec![bounds.between(floor, top.unwrap_or_else(Term::infinite))];
        Condition { guard: Guard::all(differs.chain(high_enough)), narrowings }
    }

    pub fn note_tested(&mut self, term: &Term) {
        for var in &term.summary().vars {
            if var.position().is_some() && !self.activation.tested.contains(var) {
                self.activation.tested.push(*var);
            }
        }
    }

    /// For a number that is tested against a base case.
    pub fn note_if_unsized(&mut self, bounds: &Bounds) {
        self.activation
            .unreaching
            .extend(bounds.high.is_infinite().then_some((bounds.identity, Reason::Unsized)));
    }

    fn note_if_only_bounded(&mut self, bounds: &Bounds) {
        if !bounds.is_exact() && !bounds.high.summary().vars.is_empty() {
            self.note_loss(Reason::OnlyBounded, &bounds.high);
        }
    }

    fn comparable(&self, a: &Value<'a>, b: &Value<'a>) -> Option<(Bounds, Bounds)> {
        match (a, b) {
            (Value::Integer(a), Value::Integer(b)) | (Value::Sequence(a, _), Value::Sequence(b, _)) => {
                Some((self.narrowed(a), self.narrowed(b)))
            }
            _ => None,
        }
    }

    fn result(&mut self, floor: Option<i128>, low: Option<Term>, high: Term, is_exact: bool) -> Bounds {
        let is_tame = |term: &Term| term.magnitude() <= LARGEST_CONSTANT.into();
        let floor =
            floor.filter(|floor| *floor >= -LARGEST_CONSTANT).map(|floor| floor.min(LARGEST_CONSTANT));
        self.bounds(floor, if is_tame(&high) { high } else { Term::infinite() }, is_exact)
            .with_low(low.filter(is_tame))
    }
}

/// Whether the term may serve as a lower bound.
fn follows_from_exact(term: &Term) -> bool {
    !term.is_infinite() && !term.summary().has_call && term.summary().vars.iter().all(|var| var.is_exact())
}

fn positive(divisor: Term) -> Term {
    Term::max([divisor, Term::one()])
}
