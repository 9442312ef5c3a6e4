//! Evaluates one function under each rule that its losses call for, and keeps the best answer.
//!
//! [`make_finite`] goes through the rules first, and decides with that which sizes the function has. [`lower_class`]
//! then keeps those sizes, so that a better class never changes what a letter means.

use toll_symbolic::Growth;

use crate::extract::{Extraction, Extractor};
use crate::loss::{Loss, Losses};
use crate::machine::Stop;
use crate::refine::{Aim, Class, RULES, Refinement, Refinements, Rule, Trial};

/// One evaluation of a function.
pub struct Attempt {
    pub refinements: Refinements,
    pub outcome: Result<Extraction, Stop>,
    pub losses: Losses,
}

impl Attempt {
    pub fn is_finite(&self) -> bool {
        self.outcome.as_ref().is_ok_and(|extraction| extraction.is_finite)
    }
}

impl Rule {
    /// The loss for which [`make_finite`] tries it.
    fn called_for<'l>(&self, attempt: &'l Attempt) -> Option<&'l Loss> {
        match self.aim {
            Aim::BetterRecursion | Aim::Lower(_) | Aim::Clears(_) => None,
            Aim::FiniteOrRid(reason) if attempt.is_finite() => {
                attempt.losses.iter().find(|l| l.reason == reason)
            }
            Aim::NoWorse => self.trigger(&attempt.losses),
            _ => self.trigger(&attempt.losses).filter(|_| !attempt.is_finite()),
        }
    }

    fn is_met(&self, before: &Attempt, after: &Attempt) -> bool {
        match self.aim {
            Aim::NoWorse => {
                after.is_finite() || before.outcome.is_err() || (after.outcome.is_ok() && !before.is_finite())
            }
            Aim::FiniteOrRid(reason) if before.is_finite() => after.is_finite() && !after.losses.has(reason),
            _ => after.is_finite(),
        }
    }
}

/// The first finite answer for the extractor's current function, or else the plainest.
pub fn make_finite(extractor: &mut Extractor) -> Attempt {
    let first = extractor.first_refinements();
    let mut best = extractor.attempt(first, None);
    let (mut tried, mut unkept) = (vec![best.refinements], vec![]);
    for rule in RULES {
        let more = if rule.aim == Aim::FiniteTogether { unkept.clone() } else { rule.refinements.to_vec() };
        let refinements = best.refinements.with(&more);
        let Some(because) = rule.called_for(&best).cloned() else { continue };
        if rule.aim == Aim::GiveUpIfEndless && extractor.finds_endless_input(&best) {
            break;
        }
        if tried.contains(&refinements) || !extractor.can_apply(rule, &best) {
            continue;
        }
        tried.push(refinements);
        let mut attempt = extractor.attempt(refinements, Some(&best));
        let is_kept = rule.is_met(&best, &attempt);
        if is_kept {
            if let (Ok(old @ Extraction { is_finite: true, .. }), Ok(new)) =
                (&best.outcome, &mut attempt.outcome)
            {
                extractor.keep_lower_rows(old, new, false);
            }
            best = attempt
        } else {
            unkept.extend(&more)
        }
        match rule.refinements.first() {
            Some(&refinement) => extractor.trials.push(Trial { refinement, because, is_kept }),
            None => extractor
                .trials
                .iter_mut()
                .for_each(|trial| trial.is_kept |= best.refinements.has(trial.refinement)),
        }
    }
    best
}

/// An answer with the same sizes, and the lowest class that the rules give.
pub fn lower_class(extractor: &mut Extractor, mut best: Attempt) -> Attempt {
    let (mut tried, mut known) = (vec![best.refinements], None);
    for rule in RULES {
        let (Aim::FiniteOrLower(class) | Aim::Lower(class), Some(because)) =
            (rule.aim, rule.trigger(&best.losses).cloned())
        else {
            continue;
        };
        let (refinement, refinements) = (rule.refinements[0], best.refinements.with(rule.refinements));
        let Ok(old @ Extraction { is_finite: true, .. }) = &best.outcome else { break };
        if tried.contains(&refinements) || !extractor.can_apply(rule, &best) {
            continue;
        }
        if !extractor.can_try() {
            break;
        }
        let Some(before) = known.get_or_insert_with(|| extractor.growths(old)).clone() else { break };
        let class = match class {
            _ if extractor.is_amortised() => Class::Constant,
            _ if extractor.has_balance() && refinement == Refinement::Potentials => Class::Logarithmic,
            class => class,
        };
        if class.in_sizes(old.inputs.len()).is_some_and(|lowest| is_within(&before, &[lowest])) {
            continue;
        }
        tried.push(refinements);
        let mut attempt = extractor.evaluate(refinements, old.inputs.clone(), old.enumerated.clone());
        let finite = attempt.outcome.as_mut().ok().filter(|new| new.is_finite);
        let lower = finite.and_then(|new| Some((extractor.growths(new)?, new)));
        let lower = lower.filter(|(after, _)| !is_within(&before, after));
        extractor.trials.push(Trial { refinement, because, is_kept: lower.is_some() });
        let Some((mut after, new)) = lower else { continue };
        // These pay a step's worst cost for each element, so on small inputs the earlier bound is the lower.
        let overpays = refinements.saves() || refinements.has(Refinement::Prefixes);
        extractor.succeed(old, new, !before.is_empty() && (overpays || !is_within(&after, &before)));
        after.extend(before);
        known = Some(Some(after));
        best = attempt;
    }
    best
}

/// Takes from the answer the losses that a more careful evaluation does not have.
pub fn clear_false_alarms(extractor: &mut Extractor, best: &mut Attempt) {
    for rule in RULES {
        let (Aim::Clears(reason), Some(_)) = (rule.aim, rule.trigger(&best.losses)) else { continue };
        let careful = extractor.attempt(best.refinements.with(rule.refinements), Some(best));
        if careful.outcome.is_ok() {
            best.losses.remove(reason);
            careful.losses.iter().filter(|loss| loss.reason == reason).for_each(|loss| best.losses.add(loss));
        }
    }
}

/// Whether the orders of growth `known` say all that `others` do.
fn is_within(known: &[Growth], others: &[Growth]) -> bool {
    others.iter().all(|other| known.iter().any(|growth| other.covers(growth)))
}

impl Class {
    fn in_sizes(self, count: usize) -> Option<Growth> {
        let linear = (0..count).fold(Growth::one(), |sum, size| sum.plus(&Growth::variable(size)));
        match self {
            Class::Constant => Some(Growth::one()),
            Class::Logarithmic => linear.logarithm(),
            Class::Linear => Some(linear),
        }
    }
}
