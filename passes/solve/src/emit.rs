//! Formulas as expressions of the recurrence IR, whose subtraction stops at 0 and whose division rounds.

use dashu::integer::UBig;
use toll_ir::recurrence::{Binary, Comparison, Condition, Expr, Local, Place};
use toll_ir::{Context, Span};
use toll_symbolic::{Atom, Monomial, Term};

use crate::piece::Piece;

/// Variable `k` becomes `Local(k)`.
#[derive(Clone, Copy)]
pub struct Emitter<'a>(pub &'a Context);

impl<'a> Emitter<'a> {
    /// Equal to `term` wherever that is a natural number.
    pub fn formula(self, term: &Term) -> &'a Expr<'a> {
        let (added, taken) = term.cleared().with_ceilings().sides();
        let mut expr = self.sum(&added);
        for term in taken.in_reading_order() {
            expr = self.binary(Binary::Subtract, expr, self.term(term));
        }
        let denominator = term.denominator();
        if denominator.is_one() {
            expr
        } else {
            self.binary(Binary::FloorDivide, expr, self.number(denominator))
        }
    }

    /// A chain of `if`s over pieces that cover every point, with `elsewhere` where nothing is claimed.
    pub fn pieces(self, pieces: &[Piece], elsewhere: &'a Expr<'a>) -> &'a Expr<'a> {
        let chain = pieces.iter().rev().fold(None, |rest, piece| {
            let value = piece.value.as_ref().map_or(elsewhere, |value| self.formula(value));
            Some(match rest.zip(self.guard(&piece.guard)) {
                Some((rest, condition)) => self.0.alloc(Expr::If(condition, value, rest)),
                None => value,
            })
        });
        chain.unwrap_or(elsewhere)
    }

    fn guard(self, guard: &[Term]) -> Option<&'a Condition<'a>> {
        let conditions = guard.iter().map(|condition| {
            let (left, right) = condition.cleared().sides();
            self.0.alloc(Condition::Compare(Comparison::GreaterEqual, self.sum(&left), self.sum(&right)))
        });
        conditions.reduce(|left, right| self.0.alloc(Condition::And(left, right)))
    }

    fn sum(self, term: &Term) -> &'a Expr<'a> {
        let terms = term.in_reading_order().into_iter().map(|term| self.term(term));
        terms.reduce(|sum, term| self.binary(Binary::Add, sum, term)).unwrap_or(&Expr::Natural(0))
    }

    fn term(self, term: &Monomial) -> &'a Expr<'a> {
        let coefficient = self.number(term.coefficient.value().floor().into_parts().1);
        let coefficient = (!term.coefficient.is_one()).then_some(coefficient);
        let factors = coefficient.into_iter().chain(term.factors.iter().map(|atom| self.atom(atom)));
        factors
            .reduce(|product, factor| self.binary(Binary::Multiply, product, factor))
            .unwrap_or(&Expr::Natural(1))
    }

    fn atom(self, atom: &Atom) -> &'a Expr<'a> {
        self.0.alloc(match atom {
            Atom::Variable(index) => Expr::Local(Local(*index as u32)),
            Atom::Call(callee, arguments, _) => {
                let argument = |(k, a)| if callee.is_infinite(k) { &Expr::Infinity } else { self.formula(a) };
                Expr::Call(
                    callee.function,
                    self.0.collect(arguments.iter().enumerate().map(argument)),
                    Place(Span::NONE),
                )
            }
            // No closed form has any other atom that is not arithmetic.
            _ => return atom.arithmetic(self.0, |operand| self.formula(operand)).unwrap_or(&Expr::Infinity),
        })
    }

    fn number(self, value: UBig) -> &'a Expr<'a> {
        self.0.alloc(Expr::number(self.0, &value.into()))
    }

    fn binary(self, operator: Binary, left: &'a Expr<'a>, right: &'a Expr<'a>) -> &'a Expr<'a> {
        self.0.alloc(Expr::Binary(operator, left, right))
    }
}
