//! Proves that a polynomial, with its roundings, is at least 0 wherever some facts hold.
//!
//! It changes variables until they range freely over the naturals, when a formula without negative
//! coefficients is plainly not negative. `n >= 1` becomes `n := n + 1`; `floor(n/2)` becomes the two cases
//! `n := 2n` and `n := 2n + 1`. Every step covers all the points of its problem, so one case that fails ends
//! the search.

use dashu::base::{Abs, BitTest};

use super::examples::Examples;
use super::refute::is_whole;
use super::region::{holds_at, is_feasible};
use crate::budget::Budget;
use crate::term::{Atom, Guard, Monomial, Rational, Term};

const MAX_DEPTH: usize = 40;
const MAX_RESIDUES: u64 = 12;
/// Each power in a term becomes a sum, and their product is multiplied out.
const MAX_POWERS: usize = 4;
/// How often a branch may split on a variable in the mere hope that the signs come right.
const BLIND_SPLITS: usize = 7;

/// Whether `goal >= 0` follows from `facts`. `false` means only that no proof was found.
pub fn proves(budget: &Budget, facts: &[Term], goal: &Term) -> bool {
    if goal.is_plainly_natural() {
        return true;
    }
    let guards: Vec<Guard> = facts.iter().map(|fact| Guard::Natural(fact.cleared())).collect();
    if Examples::new(&guards, None).exceed(&Term::ZERO, &goal.cleared(), None) {
        budget.spend(goal.weight() + facts.iter().map(Term::weight).sum::<usize>());
        return false;
    }
    let mut problem = Problem {
        facts: informative(facts.iter().cloned()),
        goal: goal.clone(),
        variables: 0,
        blind_splits: 0,
    };
    let mut variables = 0;
    for formula in problem.formulas() {
        formula.for_each_atom(|atom| {
            if let Atom::Variable(index) = atom {
                variables = variables.max(index + 1);
            }
        });
    }
    problem.variables = variables;
    while let Some(opaque) = problem.find(|atom| matches!(atom, Atom::Call(..) | Atom::Count(..))) {
        problem = problem.with_surplus(&opaque, &Term::ZERO);
    }
    problem.holds(budget, 0)
}

pub fn proves_equal(budget: &Budget, facts: &[Term], left: &Term, right: &Term) -> bool {
    left == right || proves(budget, facts, &(left - right)) && proves(budget, facts, &(right - left))
}

#[derive(Clone)]
struct Problem {
    facts: Vec<Term>,
    goal: Term,
    variables: usize,
    blind_splits: usize,
}

impl Problem {
    fn holds(&self, budget: &Budget, depth: usize) -> bool {
        if !budget.spend(self.formulas().map(Term::weight).sum()) {
            return false;
        }
        if self.is_evident() || self.squared().is_some_and(|problem| problem.is_evident()) {
            return true;
        }
        if depth == MAX_DEPTH || self.formulas().all(Term::is_affine) || self.has_counterexample() {
            return false;
        }
        let cases = self.use_fact().or_else(|| self.use_limit()).or_else(|| self.use_residues());
        let cases = cases.or_else(|| self.relate_logarithms());
        if cases.is_none() && self.weakened().is_some_and(|problem| problem.is_evident()) {
            return true;
        }
        let cases = cases.or_else(|| self.split_blindly());
        cases.is_some_and(|cases| cases.iter().all(|case| case.holds(budget, depth + 1)))
    }

    fn is_evident(&self) -> bool {
        self.goal.is_plainly_natural() || !is_feasible(&self.facts, &[self.goal.negated_condition()])
    }

    /// `sqrt(p) >= r` follows from `p >= r^2`.
    fn squared(&self) -> Option<Problem> {
        let root = self.goal.find_atom(&mut |atom| matches!(atom, Atom::Sqrt(_)))?;
        let rest = &self.goal - &root.clone().into();
        rest.is_integral().then(|| Problem { goal: root.operands()[0] - &rest.pow(2), ..self.clone() })
    }

    fn has_counterexample(&self) -> bool {
        [0, 40].into_iter().any(|size| {
            let point = vec![size; self.variables];
            holds_at(&self.facts, &point) && self.goal.at(&point).is_some_and(|value| value < Rational::ZERO)
        })
    }

