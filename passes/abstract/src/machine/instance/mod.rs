//! Instances: a recursive function, specialised to the shape of its arguments, as numeric functions.
//!
//! `map (fn x => x :: ys) xs` calls the instance of `map` for "this `fn`, and a list". Its parameters are the numbers
//! in those arguments: the lengths of `ys` and `xs`. It has one numeric function for each number in its result: the
//! cost, the length, and the length of an element. The call's value is built from calls of those functions.
//!
//! An instance is made once ([`make`]) and serves every later call with that shape, from any caller. Its body is
//! evaluated on parameters alone, with none of the caller's premises, which is why that is sound.

mod flatten;
mod make;
mod naming;
mod potential;
mod review;
mod slots;

pub use slots::{Filling, Position};

use rustc_hash::FxHashMap;
use toll_ir::recurrence::FunctionId;
use toll_ir::{Span, grow_stack};
use toll_symbolic::{Atom, Guard, Term, Var};

use super::members::{Members, Sources};
use super::{Machine, StateRead, Stop};
use crate::equations::Endless;
use crate::index::Savings;
use crate::loss::{Loss, Losses, Reason};
use crate::value::{Bounds, Closure, Code, Condition, Extent, Node, Shape, Transform, Value};
use slots::Slot;

const LARGEST_CALL: usize = 5000;

#[derive(Default)]
pub struct Instances<'a> {
    all: Vec<Instance<'a>>,
    known: FxHashMap<Key<'a>, usize>,
    /// Calls with the first key use the second instead.
    redirects: FxHashMap<Key<'a>, Key<'a>>,
    /// The result shapes of discarded instances, from which their next evaluation starts.
    hints: FxHashMap<Key<'a>, Shape<'a>>,
    stack: Vec<usize>,
    /// Evaluated instances that call one on the stack, and so share its fate.
    provisional: Vec<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key<'a> {
    shape: Shape<'a>,
    mode: Mode,
    /// A suspension among the arguments may read mutable state.
    holds_state: bool,
    members: Members,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Mode {
    Bounds,
    /// Exact arguments stay exact, and so do the results that follow from them.
    Exact,
    /// The same, and callers try each value of the parameters that it tests. See [`review`].
    Enumerated,
}

struct Instance<'a> {
    key: Key<'a>,
    code: Code<'a>,
    parameters: Vec<Var>,
    result: Shape<'a>,
    sources: Sources,
    functions: Vec<FunctionId>,
    /// Its cost includes the potential of its result's lengths. That of its counts it always does.
    saves: Savings,
    /// It returns the part of a list that it has not walked.
    hands_back: bool,
    /// The parameters that flow into a comparison of integers.
    tested: Vec<bool>,
    /// The lowest position on the stack that it waits for; `None` once it is complete.
    waits_for: Option<usize>,
    is_called: bool,
    /// A recursive call has arguments that its shape does not cover.
    wider: Option<Shape<'a>>,
    /// Those of its own body, and those of its callees.
    losses: Losses,
    losses_of_callees: Losses,
    /// Why one of its arguments may never reach the base case that it is tested against.
    unreaching: Option<Reason>,
    state_read: StateRead,
    endless: Endless,
}

