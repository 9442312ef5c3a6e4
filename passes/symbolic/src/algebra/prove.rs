//! Proofs of guards from facts, with what is known of the functions that they call.

use rustc_hash::FxHashMap;
use toll_ir::recurrence::FunctionId;

use super::{Algebra, Premise};
use crate::budget::Budget;
use crate::prove::{Definitions, Examples, Statement, refutes};
use crate::term::{Atom, Guard, Term, Var};

/// For one proof.
const MOST_STEPS: usize = 2500;
const MOST_FACTS: usize = 80;
const MOST_EXAMPLES: usize = 4;
const VISITS_PER_STEP: usize = 4;

/// Whether a claim is refuted, by the claim and then the facts that bear on it.
#[derive(Default)]
pub struct Answers {
    without_calls: FxHashMap<Vec<Guard>, bool>,
    /// These rest on the lemmas, and go when those change.
    with_calls: FxHashMap<Vec<Guard>, bool>,
    /// For the facts of the last few questions, the latest last. These rest on the lemmas too.
    examples: Vec<(Vec<Guard>, Examples)>,
}

impl Answers {
    fn about(&mut self, guards: &[Guard]) -> &mut FxHashMap<Vec<Guard>, bool> {
        let has_call = guards.iter().flat_map(Guard::comparisons).any(|term| term.summary().has_call);
        if has_call { &mut self.with_calls } else { &mut self.without_calls }
    }
}

impl Algebra {
    /// `false` means only that no proof was found.
    pub fn proves(&self, facts: &[Guard], goal: &Guard) -> bool {
        *goal == Guard::True || facts.contains(goal) || self.refutes(facts, &goal.not())
    }

    pub fn is_at_most(&self, facts: &[Guard], small: &Term, large: &Term) -> bool {
        small.is_plainly_at_most(large)
            || (!small.is_infinite()
                && !self.is_seen_above(facts, small, large)
                && self.proves(facts, &Guard::at_least(large, small)))
    }

    /// Whether the claim cannot hold together with the facts.
    pub fn refutes(&self, facts: &[Guard], claim: &Guard) -> bool {
        if matches!(claim, Guard::True | Guard::False) {
            return *claim == Guard::False;
        }
        if self.has_example(facts, |examples| examples.meet(claim, Some(self))) {
            return false;
        }
        let facts: Vec<&Guard> = facts.iter().rev().flat_map(Guard::conjuncts).take(MOST_FACTS).collect();
        if !self.spend(1 + facts.len() / 2) {
            return false;
        }
        let guards = with_related(claim, facts);
        if matches!(&guards[..], [Guard::Natural(term)] if term.is_affine()) {
            return false;
        }
        if let Some(answer) = self.answers.borrow_mut().about(&guards).get(&guards) {
            return *answer;
        }
        let steps = Budget::new(MOST_STEPS);
        let answer = refutes(guards.iter().cloned().map(Statement::Guard), Some(self), &steps);
        self.spend(MOST_STEPS - steps.left());
        self.answers.borrow_mut().about(&guards).insert(guards, answer);
        answer
    }

    /// Lets proofs use these upper bounds on a function, and no others.
    pub(super) fn set_lemmas(&self, id: FunctionId, lemmas: Vec<Term>) {
        if std::mem::replace(&mut self.function_mut(id).lemmas, lemmas.clone()) != lemmas {
            let mut answers = self.answers.borrow_mut();
            answers.with_calls.clear();
            answers.examples.clear();
        }
    }

    /// `true` rules out a proof that the first term is at most the second.
    pub(super) fn is_seen_above(&self, facts: &[Guard], first: &Term, second: &Term) -> bool {
        self.has_example(facts, |examples| examples.exceed(first, second, Some(self)))
    }

    /// Whether the search finds a point that meets the facts, or else there are no steps left for any proof.
    fn has_example(&self, facts: &[Guard], search: impl FnOnce(&mut Examples) -> bool) -> bool {
        if self.is_spent() {
            return true;
        }
        let recent = &mut self.answers.borrow_mut().examples;
        let (facts, mut examples) = match recent.iter().rposition(|(known, _)| known == facts) {
            Some(position) => recent.remove(position),
            None => (facts.to_vec(), Examples::new(facts, Some(self))),
        };
        let is_found = search(&mut examples);
        self.spend(1 + std::mem::take(&mut examples.visits) / VISITS_PER_STEP);
        recent.drain(..usize::from(recent.len() == MOST_EXAMPLES));
        recent.push((facts, examples));
        is_found
    }
}

impl Definitions for Algebra {
    fn upper_bounds(&self, atom: &Atom, this: &Term) -> Statement {
        let at_most = |bound: &Term| Statement::at_least(&bound.clip(), this);
        match atom {
            Atom::Call(callee, arguments, _) => {
                let lemmas = self.function(callee.function).lemmas.clone();
                let bounds = lemmas.iter().map(|lemma| self.instantiate(callee.function, lemma, arguments));
                Statement::All(bounds.map(|bound| at_most(&bound)).collect())
            }
            Atom::Split { left, right, total, body } => {
                let (split, body) = self.any_split(*left, *right, total, body);
                Statement::All(vec![Statement::Guard(split), at_most(&body)])
            }
            Atom::Range { index, low, high, body } => {
                let k = self.fresh_var(true);
                let within = Premise::Range { index: k, low: low.clone(), high: high.clip() }.fact();
                let body = self.substitute(body, &[(*index, k.term())]);
                Statement::Any(vec![
                    Statement::All(vec![Statement::Guard(within), at_most(&body)]),
                    at_most(&Term::ZERO),
                ])
            }
            _ => Statement::NOTHING,
        }
    }

    fn lemmas(&self, id: FunctionId) -> (Vec<Var>, Vec<Term>) {
        let function = self.function(id);
        if function.lemmas.is_empty() {
            return (vec![], vec![]);
        }
        (function.parameters.clone(), function.lemmas.clone())
    }
}

/// The claim, then the facts that share a variable with it, directly or through each other.
fn with_related(claim: &Guard, mut rest: Vec<&Guard>) -> Vec<Guard> {
    let mut vars = claim.summary().vars;
    let mut related = vec![claim.clone()];
    while let Some(position) = rest.iter().position(|fact| fact.mentions_any(&vars)) {
        let fact = rest.remove(position);
        fact.summary().vars.into_iter().for_each(|var| vars.extend((!vars.contains(&var)).then_some(var)));
        related.push(fact.clone());
    }
    related
}