    /// A change of variables that brings an affine fact nearer to being plainly true.
    fn use_fact(&self) -> Option<Vec<Problem>> {
        let affine = || self.facts.iter().filter(|fact| fact.is_affine());
        let solved = affine().find_map(|fact| match (&slopes(fact, false)[..], &slopes(fact, true)[..]) {
            ([(slope, x)], []) => Some((*x, Term::variable(*x).plus((-fact.offset() / slope).ceil()))),
            ([(slope, x)], _) if slope.is_one() && fact.offset() <= Rational::ZERO => {
                Some((*x, &Term::variable(*x).scale(&2.into()) - fact))
            }
            ([], falling) => {
                falling.iter().find(|(slope, _)| *slope > fact.offset()).map(|(_, y)| (*y, Term::ZERO))
            }
            _ => None,
        });
        if let Some((variable, value)) = solved {
            return Some(vec![self.with(&Atom::Variable(variable), &value)]);
        }
        affine().find_map(|fact| {
            match (slopes(fact, false).into_iter().max(), slopes(fact, true).into_iter().max()) {
                (Some((_, x)), Some((_, y))) => Some(self.order(x, y)),
                (Some((_, x)), None) | (None, Some((_, x))) if fact.offset().abs() <= MAX_RESIDUES.into() => {
                    Some(self.zero_or_more(x))
                }
                _ => None,
            }
        })
    }

    /// With a fact `y <= limit`, and a goal that only falls as `y` grows, the worst `y` is the limit.
    fn use_limit(&self) -> Option<Vec<Problem>> {
        self.facts.iter().filter(|fact| !fact.is_affine()).find_map(|fact| {
            slopes(fact, true).into_iter().find_map(|(slope, y)| {
                let limit = &fact.scale(&(Rational::ONE / slope)) + &Term::variable(y);
                let is_inside = |atom: &Atom| atom.operands().iter().any(|operand| operand.mentions(y));
                let falls = !self.goal.filter(|term| !term.is_negative()).mentions(y)
                    && !self.goal.contains(is_inside);
                let is_bound = self.facts.iter().filter(|other| other.mentions(y)).count() == 1;
                (self.goal.mentions(y) && falls && is_bound && !limit.mentions(y))
                    .then(|| vec![Problem { goal: self.goal.with(y, &limit), ..self.clone() }])
            })
        })
    }

    fn use_residues(&self) -> Option<Vec<Problem>> {
        let is_variable = |atom: &Atom| matches!(atom, Atom::Variable(_));
        let found = self
            .find(|atom| matches!(atom, Atom::Quotient(p, _) if !p.contains(|inner| !is_variable(inner))))?;
        let Atom::Quotient(dividend, divisor) = &found else { return None };
        let &Atom::Variable(x) = dividend.monomials().last()?.factors.last()? else { return None };
        let divisor = u64::try_from(divisor).ok().filter(|divisor| *divisor <= MAX_RESIDUES)?;
        let multiple = Term::variable(x).scale(&divisor.into());
        Some((0..divisor).map(|residue| self.with(&Atom::Variable(x), &multiple.plus(residue))).collect())
    }

    /// `bits(p + 1)` is `bits(p)`, or else it is one more and `p + 1` is a power of two.
    fn relate_logarithms(&self) -> Option<Vec<Problem>> {
        let mut operands = vec![];
        for formula in self.formulas() {
            formula.for_each_atom(|atom| match atom {
                Atom::Bits(operand) if is_whole(operand) && operand.is_affine() => {
                    operands.push(operand.clone())
                }
                _ => {}
            });
        }
        operands.sort();
        operands.dedup();
        // An even operand halves as soon as it is known not to be 0.
        if let Some(even) = operands
            .iter()
            .find(|p| p.monomials().iter().all(|term| !term.coefficient.value().numerator().bit(0)))
        {
            return Some(self.zero_or_more(slopes(even, false).pop()?.1));
        }
        let pairs = || operands.iter().flat_map(|small| operands.iter().map(move |large| (small, large)));
        if let Some((small, large)) = pairs().find(|(small, large)| small.plus(1) == **large) {
            let (bits, next) = (small.bits(), Atom::Bits(large.clone()));
            let crossing = self.with(&next, &bits.plus(1)).with(&Atom::Power(2, bits.clone()), large);
            return Some(vec![self.with(&next, &bits), crossing]);
        }
        let (small, large) =
            pairs().find(|(small, large)| small != large && (*large - *small).is_plainly_natural())?;
        let is_above = |shift: &u32| (large - &small.scale(&(1u64 << shift).into())).is_plainly_natural();
        let doublings = (1..16).take_while(is_above).count();
        if doublings > 0 && small.offset().is_zero() {
            return Some(self.zero_or_more(slopes(small, false).pop()?.1));
        }
        Some(vec![self.with_surplus(&Atom::Bits(large.clone()), &small.bits().plus(doublings))])
    }

