//! How fast a function of one size grows, in fixed-point numbers that are rounded up.

use super::{Growth, Order};
use crate::term::{Atom, Rational, Term};

/// Bases and the powers of sizes and logarithms are fixed-point numbers with this denominator, rounded up.
pub const UNIT: i64 = 10_000;

/// Larger bases and degrees are given up, far before they could overflow.
const LIMIT: i64 = 1 << 30;

/// `x!^factorials * base^x * x^degree * log(x)^logs * log(log(x))^loglogs`. The derived order is the order of
/// growth. A power may be negative, but no rate is below [`Rate::ONE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rate {
    pub factorials: i64,
    pub base: i64,
    pub degree: i64,
    pub logs: i64,
    pub loglogs: i64,
}

impl Rate {
    pub const ONE: Rate = Rate { factorials: 0, base: UNIT, degree: 0, logs: 0, loglogs: 0 };
    pub const LINEAR: Rate = Rate { degree: UNIT, ..Rate::ONE };
    pub const LOG: Rate = Rate { logs: UNIT, ..Rate::ONE };
    pub const LOG_LOG: Rate = Rate { loglogs: UNIT, ..Rate::ONE };
    pub const ROOT: Rate = Rate { degree: UNIT / 2, ..Rate::ONE };

    pub fn is_polynomial(self) -> bool {
        self.factorials == 0 && self.base == UNIT
    }

    pub fn times(self, other: Rate) -> Option<Rate> {
        let base = product_up(self.base, other.base)?;
        let sum = |a: i64, b: i64| a.checked_add(b).filter(|sum| sum.abs() < LIMIT);
        Some(Rate {
            factorials: sum(self.factorials, other.factorials)?,
            base,
            degree: sum(self.degree, other.degree)?,
            logs: sum(self.logs, other.logs)?,
            loglogs: sum(self.loglogs, other.loglogs)?,
        })
    }

    /// The growth of this rate at `argument`, where `inner` gives the growth of a polynomial.
    pub fn of(self, argument: &Term, inner: &impl Fn(&Term) -> Option<Growth>) -> Option<Growth> {
        if let Some((x, _)) = argument.as_shifted_variable().filter(|_| self.factorials == 0) {
            return Some(Order::single(x, self).into());
        }
        let polynomial =
            inner(argument)?.raised(Rate { factorials: 0, base: UNIT, ..self }.max(Rate::ONE))?;
        if self.is_polynomial() {
            return Some(polynomial);
        }
        let exponent = argument.relaxed();
        let mut order = Order::default();
        for term in exponent.monomials().iter().filter(|term| !term.is_negative() && !term.factors.is_empty())
        {
            let base = fixed_power(self.base, &term.coefficient.value())?;
            match &term.factors[..] {
                [Atom::Variable(index)] if self.factorials == 0 => {
                    order = order.times(&Order::single(*index, Rate { base, ..Rate::ONE }))?
                }
                // (x + c)! is within a constant of x! * x^c.
                [Atom::Variable(index)]
                    if term.coefficient.value() <= Rational::ONE
                        && (&exponent - &Term::from_monomials([term.clone()])).as_constant().is_some() =>
                {
                    let shift =
                        i64::try_from(exponent.offset().ceil()).ok().filter(|shift| shift.abs() < 64)?;
                    let rate = Rate { degree: self.degree + shift * self.factorials * UNIT, ..self };
                    return Some(Order::single(*index, rate).into());
                }
                [Atom::Bits(operand)] if self.factorials == 0 => {
                    let degree = if base % UNIT == 0 && (base / UNIT).count_ones() == 1 {
                        i64::from((base / UNIT).ilog2()) * UNIT
                    } else {
                        round_up(real(base).log2())?
                    };
                    let power = inner(operand)?.raised(Rate { degree, ..Rate::ONE })?;
                    let rest = Rate { base: self.base, ..Rate::ONE }
                        .of(&(&exponent - &Term::from_monomials([term.clone()])), inner)?;
                    return polynomial.times(&power)?.times(&rest);
                }
                _ => return None,
            }
        }
        polynomial.times(&order.into())
    }

