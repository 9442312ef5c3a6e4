//! Sums and products of terms.
//!
//! Infinity absorbs whatever is added to it. Taking it away from a finite term gives -1, which every reader
//! takes for "negative".

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use dashu::base::{Abs, Gcd};
use dashu::integer::{IBig, UBig};

use super::{Coefficient, Monomial, Monomials, Rational, Term};

impl Term {
    /// The sum of some multiples. Unlike a chain of `+` and `-`, it stays negative once infinity is taken away.
    pub(super) fn combine(kept: Monomials, parts: &[(Term, &Coefficient)]) -> Term {
        let (mut monomials, mut is_negative) = (kept, false);
        for (term, factor) in parts {
            if term.is_infinite() && !factor.is_negative() {
                return term.clone();
            }
            is_negative |= term.is_infinite();
            monomials.extend(term.monomials().iter().map(|monomial| monomial.scaled(factor)));
        }
        if is_negative { Term::constant(-1) } else { Term::normalised(monomials) }
    }

    pub fn scale(&self, factor: &Rational) -> Term {
        match Coefficient::from(factor.clone()) {
            factor if factor.is_zero() => Term::ZERO,
            factor if factor.is_negative() && self.is_infinite() => Term::constant(-1),
            factor if self.is_infinite() || factor.is_one() => self.clone(),
            factor => {
                Term::sorted(self.monomials().iter().map(|monomial| monomial.scaled(&factor)).collect())
            }
        }
    }

    pub fn times(&self, factor: impl Into<IBig>) -> Term {
        self.scale(&factor.into().into())
    }

    pub fn plus(&self, constant: impl Into<IBig>) -> Term {
        self + &Term::constant(constant.into())
    }

    pub fn minus(&self, constant: u64) -> Term {
        self.plus(-i128::from(constant))
    }

    pub fn pow(&self, exponent: usize) -> Term {
        (0..exponent).fold(Term::one(), |product, _| &product * self)
    }

    /// Whether `other - self` is plainly natural. It is asked often enough not to make that difference.
    pub fn is_plainly_at_most(&self, other: &Term) -> bool {
        if self.is_infinite() || other.is_infinite() {
            return other.is_infinite();
        }
        aligned(self, other).all(|pair| match pair {
            (Some(small), Some(large)) => small.coefficient <= large.coefficient,
            (Some(small), None) => small.is_negative(),
            (None, large) => !large.is_some_and(Monomial::is_negative),
        })
    }

    /// The sum of the coefficients, without their signs.
    pub fn magnitude(&self) -> Rational {
        self.monomials().iter().fold(Rational::ZERO, |sum, monomial| sum + monomial.coefficient.value().abs())
    }

    /// The least number whose multiple of this has integer coefficients.
    pub fn denominator(&self) -> UBig {
        let fractions = self.monomials().iter().filter(|monomial| !monomial.coefficient.is_int());
        let denominators = fractions.map(|monomial| monomial.coefficient.value().into_parts().1);
        denominators.fold(UBig::ONE, |common, d| &common / (&common).gcd(&d) * d)
    }

    /// A positive multiple with integer coefficients: as a condition, it says the same.
    pub fn cleared(&self) -> Term {
        if self.is_integral() { self.clone() } else { self.scale(&self.denominator().into()) }
    }

    /// The condition that holds when `self >= 0` does not.
    pub fn negated_condition(&self) -> Term {
        &Term::constant(-1) - &self.cleared()
    }

    /// Two terms without negative coefficients, of which this is the difference.
    pub fn sides(&self) -> (Term, Term) {
        (self.filter(|monomial| !monomial.is_negative()), -&self.filter(Monomial::is_negative))
    }

    fn merge(&self, other: &Term, sign: &Coefficient) -> Term {
        if self.is_infinite() || other.is_zero() {
            return self.clone();
        }
        if other.is_infinite() {
            return if sign.is_one() { other.clone() } else { Term::constant(-1) };
        }
        let mut monomials = Monomials::new();
        for (a, b) in aligned(self, other) {
            let sum = b.map(|b| {
                let signed = b.coefficient.times(sign);
                let coefficient = a.map_or(signed.clone(), |a| a.coefficient.plus(&signed));
                Monomial { factors: b.factors.clone(), coefficient }
            });
            if let Some(monomial) = sum.or_else(|| a.cloned()).filter(|sum| !sum.coefficient.is_zero()) {
                monomials.push(monomial);
            }
        }
        Term::sorted(monomials)
    }
}

impl Monomial {
    fn scaled(&self, factor: &Coefficient) -> Monomial {
        Monomial { factors: self.factors.clone(), coefficient: self.coefficient.times(factor) }
    }

    fn times(&self, other: &Monomial) -> Monomial {
        let factors = match (&self.factors, &other.factors) {
            (only, none) | (none, only) if none.is_empty() => only.clone(),
            (a, b) => a.iter().chain(b).cloned().collect(),
        };
        Monomial { factors, coefficient: self.coefficient.times(&other.coefficient) }
    }
}

/// The monomials of two terms in order, with those that have the same factors side by side.
pub(super) fn aligned<'t>(
    left: &'t Term,
    right: &'t Term,
) -> impl Iterator<Item = (Option<&'t Monomial>, Option<&'t Monomial>)> {
    let (mut left, mut right) = (left.monomials(), right.monomials());
    std::iter::from_fn(move || {
        let order = match (left.first(), right.first()) {
            (Some(a), Some(b)) => a.factors.cmp(&b.factors),
            (Some(_), None) => Ordering::Less,
            (None, b) => b.map(|_| Ordering::Greater)?,
        };
        let next = |rest: &mut &'t [Monomial], is_due: bool| is_due.then(|| rest.split_off_first()).flatten();
        Some((next(&mut left, order.is_le()), next(&mut right, order.is_ge())))
    })
}

impl Add for &Term {
    type Output = Term;

    fn add(self, other: &Term) -> Term {
        if self.is_zero() { other.clone() } else { self.merge(other, &Coefficient::ONE) }
    }
}

impl Sub for &Term {
    type Output = Term;

    fn sub(self, other: &Term) -> Term {
        self.merge(other, &Coefficient::NEG_ONE)
    }
}

impl Neg for &Term {
    type Output = Term;

    fn neg(self) -> Term {
        &Term::ZERO - self
    }
}

/// Of finite terms. [`Term::product`] is the product of sizes, which may be infinite.
impl Mul for &Term {
    type Output = Term;

    fn mul(self, other: &Term) -> Term {
        Term::from_monomials(
            self.monomials().iter().flat_map(|a| other.monomials().iter().map(|b| a.times(b))),
        )
    }
}

impl std::iter::Sum for Term {
    fn sum<I: Iterator<Item = Term>>(parts: I) -> Term {
        parts.fold(Term::ZERO, |sum, part| &sum + &part)
    }
}
