//! Division, logarithms, roots and powers, all rounded down.
//!
//! There are two ways to divide by a constant. [`Term::quotient`] finds a normal form, in which equal formulas
//! cancel: `(n + 1)/2` is `n - n/2`. That is no use for a size, which may be infinite and must be seen to be
//! monotone, so [`Term::divided_by`] keeps the dividend as it is.

use dashu::base::{BitTest, DivRemEuclid, Gcd, SquareRoot};
use dashu::integer::{IBig, UBig};

use super::{Atom, Monomial, Rational, Term, natural};

/// Constant exponents above this stay unevaluated.
const MAX_EXPONENT: usize = 1 << 14;

/// Operations on sizes: a negative operand counts as 0, and a divisor of 0 as 1.
impl Term {
    pub fn divided_by(&self, divisor: &Term) -> Term {
        match (self.as_constant(), divisor.as_constant().map(|divisor| natural(&divisor))) {
            (_, Some(divisor)) if divisor <= UBig::ONE => self.clip(),
            (Some(dividend), Some(divisor)) => Term::constant(natural(&dividend) / divisor),
            _ if self.is_infinite() => self.clone(),
            (_, Some(divisor)) => Atom::Quotient(self.unclip(), divisor).into(),
            _ => Atom::Ratio(self.unclip(), divisor.clone()).into(),
        }
    }

    pub fn modulo(&self, divisor: &Term) -> Term {
        match (self.as_constant(), divisor.as_constant().map(|divisor| natural(&divisor))) {
            (_, Some(divisor)) if divisor <= UBig::ONE => Term::ZERO,
            (Some(dividend), Some(divisor)) => Term::constant(natural(&dividend) % divisor),
            _ => Atom::Remainder(self.unclip(), divisor.clone()).into(),
        }
    }
}

/// Normal forms. Each takes its operand to be finite, and at least 0 wherever the result is used.
impl Term {
    /// `floor(self / divisor)`, with what divides evenly taken out.
    pub fn quotient(&self, divisor: &UBig) -> Term {
        let divisor = IBig::from(divisor * self.denominator());
        let (mut whole, mut rest) = (vec![], vec![]);
        for Monomial { factors, coefficient } in self.cleared().monomials() {
            let (times, left) = coefficient.value().numerator().div_rem_euclid(&divisor);
            rest.push(Monomial { factors: factors.clone(), coefficient: Rational::from(left).into() });
            whole.push(Monomial { factors: factors.clone(), coefficient: Rational::from(times).into() });
        }
        &Term::from_monomials(whole) + &proper_quotient(Term::from_monomials(rest), divisor.into_parts().1)
    }

    pub fn bits(&self) -> Term {
        let offset = self.offset();
        if self.as_constant().is_some() {
            return Term::constant(natural(&offset).bit_len());
        }
        if self.monomials().iter().all(Monomial::is_negative) {
            return Term::ZERO;
        }
        let is_even =
            |term: &Monomial| term.factors.is_empty() || !term.coefficient.value().numerator().bit(0);
        let is_positive = self.is_plainly_natural() && offset >= Rational::ONE;
        if is_positive && self.is_integral() && self.monomials().iter().all(is_even) {
            return self.quotient(&UBig::from(2u8)).bits().plus(1);
        }
        Atom::Bits(self.clone()).into()
    }

    pub fn sqrt(&self) -> Term {
        self.as_constant()
            .map_or_else(|| Atom::Sqrt(self.clone()).into(), |n| Term::constant(natural(&n).sqrt()))
    }

    /// `base ^ self` for a base of at least 2, as a product of powers of primes if the exponent allows.
    pub fn power_of(&self, base: u64) -> Term {
        let splits = |term: &Monomial| {
            let limit =
                if term.factors.is_empty() { -(MAX_EXPONENT as isize)..MAX_EXPONENT as isize } else { 0..9 };
            isize::try_from(term.coefficient.value().numerator()).is_ok_and(|times| limit.contains(&times))
        };
        if !self.is_integral() || !self.monomials().iter().all(splits) {
            return Atom::Power(base, self.clone()).into();
        }
        let (mut factors, mut coefficient) = (vec![], Rational::ONE);
        for term in self.monomials() {
            let times = isize::try_from(term.coefficient.value().numerator()).map_or(0, isize::unsigned_abs);
            if term.factors.is_empty() {
                let power = Rational::from(UBig::from(base).pow(times));
                coefficient = if term.is_negative() { Rational::ONE / power } else { power };
                continue;
            }
            let exponent = term.unit();
            for prime in small_factors(base) {
                factors.extend(std::iter::repeat_n(Atom::Power(prime, exponent.clone()), times));
            }
        }
        Term::monomial(factors.into_iter().collect(), coefficient)
    }
}

impl Atom {
    /// `None` unless it is a rounding of the variables of `point`.
    pub fn at(&self, point: &[u64]) -> Option<UBig> {
        let inner = |operand: &Term| operand.at(point).map(|value| natural(&value));
        Some(match self {
            Atom::Variable(index) => UBig::from(*point.get(*index)?),
            Atom::Quotient(operand, divisor) => inner(operand)? / divisor,
            Atom::Bits(operand) => inner(operand)?.bit_len().into(),
            Atom::Sqrt(operand) => inner(operand)?.sqrt(),
            Atom::Power(base, exponent) => {
                UBig::from(*base).pow(usize::try_from(inner(exponent)?).ok().filter(|e| *e <= MAX_EXPONENT)?)
            }
            _ => return None,
        })
    }
}

/// The quotient of a dividend whose coefficients are naturals below the divisor.
fn proper_quotient(dividend: Term, divisor: UBig) -> Term {
    let varying = dividend.filter(|term| !term.factors.is_empty());
    if varying.is_zero() {
        return Term::ZERO;
    }
    let common =
        varying.monomials().iter().fold(divisor.clone(), |g, term| g.gcd(natural(&term.coefficient.value())));
    let varying = varying.scale(&(Rational::ONE / &common));
    let (offset, divisor) = (natural(&dividend.offset()) / &common, divisor / &common);
    if let [Monomial { factors, coefficient }] = varying.monomials()
        && let [Atom::Quotient(inner, inner_divisor)] = &factors[..]
        && coefficient.is_one()
    {
        return inner.plus(offset * inner_divisor).quotient(&(divisor * inner_divisor));
    }
    // Writing ceil(x/2) as x - floor(x/2) lets the two halves cancel.
    if divisor == UBig::from(2u8) && offset.is_one() {
        return &varying - &Atom::Quotient(varying.clone(), divisor).into();
    }
    Atom::Quotient(varying.plus(offset), divisor).into()
}

/// Numbers whose product is `number`: its small primes, and what is left.
fn small_factors(mut number: u64) -> Vec<u64> {
    let mut factors = vec![];
    for prime in [2, 3, 5, 7] {
        while number.is_multiple_of(prime) {
            factors.push(prime);
            number /= prime;
        }
    }
    factors.extend((number > 1).then_some(number));
    factors
}
