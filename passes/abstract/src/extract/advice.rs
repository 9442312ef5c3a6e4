//! The extractor's two questions to its advisor, and what it makes of the answers.

use toll_ir::recurrence;
use toll_symbolic::{Function, Growth, Role, Sampler, Term, Var};

use super::{Extraction, Extractor};
use crate::attempts::{Attempt, make_finite};
use crate::emit::Emitter;
use crate::equations::PROOF_STEPS;
use crate::export;

/// What one question to the advisor counts as.
const STEPS_FOR_ADVICE: u64 = 40_000;
/// A cost that calls more functions than this is not solved just to compare it with another.
const MOST_JUDGED: usize = 24;

impl Extractor<'_> {
    /// Whether a small run does not end. It is not asked again under the precondition that this suggests.
    pub fn finds_endless_input(&mut self, attempt: &Attempt) -> bool {
        let is_worth_asking = self.endless_input.is_none()
            && attempt.outcome.is_ok()
            && self.allowance.covers_refining()
            && self.allowance.covers_a_trial();
        let (Some(advisor), export) = (self.advisor.filter(|_| is_worth_asking), self.export()) else {
            return false;
        };
        let inputs = export::inputs(self.plain_machine(), export);
        self.allowance.take(STEPS_FOR_ADVICE, true);
        self.endless_input = advisor.endless_input(self.cx, self.export, &inputs);
        self.endless_input.is_some()
    }

    /// `None` unless a small run does not end, and the cost is finite on inputs unlike that one.
    pub(super) fn under_inferred_precondition(&mut self) -> Option<Attempt> {
        let guess = self.endless_input.as_ref()?.precondition.clone();
        self.advisor.filter(|advisor| advisor.may_assume() && !guess.is_empty())?;
        let declared = self.requirements.len();
        // The later conditions may rule out only runs that are long.
        for (last, condition) in guess.iter().enumerate() {
            self.requirements.push(condition.clone());
            let attempt = make_finite(self);
            if let Ok(found @ Extraction { is_finite: true, .. }) = &attempt.outcome {
                // A loop that never ends once it has started is a fault, and has no inputs that it is meant for.
                if !self.equations.reaches_recursion(found.functions[0]) {
                    break;
                }
                self.inferred = guess[..=last].to_vec();
                return Some(attempt);
            }
        }
        self.requirements.truncate(declared);
        None
    }

    /// The proved orders of growth of the cost. `None` if there is no one to ask, or too much to solve.
    pub fn growths(&mut self, extraction: &Extraction) -> Option<Vec<Growth>> {
        let cost = extraction.functions[0];
        let advisor = self.advisor.filter(|_| self.equations.reachable(&[cost]).len() <= MOST_JUDGED)?;
        let mut emitter = Emitter::new(self.cx, self.equations);
        let parameters = self.equations.function(cost).parameters.clone();
        let cost = emitter.request(cost, parameters);
        let functions = emitter.finish();
        if let Some((_, growths)) = self.judged.iter().find(|(known, _)| are_alike(known, functions)) {
            return Some(growths.clone());
        }
        self.allowance.take(STEPS_FOR_ADVICE, true);
        let growths = advisor.growths(self.cx, recurrence::Program { functions, entries: &[] }, cost);
        self.judged.push((functions, growths.clone()));
        Some(growths)
    }

    /// Makes `new` take the place of `old`, which has the same inputs, and keeps the order of its sizes.
    pub fn succeed(&self, old: &Extraction, new: &mut Extraction, keeps_both_costs: bool) {
        // One that bounds the cost alone leaves the sizes as they were.
        new.functions.extend_from_slice(&old.functions[new.functions.len()..]);
        new.outputs.clone_from(&old.outputs);
        let added = new.shown.iter().filter(|position| !old.shown.contains(position));
        new.shown = old.shown.iter().chain(added).copied().collect();
        self.keep_lower_rows(old, new, keeps_both_costs);
    }

    /// No row of a table is to rise, so a column that is higher at some small size becomes the lesser of the two. With
    /// `keeps_both_costs`, the cost does in any case. A column that needs a size which `new` lacks is of no use.
    pub fn keep_lower_rows(&self, old: &Extraction, new: &mut Extraction, keeps_both_costs: bool) {
        let (equations, mut sampler) = (self.equations, Sampler::new(self.equations));
        let is_shown = |var: &Var| var.position().is_some_and(|position| new.shown.contains(&position));
        for (column, (before, after)) in old.functions.iter().zip(&mut new.functions).enumerate() {
            if old.inputs != new.inputs || !equations.live_parameters(*before).iter().all(is_shown) {
                continue;
            }
            let Function { owner, quantity, parameters, .. } = equations.function(*before).clone();
            let bodies = [*before, *after].map(|id| equations.body(id));
            let rises = |size: i128| {
                let point: Vec<(Var, i128)> = parameters.iter().map(|var| (*var, size)).collect();
                matches!(bodies.each_ref().map(|body| sampler.at(body, &point)), [Some(low), Some(high)] if low < high)
            };
            if (column == 0 && keeps_both_costs) || equations.within(PROOF_STEPS, || (0..=5).any(rises)) {
                *after = equations.declare(&owner, &quantity, Role::Cost, &parameters);
                equations.define(*after, Term::min(bodies));
                equations.finish(&[*after], false);
            }
        }
    }
}

/// Whether they differ at most in their names.
fn are_alike<'a>(these: &[recurrence::Function<'a>], those: &[recurrence::Function<'a>]) -> bool {
    let meaning = |function: &recurrence::Function<'a>| (function.arity, function.symbolic, function.body);
    these.iter().map(meaning).eq(those.iter().map(meaning))
}
