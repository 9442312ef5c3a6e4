//! Walks over the atoms of a term.

use dashu::base::BitTest;
use dashu::integer::UBig;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Atom, Coefficient, Factors, Monomial, Monomials, Rational, Term};

impl Term {
    /// Those of its own monomials, with repeats, and not those inside them.
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.monomials().iter().flat_map(|monomial| &monomial.factors)
    }

    /// Visits each distinct atom once, from the outside in. The visitor answers with the operands to go into.
    pub fn each_atom<'t>(&'t self, visit: &mut dyn FnMut(&'t Atom) -> SmallVec<[&'t Term; 4]>) {
        let mut seen = FxHashSet::default();
        let mut pending = vec![self];
        while let Some(term) = pending.pop() {
            term.atoms().filter(|atom| seen.insert(*atom)).for_each(|atom| pending.extend(visit(atom)));
        }
    }

    /// The term with what `replace` gives in the place of its own atoms; `None` if it gives nothing.
    pub(crate) fn with_factors(
        &self,
        multiply: fn(&Term, &Term) -> Term,
        replace: &mut dyn FnMut(&Atom) -> Option<Term>,
    ) -> Option<Term> {
        let (mut kept, mut changed) = (Monomials::new(), SmallVec::<[(Term, &Coefficient); 4]>::new());
        for monomial in self.monomials() {
            let (mut same, mut new) = (SmallVec::<[&Atom; 4]>::new(), None::<Term>);
            for atom in &monomial.factors {
                match (replace(atom), &new) {
                    (Some(term), Some(product)) => new = Some(multiply(product, &term)),
                    (Some(term), None) => new = Some(term),
                    (None, _) => same.push(atom),
                }
            }
            match new {
                None => kept.push(monomial.clone()),
                Some(new) if same.is_empty() => changed.push((new, &monomial.coefficient)),
                Some(new) => {
                    let same: Factors = same.into_iter().cloned().collect();
                    changed.push((multiply(&new, &same.into()), &monomial.coefficient));
                }
            }
        }
        match &changed[..] {
            [] => None,
            [(only, factor)] if kept.is_empty() && factor.is_one() => Some(only.clone()),
            _ => Some(Term::combine(kept, &changed)),
        }
    }
}

/// These walk a term as a tree, and so are for closed forms and the like, whose [`Term::weight`] is limited.
impl Term {
    /// What it costs to work with: it grows with the monomials, their digits, and steeply with their degree
    /// and nesting.
    pub fn weight(&self) -> usize {
        let weight = |Monomial { factors, coefficient }: &Monomial| {
            let inside: usize =
                factors.iter().flat_map(Atom::operands).map(|operand| 1 + operand.weight()).sum();
            let is_short = coefficient.as_word().is_some_and(|word| word.unsigned_abs() >> 62 == 0);
            let long = (!is_short).then(|| coefficient.value());
            let digits = long.map_or(0, |long| long.numerator().bit_len() + long.denominator().bit_len());
            1 + inside + inside / 3 + digits / 64 + (factors.len() / 4).pow(3)
        };
        self.monomials().iter().map(weight).sum()
    }

    /// The first atom that passes `test`, looking inside an atom before at it.
    pub fn find_atom(&self, test: &mut impl FnMut(&Atom) -> bool) -> Option<&Atom> {
        self.atoms().find_map(|atom| {
            let inner = || atom.operands().into_iter().find_map(|operand| operand.find_atom(test));
            atom.as_var().is_none().then(inner).flatten().or_else(|| test(atom).then_some(atom))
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

    /// Whether it is a formula over the first `arity` variables alone.
    pub fn is_closed(&self, arity: usize) -> bool {
        !self.contains(|atom| match atom {
            Atom::Variable(index) => *index >= arity,
            other => matches!(other, Atom::Call(..) | Atom::Count(..)),
        })
    }

    /// Whether it is plainly natural where every variable is at least `least`.
    pub fn is_natural_from(&self, least: u64) -> bool {
        self.replace(&|atom| Some(atom.as_var()?.term().plus(least))).is_plainly_natural()
    }

    /// Replaces atoms at any depth, all at once, and leaves the roundings in normal form.
    pub fn replace(&self, replacement: &impl Fn(&Atom) -> Option<Term>) -> Term {
        self.replaced(replacement).unwrap_or_else(|| self.clone())
    }

    pub fn with(&self, variable: usize, value: &Term) -> Term {
        self.replace(&|atom| (*atom == Atom::Variable(variable)).then(|| value.clone()))
    }

    /// With `arguments` for the first variables.
    pub fn apply(&self, arguments: &[Term]) -> Term {
        self.replace(&|atom| {
            arguments.get(atom.as_var()?.0).filter(|new| new.as_atom() != Some(atom)).cloned()
        })
    }

    /// `None` if it has other variables or calls, or is too large to compute.
    pub fn at(&self, point: &[u64]) -> Option<Rational> {
        self.monomials().iter().try_fold(Rational::ZERO, |sum, monomial| {
            let product = monomial.factors.iter().try_fold(UBig::ONE, |p, atom| Some(p * atom.at(point)?))?;
            Some(sum + monomial.coefficient.value() * product)
        })
    }

    /// `None` if nothing was replaced.
    fn replaced(&self, replacement: &impl Fn(&Atom) -> Option<Term>) -> Option<Term> {
        let inside = |atom: &Atom| {
            Some(match atom {
                Atom::Variable(_) | Atom::Count(..) => return None,
                Atom::Quotient(operand, divisor) => operand.replaced(replacement)?.quotient(divisor),
                Atom::Bits(operand) => operand.replaced(replacement)?.bits(),
                Atom::Sqrt(operand) => operand.replaced(replacement)?.sqrt(),
                Atom::Power(base, exponent) => exponent.replaced(replacement)?.power_of(*base),
                _ => atom.map_operands(&mut |operand| operand.replace(replacement)).into(),
            })
        };
        self.with_factors(|a, b| a * b, &mut |atom| replacement(atom).or_else(|| inside(atom)))
    }
}