impl<'a> Machine<'a> {
    /// The result of a closure that has all its arguments, in terms of the functions of its instance.
    pub fn call(&mut self, call: &Closure<'a>, span: Span) -> Value<'a> {
        if call.split_parts().1.iter().any(Value::is_absent) {
            return Value::Bottom;
        }
        if self.concrete.is_some() {
            return grow_stack(|| self.unfold(call));
        }
        if let Some(assumed) = self.by_hypothesis(call) {
            return assumed;
        }
        if !call.value().fits_in(&mut { LARGEST_CALL }) {
            return self.stop_growing(span);
        }
        if let Some(outcome) = self.peel(call) {
            return outcome;
        }
        let call = self.flatten_call(call);
        let keeps_exact = self.activation.is_exact;
        let shape = self.shape_of_closure(&call, Position { keeps_exact, ..Position::default() });
        let (holds_state, members) = (self.holds_state(&shape), self.members(&call));
        let Instances { all, stack, .. } = &mut self.instances;
        let enclosing = stack.iter().rev().find_map(|&index| {
            let Key { shape: outer, members: assumed, .. } = &all[index].key;
            assumed.iter().all(|member| members.contains(member)).then_some(())?;
            // An instance for a negative argument is never widened to serve the natural ones too.
            let is_for_negative = || outer.any(&|node| node.extent() == Some(Extent::Negative));
            Some((index, outer.widen(&shape).filter(|_| !is_for_negative())?))
        });
        let key = match enclosing {
            None => Key {
                shape,
                mode: if keeps_exact { Mode::Exact } else { Mode::Bounds },
                holds_state,
                members,
            },
            Some((index, wider)) if wider == all[index].key.shape => all[index].key.clone(),
            Some((index, wider)) => {
                let instance = &mut all[index];
                instance.wider =
                    instance.wider.as_ref().and_then(|known| known.widen(&wider)).or(Some(wider));
                let position = instance.waits_for;
                self.depend_on(position);
                return Value::Bottom;
            }
        };
        let outcome = self.invoke_on_naturals(key, &call, span);
        let outcome = self.within_prefix(&call, outcome);
        self.with_share_of_list(&call, outcome, span)
    }

    /// Whether a call with this shape passes a suspension that may read mutable state.
    pub fn holds_state(&self, shape: &Shape<'a>) -> bool {
        self.activation.state_read.is_possible() && shape.any(&|node| *node == Node::Cost)
    }

    pub fn is_in_instance(&self) -> bool {
        !self.instances.stack.is_empty()
    }

    /// Whether an instance of this code is being evaluated.
    pub fn is_open(&self, code: Code<'a>) -> bool {
        self.instances.stack.iter().any(|index| self.instances.all[*index].code == code)
    }

    pub fn depend_on(&mut self, position: Option<usize>) {
        self.activation.lowest_called = self.activation.lowest_called.into_iter().chain(position).min();
    }

    /// Makes the call only where the upper bound of each natural argument is natural. In
    ///
    /// ```sml
    /// fun f n = if n <= 0 then 0 else apply (fn () => f (n - 1))
    /// ```
    ///
    /// the test is outside `apply`, whose instance knows only that the `fn` holds a positive integer. Without the
    /// guard `n - 1 >= 0`, its equation would have `f` call itself at 0, and so never end.
    fn invoke_on_naturals(&mut self, key: Key<'a>, call: &Closure<'a>, span: Span) -> Value<'a> {
        let fields = call.split_parts().1.iter().flat_map(|argument| match argument {
            Value::Tuple(fields) => fields,
            _ => std::slice::from_ref(argument),
        });
        let are_natural = fields.filter_map(|field| match field {
            Value::Integer(bounds) if bounds.is_natural() => Some(Guard::natural(&bounds.high)),
            _ => None,
        });
        let guard = self.algebra.decide(self.facts(), &Guard::all(are_natural));
        self.only_if(guard, &mut |machine| machine.invoke(key.clone(), call, span))
    }

