//! The order in which methods are tried on a function, its callees first.
//!
//! An exact form is best, then a formula that is only a bound, then an order of growth with or without
//! constants. Each attempt has a budget of its own, so that one which runs out leaves the next its chance.

use dashu::integer::IBig;
use toll_ir::recurrence::{FunctionId, Program};
use toll_ir::{Context, grow_stack};
use tracing::debug;

use crate::algebra::{Growth, Instance, Piece};
use crate::budget::Budget;
use crate::guess::{Cycles, Hints, Table, Template, guess_pieces};
use crate::knowledge::{Finding, Knowledge, Obstacle};
use crate::prover::{
    Evaluator, Form, LARGE, Proved, Side, Stop, Strength, System, all_at_least, coalesce, is_feasible,
    prove_forms, prove_growth, prove_infinite, unfold_form,
};

pub const PROOF_STEPS: usize = 60_000;
const CONSTANT_STEPS: usize = 12_000;
const TABLE_STEPS: usize = 400_000;
/// How much later than its base cases a formula may start to hold, on the second try.
const DELAY: u64 = 5;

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

/// One try at some members, which ends early if it needs another function.
struct Attempt<'s, 'a> {
    strategy: &'s Strategy<'a>,
    members: &'s [Instance],
    findings: Vec<Finding>,
}

type Forms = Option<Vec<Proved<Form>>>;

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
        let mut members = vec![instance];
        let findings = loop {
            let attempt = Attempt {
                strategy: self,
                members: &members,
                findings: vec![Finding::default(); members.len()],
            };
            match attempt.run() {
                Ok(findings) => break findings,
                Err(Stop::Needs(callee)) => grow_stack(|| self.solve(callee)),
                Err(Stop::Joins(callee)) => members.push(callee),
                Err(Stop::Budget) => {
                    break vec![Finding { obstacle: Some(Obstacle::Budget), ..Finding::default() }];
                }
            }
        };
        for (member, finding) in members.into_iter().zip(findings) {
            debug!(
                function = self.context.text(self.knowledge.program.function(member.function).name),
                form = finding.form.as_ref().map(|form| if form.exact { "exact" } else { "bound" }),
                growth = finding.asymptote.is_some(),
                infinite = finding.infinity.is_some(),
                "solved"
            );
            if member == instance || !self.knowledge.findings.contains_key(&member) {
                self.knowledge.findings.insert(member, finding);
            }
        }
    }
}

