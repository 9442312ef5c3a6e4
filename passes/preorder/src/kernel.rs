//! The kernel: checks a derivation against the rules and congruence contexts of Figure 7. It knows nothing
//! of the search.
//!
//! Beyond the figure it accepts only what a derivation names: abbreviations, the step rules of toll's other
//! forms (with `case` as a context like `rec`), what the [`Theory`] declares, and in an exact theory every
//! law in both directions and every context (6.4).

use crate::derivation::{Family, Frame, Law, Rule, Step};
use crate::term::{Op, Term, Terms};
use crate::theory::{Assignment, Theory, fit};

/// The first step that does not follow, and why.
#[derive(Debug, PartialEq, Eq)]
pub struct Rejection {
    pub step: usize,
    pub reason: Reason,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Reason {
    IllTyped,
    PremiseNotEarlier,
    NotAnInstance,
    NotACongruenceContext,
    OtherConclusion,
}

pub fn check(
    terms: &mut Terms<'_>,
    theory: &Theory,
    derivation: &[Step],
    goal: (Term, Term),
) -> Result<(), Rejection> {
    let mut kernel = Kernel { terms, theory, derivation, is_notation: vec![] };
    for (index, step) in derivation.iter().enumerate() {
        kernel.step(step).map_err(|reason| Rejection { step: index, reason })?;
    }
    let concludes = derivation.last().is_some_and(|last| (last.left, last.right) == goal);
    require(concludes, Reason::OtherConclusion)
        .map_err(|reason| Rejection { step: derivation.len().saturating_sub(1), reason })
}

/// `C ::= [ ] | π C | C E | rec(C, ...) | C + E | E + C`, and `case C of ...`.
pub fn is_congruence(op: Op<'_>, child: usize) -> bool {
    matches!((op, child), (Op::Project(_) | Op::Apply | Op::Rec | Op::Case, 0) | (Op::Add, _))
}

struct Kernel<'a, 'k> {
    terms: &'k mut Terms<'a>,
    theory: &'k Theory,
    derivation: &'k [Step],
    /// For each step so far, whether its sides differ only by abbreviations. Those unfold in any context.
    is_notation: Vec<bool>,
}

impl Kernel<'_, '_> {
    fn step(&mut self, step: &Step) -> Result<(), Reason> {
        let (terms, left, right) = (&*self.terms, step.left, step.right);
        require(
            terms.is_term(left) && terms.is_term(right) && terms.ty(left) == terms.ty(right),
            Reason::IllTyped,
        )?;
        require(
            step.premises.iter().all(|premise| *premise < self.is_notation.len()),
            Reason::PremiseNotEarlier,
        )?;
        let premises: Vec<_> =
            step.premises.iter().map(|&p| (self.derivation[p].left, self.derivation[p].right)).collect();
        let mut is_notation = step.premises.iter().all(|premise| self.is_notation[*premise]);
        let follows = match &step.rule {
            Rule::Reflexivity => left == right,
            Rule::Transitivity => {
                premises.iter().try_fold(left, |end, &(from, to)| (from == end).then_some(to)) == Some(right)
            }
            Rule::Congruence(frames) => {
                let inside = frames
                    .iter()
                    .try_fold((left, right), |sides, frame| self.enter(frame, sides, is_notation))?;
                premises == [inside]
            }
            Rule::Law(law) => {
                is_notation = law.family() == Family::Abbreviation;
                let is_equation = self.theory.is_exact || law.family() <= Family::Monoid;
                self.contracts(*law, right, left, &premises)
                    || (is_equation && self.contracts(*law, left, right, &premises))
            }
            Rule::Axiom(index) => {
                is_notation = false;
                let mut assignment = Assignment::default();
                self.theory.axioms.get(*index).is_some_and(|&(below, above)| {
                    fit(terms, below, left, &mut assignment) && fit(terms, above, right, &mut assignment)
                })
            }
        };
        self.is_notation.push(is_notation);
        require(follows, Reason::NotAnInstance)
    }

    fn contracts(&mut self, law: Law, redex: Term, reduct: Term, premises: &[(Term, Term)]) -> bool {
        let view = &mut |operand| {
            premises.iter().find(|premise| premise.1 == operand).map_or(operand, |premise| premise.0)
        };
        self.terms.contract(law, redex, view) == Some(reduct)
    }

    /// What the two sides have in the hole of a frame, outside which they must agree.
    fn enter(
        &mut self,
        frame: &Frame,
        (left, right): (Term, Term),
        is_notation: bool,
    ) -> Result<(Term, Term), Reason> {
        let is_any_context_allowed = self.theory.is_exact || is_notation;
        match frame {
            Frame::Child(index) => {
                require(
                    is_any_context_allowed || is_congruence(self.terms.op(left), *index),
                    Reason::NotACongruenceContext,
                )?;
                self.children(left, right, *index)
            }
            Frame::Under(index, variables) => {
                require(is_any_context_allowed, Reason::NotACongruenceContext)?;
                let (below, above) = self.children(left, right, *index)?;
                require(matches!(self.terms.op(below), Op::Arm(_)), Reason::NotAnInstance)?;
                self.children(below, above, 1)?;
                let mut used = self.terms.subterms(&[left, right]);
                let types = self.terms.binders(self.terms.child(below, 0));
                require(
                    variables.iter().map(|variable| self.terms.ty(*variable)).eq(types),
                    Reason::IllTyped,
                )?;
                for variable in variables {
                    require(
                        matches!(self.terms.op(*variable), Op::Free(_)) && !used.contains(variable),
                        Reason::NotAnInstance,
                    )?;
                    used.push(*variable);
                }
                Ok((self.terms.instantiate(below, variables), self.terms.instantiate(above, variables)))
            }
            Frame::Declared(index) => {
                let &(context, hole) =
                    self.theory.contexts.get(*index).ok_or(Reason::NotACongruenceContext)?;
                let (mut below, mut above) = Default::default();
                require(
                    fit(self.terms, context, left, &mut below) && fit(self.terms, context, right, &mut above),
                    Reason::NotAnInstance,
                )?;
                below
                    .remove(&hole)
                    .zip(above.remove(&hole))
                    .filter(|_| below == above)
                    .ok_or(Reason::NotAnInstance)
            }
        }
    }

    /// The children at `index` of two nodes that agree in all else.
    fn children(&self, left: Term, right: Term, index: usize) -> Result<(Term, Term), Reason> {
        let (below, above) = (self.terms.children(left), self.terms.children(right));
        let agree = self.terms.is_alike(left, right)
            && (0..below.len()).all(|other| other == index || below[other] == above[other]);
        require(agree && index < below.len(), Reason::NotAnInstance).map(|()| (below[index], above[index]))
    }
}

fn require(holds: bool, otherwise: Reason) -> Result<(), Reason> {
    if holds { Ok(()) } else { Err(otherwise) }
}
