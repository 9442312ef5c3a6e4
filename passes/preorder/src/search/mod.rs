//! The search for a derivation. Nothing here is trusted: the kernel checks what it finds.
//!
//! The rules reduce by name, so a run repeats its subcomputations. Terms are shared and each is reduced once,
//! which makes a derivation about as long as the run by value.

mod axioms;
mod compare;
mod reduce;
mod steps;

use rustc_hash::FxHashMap;

use crate::derivation::{Derivation, Family, Law, Step};
use crate::term::{Term, Terms};
use crate::theory::Theory;

pub enum Failure {
    /// Every way was tried. The term is what the right side reduces to.
    Exhausted(Term),
    OutOfSteps,
}

/// Tries Figure 7's own rule for the recursor first.
pub fn search(
    terms: &mut Terms<'_>,
    theory: &Theory,
    goal: (Term, Term),
    max_steps: u64,
) -> Result<Derivation, Failure> {
    search_with(terms, theory, goal, max_steps, Law::Recursor).or_else(|failure| match failure {
        Failure::Exhausted(_) if !theory.is_exact => {
            search_with(terms, theory, goal, max_steps, Law::RecursorByComponents).or(Err(failure))
        }
        _ => Err(failure),
    })
}

fn search_with(
    terms: &mut Terms<'_>,
    theory: &Theory,
    (left, right): (Term, Term),
    max_steps: u64,
    recursor: Law,
) -> Result<Derivation, Failure> {
    let limit = terms.made.saturating_add(max_steps);
    let (steps, reduced, flipped, compared, equated) = Default::default();
    let mut search = Search {
        terms,
        recursor,
        theory,
        limit,
        steps,
        reduced,
        flipped,
        compared,
        equated,
        wanted_more_axioms: false,
    };
    let mut allowance = 0;
    loop {
        let found = if theory.is_exact {
            search.equate(left, right, Family::Extension)
        } else {
            search.below(left, right, allowance)
        };
        if let Some(found) = found? {
            return Ok(search.finish(found));
        }
        if !std::mem::take(&mut search.wanted_more_axioms) {
            return Err(Failure::Exhausted(search.reduce(right, Family::Extension)?.left));
        }
        allowance = (2 * allowance).max(1);
        tracing::debug!(allowance, "searching again with more uses of axioms");
    }
}

/// A judgement, and the step that derives it unless its sides are the same.
#[derive(Clone, Copy)]
struct Fact {
    left: Term,
    right: Term,
    step: Option<usize>,
}

type Found = Result<Option<Fact>, Failure>;

struct Search<'a, 's> {
    terms: &'s mut Terms<'a>,
    theory: &'s Theory,
    /// The law that unfolds a recursor.
    recursor: Law,
    /// Where [`Terms::made`] has to stop.
    limit: u64,
    steps: Vec<Step>,
    reduced: FxHashMap<(Term, Family), Fact>,
    flipped: FxHashMap<usize, Fact>,
    /// A fact, or the largest allowance with which none was found.
    compared: FxHashMap<(Term, Term), Result<Fact, u64>>,
    equated: FxHashMap<(Term, Term), Option<Fact>>,
    wanted_more_axioms: bool,
}

impl Search<'_, '_> {
    /// Runs one level of the search, if the budget allows.
    fn descend<T>(&mut self, level: impl FnOnce(&mut Self) -> Result<T, Failure>) -> Result<T, Failure> {
        self.terms.made += 1;
        if self.terms.made > self.limit {
            Err(Failure::OutOfSteps)
        } else {
            toll_ir::grow_stack(|| level(self))
        }
    }
}
