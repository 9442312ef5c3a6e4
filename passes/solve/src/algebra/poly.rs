//! Polynomials with rational coefficients over atoms, each of which is a natural number.
//!
//! A polynomial with no negative coefficient is therefore never negative, which most proofs come down to.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};
use std::rc::Rc;

use dashu::base::{Abs, BitTest, Gcd, Sign};
use dashu::integer::{IBig, UBig};

use super::Atom;

pub type Rational = dashu::rational::RBig;

/// The terms are sorted by their factors, so a constant comes first, and no coefficient is 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Poly(Rc<[Term]>);

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term {
    /// Sorted, with a power as repeats.
    pub factors: Vec<Atom>,
    pub coefficient: Rational,
}

impl Term {
    pub fn is_negative(&self) -> bool {
        self.coefficient.sign() == Sign::Negative
    }
}

impl Poly {
    pub fn constant(value: impl Into<Rational>) -> Poly {
        Poly::term(vec![], value.into())
    }

    pub fn zero() -> Poly {
        Poly(Rc::default())
    }

    pub fn variable(index: usize) -> Poly {
        Atom::Variable(index).into()
    }

    pub fn term(factors: Vec<Atom>, coefficient: Rational) -> Poly {
        if coefficient.is_zero() { Poly::zero() } else { Poly(Rc::new([Term { factors, coefficient }])) }
    }

    pub fn from_terms(terms: impl IntoIterator<Item = Term>) -> Poly {
        let mut terms: Vec<Term> = terms.into_iter().collect();
        terms.sort_by(|a, b| a.factors.cmp(&b.factors));
        terms.dedup_by(|later, kept| {
            let alike = later.factors == kept.factors;
            if alike {
                kept.coefficient += &later.coefficient;
            }
            alike
        });
        terms.retain(|term| !term.coefficient.is_zero());
        Poly(terms.into())
    }

    pub fn terms(&self) -> &[Term] {
        &self.0
    }

