//! Makes an instance, by evaluating its body on parameters.
//!
//! A recursive call needs the shape of the result before the body has given it. So the body is first evaluated with
//! calls that never return, then with calls that have the shape which that gave, and so on until the shape is stable.
//! If a recursive call has arguments of a wider shape, as when an accumulator starts empty, the instance is dropped
//! and its calls are redirected to the wider one.
//!
//! An instance that calls one which is still being evaluated is *provisional*: its equations name functions that may
//! yet be replaced, so it is dropped with them. When the outermost is stable, they are all finished as one recursion.

use toll_ir::Span;
use toll_ir::recurrence::FunctionId;
use toll_symbolic::{Role, Term, Var};
use tracing::debug;

use super::slots::{Name, Slot};
use super::{Filling, Instance, Instances, Key, Mode, Position};
use crate::equations::Endless;
use crate::index::Savings;
use crate::loss::Losses;
use crate::machine::scope::Exit;
use crate::machine::{Machine, StateRead};
use crate::refine::Refinement;
use crate::value::{Code, Extent, Node, Shape, Value};

/// More instances of one function than this inside each other mean that its closures keep growing.
const MOST_NESTED: usize = 10;
/// A shape that widens more often than this holds a closure that holds the one before.
const MOST_REDIRECTIONS: usize = 24;

