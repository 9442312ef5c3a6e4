//! Instances: a recursive function, specialised to the shape of its arguments, as numeric functions.
//!
//! The body is evaluated on parameters until the shape of its result is stable.

mod retry;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use toll_ir::Span;
use tracing::debug;

use super::integer::is_natural;
use super::slots::{Filling, Position, Slot};
use super::{Machine, StateRead, Stop};
use crate::algebra::{FunctionId, Num, Role, Var};
use crate::equations::{self, Trouble};
use crate::shape::{Extent, Node, Shape};
use crate::value::{Bounds, Closure, Code, Condition, Transform, Value};

/// More instances of one function than this inside each other mean that its closures keep growing.
const MOST_NESTED: usize = 10;
/// A shape that widens more often than this holds a closure that holds the one before.
const MOST_REDIRECTIONS: usize = 24;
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
    /// Instances are being made only to word a warning, so they need none of their own.
    is_blaming: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key<'a> {
    shape: Shape<'a>,
    mode: Mode,
    /// A suspension among the arguments may read mutable state.
    is_volatile: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Mode {
    Bounds,
    /// Exact arguments stay exact, and so do the results that follow from them.
    Exact,
    /// A second try, with some parameters made exact.
    Forced,
}

struct Instance<'a> {
    key: Key<'a>,
    code: Code<'a>,
    parameters: Vec<Var>,
    result: Shape<'a>,
    functions: Vec<FunctionId>,
    tested: Vec<bool>,
    /// The lowest position on the stack that it waits for; `None` once it is complete.
    waits_for: Option<usize>,
    is_called: bool,
    /// A recursive call has arguments that its shape does not cover.
    wider: Option<Shape<'a>>,
    is_lossy: bool,
    state_read: StateRead,
    trouble: Trouble,
}

impl<'a> Machine<'a> {
    /// The result of a closure that has all its arguments, in terms of the functions of its instance.
    pub fn call(&mut self, call: &Closure<'a>, span: Span) -> Value<'a> {
        if call.split_parts().1.iter().any(Value::is_absent) {
            return Value::Bottom;
        }
        if self.concrete.is_some() {
            return self.unfold(call);
        }
        if let Some(assumed) = self.by_hypothesis(call) {
            return assumed;
        }
        if !as_value(call).fits_in(&mut { LARGEST_CALL }) {
            return self.stop(Stop::Growth(span));
        }
        let call = self.flatten_call(call);
        let keeps_exact = self.activation.is_exact;
        let shape = self.shape_of_closure(&call, Position { keeps_exact, ..Position::default() });
        let is_volatile = self.is_volatile(&shape);
        let Instances { all, stack, .. } = &mut self.instances;
        let enclosing = stack.iter().rev().find_map(|&index| {
            let outer = &all[index].key.shape;
            let is_variant = || outer.any(&|node| node.extent() == Some(Extent::Negative));
            Some((index, outer.widen(&shape).filter(|_| !is_variant())?))
        });
        let key = match enclosing {
            None => Key { shape, mode: if keeps_exact { Mode::Exact } else { Mode::Bounds }, is_volatile },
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
        self.with_share_of_list(&call, outcome)
    }

    /// Whether a call with this shape passes a suspension that may read mutable state.
    pub fn is_volatile(&self, shape: &Shape<'a>) -> bool {
        self.activation.state_read.is_possible() && shape.any(&|node| *node == Node::Cost)
    }

    pub fn depend_on(&mut self, position: Option<usize>) {
        self.activation.lowest_called = self.activation.lowest_called.into_iter().chain(position).min();
    }

    /// A closure that holds a positive `n` may pass `n - 1`, and only the guard shows that to be smaller.
    fn invoke_on_naturals(&mut self, key: Key<'a>, call: &Closure<'a>, span: Span) -> Value<'a> {
        let algebra = self.algebra;
        let fields = call.split_parts().1.iter().flat_map(|argument| match argument {
            Value::Tuple(fields) => fields,
            _ => std::slice::from_ref(argument),
        });
        let are_natural = fields.filter_map(|field| match field {
            Value::Integer(bounds) if is_natural(*bounds) => Some(algebra.non_negative(bounds.high)),
            _ => None,
        });
        let guard = algebra.decide(self.facts(), algebra.all(are_natural));
        self.only_if(guard, &mut |machine| machine.invoke(key.clone(), call, span))
    }

    fn invoke(&mut self, key: Key<'a>, call: &Closure<'a>, span: Span) -> Value<'a> {
        let Some((key, index)) = self.instance(key, span) else { return Value::Bottom };
        let slots = self.slots(&key.shape, &as_value(call));
        let unpinned = slots.iter().enumerate().find_map(|(position, slot)| {
            let bounds = slot.bounds.filter(|_| slot.node.extent() == Some(Extent::Forced))?;
            (!bounds.exact || !is_natural(bounds)).then_some((position, bounds))
        });
        if let Some((position, bounds)) = unpinned {
            return self.invoke_at_each_value(&key, call, span, position, bounds);
        }
        let arguments: Vec<Num> = slots.iter().map(|slot| slot.num).collect();
        let instance = &mut self.instances.all[index];
        instance.is_called = true;
        let results: Vec<Num> =
            instance.functions.iter().map(|id| self.algebra.call(*id, &arguments, span)).collect();
        let (result, tested, waits_for, state_read) =
            (instance.result.clone(), instance.tested.clone(), instance.waits_for, instance.state_read);
        self.depend_on(waits_for);
        self.note_state_read(state_read);
        arguments
            .iter()
            .zip(tested)
            .filter(|(_, tested)| *tested)
            .for_each(|(num, _)| self.note_tested(*num));
        self.build(
            &result,
            &mut Filling { slots: results.iter(), origin: Some((call, &arguments)), path: vec![] },
        )
    }

