//! The natural numbers that polynomials are made of, and the constructors that keep them in normal form.
//!
//! A constructor takes its operand to be at least 0 wherever the result is used, and rounds it down.

use std::rc::Rc;

use dashu::base::{BitTest, DivEuclid, Gcd, SquareRoot};
use dashu::integer::{IBig, UBig};
use toll_ir::recurrence::FunctionId;

use super::poly::Term;
use super::{Poly, Rational};

/// Constant exponents above this stay unevaluated.
const MAX_EXPONENT: usize = 1 << 14;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Atom {
    Variable(usize),
    /// The rounded-down quotient. The dividend's coefficients are naturals below the divisor.
    Quotient(Poly, UBig),
    /// The number of binary digits: `floor(log2(x)) + 1`, and 0 for 0.
    Bits(Poly),
    Sqrt(Poly),
    /// A base of at least 2, to this power.
    Power(u64, Poly),
    /// A call that is known, or assumed, to be finite.
    Call(Instance, Rc<[Poly]>),
    /// Beside a call, it stands for the sum over this variable, divided by the polynomial if there is one.
    Count(usize, Option<Poly>),
}

/// A function with some of its parameters fixed at infinity, which makes it another recurrence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Instance {
    pub function: FunctionId,
    /// A bit for each parameter.
    pub infinite: u64,
}

impl Instance {
    pub fn finite(function: FunctionId) -> Instance {
        Instance { function, infinite: 0 }
    }

    pub fn is_infinite(self, parameter: usize) -> bool {
        parameter < 64 && self.infinite >> parameter & 1 == 1
    }
}

impl Poly {
    /// `floor(self / divisor)`, with what divides evenly taken out.
    pub fn quotient(&self, divisor: &UBig) -> Poly {
        let divisor = IBig::from(divisor * self.denominator());
        let (mut whole, mut rest) = (vec![], vec![]);
        for Term { factors, coefficient } in self.cleared().terms() {
            let times = coefficient.numerator().div_euclid(&divisor);
            rest.push(Term { factors: factors.clone(), coefficient: coefficient - &times * &divisor });
            whole.push(Term { factors: factors.clone(), coefficient: times.into() });
        }
        &Poly::from_terms(whole) + &proper_quotient(Poly::from_terms(rest), divisor.into_parts().1)
    }

    pub fn bits(&self) -> Poly {
        let offset = self.offset();
        if self.as_constant().is_some() {
            return Poly::constant(natural(&offset).bit_len());
        }
        if self.terms().iter().all(Term::is_negative) {
            return Poly::zero();
        }
        let is_even = |term: &Term| term.factors.is_empty() || !term.coefficient.numerator().bit(0);
        let is_positive = self.is_plainly_natural() && offset >= Rational::ONE;
        if is_positive && self.is_integral() && self.terms().iter().all(is_even) {
            return self.quotient(&UBig::from(2u8)).bits().plus(1);
        }
        Atom::Bits(self.clone()).into()
    }

    pub fn sqrt(&self) -> Poly {
        self.as_constant()
            .map_or_else(|| Atom::Sqrt(self.clone()).into(), |n| Poly::constant(natural(&n).sqrt()))
    }

    /// `base ^ self` for a base of at least 2, as a product of powers of primes if the exponent allows.
    pub fn power_of(&self, base: u64) -> Poly {
        let splits = |term: &Term| {
            let limit =
                if term.factors.is_empty() { -(MAX_EXPONENT as isize)..MAX_EXPONENT as isize } else { 0..9 };
            isize::try_from(term.coefficient.numerator()).is_ok_and(|times| limit.contains(&times))
        };
        if !self.is_integral() || !self.terms().iter().all(splits) {
            return Atom::Power(base, self.clone()).into();
        }
        let (mut factors, mut coefficient) = (vec![], Rational::ONE);
        for term in self.terms() {
            let times = isize::try_from(term.coefficient.numerator()).map_or(0, isize::unsigned_abs);
            if term.factors.is_empty() {
                let power = Rational::from(UBig::from(base).pow(times));
                coefficient = if term.is_negative() { Rational::ONE / power } else { power };
                continue;
            }
            let exponent = Poly::term(term.factors.clone(), Rational::ONE);
            for prime in small_factors(base) {
                factors.extend(std::iter::repeat_n(Atom::Power(prime, exponent.clone()), times));
            }
        }
        factors.sort();
        Poly::term(factors, coefficient)
    }
}

impl Atom {
    pub fn operands(&self) -> &[Poly] {
        match self {
            Atom::Variable(_) => &[],
            Atom::Count(_, divisor) => divisor.as_slice(),
            Atom::Quotient(operand, _)
            | Atom::Bits(operand)
            | Atom::Sqrt(operand)
            | Atom::Power(_, operand) => std::slice::from_ref(operand),
            Atom::Call(_, arguments) => arguments,
        }
    }

    pub fn at(&self, point: &[u64]) -> Option<UBig> {
        let inner = |operand: &Poly| operand.at(point).map(|value| natural(&value));
        Some(match self {
            Atom::Variable(index) => UBig::from(*point.get(*index)?),
            Atom::Quotient(operand, divisor) => inner(operand)? / divisor,
            Atom::Bits(operand) => inner(operand)?.bit_len().into(),
            Atom::Sqrt(operand) => inner(operand)?.sqrt(),
            Atom::Power(base, exponent) => {
                UBig::from(*base).pow(usize::try_from(inner(exponent)?).ok().filter(|e| *e <= MAX_EXPONENT)?)
            }
            Atom::Call(..) | Atom::Count(..) => return None,
        })
    }

    pub(super) fn replaced_inside(&self, replacement: &impl Fn(&Atom) -> Option<Poly>) -> Option<Poly> {
        Some(match self {
            Atom::Variable(_) | Atom::Count(..) => return None,
            Atom::Quotient(operand, divisor) => operand.replaced(replacement)?.quotient(divisor),
            Atom::Bits(operand) => operand.replaced(replacement)?.bits(),
            Atom::Sqrt(operand) => operand.replaced(replacement)?.sqrt(),
            Atom::Power(base, exponent) => exponent.replaced(replacement)?.power_of(*base),
            Atom::Call(callee, arguments) => {
                Atom::Call(*callee, arguments.iter().map(|argument| argument.replace(replacement)).collect())
                    .into()
            }
        })
    }
}

/// The quotient of a dividend whose coefficients are naturals below the divisor.
fn proper_quotient(dividend: Poly, divisor: UBig) -> Poly {
    let varying = dividend.filter(|term| !term.factors.is_empty());
    if varying.is_zero() {
        return Poly::zero();
    }
    let common = varying.terms().iter().fold(divisor.clone(), |g, term| g.gcd(natural(&term.coefficient)));
    let varying = varying.scale(&(Rational::ONE / &common));
    let (offset, divisor) = (natural(&dividend.offset()) / &common, divisor / &common);
    if let [Term { factors, coefficient }] = varying.terms()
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

fn natural(value: &Rational) -> UBig {
    value.floor().try_into().unwrap_or_default()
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
