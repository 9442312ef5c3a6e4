//! Finds the conditions under which a recursion ends, such as `i <= n` in a loop that stops at `i = n`.
//!
//! An invariant is one guard on the exact parameters of each function, which every recursive call keeps.

use toll_ir::recurrence::FunctionId;
use toll_symbolic::{Guard, Term, Var};

use super::PROOF_STEPS;
use super::descent::{Descent, Site, pairs};

/// Each test of an invariant is a proof of termination.
const MOST_CANDIDATES: usize = 16;

/// A guard, after the position in the group of the function that it is about.
type Candidate = (usize, Guard);

impl Descent<'_> {
    /// One guard for each function, under which the recursion ends.
    pub fn invariant(&self) -> Option<Vec<Guard>> {
        self.is_whole.then(|| self.any_one_condition().or_else(|| self.conjunction())).flatten()
    }

    /// For a function on its own: all the single conditions that are enough, as alternatives.
    fn any_one_condition(&self) -> Option<Vec<Guard>> {
        let [id] = *self.group else { return None };
        let exact = self.exact_parameters(id);
        let ordered = pairs(&exact).flat_map(|(a, b)| [-1, 0, 1].map(|gap| above(a, b, gap)));
        let candidates = ordered.chain(self.within_constants(id)).take_while(|_| !self.equations.is_spent());
        let kept = candidates.filter(|guard| {
            self.sites.iter().all(|site| self.keeps(site, guard, guard)) && self.allows_two_calls(guard)
        });
        let enough = kept.filter(|guard| {
            self.ends(std::slice::from_ref(guard)) && self.prove(std::slice::from_ref(guard)).is_ok()
        });
        Some(vec![Guard::any(enough)]).filter(|guards| guards[0] != Guard::False)
    }

    /// Starts from "no counter is past a limit", keeps what the calls keep, and then drops what is not needed.
    fn conjunction(&self) -> Option<Vec<Guard>> {
        let mut candidates = vec![];
        for (position, id) in self.group.iter().enumerate() {
            let exact = self.exact_parameters(*id);
            let limited = pairs(&exact).filter(|(limit, _)| self.is_fixed(position, *limit));
            let guards = limited.flat_map(|(limit, counter)| [1, 0].map(|gap| above(limit, counter, gap)));
            candidates.extend(guards.chain(self.within_constants(*id)).map(|guard| (position, guard)));
        }
        let mut kept =
            Some(self.inductive(candidates)).filter(|kept| (1..=MOST_CANDIDATES).contains(&kept.len()))?;
        self.ends(&self.by_function(&kept)).then_some(())?;
        for needless in kept.clone() {
            let fewer = self.inductive(kept.iter().filter(|other| **other != needless).cloned().collect());
            if fewer.len() < kept.len() && self.ends(&self.by_function(&fewer)) {
                kept = fewer;
            }
        }
        let invariants = self.by_function(&kept);
        self.equations.within(PROOF_STEPS, || self.prove(&invariants)).is_ok().then_some(invariants)
    }

    /// The largest set of these conditions that every call keeps.
    fn inductive(&self, mut conditions: Vec<Candidate>) -> Vec<Candidate> {
        loop {
            if self.equations.is_spent() {
                return vec![];
            }
            let (assumed, before) = (self.by_function(&conditions), conditions.len());
            conditions.retain(|(position, guard)| {
                let mut calls = self.sites.iter().filter(|site| site.callee == *position);
                !self.equations.is_spent() && calls.all(|site| self.keeps(site, &assumed[site.caller], guard))
            });
            if conditions.len() == before {
                return conditions;
            }
        }
    }

    fn by_function(&self, conditions: &[Candidate]) -> Vec<Guard> {
        let own =
            |position| conditions.iter().filter(move |(owner, _)| *owner == position).map(|(_, g)| g.clone());
        (0..self.group.len()).map(|position| Guard::all(own(position))).collect()
    }

    fn keeps(&self, site: &Site, before: &Guard, after: &Guard) -> bool {
        self.equations
            .proves(&[&site.facts[..], std::slice::from_ref(before)].concat(), &self.at_call(site, after))
    }

    /// `i >= n - 1` is kept by a loop up to n, but only says that the loop is over.
    fn allows_two_calls(&self, invariant: &Guard) -> bool {
        self.sites.iter().any(|first| {
            let again =
                self.sites.iter().map(|second| self.at_call(first, &Guard::all(second.facts.clone())));
            !self
                .equations
                .refutes(&[&first.facts[..], std::slice::from_ref(invariant)].concat(), &Guard::any(again))
        })
    }

    /// Whether every call of the function passes it a parameter of the caller, as it is.
    fn is_fixed(&self, position: usize, var: Var) -> bool {
        self.sites.iter().filter(|site| site.callee == position).all(|site| {
            let passed = var.position().and_then(|position| site.arguments[position].as_atom()?.as_var());
            passed.is_some_and(|passed| {
                self.equations.live_parameters(self.group[site.caller]).contains(&passed)
            })
        })
    }

    /// That a counter or its step is positive, or has not passed a constant that it counts up to.
    fn within_constants(&self, id: FunctionId) -> Vec<Guard> {
        let (mut guards, limits) = (vec![], self.constant_limits());
        for var in self.equations.live_parameters(id).into_iter().filter(|var| var.is_exact()) {
            guards.extend([2, 1].map(|least| Guard::natural(&var.term().minus(least))));
            let largest = limits.iter().flat_map(|limit| [limit - 1, *limit]).map(Term::constant);
            guards.extend(largest.map(|largest| Guard::at_least(&largest, &var.term())));
        }
        guards
    }

    fn exact_parameters(&self, id: FunctionId) -> Vec<Var> {
        let equations = self.equations;
        let all = if self.group.len() == 1 {
            equations.tested_parameters(id)
        } else {
            equations.live_parameters(id)
        };
        all.into_iter().filter(|var| var.is_exact()).collect()
    }
}

fn above(large: Var, small: Var, gap: i64) -> Guard {
    Guard::at_least(&large.term(), &small.term().plus(gap))
}
