//! Reals. Mostly they have no size, and are not even told apart.
//!
//! Under [`Refinement::RealCounters`], one that comes from integers lies between two integers, so
//! `floor (Math.sqrt (real n))` is at most `sqrt(n) + 1`. Rounding never takes a result past a whole number that a real
//! can hold, so that is sound while the bounds are such numbers, which the refinement assumes. A real with a bound is
//! never NaN: an operation that might give NaN gives a real without one.

use toll_ir::primitive::Primitive;
use toll_ir::types::{DatatypeId, Type};
use toll_symbolic::{Guard, Term};

use super::Machine;
use super::primitive::{boolean, choice};
use crate::loss::Reason;
use crate::refine::Refinement;
use crate::value::{Bounds, Condition, Value};

/// Up to here a real holds every whole number.
const LARGEST_WHOLE: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

impl<'a> Machine<'a> {
    pub fn any_real(&mut self) -> Value<'a> {
        let is_tracked =
            [Refinement::RealCounters, Refinement::SharedLists].iter().any(|one| self.refinements.has(*one));
        if is_tracked { Value::Real(self.any_integer()) } else { Value::Top }
    }

    pub fn real_literal(&mut self, bits: u64) -> Value<'a> {
        match f64::from_bits(bits) {
            _ if self.activation.hypothesis.is_some() => self.rank_of_literal(bits),
            real if self.counts_with_reals() && real.abs() <= LARGEST_WHOLE => {
                let (floor, high) = (real.floor() as i128, real.ceil() as i128);
                Value::Real(self.bounds(Some(floor), Term::constant(high), floor == high))
            }
            _ => self.any_real(),
        }
    }

    /// `None` if the operation is not about reals, or nothing is known of its result.
    pub fn real_primitive(
        &mut self,
        operation: Primitive,
        operands: &[Value<'a>],
        result: Type<'a>,
    ) -> Option<Value<'a>> {
        use Primitive::*;
        if let (IntToReal, [Value::Integer(bounds)]) = (operation, operands) {
            let bounds = self.narrowed(bounds);
            if self.counts_with_reals() {
                return Some(Value::Real(self.alike(&bounds)));
            }
            return (!bounds.high.is_infinite())
                .then(|| self.note_loss(Reason::Real, &bounds.high))
                .and(None);
        }
        let as_real =
            |operand: &Value<'a>| if let Value::Real(bounds) = operand { Some(bounds.clone()) } else { None };
        let reals: Vec<Bounds> = operands.iter().map(as_real).collect::<Option<_>>()?;
        if let (Less | LessEqual | Greater | GreaterEqual | Compare, [a, b]) = (operation, &reals[..]) {
            return self.compare_reals(operation, a, b);
        }
        let is_bounded = |real: &Bounds| real.floor.is_some() || !real.high.is_infinite();
        // An upper bound may be infinite on one path only, where the real may be NaN. It stays so only if it is added.
        let is_number = |real: &Bounds| real.floor.is_some();
        let is_sound = match (operation, &reals[..]) {
            (Subtract, [a, b]) => is_bounded(a) && is_number(b),
            (Multiply | Negate, _) => reals.iter().all(is_number),
            _ => reals.iter().all(is_bounded),
        };
        (self.counts_with_reals() && is_sound).then_some(())?;
        let bounds = match (operation, &reals[..]) {
            (Add, [a, b]) => self.add(a, b),
            (Subtract, [a, b]) => self.subtract(a, b),
            (Multiply, [a, b]) => self.multiply(a, b),
            (Negate, [a]) => self.negate(a),
            (Floor | Ceil | Trunc | Round | RealFloor, [a]) => self.alike(a),
            (Divide, [a, b])
                if a.is_natural()
                    && let Some(least @ 1..) = b.floor =>
            {
                self.at_most(a.high.plus(least - 1).divided_by(&Term::constant(least)))
            }
            (Sqrt, [a]) if a.is_natural() && !a.high.is_infinite() => {
                self.at_most(a.high.clip().sqrt().plus(1))
            }
            _ => return None,
        };
        Some(if result == Type::Int { Value::Integer(bounds) } else { Value::Real(bounds) })
    }

    /// A test narrows neither real, as it may fail because one is NaN.
    fn compare_reals(&mut self, operation: Primitive, a: &Bounds, b: &Bounds) -> Option<Value<'a>> {
        let ordered = self.are_ordered(a, b)?;
        [a, b].iter().for_each(|real| self.note_tested(&real.high));
        let above = |large: &Bounds, small: &Bounds, gap: i128| {
            small.least().map_or(Guard::True, |low| Guard::at_least(&large.high, &low.plus(gap)))
        };
        let (holds, fails) = (
            |guard: Guard| Condition::of(guard.and(&ordered)),
            |guard: Guard| Condition::of(guard.or(&ordered.not())),
        );
        let test =
            |large, small, gap| boolean(holds(above(large, small, gap)), fails(above(small, large, 1 - gap)));
        Some(match operation {
            Primitive::Less => test(b, a, 1),
            Primitive::LessEqual => test(b, a, 0),
            Primitive::Greater => test(a, b, 1),
            Primitive::GreaterEqual => test(a, b, 0),
            _ => {
                let conditions = [
                    holds(above(b, a, 1)),
                    fails(above(a, b, 0).and(&above(b, a, 0))),
                    holds(above(a, b, 1)),
                ];
                choice(self.sizes.signature.constructors(DatatypeId::ORDER).zip(conditions))
            }
        })
    }

    /// In the step of an induction, reals stand for their ranks, and arithmetic on those would mean nothing.
    fn counts_with_reals(&self) -> bool {
        self.refinements.has(Refinement::RealCounters) && self.activation.hypothesis.is_none()
    }

    /// Another number with the same bounds.
    fn alike(&mut self, bounds: &Bounds) -> Bounds {
        self.bounds(bounds.floor, bounds.high.clone(), bounds.is_exact()).with_low(bounds.low.clone())
    }
}
