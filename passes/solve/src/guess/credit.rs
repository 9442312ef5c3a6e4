//! Linear guesses for a loop whose dear steps are rare, from the two potentials that no one formula gives.
//!
//! | a dear step | as in | is paid for by |
//! |---|---|---|
//! | halves one of two sizes, and hands half to the other | a deque | the larger of the two |
//! | doubles a threshold, when a counter reaches it | a growing table | what the threshold has yet to grow |
//!
//! The constants are generous, and not fitted: the cheap steps must cover what they add to the potential.

use toll_symbolic::{Atom, Instance, Monomial, Rational, Term};

use crate::piece::Piece;
use crate::prover::Case;

/// A counter may pass its threshold by a little before that is tested.
const SLACK: u64 = 4;

/// A case that makes one recursive call, or none.
struct Step {
    local: Term,
    arguments: Option<Vec<Term>>,
}

struct Loop {
    steps: Vec<Step>,
    parameters: Vec<usize>,
    /// It falls at every call.
    remaining: Term,
    /// The most that a step costs for each unit of size, and besides.
    slope: Rational,
    constant: Rational,
}

pub fn credit_guesses(cases: &[Case], member: Instance, parameters: Vec<usize>) -> Vec<Vec<Piece>> {
    let Some(own) = Loop::new(cases, member, parameters) else { return vec![] };
    let pairs = own
        .parameters
        .iter()
        .flat_map(|x| own.parameters.iter().map(move |y| (*x, *y)))
        .filter(|(x, y)| x != y);
    pairs.flat_map(|(x, y)| own.by_larger(x, y).into_iter().chain(own.by_threshold(x, y))).collect()
}

impl Loop {
    fn new(cases: &[Case], member: Instance, parameters: Vec<usize>) -> Option<Loop> {
        let is_call = |atom: &Atom| matches!(atom, Atom::Call(callee, ..) if *callee == member);
        let step = |case: &Case| {
            let value = case.value.finite()?;
            let call = value.find_atom(&mut |atom| is_call(atom));
            let local = call.map_or(value.clone(), |call| value - &call.clone().into());
            let is_linear =
                |term: &Monomial| matches!(term.factors[..], [] | [Atom::Variable(_) | Atom::Quotient(..)]);
            let arguments = call.map(|call| call.operands().into_iter().cloned().collect());
            local.monomials().iter().all(is_linear).then_some(Step { local, arguments })
        };
        let steps: Vec<Step> = cases.iter().map(step).collect::<Option<_>>()?;
        let falls = |measure: &Term| {
            let drop = |arguments: &Vec<Term>| (measure - &measure.apply(arguments)).as_natural();
            steps.iter().flat_map(|step| &step.arguments).all(|arguments| drop(arguments) >= Some(1))
        };
        let sizes = || parameters.iter().map(|x| Term::variable(*x));
        let remaining = sizes().chain(sizes().flat_map(|x| sizes().map(move |y| &x - &y))).find(falls)?;
        let slope = |step: &Step| {
            let rising = step.local.varying().iter().filter(|term| !term.is_negative());
            rising.fold(Rational::ZERO, |sum, term| sum + &term.coefficient.value())
        };
        let slope = steps.iter().map(slope).max()?;
        let constant = steps.iter().map(|step| step.local.offset()).max()?.max(Rational::ONE);
        Some(Loop { steps, parameters, remaining, slope, constant })
    }

    /// The arguments of the calls that come with a cost in this size.
    fn dear_in(&self, x: usize) -> impl Iterator<Item = &Vec<Term>> {
        self.steps.iter().filter(move |step| step.local.mentions(x)).flat_map(|step| &step.arguments)
    }

    fn by_larger(&self, x: usize, y: usize) -> Option<Vec<Piece>> {
        let halves = |arguments: &Vec<Term>| arguments[x].contains(|atom| matches!(atom, Atom::Quotient(..)));
        (x < y && self.dear_in(x).chain(self.dear_in(y)).any(halves)).then_some(())?;
        let (x, y) = (Term::variable(x), Term::variable(y));
        Some(self.pieces(vec![], &(&x - &y), [x, y]))
    }

    /// It holds where the counter is within the threshold, and every size that a step pays for is within the counter.
    fn by_threshold(&self, counter: usize, threshold: usize) -> Vec<Vec<Piece>> {
        let (count, limit) = (Term::variable(counter), Term::variable(threshold));
        let paid = || self.parameters.iter().copied().filter(|x| self.dear_in(*x).next().is_some());
        let factors = paid()
            .flat_map(|x| self.dear_in(x))
            .map(|given| given[threshold].slope(threshold) + given[threshold].slope(counter));
        let counts =
            self.steps.iter().flat_map(|step| &step.arguments).any(|given| given[counter] == count.plus(1));
        let Some(factor) = factors.max().filter(|factor| counts && *factor >= Rational::from(2)) else {
            return vec![];
        };
        let room = &(&count + &self.remaining).plus(SLACK).scale(&factor) - &limit;
        let within =
            paid().filter(|x| ![counter, threshold].contains(x)).map(|x| &count - &Term::variable(x));
        let domain: Vec<Term> = within.chain([&limit - &count]).collect();
        // A threshold of 0 may stay 0 when it is doubled.
        [domain.clone(), [domain, vec![limit.minus(1)]].concat()]
            .map(|domain| self.pieces(domain, &room, [room.clone(), Term::ZERO]))
            .into()
    }

    /// Within `domain`, the first of the potentials where `test` is natural, and else the second.
    fn pieces(&self, mut domain: Vec<Term>, test: &Term, potentials: [Term; 2]) -> Vec<Piece> {
        domain.extend((!self.remaining.is_plainly_natural()).then(|| self.remaining.clone()));
        let weight = &self.slope * Rational::from(2);
        let last = self.steps.iter().filter(|step| step.arguments.is_none()).map(|step| step.local.relaxed());
        let at_end: Term = last.map(|local| local.filter(|term| !term.is_negative())).sum();
        let each = &self.constant + &weight * Rational::from(2) + at_end.magnitude();
        let base = &self.remaining.scale(&each) + &at_end;
        let inside =
            [test.clone(), test.negated_condition()].into_iter().zip(potentials).map(|(side, potential)| {
                Piece {
                    guard: [&domain[..], &[side]].concat(),
                    value: Some(&base + &potential.scale(&weight)),
                }
            });
        let outside = (0..domain.len()).map(|broken| Piece {
            guard: [&domain[..broken], &[domain[broken].negated_condition()]].concat(),
            value: None,
        });
        inside.chain(outside).collect()
    }
}
