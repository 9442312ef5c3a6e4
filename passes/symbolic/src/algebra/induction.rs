//! The inductive step for recursive terms: whether a body is at most `B` whenever its calls are.
//!
//! The guesses for `B` come from [`crate::induction`]. While they are assumed they are the functions' *lemmas*, which
//! the prover uses at each call. Those that are proved stay so, and show that a recursion on such a result shrinks.

use toll_ir::recurrence::FunctionId;

use super::{Algebra, Role, Sampler};
use crate::budget::Budget;
use crate::induction::{Guesses, Recursion, size_bounds};
use crate::term::{Atom, Guard, Term, Var};

const MOST_CASES: usize = 200;
/// Each further one triples the values that a guess needs.
const MOST_PARAMETERS: usize = 4;

impl Algebra {
    /// Records bounds on the sizes of a recursion as lemmas, and returns those that seem to be tight.
    pub fn find_lemmas(&self, group: &[FunctionId]) -> Vec<(FunctionId, Term)> {
        let is_guessed = |id: &FunctionId| {
            self.function(*id).role != Role::Cost && self.live_parameters(*id).len() <= MOST_PARAMETERS
        };
        let members: Vec<FunctionId> = group.iter().copied().filter(is_guessed).collect();
        let may_substitute =
            members == group && group.iter().all(|id| self.function(*id).role != Role::Exact);
        let mut sizes =
            Sizes { algebra: self, members: &members, sampler: Sampler::new(self), may_substitute };
        let proved = size_bounds(&mut sizes, members.len());
        members.iter().zip(proved).filter_map(|(id, proved)| Some((*id, proved.tight?))).collect()
    }

    /// Whether the forms satisfy their equations. For a recursion that ends, they are then its only solution.
    pub fn is_solution(&self, forms: &[(FunctionId, Term)]) -> bool {
        forms.iter().all(|(id, form)| self.are_equal(&[], &self.with_forms(*id, forms), form))
    }

    /// Takes the clauses of the body one at a time.
    fn are_equal(&self, facts: &[Guard], body: &Term, form: &Term) -> bool {
        let Some(Atom::If(guard, then, otherwise)) = body.as_atom() else {
            return self.is_at_most(facts, body, form) && self.is_at_most(facts, form, body);
        };
        let mut clauses = [(guard.clone(), then), (guard.not(), otherwise)].into_iter();
        clauses.all(|(fact, value)| self.are_equal(&[facts, &[fact]].concat(), &value.clip(), form))
    }

    /// The body of a function, with its calls of these functions replaced by their forms.
    pub fn with_forms(&self, id: FunctionId, forms: &[(FunctionId, Term)]) -> Term {
        self.rewrite_calls(&self.body(id), &|atom| {
            let (callee, arguments) = atom.as_call()?;
            forms
                .iter()
                .find(|(id, _)| *id == callee)
                .map(|(_, form)| self.instantiate(callee, form, arguments))
        })
    }

    /// Like [`Algebra::is_at_most`], for a whole body.
    pub fn is_bounded(&self, body: &Term, bound: &Term) -> bool {
        bound.is_infinite()
            || body.is_plainly_at_most(bound)
            || (!self.is_seen_above(&[], body, bound)
                && self.is_bounded_by_cases(&[], body, bound, &Budget::new(MOST_CASES)))
    }

    /// Takes the branches and splits of a body one at a time, so that each has the prover's whole budget.
    fn is_bounded_by_cases(&self, facts: &[Guard], body: &Term, bound: &Term, cases_left: &Budget) -> bool {
        let mut added =
            body.varying().iter().filter(|monomial| !monomial.is_negative() && !cases_left.is_spent());
        let opened = added.find_map(|monomial| {
            let cases: Vec<(Guard, Term)> = match monomial.atom()? {
                Atom::If(guard, then, otherwise) => {
                    vec![(guard.clone(), then.clip()), (guard.not(), otherwise.clip())]
                }
                Atom::Max(operands) if operands.len() > 1 => {
                    operands.iter().map(|operand| (Guard::True, operand.clip())).collect()
                }
                Atom::Split { left, right, total, body } => {
                    vec![self.any_split(*left, *right, total, &body.clip())]
                }
                _ => return None,
            };
            Some((body - &monomial.clone().into(), monomial.coefficient.value(), cases))
        });
        let Some((rest, factor, cases)) = opened else { return self.is_at_most(facts, body, bound) };
        cases.into_iter().all(|(fact, value)| {
            cases_left.spend(1);
            self.refutes(facts, &fact)
                || self.is_bounded_by_cases(
                    &[facts, &[fact]].concat(),
                    &(&rest + &value.scale(&factor)),
                    bound,
                    cases_left,
                )
        })
    }
}

struct Sizes<'s> {
    algebra: &'s Algebra,
    members: &'s [FunctionId],
    sampler: Sampler<'s>,
    /// They are a whole recursion and are monotone, so a guess may take the place of each call. That is tried once.
    may_substitute: bool,
}

impl Recursion for Sizes<'_> {
    fn parameters(&self, member: usize) -> (Vec<Var>, bool) {
        let id = self.members[member];
        (self.algebra.live_parameters(id), self.algebra.body(id).summary().levels > 1)
    }

    fn value(&mut self, member: usize, point: &[(Var, i128)]) -> Option<i128> {
        self.sampler.at(&self.algebra.body(self.members[member]), point)
    }

    fn step(&mut self, guesses: &mut [Guesses]) -> bool {
        let (algebra, ids) = (self.algebra, || self.members.iter().copied());
        // With every call replaced by its guess, a body is far smaller than with the guesses as hypotheses.
        let tight: Option<Vec<(FunctionId, Term)>> =
            ids().zip(&*guesses).map(|(id, own)| Some((id, own.tight.clone()?))).collect();
        let is_inductive = |tight: &Vec<(FunctionId, Term)>| {
            tight.iter().all(|(id, form)| algebra.is_bounded(&algebra.with_forms(*id, tight), form))
        };
        if std::mem::take(&mut self.may_substitute) && tight.as_ref().is_some_and(is_inductive) {
            guesses.iter_mut().for_each(|own| own.forms.truncate(1));
            return true;
        }
        let mut is_proved = true;
        ids().zip(&*guesses).for_each(|(id, own)| algebra.set_lemmas(id, own.forms.clone()));
        for (id, own) in ids().zip(guesses) {
            let guessed = own.forms.len();
            own.forms.retain(|form| algebra.is_bounded(&algebra.body(id), form));
            is_proved &= own.forms.len() == guessed;
            algebra.set_lemmas(id, own.forms.clone());
        }
        is_proved
    }
}