    pub fn filter(&self, keep: impl Fn(&Term) -> bool) -> Poly {
        Poly(self.0.iter().filter(|term| keep(term)).cloned().collect())
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn coefficient(&self, factors: &[Atom]) -> Rational {
        let term = self.0.iter().find(|term| term.factors == factors);
        term.map_or(Rational::ZERO, |term| term.coefficient.clone())
    }

    /// The coefficient of the variable by itself.
    pub fn slope(&self, variable: usize) -> Rational {
        self.coefficient(&[Atom::Variable(variable)])
    }

    pub fn offset(&self) -> Rational {
        self.coefficient(&[])
    }

    pub fn as_constant(&self) -> Option<Rational> {
        self.0.iter().all(|term| term.factors.is_empty()).then(|| self.offset())
    }

    pub fn as_natural(&self) -> Option<u64> {
        self.as_constant().filter(Rational::is_int).and_then(|value| value.numerator().try_into().ok())
    }

    /// The `x` and `c` of `x + c`.
    pub fn as_shifted_variable(&self) -> Option<(usize, Rational)> {
        let [Atom::Variable(x)] = self.0.last()?.factors[..] else { return None };
        Some((x, (self - &Poly::variable(x)).as_constant()?))
    }

    pub fn is_plainly_natural(&self) -> bool {
        !self.0.iter().any(Term::is_negative)
    }

    /// Whether it is plainly natural where every variable is at least `least`.
    pub fn is_natural_from(&self, least: u64) -> bool {
        let shifted =
            |atom: &Atom| matches!(atom, Atom::Variable(_)).then(|| Poly::from(atom.clone()).plus(least));
        self.replace(&shifted).is_plainly_natural()
    }

    pub fn is_integral(&self) -> bool {
        self.0.iter().all(|term| term.coefficient.is_int())
    }

    /// A constant plus multiples of variables.
    pub fn is_affine(&self) -> bool {
        self.0.iter().all(|term| matches!(term.factors[..], [] | [Atom::Variable(_)]))
    }

    /// The sum of the coefficients, without their signs.
    pub fn magnitude(&self) -> Rational {
        self.0.iter().fold(Rational::ZERO, |sum, term| sum + term.coefficient.clone().abs())
    }

    /// The least number whose multiple of this has integer coefficients.
    pub fn denominator(&self) -> UBig {
        let fractions = self.0.iter().map(|term| term.coefficient.denominator()).filter(|d| !d.is_one());
        fractions.fold(UBig::ONE, |common, d| &common / (&common).gcd(d) * d)
    }

    /// A positive multiple with integer coefficients: as a condition, it says the same.
    pub fn cleared(&self) -> Poly {
        if self.is_integral() { self.clone() } else { self.scale(&self.denominator().into()) }
    }

    /// The condition that holds when `self >= 0` does not.
    pub fn negated_condition(&self) -> Poly {
        (-&self.cleared()).plus(-1)
    }

    pub fn scale(&self, factor: &Rational) -> Poly {
        let scaled = |t: &Term| Term { factors: t.factors.clone(), coefficient: &t.coefficient * factor };
        if factor.is_zero() { Poly::zero() } else { Poly(self.0.iter().map(scaled).collect()) }
    }

    pub fn plus(&self, constant: impl Into<IBig>) -> Poly {
        self + &Poly::constant(constant.into())
    }

    pub fn minus(&self, constant: u64) -> Poly {
        self - &Poly::constant(constant)
    }

    pub fn pow(&self, exponent: usize) -> Poly {
        (0..exponent).fold(Poly::constant(1), |product, _| &product * self)
    }

    /// What it costs to work with: it grows with the terms, their digits, and steeply with their degree
    /// and nesting.
    pub fn weight(&self) -> usize {
        let weight = |term: &Term| {
            let inside: usize =
                term.factors.iter().flat_map(Atom::operands).map(|operand| 1 + operand.weight()).sum();
            let digits = term.coefficient.numerator().bit_len() + term.coefficient.denominator().bit_len();
            1 + inside + inside / 3 + digits / 64 + (term.factors.len() / 4).pow(3)
        };
        self.0.iter().map(weight).sum()
    }

    /// The first atom that passes `test`, looking inside an atom before at it.
    pub fn find_atom(&self, test: &mut impl FnMut(&Atom) -> bool) -> Option<&Atom> {
        self.0.iter().flat_map(|term| &term.factors).find_map(|atom| {
            let inner = atom.operands().iter().find_map(|operand| operand.find_atom(test));
            inner.or_else(|| test(atom).then_some(atom))
        })
    }

    pub fn contains(&self, mut test: impl FnMut(&Atom) -> bool) -> bool {
        self.find_atom(&mut test).is_some()
    }

    pub fn for_each_atom(&self, mut visit: impl FnMut(&Atom)) {
        self.contains(|atom| {
            visit(atom);
            false
        });
    }

    pub fn mentions(&self, variable: usize) -> bool {
        self.contains(|atom| *atom == Atom::Variable(variable))
    }

    /// Whether it is a formula over the first `arity` variables alone.
    pub fn is_closed(&self, arity: usize) -> bool {
        !self.contains(|atom| match atom {
            Atom::Variable(index) => *index >= arity,
            other => matches!(other, Atom::Call(..) | Atom::Count(..)),
        })
    }

    /// Replaces atoms at any depth, all at once.
    pub fn replace(&self, replacement: &impl Fn(&Atom) -> Option<Poly>) -> Poly {
        self.replaced(replacement).unwrap_or_else(|| self.clone())
    }

    pub fn with(&self, variable: usize, value: &Poly) -> Poly {
        self.replace(&|atom| (*atom == Atom::Variable(variable)).then(|| value.clone()))
    }

    /// With `arguments` for the first variables.
    pub fn apply(&self, arguments: &[Poly]) -> Poly {
        self.replace(&|atom| match atom {
            Atom::Variable(index) => arguments.get(*index).filter(|new| !new.is_atom(atom)).cloned(),
            _ => None,
        })
    }

    /// `None` if it has other variables or calls, or is too large to compute.
    pub fn at(&self, point: &[u64]) -> Option<Rational> {
        self.0.iter().try_fold(Rational::ZERO, |sum, term| {
            let product = term.factors.iter().try_fold(UBig::ONE, |p, atom| Some(p * atom.at(point)?))?;
            Some(sum + &term.coefficient * product)
        })
    }

    /// `None` if nothing was replaced.
    pub(super) fn replaced(&self, replacement: &impl Fn(&Atom) -> Option<Poly>) -> Option<Poly> {
        let mut result: Option<Vec<Term>> = None;
        for (position, term) in self.0.iter().enumerate() {
            let mut product: Option<Poly> = None;
            let mut changed = vec![];
            for (index, atom) in term.factors.iter().enumerate() {
                if let Some(new) = replacement(atom).or_else(|| atom.replaced_inside(replacement)) {
                    product = Some(product.map_or_else(|| new.clone(), |product| &product * &new));
                    changed.push(index);
                }
            }
            match (product, &mut result) {
                (None, None) => {}
                (None, Some(terms)) => terms.push(term.clone()),
                (Some(product), _) => {
                    let kept = term.factors.iter().enumerate().filter(|(index, _)| !changed.contains(index));
                    let factors = kept.map(|(_, atom)| atom.clone()).collect();
                    let rest = Term { factors, coefficient: term.coefficient.clone() };
                    let terms = result.get_or_insert_with(|| self.0[..position].to_vec());
                    terms.extend(product.0.iter().map(|new| multiply(&rest, new)));
                }
            }
        }
        result.map(Poly::from_terms)
    }

    fn is_atom(&self, atom: &Atom) -> bool {
        matches!(&self.0[..], [term] if term.coefficient.is_one() && term.factors == std::slice::from_ref(atom))
    }

    fn merge(&self, other: &Poly, sign: Sign) -> Poly {
        let signed = |term: &Term| Term {
            factors: term.factors.clone(),
            coefficient: term.coefficient.clone() * sign,
        };
        let mut terms = Vec::with_capacity(self.0.len() + other.0.len());
        let (mut left, mut right) = (&self.0[..], &other.0[..]);
        while let ([a, after_a @ ..], [b, after_b @ ..]) = (left, right) {
            match a.factors.cmp(&b.factors) {
                Ordering::Less => {
                    terms.push(a.clone());
                    left = after_a;
                }
                Ordering::Greater => {
                    terms.push(signed(b));
                    right = after_b;
                }
                Ordering::Equal => {
                    let coefficient = &a.coefficient + b.coefficient.clone() * sign;
                    if !coefficient.is_zero() {
                        terms.push(Term { factors: a.factors.clone(), coefficient });
                    }
                    (left, right) = (after_a, after_b);
                }
            }
        }
        terms.extend(left.iter().cloned().chain(right.iter().map(signed)));
        Poly(terms.into())
    }
}

impl From<Atom> for Poly {
    fn from(atom: Atom) -> Poly {
        Poly::term(vec![atom], Rational::ONE)
    }
}

impl Add for &Poly {
    type Output = Poly;

    fn add(self, other: &Poly) -> Poly {
        if other.is_zero() { self.clone() } else { self.merge(other, Sign::Positive) }
    }
}

impl Sub for &Poly {
    type Output = Poly;

    fn sub(self, other: &Poly) -> Poly {
        if other.is_zero() { self.clone() } else { self.merge(other, Sign::Negative) }
    }
}

impl Neg for &Poly {
    type Output = Poly;

    fn neg(self) -> Poly {
        &Poly::zero() - self
    }
}

impl Mul for &Poly {
    type Output = Poly;

    fn mul(self, other: &Poly) -> Poly {
        Poly::from_terms(self.0.iter().flat_map(|a| other.0.iter().map(move |b| multiply(a, b))))
    }
}

impl std::iter::Sum for Poly {
    fn sum<I: Iterator<Item = Poly>>(parts: I) -> Poly {
        parts.fold(Poly::zero(), |sum, part| &sum + &part)
    }
}

fn multiply(a: &Term, b: &Term) -> Term {
    let mut factors = [&a.factors[..], &b.factors[..]].concat();
    factors.sort();
    Term { factors, coefficient: &a.coefficient * &b.coefficient }
}
