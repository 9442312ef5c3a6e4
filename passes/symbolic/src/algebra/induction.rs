//! Proves upper bounds on recursive functions, by induction on their unfoldings.
//!
//! A recurrence denotes its least fixed point. So if its body is at most `B` whenever its calls are, it is at
//! most `B`. For `S(n) = if n >= 2 then 1 + S(n - 2) else 0` and the guess `n/2`, the step is `1 + (n - 2)/2 <= n/2`.

use toll_ir::recurrence::FunctionId;

use super::Algebra;
use crate::budget::Budget;
use crate::term::{Atom, Guard, Term};

const MOST_CASES: usize = 200;

impl Algebra {
    /// Keeps of the guesses those that can be proved together, as lemmas for later proofs, and returns them.
    pub fn prove_lemmas(&self, mut guesses: Vec<(FunctionId, Vec<Term>)>) -> Vec<(FunctionId, Vec<Term>)> {
        guesses.iter().for_each(|(id, forms)| self.set_lemmas(*id, forms.clone()));
        // Each guess is the induction hypothesis of the others, so dropping one reopens the rest.
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (id, forms) in &mut guesses {
                let guessed = forms.len();
                forms.retain(|form| self.is_bounded(&self.body(*id), form));
                changed |= forms.len() < guessed;
                self.set_lemmas(*id, forms.clone());
            }
        }
        guesses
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
        bound.is_infinite() || self.is_bounded_by_cases(&[], body, bound, &Budget::new(MOST_CASES))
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
