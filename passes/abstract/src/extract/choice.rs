//! Which refinements the current function starts with, which rules can help it, and the machine for each choice.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;
use toll_ir::Span;
use toll_ir::assumption::Claim;
use toll_sizes::Summand;

use super::{Extractor, is_element_integer};
use crate::attempts::Attempt;
use crate::export;
use crate::loss::Reason;
use crate::machine::Machine;
use crate::refine::{Refinement, Refinements, Rule, Setting};

impl<'a> Extractor<'a> {
    /// Whether the function has anything for the rule to work on, and steps left for it.
    pub fn can_apply(&mut self, rule: &Rule, earlier: &Attempt) -> bool {
        use Refinement::*;
        let Some(&refinement) = rule.refinements.first() else { return true };
        let export = self.export();
        let index = self.index.clone();
        let reached = LazyCell::new(|| index.reached_by(export.global));
        let reaches = |globals: &[usize]| globals.iter().any(|global| reached.contains(global));
        let is_incurable = !self.has_preconditions()
            && earlier.outcome.as_ref().is_ok_and(|earlier| {
                let mut calls = self.equations.endless_costs(earlier.functions[0]);
                !earlier.is_finite
                    && calls.any(|(_, call)| {
                        call != Span::NONE && self.incurable.get(&call).is_some_and(|owners| reaches(owners))
                    })
            });
        let is_fine = earlier.refinements.with(rule.refinements).is_fine();
        let is_heavy = || {
            let is_in_the_way = |global: usize| {
                global != export.global.0 as usize
                    && self.heavy.get(&global).is_some_and(|kept| !kept.has(refinement))
            };
            !self.heavy.is_empty() && reached.iter().copied().any(is_in_the_way)
        };
        let may_assume = self.advisor.is_some_and(|advisor| advisor.may_assume());
        match refinement {
            SeparateFields | ConstantClosures | SharedLists | ExactInputs if is_incurable => {}
            _ if is_incurable => return false,
            _ if is_fine && (!self.allowance.covers_a_trial() || is_heavy()) => return false,
            _ => {}
        }
        match refinement {
            _ if !self.allowance.covers_refining() && earlier.outcome.is_ok() => false,
            ExactInputs => earlier.outcome.as_ref().is_ok_and(|e| !e.worth_enumerating.is_empty()),
            ElementIntegers => export::inputs(self.plain_machine(), export).iter().any(is_element_integer),
            IntegerTotals => self.tested_field.is_some(),
            // It needs a list of collections that some recursion takes apart.
            Totals => earlier.losses.has(Reason::LargestOnly),
            SameAnswers => {
                // Two arguments with one name would be taken for one function.
                let names = export::free_functions(self.plain_machine(), export);
                may_assume && !names.is_empty() && names.iter().collect::<FxHashSet<_>>().len() == names.len()
            }
            RealCounters => may_assume,
            InRange => reached.iter().any(|global| index.reads_at_index[*global]),
            Counts | FirstCounted | DigitSums => !self.is_amortised() && !earlier.refinements.saves(),
            Spines => !self.is_amortised(),
            _ => true,
        }
    }

    pub fn can_try(&self) -> bool {
        self.allowance.covers_a_trial()
    }

    /// The refinements that every evaluation of the function has.
    pub fn first_refinements(&mut self) -> Refinements {
        let lists: Vec<_> =
            self.ledger.amounts().flat_map(|amount| &amount.stocks).map(|stock| stock.list).collect();
        let has_forest = lists.into_iter().any(|list| self.plain_machine().sizes.is_forest(list));
        let needs = [
            // A precondition is of use only if it reaches the recursion.
            (Refinement::Values, self.has_preconditions()),
            // A dear path must be seen to be the one that lowers the potential.
            (Refinement::JoinLater, self.is_amortised()),
            (Refinement::ExactLengths, self.is_amortised()),
            (Refinement::Counts, self.counted().is_some()),
            (Refinement::Spines, has_forest),
        ];
        Refinements::default().with(&Vec::from_iter(needs.iter().filter(|need| need.1).map(|need| need.0)))
    }

    /// Whether its sizes may count only by their logarithms.
    pub fn has_balance(&self) -> bool {
        self.export().assumes.iter().any(|assumed| assumed.claim == Claim::Shallow)
    }

    pub fn is_amortised(&self) -> bool {
        self.potential.is_some()
    }

    /// The number of the constructor that the potential counts.
    fn counted(&self) -> Option<u32> {
        self.ledger
            .amounts()
            .flat_map(|amount| &amount.stocks)
            .find_map(|stock| Some(stock.constructor?.index))
    }

    fn has_preconditions(&self) -> bool {
        !self.requirements.is_empty()
    }

    /// The one that evaluates the current function under these refinements.
    pub(super) fn machine(&mut self, refinements: Refinements) -> &mut Machine<'a> {
        use Refinement::*;
        let weight = match self.ledger.amounts().next() {
            _ if !refinements.saves() => 0,
            Some(amount) => amount.weight,
            None => self.index.cost_of_code(self.export().global),
        };
        let usually_counted = if refinements.has(FirstCounted) { 0 } else { u32::MAX };
        let totals = match self.tested_field {
            _ if refinements.has(DigitSums) => Some(Summand::Integers(0)),
            _ if refinements.has(Counts) => {
                Some(Summand::Constructor(self.counted().unwrap_or(usually_counted)))
            }
            Some(field) if refinements.has(IntegerTotals) => Some(Summand::Integers(field)),
            _ => refinements.has(Totals).then_some(Summand::Sizes),
        };
        let setting = Setting {
            refinements: refinements.of_machine(),
            weight,
            totals,
            is_amortised: self.is_amortised(),
        };
        let make = || Machine::new(self.cx, self.equations, self.program, self.index.clone(), setting);
        self.machines.entry(setting).or_insert_with(make)
    }
}
