//! The order of growth that a claimed formula has at least.
//!
//! The arithmetic of [`Growth`] rounds up, which is right for a bound and wrong for a claim: it would let
//! `O(sqrt(log n))` or `O((n/2)!)` pass for more than it says. Everything here rounds down.

use super::{Formula, Function, Operator};
use crate::growth::{Growth, Order, Power, Rate, UNIT, real};
use crate::term::{Atom, Rational};

/// A constant below this may be a 0 that floating point has missed, as `0.1 + 0.2 - 0.3` is.
const ROUNDING: f64 = 1e-9;

impl Formula {
    /// Its order of growth is the least of these.
    pub fn growths(&self) -> Option<Vec<Growth>> {
        let Formula::Binary(operator @ (Operator::Min | Operator::Add | Operator::Multiply), left, right) =
            self
        else {
            return Some(vec![self.growth()?]);
        };
        let (lefts, rights) = (left.growths()?, right.growths()?);
        let pairs = lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)));
        match operator {
            Operator::Min => Some([&lefts[..], &rights].concat()),
            _ if lefts.len() * rights.len() > 64 => None,
            Operator::Add => Some(pairs.map(|(left, right)| left.clone().plus(right)).collect()),
            _ => pairs.map(|(left, right)| product(left, right)).collect(),
        }
    }

    fn growth(&self) -> Option<Growth> {
        if let Some(value) = self.number() {
            return (value >= 0.0).then(|| if value > ROUNDING { Growth::one() } else { Growth::default() });
        }
        // What is only bounded might be rounded, or taken, down to 0.
        let growing = |operand: &Formula| operand.growth().filter(|growth| !Growth::one().covers(growth));
        match self {
            Formula::Size(index) => Some(Growth::variable(*index)),
            Formula::Unary(Function::Log2, operand) => growing(operand)?.logarithm(),
            Formula::Unary(Function::Sqrt, operand) => power(&operand.growth()?, UNIT / 2),
            Formula::Unary(Function::Factorial, operand) => factorial(operand),
            Formula::Unary(_, operand) => growing(operand),
            Formula::Binary(Operator::Add | Operator::Max, left, right) => {
                Some(left.growth()?.plus(&right.growth()?))
            }
            Formula::Binary(Operator::Multiply, left, right) => product(&left.growth()?, &right.growth()?),
            Formula::Binary(Operator::Subtract, left, right) => right.number().and_then(|_| growing(left)),
            Formula::Binary(Operator::Divide, left, right) => quotient(&left.growth()?, right),
            Formula::Binary(Operator::Power, base, exponent) => match (base.fixed(), exponent.fixed()) {
                (_, Some(degree @ 0..)) => power(&base.growth()?, degree),
                (Some(base @ UNIT..), None) => exponential(base, exponent),
                _ => match (&**base, &**exponent) {
                    (&Formula::Size(base), &Formula::Size(exponent)) => Some(Power { base, exponent }.into()),
                    _ => None,
                },
            },
            Formula::Number(_) | Formula::Binary(Operator::Min, ..) => None,
        }
    }

    /// Its value, if it mentions no size.
    fn number(&self) -> Option<f64> {
        self.is_constant().then(|| self.at(&[]))
    }

    fn is_constant(&self) -> bool {
        match self {
            Formula::Number(_) => true,
            Formula::Size(_) => false,
            Formula::Unary(_, operand) => operand.is_constant(),
            Formula::Binary(_, left, right) => left.is_constant() && right.is_constant(),
        }
    }

    /// As a fixed-point number.
    fn fixed(&self) -> Option<i64> {
        match self.exact().and_then(|exact| exact.as_constant()) {
            Some(exact) => (exact * Rational::from(UNIT)).floor().try_into().ok(),
            None => round_down(self.number()?),
        }
    }
}

fn product(left: &Growth, right: &Growth) -> Option<Growth> {
    let rates =
        |growth: &Growth| growth.orders().iter().flat_map(|order| order.rates.clone()).collect::<Vec<_>>();
    let is_exact = rates(left).iter().all(|(x, a)| {
        rates(right)
            .iter()
            .all(|(y, b)| x != y || a.base.checked_mul(b.base).is_some_and(|ab| ab % UNIT == 0))
    });
    left.times(right).filter(|_| is_exact)
}

/// By a positive constant, or by a power or the logarithm of a size in which every term grows faster.
fn quotient(dividend: &Growth, divisor: &Formula) -> Option<Growth> {
    if let Some(number) = divisor.number() {
        return (number > 0.0).then(|| dividend.clone());
    }
    let (operand, degree) = match divisor {
        Formula::Binary(Operator::Power, base, exponent) => {
            let degree = exponent.exact()?.as_constant()? * Rational::from(UNIT);
            (&**base, i64::from(u16::try_from(degree.ceil()).ok()?))
        }
        _ => (divisor, UNIT),
    };
    let (size, rate) = match operand {
        Formula::Unary(Function::Log2, size) => (&**size, Rate { logs: degree, ..Rate::ONE }),
        _ => (operand, Rate { degree, ..Rate::ONE }),
    };
    let Formula::Size(x) = *size else { return None };
    dividend.orders().iter().all(|order| order.rate(x) >= rate).then(|| dividend.over(x, rate))
}

fn power(growth: &Growth, degree: i64) -> Option<Growth> {
    let times = |fixed: i64| Some(fixed.checked_mul(degree)?.div_euclid(UNIT));
    growth.compose(|x, rate| {
        let factorials = times(rate.factorials)?;
        let base = base_power(rate.base, &(Rational::from(degree) / Rational::from(UNIT)))?;
        let (degree, logs, loglogs) = (times(rate.degree)?, times(rate.logs)?, times(rate.loglogs)?);
        Some(Order::single(x, Rate { factorials, base, degree, logs, loglogs }.max(Rate::ONE)).into())
    })
}

fn exponential(base: i64, exponent: &Formula) -> Option<Growth> {
    let exponent = exponent.exact()?.filter(|term| !term.factors.is_empty());
    exponent.monomials().iter().try_fold(Growth::one(), |growth, term| match term.factors[..] {
        [Atom::Variable(x)] if !term.is_negative() => {
            let base = base_power(base, &term.coefficient.value())?;
            growth.times(&Order::single(x, Rate { base, ..Rate::ONE }).into())
        }
        _ => None,
    })
}

/// Of a size plus a whole number.
fn factorial(operand: &Formula) -> Option<Growth> {
    let (x, shift) = operand.exact()?.as_shifted_variable()?;
    let degree = i64::from(i8::try_from(shift.floor()).ok()?) * UNIT;
    Some(Order::single(x, Rate { factorials: 1, degree, ..Rate::ONE }).into())
}

fn base_power(base: i64, exponent: &Rational) -> Option<i64> {
    match u8::try_from(exponent.numerator()) {
        _ if base == UNIT => Some(UNIT),
        Ok(times) if exponent.is_int() => {
            (0..times).try_fold(UNIT, |product, _| Some(product.checked_mul(base)? / UNIT))
        }
        _ => round_down(real(base).powf(exponent.to_f64().value())).map(|base| base.max(UNIT)),
    }
}

/// With a margin far above the error of a float.
fn round_down(value: f64) -> Option<i64> {
    let fixed = (value * UNIT as f64 * (1.0 - 1e-12)).floor();
    (0.0..1e15).contains(&fixed).then_some(fixed as i64)
}