    fn invoke(&mut self, key: Key<'a>, call: &Closure<'a>, span: Span) -> Value<'a> {
        let Some((key, index)) = self.instance(key, span) else { return Value::Bottom };
        let slots = self.slots(&key.shape, &call.value());
        let inexact = slots.iter().enumerate().find_map(|(position, slot)| {
            let bounds = slot.bounds.as_ref().filter(|_| slot.node.extent() == Some(Extent::Enumerated))?;
            (!bounds.is_exact() || !bounds.is_natural()).then_some((position, bounds))
        });
        if let Some((position, bounds)) = inexact {
            return self.invoke_at_each_value(&key, call, span, position, bounds);
        }
        let arguments: Vec<Term> = slots.iter().map(|slot| slot.term.clone()).collect();
        self.note_losses_of_call(index, &slots, span);
        let instance = &mut self.instances.all[index];
        instance.is_called = true;
        let sources = instance.sources.clone();
        let mut results: Vec<Term> =
            instance.functions.iter().map(|id| self.algebra.call(*id, &arguments, span)).collect();
        let (result, tested, waits_for, state_read) =
            (instance.result.clone(), instance.tested.clone(), instance.waits_for, instance.state_read);
        [&instance.losses, &instance.losses_of_callees]
            .into_iter()
            .for_each(|losses| self.activation.losses_of_callees.add_all(losses));
        self.depend_on(waits_for);
        self.note_state_read(state_read);
        arguments
            .iter()
            .zip(tested)
            .filter(|(_, tested)| *tested)
            .for_each(|(term, _)| self.note_tested(term));
        self.spend_savings(index, &mut results);
        let outcome =
            self.build(&result, &mut Filling { origin: Some((call, &arguments)), ..Filling::of(&results) });
        self.note_sources(call, &outcome, &sources);
        outcome
    }

    /// Notes what is forgotten by passing these slots to the instance, or by what it returns.
    fn note_losses_of_call(&mut self, index: usize, slots: &[Slot<'a>], span: Span) {
        let instance = &self.instances.all[index];
        let is_recursive = instance.waits_for.is_some();
        let reason = |(slot, is_tested): (&Slot<'a>, &bool)| {
            let is_counter = *is_tested && matches!(slot.node, Node::Integer { .. });
            match self.activation.blurred.get(&slot.bounds.as_ref()?.identity) {
                Some(Reason::JoinedSizes) => Some(Reason::JoinedSizes),
                Some(Reason::Remainder) if !is_recursive => None,
                Some(reason) => is_counter.then_some(*reason),
                None => (is_counter && is_recursive && slot.term.is_constant()).then_some(Reason::Restart),
            }
        };
        let mut reasons: Vec<Reason> = slots.iter().zip(&instance.tested).filter_map(reason).collect();
        // One size alone has nothing to be related to.
        if reasons.iter().filter(|reason| **reason == Reason::JoinedSizes).count() < 2 {
            reasons.retain(|reason| *reason != Reason::JoinedSizes);
        }
        let sizes = || {
            slots.iter().zip(&instance.tested).filter(|(slot, _)| matches!(slot.node, Node::Measure { .. }))
        };
        let is_joined = |slot: &Slot<'a>| matches!(slot.term.as_atom(), Some(Atom::Max(_) | Atom::If(..)));
        let is_reshuffled = sizes().filter(|(slot, _)| !slot.term.is_affine()).count() > 1
            || sizes().any(|(slot, is_tested)| *is_tested && is_joined(slot));
        reasons.extend((is_recursive && is_reshuffled).then_some(Reason::Reshuffled));
        reasons.extend(self.unsaved(index, slots));
        let place = if span == Span::NONE { self.place } else { span };
        reasons.into_iter().for_each(|reason| self.activation.losses.add(&Loss::at(place, reason)));
    }

    /// Joins the calls at each natural value of one enumerated slot, and the call where it is negative.
    fn invoke_at_each_value(
        &mut self,
        key: &Key<'a>,
        call: &Closure<'a>,
        span: Span,
        slot: usize,
        bounds: &Bounds,
    ) -> Value<'a> {
        let reaches_floor = Guard::natural(&bounds.high.plus(-bounds.floor.unwrap_or(0).max(0)));
        let mut exits = self.explore_if(&Condition::of(reaches_floor), &mut |machine| {
            let exact = call.transform(&mut Replace(machine.enumerate(bounds)));
            machine.invoke(key.clone(), &exact, span)
        });
        if !bounds.is_natural() {
            let may_be_negative = bounds.low.as_ref().map_or(Guard::True, |low| Guard::natural(low).not());
            let negative = Key { shape: key.shape.with_negative(slot), ..key.clone() };
            exits.extend(self.explore_if(&Condition::of(may_be_negative), &mut |machine| {
                machine.invoke(negative.clone(), call, span)
            }));
        }
        self.join(exits)
    }

    fn stop_growing(&mut self, call: Span) -> Value<'a> {
        self.stop(Stop::Loss(Loss::at(call, Reason::GrowingClosures)))
    }
}

/// Puts sharper bounds in the place of all those with their identity.
struct Replace(Bounds);

impl Transform for Replace {
    const IS_DEEP: bool = true;

    fn bounds(&mut self, bounds: &Bounds) -> Bounds {
        if bounds.identity == self.0.identity { self.0.clone() } else { bounds.clone() }
    }
}
