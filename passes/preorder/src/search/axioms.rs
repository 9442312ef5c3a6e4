//! Using what a theory declares.

use super::{Fact, Failure, Found, Search};
use crate::derivation::{Frame, Law, Rule};
use crate::kernel::is_congruence;
use crate::term::{Op, Term};
use crate::theory::{Assignment, fit};

impl Search<'_, '_> {
    pub fn by_axioms(&mut self, left: Term, right: Term, allowance: u64) -> Found {
        if let Some(found) = self.by_declared_context(left, right, allowance)? {
            return Ok(Some(found));
        }
        let lowerings = self.lowerings(right, Some(left))?;
        self.wanted_more_axioms |= allowance == 0 && !lowerings.is_empty();
        for upper in lowerings.into_iter().filter(|_| allowance > 0) {
            if let Some(found) = self.through(left, upper, allowance - 1)? {
                return Ok(Some(found));
            }
        }
        if self.theory.axioms.is_empty() {
            Ok(None)
        } else {
            self.by_dropping_a_summand(left, right, allowance)
        }
    }

    fn by_declared_context(&mut self, left: Term, right: Term, allowance: u64) -> Found {
        for (index, &(context, hole)) in self.theory.contexts.iter().enumerate() {
            let (mut below, mut above) = Default::default();
            if fit(self.terms, context, left, &mut below)
                && fit(self.terms, context, right, &mut above)
                && let Some((lower, upper)) = below.remove(&hole).zip(above.remove(&hole))
                && below == above
                && let Some(inner) = self.below(lower, upper, allowance)?
            {
                return Ok(Some(self.lower_to(Fact::same(right), left, Frame::Declared(index), inner)));
            }
        }
        Ok(None)
    }

    /// What one axiom makes of `term` or of its head. A variable that only the axiom's left side has is taken
    /// from the same place in the `target`.
    fn lowerings(&mut self, term: Term, target: Option<Term>) -> Result<Vec<Fact>, Failure> {
        let mut facts = vec![];
        if self.theory.axioms.is_empty() {
            return Ok(facts);
        }
        for (index, &(below, above)) in self.theory.axioms.iter().enumerate() {
            let (mut assignment, mut wished) = (Assignment::default(), Assignment::default());
            if !fit(self.terms, above, term, &mut assignment) {
                continue;
            }
            target.map(|target| fit(self.terms, below, target, &mut wished));
            wished.extend(assignment);
            let mut variables = self
                .terms
                .subterms(&[below])
                .into_iter()
                .filter(|part| matches!(self.terms.op(*part), Op::Free(_)));
            if variables.all(|variable| wished.contains_key(&variable)) {
                let lowered = self.terms.substitute(below, &wished);
                facts.extend((lowered != term).then(|| self.state(lowered, term, Rule::Axiom(index), &[])));
            }
        }
        if is_congruence(self.terms.op(term), 0) && self.terms.op(term) != Op::Add {
            for inner in self.descend(|search| search.lowerings(search.terms.child(term, 0), None))? {
                facts.push(self.lower_child(Fact::same(term), 0, inner));
            }
        }
        Ok(facts)
    }

    /// `a <= a + b` if `0 <= b`, which takes an axiom such as `0 <= 1`. A numeral is a sum of its halves.
    fn by_dropping_a_summand(&mut self, left: Term, right: Term, allowance: u64) -> Found {
        if let Op::Cost(total @ 2..) = self.terms.op(right) {
            let part = match self.terms.op(left) {
                Op::Cost(part) if (1..total).contains(&part) => part,
                _ => total / 2,
            };
            let (first, second) = (self.terms.cost(part), self.terms.cost(total - part));
            let sum = self.terms.add(first, second);
            let upper = self.state(sum, right, Rule::Law(Law::Numeral), &[]);
            return Ok(self
                .by_dropping_a_summand(left, sum, allowance)?
                .map(|lower| self.chain(lower, upper)));
        }
        if self.terms.op(right) != Op::Add {
            return Ok(None);
        }
        let zero = self.terms.cost(0);
        for (dropped, law) in [(1, Law::RightUnit), (0, Law::LeftUnit)] {
            let Some(inner) = self.below(zero, self.terms.child(right, dropped), allowance)? else {
                continue;
            };
            let emptied = self.lower_child(Fact::same(right), dropped, inner);
            let unit = self.state(self.terms.child(right, 1 - dropped), emptied.left, Rule::Law(law), &[]);
            let upper = self.chain(unit, emptied);
            if let Some(found) = self.through(left, upper, allowance)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
