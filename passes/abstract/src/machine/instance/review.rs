//! Looks over a finished recursion, and applies [`Refinement::ExactParameters`] to it.
//!
//! At first every parameter is an upper bound. Then `loop (i, n) = if i >= n then 0 else loop (i + 1, n)` cannot be
//! seen to end: `i` may be 0 however large its bound is. Made again with `i` and `n` as the very values, it ends as
//! `n - i` falls. A caller that has only bounds then takes `max(0 <= k <= n: ...)`, which is slower to tabulate and
//! harder to solve. So the exact instance is kept only if more of it is seen to end, if fewer of its calls overlap, if
//! more of its parameters drive it, or if it cannot take many small steps in a row.

use toll_ir::Span;
use toll_ir::recurrence::FunctionId;
use toll_symbolic::Role;

use super::{Instance, Key, Mode};
use crate::equations::Endless;
use crate::loss::{Loss, Losses, Reason};
use crate::machine::Machine;
use crate::refine::{Refinement, Trial};
use crate::value::{Bounds, Closure, Extent, Identity, Node, Transform, Value};

/// Each enumerated parameter that a caller only has bounds for is one more nested range.
const MOST_ENUMERATED: usize = 5;

impl<'a> Machine<'a> {
    /// The key of an instance that serves better than this one, whose recursion has these functions.
    pub(super) fn review(&mut self, index: usize, functions: &[FunctionId], span: Span) -> Option<Key<'a>> {
        let Instance { ref key, endless, ref tested, unreaching, .. } = self.instances.all[index];
        let (key, mut tested) = (key.clone(), tested.clone());
        let because =
            Refinement::ExactParameters.trigger(&self.curable_losses(index, functions, span)).cloned();
        if let Some(because) =
            because.filter(|_| key.mode != Mode::Enumerated && !self.calls_endless_cost(functions))
        {
            tested
                .iter_mut()
                .filter(|tested| **tested)
                .skip(MOST_ENUMERATED)
                .for_each(|tested| *tested = false);
            let exact = Key { shape: key.shape.enumerated(&tested), mode: Mode::Enumerated, ..key.clone() };
            let (exact, other) = self.instance(exact, span)?;
            let is_kept = self.instances.all[other].waits_for.is_none() && self.is_better(other, index);
            self.trials.push(Trial { refinement: Refinement::ExactParameters, because, is_kept });
            if is_kept {
                return Some(exact);
            }
        }
        // An exact result that may never be computed is of no use, and nor is exactness in an infinite cost.
        if key.mode != Mode::Bounds && (endless.exact || endless.cost) {
            return Some(Key { shape: key.shape.inexact(), mode: Mode::Bounds, ..key });
        }
        let is_negative = key.shape.any(&|node| node.extent() == Some(Extent::Negative));
        if let Some(reason) = is_negative.then_some(Reason::Negative).or(unreaching).filter(|_| endless.cost)
        {
            functions.iter().for_each(|id| {
                self.algebra.notes(*id).endless.iter_mut().for_each(|(_, loss)| loss.reason = reason)
            });
        }
        None
    }

    /// Why one of the arguments of a call whose body has just been evaluated may never reach a base case.
    pub(super) fn unreaching(&self, call: &Closure<'a>) -> Option<Reason> {
        let mut arguments = Identities(vec![]);
        call.parts.iter().for_each(|part| drop(part.transform(&mut arguments)));
        let own = self.activation.unreaching.iter().filter(|(identity, _)| arguments.0.contains(identity));
        own.map(|(_, reason)| *reason).min()
    }

    /// Whether it calls a recursion whose cost stayed infinite after its own review, so that nothing is to be gained.
    fn calls_endless_cost(&self, functions: &[FunctionId]) -> bool {
        functions
            .iter()
            .flat_map(|id| self.algebra.endless_costs(*id))
            .any(|(id, _)| !functions.contains(&id))
    }

    /// The losses of a recursion that exact parameters might mend.
    fn curable_losses(&self, index: usize, functions: &[FunctionId], span: Span) -> Losses {
        let (algebra, instance) = (self.algebra, &self.instances.all[index]);
        let slots = self.slots(&instance.key.shape, &Value::Bottom);
        let mut losses = Losses::default();
        functions
            .iter()
            .filter_map(|id| algebra.notes(*id).endless.clone())
            .for_each(|(_, loss)| losses.add(&loss));
        let tested = slots.iter().zip(&instance.tested);
        let lengths: Vec<bool> =
            tested.map(|(slot, tested)| *tested && matches!(slot.node, Node::Measure { .. })).collect();
        // The length of an element stands for many, and cannot be made exact.
        if instance.key.shape.enumerated(&lengths) != instance.key.shape {
            losses.add(&Loss::at(span, Reason::LengthTest));
        }
        // An integer that only rides along, as a sum does, may stay a bound.
        let is_counter = |position: usize| {
            let drives = |id: &FunctionId| {
                algebra.function(*id).role == Role::Cost && algebra.notes(*id).driving[position]
            };
            matches!(slots[position].node, Node::Integer { .. }) && instance.functions.iter().any(drives)
        };
        if instance.endless.callee || (0..slots.len()).any(is_counter) {
            losses.add_all(&instance.losses);
        }
        // Its own tests may keep a loop that it calls within its limits.
        let is_infinite = || instance.functions.first().is_some_and(|cost| !algebra.is_finite(*cost));
        if self.refinements.has(Refinement::Values) && instance.endless.callee && is_infinite() {
            losses.add(&Loss::at(span, Reason::OnlyBounded));
        }
        losses
    }

    fn is_better(&self, exact: usize, bounded: usize) -> bool {
        let (algebra, [exact, bounded]) =
            (self.algebra, [exact, bounded].map(|index| &self.instances.all[index]));
        let is_finite = |instance: &Instance| instance.functions.iter().all(|id| algebra.is_finite(*id));
        if exact.endless != bounded.endless {
            return exact.endless < bounded.endless;
        }
        if exact.endless != Endless::default() {
            return self.refinements.has(Refinement::Values) && is_finite(exact) && !is_finite(bounded);
        }
        let (Some(&cost), Some(&before)) = (exact.functions.first(), bounded.functions.first()) else {
            return false;
        };
        let overlaps =
            |id| algebra.losses(id).iter().filter(|(_, loss)| loss.reason == Reason::Overlap).count();
        let counters = |id| algebra.notes(id).driving.iter().filter(|drives| **drives).count();
        let gains = overlaps(cost) < overlaps(before)
            || counters(cost) > counters(before)
            || algebra.notes(cost).alternates;
        gains && is_finite(exact) >= is_finite(bounded)
    }
}

/// Collects those of the numbers that each stand for one value.
struct Identities(Vec<Identity>);

impl Transform for Identities {
    const IS_DEEP: bool = false;

    fn bounds(&mut self, bounds: &Bounds) -> Bounds {
        self.0.push(bounds.identity);
        bounds.clone()
    }
}
