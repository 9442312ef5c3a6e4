//! The cases of each arithmetic operator. An operand in which the operator is not monotone is taken exactly.

use dashu::integer::UBig;
use toll_ir::recurrence::{Binary, Expr, Unary};
use toll_symbolic::{Atom, Monomial, Term, proves};

use super::cases::{Case, Cases, Evaluator, Path, Scope, Side, Value};

const MAX_POWER_WEIGHT: usize = 24;
/// The power of a single size is one term, however high.
const MAX_DEGREE: usize = 64;

pub(super) fn unary(operator: Unary, case: Case) -> Vec<Case> {
    let Value::Finite(x) = &case.value else { return vec![case] };
    let positive = match operator {
        Unary::FloorSqrt => return vec![case.path.gives(x.sqrt())],
        Unary::FloorLog2 => x.bits().plus(-1),
        Unary::CeilLog2 => x.plus(-1).bits(),
        Unary::CeilSqrt => x.plus(-1).sqrt().plus(1),
    };
    case.path.choose(&x.plus(-1), Value::Finite(positive), Value::Finite(Term::ZERO))
}

impl Side {
    /// What must be known of the two operands, to know this of their result.
    pub fn of_operands(self, operator: Binary, left: &Expr) -> (Side, Side) {
        match operator {
            Binary::Add | Binary::Multiply | Binary::Max | Binary::Min => (self, self),
            Binary::Power if matches!(left, Expr::Natural(1..)) => (self, self),
            Binary::Subtract | Binary::FloorDivide | Binary::CeilDivide | Binary::Power => {
                (self, Side::Exact)
            }
            Binary::Modulo => (Side::Exact, Side::Exact),
        }
    }
}

impl<'a> Evaluator<'_, 'a> {
    pub(super) fn binary(
        &mut self,
        operator: Binary,
        left: &'a Expr<'a>,
        right: &'a Expr<'a>,
        scope: &Scope<'_, 'a>,
        path: Path,
        side: Side,
    ) -> Cases {
        if operator == Binary::Max && side != Side::Exact && !self.disjoint {
            let cases =
                self.then([left, right], |this, operand| this.evaluate(operand, scope, path.clone(), side))?;
            return Ok(without_dominated(cases));
        }
        if let (Binary::Min, Side::Upper, Some(takes_left)) = (operator, side, self.system.takes_left)
            && has_call(left)
            && has_call(right)
        {
            return self.evaluate(if takes_left { left } else { right }, scope, path.loosened(), side);
        }
        let (left_side, right_side) = side.of_operands(operator, left);
        let lefts = self.evaluate(left, scope, path, left_side)?;
        self.then(lefts, |this, left| {
            let rights = this.evaluate(right, scope, left.path, right_side)?;
            this.then(rights, |this, right| Ok(this.combine(operator, &left.value, right, side)))
        })
    }

    pub(super) fn combine(&mut self, operator: Binary, left: &Value, right: Case, side: Side) -> Vec<Case> {
        let Case { path, value: right } = right;
        let (Value::Finite(a), Value::Finite(b)) = (left, &right) else {
            return self.combine_infinite(operator, left, &right, path, side);
        };
        match operator {
            Binary::Add => vec![path.gives(a + b)],
            Binary::Multiply => vec![path.gives(a * b)],
            Binary::Subtract => self.compared(path, &(a - b), a - b, Term::ZERO),
            Binary::Max => self.compared(path, &(a - b), a.clone(), b.clone()),
            Binary::Min => {
                // A tie goes to the operand with the innermost index. In `max(i + j = n: T(min(i, a), min(b, j)))` one
                // case then holds the split at which both meet their limits, whichever way round they are written.
                let innermost = |term: &Term| term.summary().vars.last().copied();
                let (a, b) = if innermost(a) > innermost(b) { (b, a) } else { (a, b) };
                self.compared(path, &(a - b), b.clone(), a.clone())
            }
            Binary::FloorDivide | Binary::CeilDivide | Binary::Modulo => {
                self.divide(operator, a, b, path, side)
            }
            Binary::Power => match (a.as_natural(), b.as_natural().and_then(|e| usize::try_from(e).ok())) {
                (Some(1), _) => vec![path.gives(a.clone())],
                (Some(base @ 2..), _) => vec![path.gives(b.power_of(base))],
                (_, Some(exponent))
                    if exponent.saturating_mul(a.weight()) <= MAX_POWER_WEIGHT
                        || exponent <= MAX_DEGREE && a.monomials().len() == 1 && a.is_affine() =>
                {
                    vec![path.gives(a.pow(exponent))]
                }
                _ => self.anything(path, side),
            },
        }
    }

    /// `above` where `difference > 0` and `below` where it is negative; at 0 they are equal.
    fn compared(&self, path: Path, difference: &Term, above: Term, below: Term) -> Vec<Case> {
        if difference.is_plainly_natural() {
            return vec![path.gives(above)];
        }
        if proves(self.system.budget, &path.guard, &-difference) {
            return vec![path.gives(below)];
        }
        if !difference.is_affine() && proves(self.system.budget, &path.guard, difference) {
            return vec![path.gives(above)];
        }
        path.choose(difference, Value::Finite(above), Value::Finite(below))
    }

    fn divide(&mut self, operator: Binary, a: &Term, b: &Term, path: Path, side: Side) -> Vec<Case> {
        let dividend = if operator == Binary::CeilDivide { (a + b).plus(-1) } else { a.clone() };
        if let Some(divisor @ 1..) = b.as_natural() {
            let quotient = dividend.quotient(&UBig::from(divisor));
            return vec![path.gives(if operator == Binary::Modulo {
                a - &(b * &quotient)
            } else {
                quotient
            })];
        }
        let (defined, undefined) = path.split(&b.plus(-1));
        let undefined = undefined.filter(|_| !proves(self.system.budget, &path.guard, &b.plus(-1)));
        let mut cases = undefined.map_or(vec![], |path| self.anything(path, side));
        let Some(path) = defined else { return cases };
        if side == Side::Upper
            && operator != Binary::Modulo
            && let Some(average) = average(&dividend, b)
        {
            cases.push(path.loosened().gives(average));
            return cases;
        }
        let (large, small) = path.split(&(&dividend - b));
        cases.extend(
            small.map(|path| path.gives(if operator == Binary::Modulo { a.clone() } else { Term::ZERO })),
        );
        let result = self.fresh();
        let limits = if operator == Binary::Modulo {
            [b.plus(-1), a - b]
        } else {
            [a.clone(), &(&dividend - &(b * &result)) + &result]
        };
        let path = large
            .and_then(|path| limits.iter().try_fold(path, |path, limit| path.assume(&(limit - &result))));
        cases.extend(path.map(|path| path.loosened().gives(result)));
        cases
    }

    fn combine_infinite(
        &mut self,
        operator: Binary,
        left: &Value,
        right: &Value,
        path: Path,
        side: Side,
    ) -> Vec<Case> {
        let (infinite, other) = match (left, right) {
            (Value::Infinite(Some(_)), _) | (_, Value::Finite(_)) => (left.clone(), right),
            _ => (right.clone(), left),
        };
        let zero = Value::Finite(Term::ZERO);
        let value = match (operator, left, other) {
            (Binary::Multiply, _, Value::Finite(factor)) => {
                return path.choose(&factor.plus(-1), infinite, zero);
            }
            (Binary::Add | Binary::Max | Binary::Multiply, ..)
            | (Binary::Subtract, Value::Infinite(_), _) => infinite,
            (Binary::Min, ..) => other.clone(),
            (Binary::Subtract, ..) => zero,
            (Binary::FloorDivide | Binary::CeilDivide, Value::Infinite(_), Value::Finite(divisor))
                if divisor.as_natural() >= Some(1) =>
            {
                infinite
            }
            (Binary::Modulo, Value::Infinite(_), Value::Finite(divisor))
                if divisor.as_natural() >= Some(1) =>
            {
                Value::Finite(divisor.plus(-1))
            }
            (Binary::Power, Value::Finite(base), _) if base.as_natural() >= Some(2) => infinite,
            _ => return self.anything(path, side),
        };
        vec![Case { path, value }]
    }
}

