//! Which terms a closed form may have, read off the shape of the recurrence.

use std::collections::BTreeSet;

use dashu::integer::UBig;
use toll_symbolic::{Atom, Factors, Instance, Rational, Term};

use crate::prover::Case;

const MAX_PERIOD: u64 = 12;
const MAX_TERMS: usize = 36;

#[derive(Default)]
pub struct Hints {
    /// The affine conditions on the parameters.
    pub conditions: BTreeSet<Term>,
    /// Sizes are divided, or have their logarithms taken.
    pub has_logarithms: bool,
    /// No guess could be proved: there is a remainder or a test of something irregular, or a callee of which
    /// only the growth is known.
    pub is_hopeless: bool,
    periods: BTreeSet<u64>,
    bases: BTreeSet<u64>,
}

/// Terms to combine, simplest first.
pub struct Basis {
    pub atoms: Vec<Atom>,
    /// The factors of each term, as indices of atoms.
    pub terms: Vec<Vec<usize>>,
}

impl Basis {
    pub fn linear(variables: &[usize]) -> Basis {
        Basis::new(&monomials(variables, 1))
    }

    fn new(formulas: &[Term]) -> Basis {
        let terms: BTreeSet<_> = formulas
            .iter()
            .flat_map(Term::monomials)
            .map(|term| (term.factors.len(), &term.factors))
            .collect();
        let atoms: BTreeSet<&Atom> = terms.iter().flat_map(|(_, factors)| *factors).collect();
        let atoms: Vec<Atom> = atoms.into_iter().cloned().collect();
        let indices =
            |factors: &[Atom]| factors.iter().filter_map(|atom| atoms.binary_search(atom).ok()).collect();
        Basis { terms: terms.iter().map(|(_, factors)| indices(factors)).collect(), atoms }
    }
}

impl Hints {
    /// From the cases of a body in which calls of `members` are atoms.
    pub fn new(cases: &[Case], members: &[Instance], arity: usize) -> Hints {
        let mut hints = Hints::default();
        for case in cases {
            hints
                .conditions
                .extend(case.path.guard.iter().filter(|c| c.is_affine() && c.is_closed(arity)).cloned());
            for formula in case.path.guard.iter().chain(case.value.finite()) {
                formula.for_each_atom(|atom| hints.note(atom, members));
            }
            let is_curved = |condition: &Term| {
                condition.is_closed(arity) && condition.monomials().iter().any(|term| term.factors.len() > 1)
            };
            hints.is_hopeless |= arity > 1
                && case
                    .path
                    .guard
                    .iter()
                    .any(|c| is_curved(c) && c.contains(|atom| matches!(atom, Atom::Quotient(..))));
            let Some(value) = case.value.finite() else { continue };
            let calls = value.filter(|term| term.factors.iter().any(|atom| matches!(atom, Atom::Call(..))));
            let count =
                calls.monomials().iter().fold(Rational::ZERO, |sum, term| sum + &term.coefficient.value());
            let is_nested = |atom: &Atom| {
                matches!(atom, Atom::Call(_, arguments, _)
                    if arguments.iter().any(|argument| argument.contains(|inner| matches!(inner, Atom::Call(..)))))
            };
            let count = u64::try_from(count.floor()).unwrap_or(0)
                + u64::from(value.contains(is_nested))
                + u64::from(value.contains(|atom| matches!(atom, Atom::Count(..))));
            hints.bases.extend((count >= 2).then_some([2, count]).into_iter().flatten());
            hints.bases.extend((2..10).filter(|base| calls.monomials().len() > 1 && is_root(&calls, *base)));
        }
        hints
    }

    fn note(&mut self, atom: &Atom, members: &[Instance]) {
        match atom {
            Atom::Quotient(dividend, divisor) => {
                let divisor = u64::try_from(divisor).unwrap_or(u64::MAX);
                self.is_hopeless |= divisor > 3 && !dividend.is_affine();
                self.periods.insert(divisor);
            }
            Atom::Bits(_) => self.has_logarithms = true,
            Atom::Power(base, _) => self.bases.extend([*base]),
            Atom::Call(callee, ..) if !members.contains(callee) => self.is_hopeless = true,
            Atom::Call(_, arguments, _) => {
                for argument in arguments.iter() {
                    self.has_logarithms |= argument.contains(|atom| matches!(atom, Atom::Quotient(..)));
                    let step = argument.offset().floor().into_parts().1;
                    self.periods.extend(u64::try_from(step).ok().filter(|step| *step >= 2));
                    self.bases.extend(
                        argument
                            .monomials()
                            .iter()
                            .filter(|term| !term.factors.is_empty())
                            .filter_map(|term| u64::try_from(term.coefficient.value().floor()).ok()),
                    );
                }
            }
            _ => {}
        }
    }