    pub(super) fn at(self, x: f64) -> f64 {
        let factorial: f64 = (1..=x.min(200.0) as u32).map(f64::from).product();
        // At 2 the second logarithm is 0, where a constant factor would do.
        let powers = [(x, self.degree), (x.log2(), self.logs), (x.log2().log2().max(1.0), self.loglogs)];
        let polynomial: f64 = powers.into_iter().map(|(base, exponent)| base.powf(real(exponent))).product();
        polynomial * real(self.base).powf(x) * factorial.powi(self.factorials as i32)
    }

    /// Its factors, in the formula syntax or as people write them.
    pub(super) fn factors(self, x: &str, as_formula: bool) -> Vec<String> {
        let power = |text: String, exponent: i64| {
            if exponent == UNIT { text } else { format!("{text}^{}", decimal(exponent)) }
        };
        let mut factors = vec![];
        // The formula syntax has no factorial, so it gets Stirling's formula, with e rounded down.
        let is_shifted = !as_formula && self.factorials == 1 && self.degree < 0 && self.degree % UNIT == 0;
        let degree = if is_shifted {
            0
        } else {
            self.degree + if as_formula { self.factorials * UNIT / 2 } else { 0 }
        };
        match degree {
            0 => {}
            _ if degree == UNIT / 2 => factors.push(format!("sqrt({x})")),
            1.. => factors.push(power(x.to_owned(), degree)),
            _ if self.factorials == 0 => factors.push(format!("/{}", power(x.to_owned(), -degree))),
            _ => factors.push(format!("{x}^({})", decimal(degree))),
        }
        let logarithms = [
            (self.logs, format!("log2({x})"), x.to_owned()),
            (self.loglogs, format!("log2(log2({x}))"), format!("log {x}")),
        ];
        for (exponent, formula, operand) in logarithms.into_iter().filter(|(exponent, ..)| *exponent != 0) {
            let text = match as_formula {
                true => power(formula, exponent.abs()),
                false => format!("{} {operand}", power("log".to_owned(), exponent.abs())),
            };
            factors.push(if exponent < 0 { format!("/{text}") } else { text });
        }
        if self.base != UNIT {
            factors.push(format!("{}^{x}", decimal(self.base)));
        }
        if self.factorials > 0 {
            let factorial = if as_formula {
                format!("(({x}/2.718281828)^{x})")
            } else if is_shifted {
                format!("({x} - {})!", decimal(-self.degree))
            } else {
                format!("{x}!")
            };
            factors.push(power(factorial, self.factorials * UNIT));
        }
        factors
    }
}

/// A fixed-point number as a float.
pub fn real(fixed: i64) -> f64 {
    fixed as f64 / UNIT as f64
}

/// The next fixed-point number up, with a margin far above the error of a float.
fn round_up(value: f64) -> Option<i64> {
    let fixed = (value * UNIT as f64 * (1.0 + 1e-12)).ceil();
    (fixed < LIMIT as f64).then_some(fixed as i64)
}

pub(super) fn product_up(a: i64, b: i64) -> Option<i64> {
    Some((a.checked_mul(b)?.checked_add(UNIT - 1)?).div_euclid(UNIT)).filter(|product| product.abs() < LIMIT)
}

pub(super) fn fixed_power(base: i64, exponent: &Rational) -> Option<i64> {
    match u8::try_from(exponent.numerator()) {
        _ if base == UNIT => Some(UNIT),
        Ok(times) if exponent.is_int() => (0..times).try_fold(UNIT, |product, _| product_up(product, base)),
        _ => round_up(real(base).powf(exponent.to_f64().value())),
    }
}

fn decimal(fixed: i64) -> String {
    real(fixed).to_string()
}