impl<'a> Attempt<'_, 'a> {
    fn run(mut self) -> Result<Vec<Finding>, Stop> {
        let knowledge = &self.strategy.knowledge;
        let mut forms = None;
        if !knowledge.is_head(self.members[0].function) {
            forms = self.within(PROOF_STEPS, unfold_form)?.flatten().map(|form| vec![form]);
        }
        let is_total = |forms: &Forms| {
            forms.iter().flatten().next().is_some()
                && forms.iter().flatten().flat_map(|form| &form.pieces).all(|piece| piece.value.is_some())
        };
        if forms.is_none() {
            forms = self.guess_and_prove()?;
        }
        if !is_total(&forms) {
            for member in 0..self.members.len() {
                self.findings[member].infinity =
                    self.within(PROOF_STEPS, |system| prove_infinite(system, member))?.flatten();
            }
        }
        let is_infinite =
            self.findings[0].infinity.as_ref().is_some_and(|infinity| infinity.region.is_empty());
        if self.strategy.goal == Goal::AnyBound && !is_total(&forms) && !is_infinite {
            match self.within(2 * PROOF_STEPS, prove_growth)?.unwrap_or(Err(Obstacle::Budget)) {
                Ok(asymptotes) => self
                    .findings
                    .iter_mut()
                    .zip(asymptotes)
                    .for_each(|(finding, found)| finding.asymptote = Some(found)),
                Err(obstacle) => {
                    self.findings.iter_mut().for_each(|finding| finding.obstacle = Some(obstacle))
                }
            }
            if !forms.iter().flatten().any(|form| self.covers_large_sizes(form)) {
                forms = self.find_constants()?.or(forms);
            }
        }
        self.findings
            .iter_mut()
            .zip(forms.into_iter().flatten())
            .for_each(|(finding, form)| finding.form = Some(form));
        Ok(self.findings)
    }

    fn covers_large_sizes(&self, form: &Form) -> bool {
        let large = all_at_least(self.strategy.knowledge.arity(self.members[0]), LARGE);
        form.pieces.iter().any(|piece| piece.value.is_some() && is_feasible(&large, &piece.guard))
    }

    /// `None` if the budget ran out.
    fn within<T>(
        &self,
        steps: usize,
        method: impl FnOnce(System<'_, 'a>) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        match method(System {
            knowledge: &self.strategy.knowledge,
            members: self.members,
            budget: &Budget::new(steps),
        }) {
            Err(Stop::Budget) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    fn prove(&self, guesses: &[Vec<Piece>], strength: Strength, steps: usize) -> Result<Forms, Stop> {
        Ok(self.within(steps, |system| prove_forms(system, guesses, strength))?.flatten())
    }

    fn guess_and_prove(&mut self) -> Result<Forms, Stop> {
        let Strategy { context, knowledge, goal } = self.strategy;
        let mut hints = vec![];
        for (member, instance) in self.members.iter().enumerate() {
            let cases =
                self.within(PROOF_STEPS, |system| Evaluator::new(system).body(member, &[], Side::Upper))?;
            hints.push(Hints::new(&cases.unwrap_or_default(), self.members, knowledge.arity(*instance)));
        }
        if hints.iter().any(|hints| hints.is_erratic || hints.has_opaque_callee) {
            return Ok(None);
        }
        let steps = if *goal == Goal::AnyBound { TABLE_STEPS } else { TABLE_STEPS / 4 };
        let mut table = Table::new(context, knowledge, Cycles::Infinite, steps).relaxed();
        for delay in [0, DELAY] {
            let mut guesses = vec![];
            for ((instance, hints), finding) in self.members.iter().zip(&hints).zip(&mut self.findings) {
                let Some((pieces, largest)) =
                    guess_pieces(&mut table, *instance, knowledge.arity(*instance), hints, delay)
                else {
                    break;
                };
                let pieces = coalesce(&Budget::new(PROOF_STEPS), pieces);
                if pieces.iter().all(|piece| piece.value.is_none()) {
                    return Ok(None);
                }
                finding.observed = Some((pieces.clone(), largest));
                guesses.push(pieces);
            }
            if guesses.len() == self.members.len() {
                let mut forms = self.prove(&guesses, Strength::Equality, PROOF_STEPS)?;
                if forms.is_none() && *goal == Goal::AnyBound {
                    forms = self.prove(&guesses, Strength::Bound, PROOF_STEPS)?;
                }
                debug!(proved = forms.is_some(), "guessed from the table");
                if forms.is_some() {
                    return Ok(forms);
                }
            }
            if self.members.iter().any(|member| knowledge.parameters(*member).len() > 1) {
                break;
            }
        }
        Ok(None)
    }

    /// Without a proved growth it tries the simplest, which bound a loop that costs nothing.
    fn find_constants(&self) -> Result<Forms, Stop> {
        let Strategy { context, knowledge, .. } = self.strategy;
        let [instance] = *self.members else { return Ok(None) };
        let linear = knowledge
            .parameters(instance)
            .into_iter()
            .fold(Growth::one(), |sum, x| sum.plus(&Growth::variable(x)));
        let growths = match &self.findings[0] {
            Finding { asymptote: Some(asymptote), .. } => vec![asymptote.growth.clone()],
            Finding { infinity: None, obstacle: Some(Obstacle::NoDescent | Obstacle::NoTheorem), .. } => {
                vec![Growth::one(), linear]
            }
            _ => vec![],
        };
        let mut table = Table::new(context, knowledge, Cycles::Zero, TABLE_STEPS / 16).relaxed();
        for growth in growths {
            if let Some(template) = Template::new(&mut table, instance, knowledge.arity(instance), &growth)
                && let Some(forms) = self.least_constant(&template)?
            {
                return Ok(Some(forms));
            }
        }
        Ok(None)
    }

    fn least_constant(&self, template: &Template) -> Result<Forms, Stop> {
        let attempt =
            |constant: &IBig| self.prove(&[template.pieces(constant)], Strength::Bound, CONSTANT_STEPS);
        let mut low = template.least.clone();
        let first = attempt(&low)?;
        if first.is_some() || template.is_constant() {
            return Ok(first);
        }
        let mut high: IBig = &low * 4 + 4;
        let Some(mut best) = attempt(&high)? else { return Ok(None) };
        for _ in 0..5 {
            let middle: IBig = (&low + &high) / 2;
            if middle == low {
                break;
            }
            match attempt(&middle)? {
                Some(forms) => (best, high) = (forms, middle),
                None => low = middle,
            }
        }
        Ok(Some(best))
    }
}
