//! Finds the conditions under which a recursion ends, such as `i <= n` in a loop that stops at `i = n`.
//!
//! An invariant is one guard on the exact parameters of each function, which every recursive call keeps.

use super::descent::{Descent, Site, pairs};
use crate::algebra::{FunctionId, Guard, Num, Var};

/// Each test of an invariant is a proof of termination.
const MOST_CANDIDATES: usize = 16;

impl Descent<'_> {
    pub fn invariant(&self) -> Option<Vec<Guard>> {
        self.is_whole.then(|| self.any_one_condition().or_else(|| self.conjunction())).flatten()
    }

    /// For a function on its own: all the single conditions that are enough, as alternatives.
    fn any_one_condition(&self) -> Option<Vec<Guard>> {
        let [id] = *self.group else { return None };
        let exact = self.exact_parameters(id);
        let ordered = pairs(&exact).flat_map(|(a, b)| [-1, 0, 1].map(|gap| self.above(a, b, gap)));
        let enough = ordered.chain(self.positive(&exact)).filter(|guard| {
            self.sites.iter().all(|site| self.keeps(site, *guard, *guard))
                && self.allows_two_calls(*guard)
                && self.prove(&[*guard]).is_ok()
        });
        Some(vec![self.algebra.any(enough)]).filter(|guards| guards[0] != Guard::FALSE)
    }

    /// Starts from "no counter is past a limit", keeps what the calls keep, and then drops what is not needed.
    fn conjunction(&self) -> Option<Vec<Guard>> {
        let mut candidates = vec![];
        for (position, id) in self.group.iter().enumerate() {
            let exact = self.exact_parameters(*id);
            let limited = pairs(&exact).filter(|(limit, _)| self.is_fixed(position, *limit));
            let guards =
                limited.flat_map(|(limit, counter)| [1, 0].map(|gap| self.above(limit, counter, gap)));
            candidates.extend(guards.chain(self.positive(&exact)).map(|guard| (position, guard)));
        }
        let mut kept = self.inductive(candidates);
        if kept.is_empty() || kept.len() > MOST_CANDIDATES || self.prove(&self.by_function(&kept)).is_err() {
            return None;
        }
        for needless in kept.clone() {
            let fewer = self.inductive(kept.iter().copied().filter(|other| *other != needless).collect());
            if fewer.len() < kept.len() && self.prove(&self.by_function(&fewer)).is_ok() {
                kept = fewer;
            }
        }
        Some(self.by_function(&kept))
    }

    /// The largest set of these conditions that every call keeps.
    fn inductive(&self, mut conditions: Vec<(usize, Guard)>) -> Vec<(usize, Guard)> {
        loop {
            let (assumed, before) = (self.by_function(&conditions), conditions.len());
            conditions.retain(|(position, guard)| {
                let mut calls = self.sites.iter().filter(|site| site.callee == *position);
                calls.all(|site| self.keeps(site, assumed[site.caller], *guard))
            });
            if conditions.len() == before {
                return conditions;
            }
        }
    }

    fn by_function(&self, conditions: &[(usize, Guard)]) -> Vec<Guard> {
        let own = |position| {
            conditions.iter().filter(move |(owner, _)| *owner == position).map(|(_, guard)| *guard)
        };
        (0..self.group.len()).map(|position| self.algebra.all(own(position))).collect()
    }

    fn keeps(&self, site: &Site, before: Guard, after: Guard) -> bool {
        self.algebra.proves(&[&site.facts[..], &[before]].concat(), self.at_call(site, after))
    }

    /// `i >= n - 1` is kept by a loop up to n, but only says that the loop is over.
    fn allows_two_calls(&self, invariant: Guard) -> bool {
        self.sites.iter().any(|first| {
            let again =
                self.sites.iter().map(|second| self.at_call(first, self.algebra.all(second.facts.clone())));
            !self.algebra.refutes(&[&first.facts[..], &[invariant]].concat(), self.algebra.any(again))
        })
    }

    /// Whether every call of the function passes it a parameter of the caller, as it is.
    fn is_fixed(&self, position: usize, var: Var) -> bool {
        let algebra = self.algebra;
        self.sites.iter().filter(|site| site.callee == position).all(|site| {
            let passed = var.parameter_index().map(|index| site.arguments[index]);
            let own = algebra.live_parameters(self.group[site.caller]);
            own.into_iter().any(|var| Some(algebra.var(var)) == passed)
        })
    }

    fn at_call(&self, site: &Site, guard: Guard) -> Guard {
        self.algebra.substitute_guard(guard, &self.algebra.bindings(self.group[site.callee], &site.arguments))
    }

    fn exact_parameters(&self, id: FunctionId) -> Vec<Var> {
        let all =
            if self.group.len() == 1 { self.tested_parameters(id) } else { self.algebra.live_parameters(id) };
        all.into_iter().filter(|var| var.is_exact()).collect()
    }

    fn above(&self, large: Var, small: Var, gap: i128) -> Guard {
        let algebra = self.algebra;
        algebra.at_least(algebra.var(large), algebra.offset(algebra.var(small), gap))
    }

    fn positive(&self, vars: &[Var]) -> Vec<Guard> {
        let algebra = self.algebra;
        let floors = [algebra.constant(2), Num::ONE];
        vars.iter().flat_map(|var| floors.map(|least| algebra.at_least(algebra.var(*var), least))).collect()
    }
}