pub fn has_call(expr: &Expr) -> bool {
    let mut found = false;
    expr.walk(|part| found |= matches!(part, Expr::Call(..)));
    found
}

/// Drops each case that is plainly no larger than another which holds whenever it does.
pub(super) fn without_dominated(cases: Vec<Case>) -> Vec<Case> {
    let dominates = |large: &Case, small: &Case| {
        (!large.path.loose || small.path.loose)
            && large.path.guard.iter().all(|condition| small.path.guard.contains(condition))
            && match (&large.value, &small.value) {
                (Value::Infinite(_), _) => true,
                (Value::Finite(large), Value::Finite(small)) => (large - small).is_plainly_natural(),
                (Value::Finite(_), Value::Infinite(_)) => false,
            }
    };
    let mut kept: Vec<Case> = vec![];
    for case in cases {
        if !kept.iter().any(|other| dominates(other, &case)) {
            kept.retain(|other| !dominates(&case, other));
            kept.push(case);
        }
    }
    kept
}

/// A bound on `sum / divisor` that keeps the sum's mark, for the theorem on averages.
fn average(sum: &Term, divisor: &Term) -> Option<Term> {
    let is_marked = |term: &Monomial| matches!(term.factors[..], [.., Atom::Count(_, None)]);
    let marked = sum.filter(is_marked).replace(&|atom| match atom {
        Atom::Count(index, None) => Some(Atom::Count(*index, Some(divisor.clone())).into()),
        _ => None,
    });
    // A term with the factor `x` is at most the other factors, once divided by `x + c`.
    let divided = |term: &Monomial| {
        let is_divisor = |atom: &Atom| (divisor - &atom.clone().into()).as_natural().is_some();
        let position = term.factors.iter().position(is_divisor);
        Monomial {
            factors: position.map_or(term.factors.clone(), |k| term.factors.without(k)),
            ..term.clone()
        }
    };
    let rest = sum.monomials().iter().filter(|term| !is_marked(term) && !term.is_negative()).map(divided);
    (!marked.is_zero()).then(|| &marked + &Term::from_monomials(rest))
}
