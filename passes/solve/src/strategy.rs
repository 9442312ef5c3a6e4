//! Solves functions on demand: an attempt that meets an unsolved callee solves it, and starts again.

use toll_ir::recurrence::{FunctionId, Program};
use toll_ir::{Context, grow_stack};
use tracing::debug;

use crate::algebra::Instance;
use crate::attempt::attempt;
use crate::knowledge::{Finding, Knowledge, Obstacle};
use crate::prover::Stop;

pub struct Strategy<'a> {
    pub context: &'a Context,
    pub knowledge: Knowledge<'a>,
    pub goal: Goal,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    ExactForms,
    AnyBound,
}

impl<'a> Strategy<'a> {
    pub fn new(context: &'a Context, program: Program<'a>, goal: Goal) -> Strategy<'a> {
        Strategy { context, knowledge: Knowledge::new(program), goal }
    }

    pub fn finding(&mut self, function: FunctionId) -> &Finding {
        self.solve(Instance::finite(function));
        &self.knowledge.findings[&Instance::finite(function)]
    }

    pub fn solve(&mut self, instance: Instance) {
        if self.knowledge.findings.contains_key(&instance) {
            return;
        }
        // Until it is solved, a call that leads back here finds that nothing is known.
        self.knowledge.findings.insert(instance, Finding::default());
        let members = self.solve_with_others(instance);
        // One member may need nothing of the others, which it calls only to test for an empty list.
        let mut unsolved = members;
        unsolved.retain(|member| self.knowledge.findings[member].is_empty());
        let mut is_progressing = unsolved.len() > 1 && self.goal == Goal::AnyBound;
        while is_progressing {
            let before = unsolved.len();
            unsolved.retain(|member| {
                self.solve_with_others(*member);
                self.knowledge.findings[member].is_empty()
            });
            is_progressing = unsolved.len() < before;
        }
    }

    /// Returns the members that it was solved with: those of its group that had no finding.
    fn solve_with_others(&mut self, instance: Instance) -> Vec<Instance> {
        let mut members = vec![instance];
        let findings = loop {
            match attempt(self, &members) {
                Ok(findings) => break findings,
                Err(Stop::Needs(callee)) => grow_stack(|| self.solve(callee)),
                Err(Stop::Joins(callee)) => members.push(callee),
                Err(Stop::Budget) => {
                    break vec![
                        Finding { obstacle: Some(Obstacle::Budget), ..Finding::default() };
                        members.len()
                    ];
                }
            }
        };
        for (member, finding) in members.iter().zip(findings) {
            debug!(
                function = self.name(*member),
                form = finding.form.as_ref().map(|form| if form.exact { "exact" } else { "bound" }),
                growth = finding.asymptote.is_some(),
                infinite = finding.infinity.is_some(),
                "solved"
            );
            let known = self.knowledge.findings.entry(*member).or_default();
            if known.is_empty() && (known.obstacle.is_none() || !finding.is_empty()) {
                *known = finding;
            }
        }
        members
    }
}