    pub fn longest_period(&self) -> u64 {
        self.periods.range(..=MAX_PERIOD).next_back().copied().unwrap_or(1)
    }

    /// Sets of terms to try, smallest first. An axis is a variable, or a difference that is natural here.
    pub fn bases(&self, variables: &[usize], axes: &[Term]) -> Vec<Basis> {
        let polynomials: Vec<Vec<Term>> = (0..=4).map(|degree| monomials(variables, degree)).collect();
        let polynomial = |degree: usize| polynomials[degree].iter().cloned();
        let mut bases: Vec<Vec<Term>> = [&polynomials[2..], &[monomials(variables, 7)]].concat();
        // Polynomials of one degree, and the special terms times polynomials of another.
        let mut mix = |special: &[Term], degrees: &[(usize, usize)]| {
            let size = |plain: usize, mixed: usize| {
                polynomials[plain].len() + special.len() * polynomials[mixed].len()
            };
            for (plain, mixed) in degrees.iter().filter(|(plain, mixed)| size(*plain, *mixed) <= MAX_TERMS) {
                let products = special.iter().flat_map(|term| polynomial(*mixed).map(move |m| term * &m));
                bases.push(polynomial(*plain).chain(products).collect());
            }
        };
        for period in self.periods.range(2..=MAX_PERIOD) {
            let quotients = |axis: &Term| {
                (0..period - 1)
                    .map(|shift| axis.plus(shift).quotient(&UBig::from(*period)))
                    .collect::<Vec<_>>()
            };
            let quotients: Vec<Term> = axes.iter().flat_map(quotients).collect();
            mix(&quotients, &[(1, 0), (2, 1), (3, 2)]);
        }
        for axis in axes {
            for shift in [-1, 0, 1].into_iter().filter(|_| self.has_logarithms) {
                let bits = axis.plus(shift).bits();
                mix(std::slice::from_ref(&bits), &[(1, 0)]);
                for base in self.bases.range(2..=16).chain([&2]).collect::<BTreeSet<_>>() {
                    mix(&[bits.clone(), bits.power_of(*base), bits.pow(2)], &[(2, 1)]);
                }
            }
            let powers: Vec<Term> = self.bases.range(2..=64).map(|base| axis.power_of(*base)).collect();
            for power in &powers {
                mix(std::slice::from_ref(power), &[(1, 0), (2, 1), (3, 2)]);
            }
            if let Some(first) = powers.first() {
                let more = [2, 3, 4].map(|base| axis.power_of(base));
                mix(&[&powers[..], &more, &[first.pow(2)]].concat(), &[(2, 1)]);
            }
        }
        let mut bases: Vec<Basis> = bases
            .iter()
            .filter(|basis| (1..=MAX_TERMS).contains(&basis.len()))
            .map(|basis| Basis::new(basis))
            .collect();
        bases.sort_by_key(|basis| basis.terms.len());
        bases
    }
}

/// Whether `base^n` solves `T(n) = calls`, for calls at constant distances from `n`.
fn is_root(calls: &Term, base: u64) -> bool {
    let power = |atom: &Atom| {
        matches!(atom, Atom::Call(_, arguments, _) if arguments.len() == 1)
            .then(|| atom.operands()[0].power_of(base))
    };
    calls.replace(&power) == Term::variable(0).power_of(base)
}

/// Every product of at most `degree` variables, or more than [`MAX_TERMS`] of them.
fn monomials(variables: &[usize], degree: usize) -> Vec<Term> {
    let mut products: Vec<Vec<Atom>> = vec![vec![]];
    let mut next = 0;
    while let Some(product) =
        products.get(next).filter(|p| p.len() < degree && products.len() <= MAX_TERMS).cloned()
    {
        let atoms = variables.iter().map(|x| Atom::Variable(*x)).filter(|atom| product.last() <= Some(atom));
        products.extend(atoms.map(|atom| [&product[..], &[atom]].concat()));
        next += 1;
    }
    products.into_iter().map(|factors| Factors::from_iter(factors).into()).collect()
}
