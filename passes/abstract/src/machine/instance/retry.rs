//! Tries a finished instance again in another way.
//!
//! At first every parameter is an upper bound. If the recursion is then not seen to end, as when a counter
//! climbs to a limit, the parameters that it tests are made exact.

use toll_ir::Span;

use super::{Instance, Key, Mode};
use crate::algebra::{Cause, Role, Sampler, Var};
use crate::equations::Trouble;
use crate::machine::Machine;
use crate::machine::slots::Slot;
use crate::shape::{Extent, Node, Shape};
use crate::value::Value;

/// Each forced parameter that a caller only has bounds for is one more nested range.
const MOST_FORCED: usize = 5;
/// With more parameters than this, a second try costs more than a better message is worth.
const MOST_BLAMED: usize = 2;
/// All ones in binary, which is the worst case of a recursion that looks at parity.
const PROBE: i128 = 31;

impl<'a> Machine<'a> {
    /// The key of a sharper instance, or of a plainer one, if this one is in trouble.
    pub(super) fn reconsider(&mut self, index: usize, is_lossy: bool, span: Span) -> Option<Key<'a>> {
        let Instance { key, trouble, tested, .. } = &self.instances.all[index];
        let (key, trouble, mut tested) = (key.clone(), *trouble, tested.clone());
        let slots = self.slots(&key.shape, &Value::Bottom);
        let tests_a_length = slots
            .iter()
            .zip(&tested)
            .any(|(slot, tested)| *tested && matches!(slot.node, Node::Measure { .. }));
        let could_be_sharper = tests_a_length
            || (is_lossy && (trouble.is_doubtful || self.counts_with_an_integer(index, &slots)));
        if key.mode != Mode::Forced && (trouble.size_may_diverge || could_be_sharper) {
            tested.iter_mut().filter(|tested| **tested).skip(MOST_FORCED).for_each(|tested| *tested = false);
            let (forced, other) =
                self.instance(Key { shape: key.shape.force(&tested), mode: Mode::Forced, ..key }, span)?;
            let Instance { waits_for, trouble: remaining, .. } = self.instances.all[other];
            let is_sharper = || {
                remaining == Trouble::default()
                    && self.is_much_cheaper(other, index)
                    && self.may_be_infinite(other) <= self.may_be_infinite(index)
            };
            if waits_for.is_none() && (remaining < trouble || is_sharper()) {
                return Some(forced);
            }
        }
        if key.mode != Mode::Bounds && (trouble.is_unusable || trouble.cost_may_diverge) {
            return Some(Key { shape: key.shape.inexact(), mode: Mode::Bounds, ..key });
        }
        if trouble.cost_may_diverge && self.stopped.is_none() && !self.instances.is_blaming {
            self.blame_arguments(index, span);
        }
        None
    }

    /// Finds out whether a recursion that may not end would on better arguments, for the message alone.
    fn blame_arguments(&mut self, index: usize, span: Span) {
        let Key { shape, mode, is_volatile } = self.instances.all[index].key.clone();
        self.instances.is_blaming = true;
        let mut if_better = |better: Shape<'a>, cause: Cause| {
            let is_cheap = self.slots(&better, &Value::Bottom).len() <= MOST_BLAMED;
            let (_, other) = (is_cheap && better != shape)
                .then(|| self.instance(Key { shape: better, mode, is_volatile }, span))??;
            let other = &self.instances.all[other];
            let suspect = other.functions.iter().find_map(|id| self.algebra.function(*id).suspect);
            (other.waits_for.is_none() && !other.trouble.cost_may_diverge)
                .then(|| suspect.map_or(cause, |suspect| suspect.cause))
        };
        let cause = (shape.any(&|node| node.extent() == Some(Extent::Negative)).then_some(Cause::Negative))
            .or_else(|| if_better(shape.with_bounded_measures(), Cause::Unsized))
            .or_else(|| if_better(shape.with_bounded_integers(false), Cause::Unsized))
            .or_else(|| if_better(shape.with_bounded_integers(true), Cause::Negative))
            .unwrap_or(Cause::NoDescent);
        // A limit met on the way costs only the message.
        (self.stopped, self.instances.is_blaming) = (None, false);
        for id in &self.instances.all[index].functions {
            self.algebra.function_mut(*id).suspect.iter_mut().for_each(|suspect| suspect.cause = cause);
        }
    }

    /// Exact recurrences are harder to tabulate and to solve, so they have to earn their place.
    fn is_much_cheaper(&self, index: usize, other: usize) -> bool {
        let cost = |index: usize| {
            let Instance { functions, parameters, .. } = &self.instances.all[index];
            let point: Vec<(Var, i128)> = parameters.iter().map(|var| (*var, PROBE)).collect();
            Sampler::new(self.algebra, true).at(self.algebra.body(*functions.first()?), &point)
        };
        cost(index).is_some_and(|cheap| cost(other).is_none_or(|dear| 3 * cheap < 2 * dear))
    }

    fn may_be_infinite(&self, index: usize) -> bool {
        self.instances.all[index].functions.iter().any(|id| self.algebra.may_be_infinite(*id))
    }

    /// Whether an integer drives the recursion, and not merely rides along.
    fn counts_with_an_integer(&self, index: usize, slots: &[Slot<'a>]) -> bool {
        let instance = &self.instances.all[index];
        instance.functions.iter().map(|id| self.algebra.function(*id)).filter(|f| f.role == Role::Cost).any(
            |function| {
                slots
                    .iter()
                    .zip(&function.steering)
                    .any(|(slot, steers)| *steers && matches!(slot.node, Node::Integer { .. }))
            },
        )
    }
}