impl<'a> Machine<'a> {
    /// The instance that serves a key, with its own key. `None` if the machine has stopped.
    pub(super) fn instance(&mut self, mut key: Key<'a>, span: Span) -> Option<(Key<'a>, usize)> {
        let mut redirections = 0;
        while self.stopped.is_none() {
            if redirections > MOST_REDIRECTIONS {
                self.stop_growing(span);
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
            self.stop_growing(span);
            return None;
        }
        let first_provisional = self.instances.provisional.len();
        let index = self.evaluate(key, code);
        let wider = self.instances.all[index].wider.take();
        if wider.is_some() || self.stopped.is_some() {
            self.discard(first_provisional);
            return wider.map(|shape| Key { shape, ..key.clone() });
        }
        if self.instances.all[index].waits_for.is_some_and(|position| position < self.instances.stack.len()) {
            return None;
        }
        let functions = self.complete(first_provisional, index);
        self.review(index, &functions, span)
    }

    /// Evaluates the body until its result has a stable shape, and leaves the instance provisional.
    fn evaluate(&mut self, key: &Key<'a>, code: Code<'a>) -> usize {
        let slots = self.slots(&key.shape, &Value::Bottom);
        let exactness = slots.iter().map(|slot| slot.node.extent().is_some_and(Extent::is_exact));
        let parameters: Vec<Var> =
            exactness.enumerate().map(|(position, is_exact)| Var::parameter(position, is_exact)).collect();
        let terms: Vec<Term> = parameters.iter().map(|var| var.term()).collect();
        let (index, position) = (self.instances.all.len(), self.instances.stack.len());
        self.instances.all.push(Instance {
            key: key.clone(),
            code,
            tested: vec![false; parameters.len()],
            parameters,
            result: Shape::leaf(Node::Bottom),
            sources: Default::default(),
            functions: vec![],
            saves: self.saves(code),
            hands_back: false,
            waits_for: Some(position),
            is_called: false,
            wider: None,
            losses: Losses::default(),
            losses_of_callees: Losses::default(),
            unreaching: None,
            state_read: StateRead::inherited(key.holds_state),
            endless: Endless::default(),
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
            let (is_stable, activation) = self.activate(
                key.mode != Mode::Bounds || self.refinements.has(Refinement::ExactLocals),
                |machine| {
                    machine.note_state_read(assumed);
                    machine.iterate(index, &terms)
                },
            );
            let instance = &mut self.instances.all[index];
            activation
                .tested
                .iter()
                .filter_map(|var| var.position())
                .for_each(|slot| instance.tested[slot] = true);
            (instance.losses, instance.losses_of_callees) = (activation.losses, activation.losses_of_callees);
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
    fn iterate(&mut self, index: usize, parameters: &[Term]) -> bool {
        let Key { shape, mode, members, .. } = self.instances.all[index].key.clone();
        let Value::Function(call) = self.build(&shape, &mut Filling::of(parameters)) else {
            return true;
        };
        let exits = self.explore(&mut |machine| {
            machine.assume_members(&call[0], &members);
            machine.run(&call[0])
        });
        self.instances.all[index].unreaching = self.unreaching(&call[0]);
        let value = self.join_apart(exits.clone());
        let found = self.shape_of(
            &value,
            Position { is_result: true, keeps_exact: mode == Mode::Exact, ..Position::default() },
        );
        let assumed = &self.instances.all[index].result;
        let result = assumed.widen(&found).unwrap_or(Shape::leaf(Node::Top));
        let is_wider = result != *assumed;
        if is_wider {
            self.set_result(index, result.clone());
        }
        let sources = self.sources(&call[0], &value, self.instances.all[index].sources.clone());
        let instance = &mut self.instances.all[index];
        let has_new_sources = std::mem::replace(&mut instance.sources, sources) != instance.sources;
        if instance.is_called && (is_wider || has_new_sources) {
            return false;
        }
        // The totals of tuples are read before the scope is left, where their fields still go together.
        let instance = &self.instances.all[index];
        let closed = |exit: &Exit<'a>| {
            let mut terms: Vec<Term> =
                self.slots(&result, &exit.value).into_iter().map(|slot| slot.term).collect();
            self.save(instance, &mut terms);
            terms.iter().map(|term| self.algebra.close(&exit.scope, term)).collect()
        };
        let paths: Vec<Vec<Term>> = exits.iter().map(closed).collect();
        for (slot, id) in instance.functions.iter().enumerate() {
            let terms = paths.iter().map(|terms| terms[slot].clone());
            self.algebra.define(*id, terms.reduce(|a, b| Term::max([a, b])).unwrap_or_default());
        }
        true
    }

    fn set_result(&mut self, index: usize, result: Shape<'a>) {
        let owner = self.name(self.instances.all[index].code);
        let slots = self.slots(&result, &Value::Bottom);
        let inputs = self.slots(&self.instances.all[index].key.shape, &Value::Bottom);
        let names = self.integer_names(index);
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
            let quantity = match slot.quantity {
                Name::Fixed(name) => name.into(),
                Name::Measure(name) => self.cx.text(name),
            };
            let id = self.algebra.declare(&owner, &quantity, role, &instance.parameters);
            self.algebra.notes(id).integers = integers.clone();
            self.algebra.notes(id).names = names.clone();
            id
        };
        instance.functions = slots.iter().map(declare).collect();
        instance.result = result;
    }

    /// Finishes a recursion as a whole, and returns its functions. What is true of one member is then true of all.
    fn complete(&mut self, first_provisional: usize, root: usize) -> Vec<FunctionId> {
        let members = self.instances.provisional.split_off(first_provisional);
        let (mut functions, mut state_read) = (vec![], StateRead::Never);
        let (mut losses, mut of_callees) = (Losses::default(), Losses::default());
        for instance in members.iter().map(|member| &self.instances.all[*member]) {
            debug!(function = %self.name(instance.code), mode = ?instance.key.mode, "instance made");
            functions.extend(&instance.functions);
            state_read = state_read.or(instance.state_read);
            losses.add_all(&instance.losses);
            of_callees.add_all(&instance.losses_of_callees);
        }
        let carriers = self.carriers(&self.instances.all[root], Savings::All);
        self.instances.all[root].hands_back =
            carriers.iter().any(|slot| self.hands_back(self.instances.all[root].functions[*slot]));
        let endless = self.algebra.finish(&functions, self.refinements.has(Refinement::Values));
        for member in members {
            let instance = &mut self.instances.all[member];
            (instance.waits_for, instance.endless, instance.state_read) = (None, endless, state_read);
            (instance.losses, instance.losses_of_callees) = (losses.clone(), of_callees.clone());
            if endless.exact && member != root {
                self.instances.known.remove(&instance.key);
            }
        }
        functions
    }

    fn discard(&mut self, first_provisional: usize) {
        let Instances { all, known, hints, provisional, .. } = &mut self.instances;
        for index in provisional.drain(first_provisional..) {
            known.remove(&all[index].key);
            hints.insert(all[index].key.clone(), all[index].result.clone());
        }
    }
}