    /// A problem that is enough to prove, with logarithms and powers replaced by what is known of them.
    fn weakened(&self) -> Option<Problem> {
        let powers =
            |term: &Monomial| term.factors.iter().filter(|atom| matches!(atom, Atom::Power(..))).count();
        if self.formulas().flat_map(Term::monomials).any(|term| powers(term) > MAX_POWERS) {
            return None;
        }
        let bound = |term: &Monomial, atom: &Atom| match atom {
            Atom::Bits(p) if is_whole(p) && term.is_negative() => p.clone(),
            Atom::Bits(p) if is_whole(p) => Term::constant(p.offset()).bits(),
            Atom::Power(2, exponent) => {
                match exponent.find_atom(&mut |inner| Term::from(inner.clone()) == *exponent) {
                    Some(Atom::Bits(p)) if is_whole(p) && term.is_negative() => {
                        (p + p).plus(p.offset().is_zero())
                    }
                    Some(Atom::Bits(p)) if is_whole(p) => p.plus(1),
                    _ => atom.clone().into(),
                }
            }
            _ => atom.clone().into(),
        };
        let product = |t: &Monomial| {
            t.factors.iter().fold(Term::constant(t.coefficient.value()), |p, atom| &p * &bound(t, atom))
        };
        let mut problem = Problem { goal: self.goal.monomials().iter().map(product).sum(), ..self.clone() };
        while let Some(power) = problem.find(|atom| matches!(atom, Atom::Power(3.., _))) {
            problem = problem.with_surplus(&power, &Atom::Power(2, power.operands()[0].clone()).into());
        }
        while let Some(power) =
            problem.find(|atom| matches!(atom, Atom::Power(_, exponent) if is_whole(exponent)))
        {
            problem = problem.with_surplus(&power, &power.operands()[0].plus(1));
        }
        Some(problem)
    }

    fn split_blindly(&self) -> Option<Vec<Problem>> {
        let negative = self.goal.filter(|term| term.is_negative() && !term.factors.is_empty());
        let problem = Problem { blind_splits: self.blind_splits + 1, ..self.clone() };
        let mixed = negative.monomials().iter().find_map(|term| match term.factors[..] {
            [Atom::Variable(x), .., Atom::Variable(y)] if x != y => Some((x, y)),
            _ => None,
        });
        let mut is_variable = |atom: &Atom| matches!(atom, Atom::Variable(_));
        match (mixed, negative.find_atom(&mut is_variable).or(self.goal.find_atom(&mut is_variable))) {
            _ if self.blind_splits == BLIND_SPLITS => None,
            (Some((x, y)), _) => Some(problem.order(x, y)),
            (None, Some(Atom::Variable(x))) => Some(problem.zero_or_more(*x)),
            _ => None,
        }
    }

    /// The cases `x >= y` and `x < y`.
    fn order(&self, x: usize, y: usize) -> Vec<Problem> {
        let sum = &Term::variable(x) + &Term::variable(y);
        vec![self.with(&Atom::Variable(x), &sum), self.with(&Atom::Variable(y), &sum.plus(1))]
    }

    fn zero_or_more(&self, x: usize) -> Vec<Problem> {
        [Term::ZERO, Term::variable(x).plus(1)]
            .iter()
            .map(|value| self.with(&Atom::Variable(x), value))
            .collect()
    }

    /// Keeps of `atom` only that it is at least `least`.
    fn with_surplus(&self, atom: &Atom, least: &Term) -> Problem {
        Problem {
            variables: self.variables + 1,
            ..self.with(atom, &(least + &Term::variable(self.variables)))
        }
    }

    fn with(&self, atom: &Atom, value: &Term) -> Problem {
        let replace = |formula: &Term| formula.replace(&|other| (other == atom).then(|| value.clone()));
        Problem { facts: informative(self.facts.iter().map(replace)), goal: replace(&self.goal), ..*self }
    }

    fn find(&self, mut test: impl FnMut(&Atom) -> bool) -> Option<Atom> {
        self.formulas().find_map(|formula| formula.find_atom(&mut test)).cloned()
    }

    fn formulas(&self) -> impl Iterator<Item = &Term> {
        std::iter::once(&self.goal).chain(&self.facts)
    }
}

fn informative(facts: impl Iterator<Item = Term>) -> Vec<Term> {
    facts.filter(|fact| !fact.is_plainly_natural()).map(|fact| fact.cleared()).collect()
}

/// The variables that stand alone with a coefficient of the given sign, each after its magnitude.
fn slopes(term: &Term, negative: bool) -> Vec<(Rational, usize)> {
    let slope = |term: &Monomial| match term.factors[..] {
        [Atom::Variable(index)] if term.is_negative() == negative => {
            Some((term.coefficient.value().abs(), index))
        }
        _ => None,
    };
    term.monomials().iter().filter_map(slope).collect()
}
