//! What the primitives do to sizes. One that is not listed may return anything.

use std::rc::Rc;

use toll_ir::Span;
use toll_ir::primitive::Primitive;
use toll_ir::types::{ConstructorId, DatatypeId, Type};
use toll_symbolic::{Guard, Role, Term, Var};

use super::{Machine, StateRead};
use crate::value::{Alternative, Bounds, Condition, Value};

impl<'a> Machine<'a> {
    pub fn primitive(
        &mut self,
        operation: Primitive,
        operands: &[Value<'a>],
        result: Type<'a>,
        span: Span,
    ) -> Value<'a> {
        use Primitive::*;
        if operands.iter().any(Value::is_absent) {
            return Value::Bottom;
        }
        if let Some(value) = self.real_primitive(operation, operands, result) {
            return value;
        }
        match (operation, operands) {
            (Equal | NotEqual, [a, b]) => {
                let (same, different) = (self.equality(a, b), self.inequality(a, b));
                if operation == Equal { boolean(same, different) } else { boolean(different, same) }
            }
            (Less, [a, b]) | (Greater, [b, a]) => boolean(self.above(b, a, 1), self.above(a, b, 0)),
            (LessEqual, [a, b]) | (GreaterEqual, [b, a]) => boolean(self.above(b, a, 0), self.above(a, b, 1)),
            (Compare, [a, b]) => {
                let conditions = [self.above(b, a, 1), self.equality(a, b), self.above(a, b, 1)];
                choice(self.sizes.signature.constructors(DatatypeId::ORDER).zip(conditions))
            }
            (Length, [sequence]) => Value::Integer(self.length(sequence)),
            (Concat | Prepend, [a, b]) => {
                let (a, b) = (self.length(a), self.length(b));
                text(self.add(&a, &b))
            }
            (Substring, [whole, start, count]) => self.substring(whole, start, count),
            (EmptyArray, _) => text(self.exactly(0)),
            (Str, _) => text(self.exactly(1)),
            (ToString, [Value::Integer(bounds)]) => {
                let length = self.decimal_length(&self.narrowed(bounds));
                text(self.bounds(Some(1), length, false))
            }
            (Ord, _) => Value::Integer(self.at_most(Term::constant(u8::MAX))),
            (NewArray, [count, _]) => {
                self.integer(count).map_or(Value::Bottom, |count| text(self.natural_part(&count)))
            }
            (Index, [Value::Sequence(_, element), _]) if !matches!(**element, Value::Top) => {
                self.refresh(element)
            }
            // A copy has the length of its array, whatever that holds.
            (Freeze, [array]) => {
                self.note_state_read(StateRead::Possible);
                array.clone()
            }
            (ArrayIndex | Deref, _) => {
                self.note_state_read(StateRead::At(span));
                self.any_value(result)
            }
            _ if result == Type::Int => Value::Integer(self.arithmetic(operation, operands)),
            _ => self.any_value(result),
        }
    }

    fn arithmetic(&mut self, operation: Primitive, operands: &[Value<'a>]) -> Bounds {
        use Primitive::*;
        let operands: Vec<Bounds> = operands.iter().filter_map(|operand| self.integer(operand)).collect();
        match (operation, &operands[..]) {
            (Add, [a, b]) => self.add(a, b),
            (Subtract, [a, b]) => self.subtract(a, b),
            (Multiply, [a, b]) => self.multiply(a, b),
            (Div | Quot, [a, b]) => self.divide(a, b),
            (Mod | Rem, [a, b]) => self.remainder(a, b, operation == Mod),
            (Negate, [a]) => self.negate(a),
            (Abs, [a]) => self.absolute(a),
            (Least, [a, b]) => self.bounds(a.floor.min(b.floor), self.lesser(&a.high, &b.high), false),
            _ => self.any_integer(),
        }
    }

    /// `large >= small + gap`, which for anything but integers may always be so.
    fn above(&mut self, large: &Value<'a>, small: &Value<'a>, gap: i128) -> Condition {
        let is_integer = [large, small].iter().any(|value| matches!(value, Value::Integer(_)));
        match (self.integer(large), self.integer(small)) {
            (Some(large), Some(small)) if is_integer => {
                if small.floor.is_some() {
                    self.note_if_unsized(&large);
                }
                self.exceeds(&large, &small, gap)
            }
            _ => Condition::ALWAYS,
        }
    }

    fn decimal_length(&mut self, bounds: &Bounds) -> Term {
        let algebra = self.algebra;
        let Some(floor) = bounds.floor.filter(|_| !bounds.high.is_infinite()) else {
            return Term::infinite();
        };
        let of_constant = |value: i128| Term::constant(value.to_string().len());
        let of_largest = bounds.high.as_integer().map(of_constant).unwrap_or_else(|| {
            let digits = *self.digits.get_or_insert_with(|| {
                let var = Var::parameter(0, false);
                let (id, n) = (algebra.declare("Int.toString", "length", Role::Size, &[var]), var.term());
                let rest = algebra.call(id, &[n.divided_by(&Term::constant(10))], Span::NONE);
                algebra.define(id, Term::choose(&Guard::natural(&n.minus(10)), &rest.plus(1), &Term::one()));
                id
            });
            algebra.call(digits, std::slice::from_ref(&bounds.high), Span::NONE)
        });
        if floor < 0 { Term::max([of_largest, of_constant(floor)]) } else { of_largest }
    }

    /// Where the index may be from 0 to below the length.
    pub fn in_range(&mut self, sequence: &Value<'a>, index: &Value<'a>) -> Guard {
        let length = self.length(sequence);
        let Some(index) = self.integer(index) else { return Guard::True };
        self.exceeds(&length, &index, 1).guard.and(&Guard::natural(&index.high))
    }

    /// It returns only if `0 <= start` and `0 <= count <= length - start`.
    fn substring(&mut self, whole: &Value<'a>, start: &Value<'a>, count: &Value<'a>) -> Value<'a> {
        let (Some(start), Some(count)) = (self.integer(start), self.integer(count)) else {
            return Value::Bottom;
        };
        let (start, count, length) =
            (self.natural_part(&start), self.natural_part(&count), self.length(whole));
        let room = &length.high - &start.least().unwrap_or_default();
        text(self.lowered(&count, &room.clip()))
    }

    /// The bounds of an integer in the runs where it is not negative.
    fn natural_part(&mut self, bounds: &Bounds) -> Bounds {
        let high = self.algebra.tidy(self.facts(), &bounds.high.clip());
        self.bounds(bounds.floor.max(Some(0)), high, bounds.is_exact()).with_low(bounds.low.clone())
    }

    fn length(&mut self, sequence: &Value<'a>) -> Bounds {
        if let Value::Sequence(length, _) = sequence {
            self.narrowed(length)
        } else {
            self.at_most(Term::infinite())
        }
    }
}

/// A string, or an array, whose elements may change and so are not tracked.
fn text<'a>(length: Bounds) -> Value<'a> {
    Value::Sequence(length, Rc::new(Value::Top))
}

pub fn boolean<'a>(holds: Condition, fails: Condition) -> Value<'a> {
    choice([(ConstructorId::FALSE, fails), (ConstructorId::TRUE, holds)].into_iter())
}

pub fn choice<'a>(cases: impl Iterator<Item = (ConstructorId, Condition)>) -> Value<'a> {
    let possible = cases.filter(|(_, condition)| condition.guard != Guard::False);
    Value::Choice(
        possible
            .map(|(constructor, condition)| Alternative { constructor, condition, argument: Value::Top })
            .collect(),
    )
}
