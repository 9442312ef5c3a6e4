//! [`Refinement::Potentials`]: a helper's cost is bounded together with the size of its result.
//!
//! ```sml
//! fun skip (k, all as v :: vs) = if v = k then skip (k, vs) else all
//! ```
//!
//! `skip` may walk over the whole list, and it may return the whole list, but not both. So each unit of size in its
//! result gets a weight `w`, its *potential*, and the instance's cost becomes the largest `cost + w*size` of any path:
//! here `w*n` and a constant. A caller takes the result to have each size `r` in turn, and pays that less `w*r`. What
//! it then spends on the result comes out of the same `w*n`.
//!
//! A parser is its own helper: it goes on with the tokens that its last call has left, and those carry the potential.
//!
//! That is sound for any weight, as the real size is one of the `r`. A result that is used twice is simply paid for
//! twice. It gives a better class if `w` covers what any step of the program spends on one element.

use toll_ir::recurrence::FunctionId;
use toll_ir::types::Type;
use toll_symbolic::{Atom, Term};

use super::slots::Slot;
use super::{Instance, Instances};
use crate::index::Savings;
use crate::loss::Reason;
use crate::machine::Machine;
use crate::refine::Refinement;
use crate::value::{Code, Extent, Node, Shape};

impl<'a> Machine<'a> {
    /// The slots of a result that carry potential: counts and spines, and the sizes that are asked for.
    /// Slot 0 is then its cost.
    pub(super) fn carriers(&self, instance: &Instance<'a>, sizes: Savings) -> Vec<usize> {
        let (result, mut found) = (&instance.result, vec![]);
        if result.is_complexity() && (sizes != Savings::None || self.refinements.saves()) {
            find_collections(&result.children[1], true, &mut 1, &mut found);
        }
        let carriers = found.into_iter().flat_map(|(slot, shape)| {
            let is_bounded = |measure: usize| {
                shape.children.get(measure).and_then(|size| size.node.extent()) == Some(Extent::Bounded)
            };
            let list = if let Node::Data { datatype, .. } = shape.node { Some(datatype) } else { None };
            let is_spine =
                self.refinements.has(Refinement::Spines) && list.is_some_and(|id| self.sizes.is_forest(id));
            let is_counted =
                self.refinements.has(Refinement::Counts) && list.is_some_and(|id| self.sizes.has_total(id));
            let with_sizes = sizes == Savings::All || list.is_some_and(|id| sizes == Savings::Rest(id));
            [
                ((with_sizes || is_spine) && is_bounded(0)).then_some(slot),
                (is_counted && is_bounded(1)).then_some(slot + 1),
            ]
        });
        carriers.flatten().collect()
    }

    /// Why a call with these slots might cost less if its instance saved, which it is then marked to do.
    pub(super) fn unsaved(&self, index: usize, slots: &[Slot<'a>]) -> Option<Reason> {
        let Instances { all, stack, .. } = &self.instances;
        let (instance, is_repeated) = (&all[index], !stack.is_empty() || self.is_amortised);
        if let Some((members, rest)) = self.threading(instance, slots) {
            self.mark_savers(members, rest);
            return Some(Reason::Threaded);
        }
        let is_helper = match instance.waits_for {
            Some(_) => !stack.contains(&index),
            None => instance.hands_back && is_repeated,
        };
        if is_helper && !self.carriers(instance, Savings::All).is_empty() {
            // A recursion that hands its own result to the helper must have saved for it.
            let feeds =
                |outer: &&Instance<'a>| slots.iter().any(|slot| calls_any(&slot.term, &outer.functions));
            let savers = stack.iter().map(|outer| &all[*outer]).filter(feeds).chain([instance]);
            self.mark_savers(savers.collect(), Savings::All);
            return Some(Reason::Unpaid);
        }
        (is_repeated && instance.waits_for.is_none()).then_some(())?;
        let (given, returned) = (self.unseen_in(&instance.key.shape), self.unseen_in(&instance.result));
        returned.filter(|_| given.is_some())
    }

    /// The members of the callee's unfinished recursion, if it is given what one of them has left of a collection that
    /// they all take. With several such collections it is the last, where parsers put the rest of their input.
    fn threading(&self, callee: &Instance<'a>, slots: &[Slot<'a>]) -> Option<(Vec<&Instance<'a>>, Savings)> {
        let Instances { all, stack, provisional, .. } = &self.instances;
        let (open, lowest) =
            (|| stack.iter().chain(provisional).map(|member| &all[*member]), callee.waits_for?);
        open().filter(|giver| giver.result.is_complexity()).find_map(|giver| {
            let mut found = vec![];
            find_collections(&giver.result.children[1], true, &mut 1, &mut found);
            found.into_iter().rev().find_map(|(slot, shape)| {
                let Node::Data { datatype: rest, .. } = shape.node else { return None };
                slots
                    .iter()
                    .any(|own| calls_any(&own.term, giver.functions.get(slot..=slot).unwrap_or_default()))
                    .then_some(())?;
                let members = Vec::from_iter(
                    open().filter(|member| member.waits_for >= giver.waits_for.min(Some(lowest))),
                );
                let is_it =
                    |node: &Node<'a>| matches!(node, Node::Data { datatype, .. } if *datatype == rest);
                members
                    .iter()
                    .all(|member| member.key.shape.any(&is_it))
                    .then_some((members, Savings::Rest(rest)))
            })
        })
    }

