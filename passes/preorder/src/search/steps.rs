//! Making steps out of facts, and a derivation out of the steps that its conclusion needs.

use super::{Fact, Search};
use crate::derivation::{Derivation, Frame, Law, Rule, Step};
use crate::term::Term;

impl Fact {
    pub fn same(term: Term) -> Fact {
        Fact { left: term, right: term, step: None }
    }
}

impl Search<'_, '_> {
    pub fn state(&mut self, left: Term, right: Term, rule: Rule, premises: &[Fact]) -> Fact {
        if left == right {
            return Fact::same(left);
        }
        self.steps.push(Step {
            left,
            right,
            rule,
            premises: premises.iter().filter_map(|fact| fact.step).collect(),
        });
        Fact { left, right, step: Some(self.steps.len() - 1) }
    }

    /// `reduct <= redex`, by a law that has no premises.
    pub fn law(&mut self, law: Law, redex: Term) -> Option<Fact> {
        let reduct = self.terms.contract(law, redex, &mut |operand| operand)?;
        Some(self.state(reduct, redex, Rule::Law(law), &[]))
    }

    pub fn chain(&mut self, lower: Fact, upper: Fact) -> Fact {
        match (lower.step, upper.step) {
            (None, _) => upper,
            (_, None) => lower,
            _ => self.state(lower.left, upper.right, Rule::Transitivity, &[lower, upper]),
        }
    }

    /// Lowers `fact.left` further, by a fact about its child.
    pub fn lower_child(&mut self, fact: Fact, index: usize, inner: Fact) -> Fact {
        let lowered = self.terms.with_child(fact.left, index, inner.left);
        self.lower_to(fact, lowered, Frame::Child(index), inner)
    }

    pub fn lower_to(&mut self, fact: Fact, lowered: Term, frame: Frame, inner: Fact) -> Fact {
        let congruence = self.state(lowered, fact.left, Rule::Congruence(vec![frame]), &[inner]);
        self.chain(congruence, fact)
    }

    /// The converse of a fact whose laws all hold in both directions.
    pub fn flip(&mut self, fact: Fact) -> Fact {
        let Some(index) = fact.step else { return fact };
        if let Some(flipped) = self.flipped.get(&index) {
            return *flipped;
        }
        let Step { rule, premises, .. } = self.steps[index].clone();
        let premises = premises.into_iter().rev().map(|index| {
            let premise =
                Fact { left: self.steps[index].left, right: self.steps[index].right, step: Some(index) };
            if let Rule::Law(_) = rule { premise } else { toll_ir::grow_stack(|| self.flip(premise)) }
        });
        let premises: Vec<_> = premises.collect();
        let flipped = self.state(fact.right, fact.left, rule, &premises);
        self.flipped.insert(index, flipped);
        flipped
    }

    /// Keeps what the conclusion needs. A chain within a chain, or a congruence within a congruence, is merged
    /// into it unless something else needs it too.
    pub fn finish(self, conclusion: Fact) -> Derivation {
        let Some(last) = conclusion.step else {
            return vec![Step {
                left: conclusion.left,
                right: conclusion.right,
                rule: Rule::Reflexivity,
                premises: vec![],
            }];
        };
        let mut steps = self.steps;
        let mut uses = vec![0; last + 1];
        uses[last] = 1;
        for index in (0..=last).rev() {
            if uses[index] > 0 {
                steps[index].premises.iter().for_each(|premise| uses[*premise] += 1);
            }
        }
        for index in (0..=last).rev() {
            if uses[index] > 0 {
                merge(&mut steps, &mut uses, index);
            }
        }
        let (mut derivation, mut renumbered) = (vec![], vec![0; last + 1]);
        for (index, mut step) in
            steps.into_iter().enumerate().take(last + 1).filter(|(index, _)| uses[*index] > 0)
        {
            step.premises.iter_mut().for_each(|premise| *premise = renumbered[*premise]);
            renumbered[index] = derivation.len();
            derivation.push(step);
        }
        derivation
    }
}

fn merge(steps: &mut [Step], uses: &mut [usize], index: usize) {
    let (earlier, [step, ..]) = steps.split_at_mut(index) else { return };
    let mut pending: Vec<_> = step.premises.drain(..).rev().collect();
    while let Some(premise) = pending.pop() {
        match (&mut step.rule, &earlier[premise].rule, uses[premise]) {
            (Rule::Transitivity, Rule::Transitivity, 1) => {}
            (Rule::Congruence(outer), Rule::Congruence(inner), 1) => outer.extend_from_slice(inner),
            _ => {
                step.premises.push(premise);
                continue;
            }
        }
        uses[premise] = 0;
        pending.extend(earlier[premise].premises.iter().rev());
    }
}