    /// Joins the calls at each natural value of one forced slot, and the call where it is negative.
    fn invoke_at_each_value(
        &mut self,
        key: &Key<'a>,
        call: &Closure<'a>,
        span: Span,
        slot: usize,
        bounds: Bounds,
    ) -> Value<'a> {
        let algebra = self.algebra;
        let reaches_floor = algebra.at_least(bounds.high, algebra.constant(bounds.floor.unwrap_or(0).max(0)));
        let mut exits = self.explore(&mut |machine| {
            if !machine.assume(&Condition::of(reaches_floor)) {
                return Value::Bottom;
            }
            let pinned = call.transform(&mut Replace(machine.pin(bounds)));
            machine.invoke(key.clone(), &pinned, span)
        });
        if !is_natural(bounds) {
            let may_be_negative = Condition::of(if bounds.exact {
                algebra.not(reaches_floor)
            } else {
                Condition::ALWAYS.guard
            });
            let negative = Key { shape: key.shape.with_negative(slot), ..*key };
            exits.extend(self.explore(&mut |machine| match machine.assume(&may_be_negative) {
                true => machine.invoke(negative.clone(), call, span),
                false => Value::Bottom,
            }));
        }
        self.join(exits)
    }

    /// The instance that serves a key, with its own key. `None` if the machine has stopped.
    fn instance(&mut self, mut key: Key<'a>, span: Span) -> Option<(Key<'a>, usize)> {
        let mut redirections = 0;
        while self.stopped.is_none() {
            if redirections > MOST_REDIRECTIONS {
                self.stop(Stop::Growth(span));
            } else if let Some(other) = self.instances.redirects.get(&key) {
                redirections += 1;
                key = other.clone();
            } else if let Some(index) = self.instances.known.get(&key) {
                return Some((key, *index));
            } else if let Some(other) = self.make(&key, span).filter(|other| *other != key) {
                self.instances.redirects.insert(key.clone(), other);
            }
        }
        None
    }

    /// Makes the instance, and answers with the key of another if that serves better.
    fn make(&mut self, key: &Key<'a>, span: Span) -> Option<Key<'a>> {
        let Node::Closure { code, .. } = key.shape.node else { return None };
        let Instances { all, stack, .. } = &self.instances;
        if stack.iter().filter(|index| all[**index].code == code).count() > MOST_NESTED {
            self.stop(Stop::Growth(span));
            return None;
        }
        let first_provisional = self.instances.provisional.len();
        let index = self.evaluate(key, code);
        let wider = self.instances.all[index].wider.take();
        if wider.is_some() || self.stopped.is_some() {
            self.discard(first_provisional);
            return wider.map(|shape| Key { shape, ..*key });
        }
        if self.instances.all[index].waits_for.is_some_and(|position| position < self.instances.stack.len()) {
            return None;
        }
        let is_lossy = self.complete(first_provisional, index);
        self.reconsider(index, is_lossy, span)
    }

    /// Evaluates the body until its result has a stable shape, and leaves the instance provisional.
    fn evaluate(&mut self, key: &Key<'a>, code: Code<'a>) -> usize {
        let algebra = self.algebra;
        let slots = self.slots(&key.shape, &Value::Bottom);
        let exactness = slots.iter().map(|slot| slot.node.extent().is_some_and(Extent::is_exact));
        let parameters: Vec<Var> =
            (0..).zip(exactness).map(|(index, exact)| Var::Parameter { index, exact }).collect();
        let nums: Vec<Num> = parameters.iter().map(|var| algebra.var(*var)).collect();
        let (index, position) = (self.instances.all.len(), self.instances.stack.len());
        self.instances.all.push(Instance {
            key: key.clone(),
            code,
            tested: vec![false; parameters.len()],
            parameters,
            result: Shape::leaf(Node::Bottom),
            functions: vec![],
            waits_for: Some(position),
            is_called: false,
            wider: None,
            is_lossy: false,
            state_read: StateRead::inherited(key.is_volatile),
            trouble: Trouble::default(),
        });
        self.instances.known.insert(key.clone(), index);
        self.instances.stack.push(index);
        if let Some(hint) = self.instances.hints.get(key).cloned() {
            self.set_result(index, hint);
        }
        let first_provisional = self.instances.provisional.len();
        loop {
            self.instances.all[index].is_called = false;
            let assumed = self.instances.all[index].state_read;
            let (is_stable, activation) = self.activate(key.mode != Mode::Bounds, |machine| {
                machine.note_state_read(assumed);
                machine.iterate(index, &nums)
            });
            let instance = &mut self.instances.all[index];
            activation
                .tested
                .iter()
                .filter_map(|var| var.parameter_index())
                .for_each(|slot| instance.tested[slot] = true);
            instance.is_lossy = activation.is_lossy;
            let is_newly_stateful =
                instance.is_called && !assumed.is_possible() && activation.state_read.is_possible();
            instance.state_read = activation.state_read;
            if (is_stable && !is_newly_stateful) || instance.wider.is_some() || self.stopped.is_some() {
                instance.waits_for = activation.lowest_called.into_iter().chain([position]).min();
                break;
            }
            self.discard(first_provisional);
        }
        self.instances.stack.pop();
        let waits_for = self.instances.all[index].waits_for;
        self.instances.provisional.push(index);
        for member in &self.instances.provisional[first_provisional..] {
            self.instances.all[*member].waits_for = waits_for;
        }
        if waits_for < Some(position) {
            self.depend_on(waits_for);
        }
        index
    }

    /// Evaluates the body once, and says whether its recursive calls assumed the right shape of result.
    fn iterate(&mut self, index: usize, parameters: &[Num]) -> bool {
        let Key { shape, mode, .. } = self.instances.all[index].key.clone();
        let Value::Function(call) =
            self.build(&shape, &mut Filling { slots: parameters.iter(), origin: None, path: vec![] })
        else {
            return true;
        };
        let exits = self.explore(&mut |machine| machine.run(&call[0]));
        let value = self.join_apart(exits.clone());
        let found = self.shape_of(
            &value,
            Position { is_result: true, keeps_exact: mode == Mode::Exact, ..Position::default() },
        );
        let assumed = &self.instances.all[index].result;
        let result = assumed.widen(&found).unwrap_or(Shape::leaf(Node::Top));
        if result != *assumed {
            self.set_result(index, result.clone());
            if self.instances.all[index].is_called {
                return false;
            }
        }
        // The totals of tuples are read before the scope is left, where their fields still go together.
        for (id, slot) in self.instances.all[index].functions.iter().zip(self.slots(&result, &exits[0].value))
        {
            let body = self.algebra.close(&exits[0].scope, slot.num);
            self.algebra.function_mut(*id).body = body;
        }
        true
    }

    fn set_result(&mut self, index: usize, result: Shape<'a>) {
        let owner = self.name(self.instances.all[index].code);
        let slots = self.slots(&result, &Value::Bottom);
        let inputs = self.slots(&self.instances.all[index].key.shape, &Value::Bottom);
        let instance = &mut self.instances.all[index];
        let is_integer = |slot: &Slot<'a>| matches!(slot.node, Node::Integer { extent: Extent::Bounded, .. });
        let integers = instance.parameters.iter().zip(&inputs).filter(|(_, slot)| is_integer(slot));
        let integers: Vec<Var> = integers.map(|(var, _)| *var).collect();
        let declare = |slot: &Slot<'a>| {
            let is_exact = slot.node.extent().is_some_and(Extent::is_exact);
            let role = if slot.node == Node::Cost {
                Role::Cost
            } else if is_exact {
                Role::Exact
            } else {
                Role::Size
            };
            let id = self.algebra.declare(&owner, &slot.quantity, role, &instance.parameters);
            self.algebra.function_mut(id).integers = integers.clone();
            id
        };
        instance.functions = slots.iter().map(declare).collect();
        instance.result = result;
    }

    /// Finishes a recursion as a whole, and says whether exact integers would have made it sharper.
    fn complete(&mut self, first_provisional: usize, root: usize) -> bool {
        let members = self.instances.provisional.split_off(first_provisional);
        let functions: Vec<FunctionId> =
            members.iter().flat_map(|m| self.instances.all[*m].functions.clone()).collect();
        let trouble = equations::finish(self.algebra, &functions);
        let state_read = members
            .iter()
            .fold(StateRead::Never, |read, member| read.or(self.instances.all[*member].state_read));
        for member in &members {
            let instance = &mut self.instances.all[*member];
            (instance.waits_for, instance.trouble, instance.state_read) = (None, trouble, state_read);
            let (code, mode, parameters) = (instance.code, instance.key.mode, instance.parameters.len());
            debug!(function = %self.name(code), ?mode, parameters, "instance made");
        }
        let is_lossy = members.iter().any(|member| self.instances.all[*member].is_lossy);
        if trouble.is_unusable {
            for member in members.iter().filter(|member| **member != root) {
                self.instances.known.remove(&self.instances.all[*member].key);
            }
        }
        is_lossy
    }

    fn discard(&mut self, first_provisional: usize) {
        let Instances { all, known, hints, provisional, .. } = &mut self.instances;
        for index in provisional.drain(first_provisional..) {
            known.remove(&all[index].key);
            hints.insert(all[index].key.clone(), all[index].result.clone());
        }
    }

    pub fn slots(&self, shape: &Shape<'a>, value: &Value<'a>) -> Vec<Slot<'a>> {
        let mut slots = vec![];
        self.read(shape, value, "value", &mut slots);
        slots
    }
}

pub fn as_value<'a>(call: &Closure<'a>) -> Value<'a> {
    Value::Function(Rc::new([call.clone()]))
}

/// Puts sharper bounds in the place of all those with their identity.
struct Replace(Bounds);

impl Transform for Replace {
    const IS_DEEP: bool = true;

    fn bounds(&mut self, bounds: Bounds) -> Bounds {
        if bounds.identity == self.0.identity { self.0 } else { bounds }
    }
}