    fn mark_savers(&self, savers: Vec<&Instance<'a>>, savings: Savings) {
        let mut marked = self.index.savers.borrow_mut();
        for saver in savers {
            marked.entry(saver.code).and_modify(|known| *known = savings.max(*known)).or_insert(savings);
        }
    }

    /// What a list in this shape has that might carry potential, and that its size does not show.
    fn unseen_in(&self, shape: &Shape<'a>) -> Option<Reason> {
        let is_digit = |node: &Node<'a>| matches!(node, Node::Integer { floor: Some(_), .. });
        match shape.node {
            Node::Data { datatype, .. } if self.sizes.is_forest(datatype) => Some(Reason::Forest),
            Node::Data { datatype, .. } if self.sizes.countable(datatype).next().is_some() => {
                Some(Reason::Uncounted)
            }
            Node::Data { datatype, .. } => {
                let has_integers = matches!(self.sizes.as_list(datatype), Some((_, _, Type::Int)));
                (has_integers && shape.any(&is_digit)).then_some(Reason::Unsummed)
            }
            _ => shape.children.iter().find_map(|child| toll_ir::grow_stack(|| self.unseen_in(child))),
        }
    }

    /// What the instances of this code are to save.
    pub(super) fn saves(&self, code: Code<'a>) -> Savings {
        let marked = self.index.savers.borrow().get(&code).copied();
        marked.filter(|_| self.refinements.has(Refinement::Potentials)).unwrap_or(Savings::None)
    }

    /// A token pays for the calls that lead down to it, and for those that then find nothing more to take.
    fn weight_in(&self, instance: &Instance<'a>) -> u64 {
        self.weight.saturating_mul(if matches!(instance.saves, Savings::Rest(_)) { 2 } else { 1 })
    }

    /// Adds the potential of the result to the cost, among the slots of one exit of the instance's body.
    pub(super) fn save(&self, instance: &Instance<'a>, slots: &mut [Term]) {
        for carrier in self.carriers(instance, instance.saves) {
            slots[0] = &slots[0] + &slots[carrier].clip().times(self.weight_in(instance));
        }
    }

    /// Takes it off again, among the slots of a call's result. With mutable state a suspended call may be forced twice
    /// and give two sizes, so there it stays paid.
    pub(super) fn spend_savings(&mut self, index: usize, slots: &mut [Term]) {
        let instance = &self.instances.all[index];
        let (is_pure, weight) = (!self.activation.state_read.is_possible(), self.weight_in(instance));
        for carrier in if is_pure { self.carriers(instance, instance.saves) } else { vec![] } {
            slots[carrier] = self.some_up_to(&slots[carrier]);
            slots[0] = &slots[0] - &slots[carrier].times(weight);
        }
    }

    /// Whether a size, as evaluation has just written it, is that of a list which is walked for a while and then
    /// returned: one branch is a bare recursive call, and another gives what that call would have shortened.
    pub(super) fn hands_back(&self, size: FunctionId) -> bool {
        let (mut pending, mut branches) = (vec![self.algebra.body(size)], vec![]);
        while let Some(term) = pending.pop() {
            match term.as_atom() {
                Some(Atom::If(_, then, otherwise)) => pending.extend([then, otherwise].map(Term::clone)),
                Some(Atom::Max(operands)) => pending.extend_from_slice(operands),
                _ => branches.push(term),
            }
        }
        let parameters = self.algebra.function(size).parameters.clone();
        let calls =
            branches.iter().filter_map(|branch| branch.as_atom()?.as_call().filter(|(id, _)| *id == size));
        let mut shortened = calls.flat_map(|(_, arguments)| {
            parameters.iter().zip(arguments).filter(|(var, x)| **x == var.term().minus(1))
        });
        shortened.any(|(var, _)| {
            branches.iter().any(|branch| !branch.summary().has_call && branch.summary().mentions(*var))
        })
    }
}

fn calls_any(term: &Term, functions: &[FunctionId]) -> bool {
    term.summary().has_call
        && term.atoms().any(|atom| {
            atom.as_call().is_some_and(|(id, _)| functions.contains(&id))
                || atom.operands().into_iter().any(|operand| calls_any(operand, functions))
        })
}

/// Each with the slot of its first measure, counted in preorder. A label stands for many values, and carries nothing.
fn find_collections<'s, 'a>(
    shape: &'s Shape<'a>,
    is_single: bool,
    next: &mut usize,
    found: &mut Vec<(usize, &'s Shape<'a>)>,
) {
    *next += usize::from(shape.node.has_slot());
    let is_collection = matches!(shape.node, Node::Data { .. } | Node::Sequence);
    found.extend((is_single && is_collection).then_some((*next, shape)));
    for child in &shape.children {
        toll_ir::grow_stack(|| {
            find_collections(child, is_single && !is_collection && !shape.is_complexity(), next, found)
        });
    }
}
