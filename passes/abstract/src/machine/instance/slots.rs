//! Takes a value apart into its shape and its slots, and puts one together from them.

use std::rc::Rc;

use toll_ir::measure::Quantity;
use toll_ir::{Symbol, grow_stack};
use toll_symbolic::{Guard, Premise, Term, Var};

use crate::machine::Machine;
use crate::machine::join::collections;
use crate::refine::Refinement;
use crate::value::{Alternative, Bounds, Closure, Condition, Data, Extent, Needs, Node, Shape, Step, Value};

/// Each floor is an instance of its own, and base cases are small.
const HIGHEST_FLOOR: i128 = 64;
const LABEL: Name = Name::Fixed("label");

pub struct Slot<'a> {
    pub node: Node<'a>,
    /// What it is, for the name of its function.
    pub quantity: Name,
    pub term: Term,
    /// Of an integer or measure.
    pub bounds: Option<Bounds>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Name {
    Fixed(&'static str),
    Measure(Symbol),
}

/// Where a value stands.
#[derive(Clone, Copy, Default)]
pub struct Position {
    pub is_result: bool,
    pub keeps_exact: bool,
    /// It is the join of many values, such as the elements of a list.
    pub is_label: bool,
    /// A closure holds it, so a recursion passes it on as it is.
    pub is_held: bool,
}

/// Fills the slots of a shape.
pub struct Filling<'f, 'a> {
    pub slots: std::slice::Iter<'f, Term>,
    /// For a result: the call, and the slots of the call.
    pub origin: Option<(&'f Closure<'a>, &'f [Term])>,
    pub path: Vec<Step>,
}

impl<'f> Filling<'f, '_> {
    pub fn of(slots: &'f [Term]) -> Self {
        Filling { slots: slots.iter(), origin: None, path: vec![] }
    }
}

impl<'a> Machine<'a> {
    pub fn shape_of(&self, value: &Value<'a>, position: Position) -> Shape<'a> {
        let label = Position { is_label: true, ..position };
        let over = |node, child| Shape { node, children: vec![child] };
        let knows_values = self.refinements.has(Refinement::Values);
        let measure = |bounds: &Bounds, is_linear: bool| {
            Shape::leaf(Node::Measure {
                extent: extent(bounds, position.keeps_exact && is_linear && !position.is_label),
                is_linear,
                is_positive: knows_values && bounds.floor >= Some(1),
            })
        };
        grow_stack(|| match value {
            Value::Bottom => Shape::leaf(Node::Bottom),
            Value::Top => Shape::leaf(Node::Top),
            Value::Cost(_) => Shape::leaf(Node::Cost),
            Value::Integer(bounds) => {
                // A counter only starts at a constant. A step or a limit stays one.
                let stays = |value: &i128| {
                    knows_values
                        && !position.is_result
                        && !position.is_label
                        && (position.is_held || *value < 0)
                };
                let varying = extent(bounds, position.keeps_exact && !position.is_label);
                let extent = bounds.constant().filter(stays).map_or(varying, Extent::Constant);
                let highest = if knows_values { HIGHEST_FLOOR } else { position.is_held.into() };
                Shape::leaf(Node::Integer {
                    extent,
                    floor: bounds.floor.filter(|floor| *floor >= 0).min(Some(highest)),
                })
            }
            Value::Real(bounds) => over(Node::Real, self.shape_of(&Value::Integer(bounds.clone()), position)),
            Value::Tuple(fields) => {
                let is_related =
                    position.is_result && !position.is_label && self.can_relate(collections(fields).count());
                Shape {
                    node: Node::Tuple { is_related },
                    children: fields.iter().map(|f| self.shape_of(f, position)).collect(),
                }
            }
            Value::Sequence(length, element) => Shape {
                node: Node::Sequence,
                children: vec![measure(length, true), self.shape_of(element, label)],
            },
            Value::Data(data) => {
                let measures = data
                    .measures
                    .iter()
                    .enumerate()
                    .map(|(i, m)| measure(m, self.is_linear(data.datatype, i)));
                let fields = data.fields.iter().flat_map(|fields| fields.iter());
                let fields = fields
                    .map(|(id, field)| over(Node::Constructor(*id, vec![]), self.shape_of(field, label)));
                let node = Node::Data { datatype: data.datatype, keeps_fields: data.fields.is_some() };
                Shape { node, children: measures.chain(fields).collect() }
            }
            Value::Choice(alternatives) => {
                let children = alternatives.iter().map(|alternative| {
                    let argument = self.shape_of(&alternative.argument, position);
                    // Mostly, only a caller that goes on with a collection gains from knowing when there is one.
                    let matters = position.is_result
                        && (knows_values || argument.any(&|node| matches!(node, Node::Measure { .. })));
                    let needs = if matters { self.needs(&alternative.condition.guard) } else { vec![] };
                    over(Node::Constructor(alternative.constructor, needs), argument)
                });
                Shape { node: Node::Choice, children: children.collect() }
            }
            Value::Function(_) if position.is_result => Shape::leaf(Node::Deferred),
            Value::Function(closures) => Shape {
                node: Node::Function,
                children: closures
                    .iter()
                    .map(|c| self.shape_of_closure(c, Position { is_held: true, ..position }))
                    .collect(),
            },
            Value::Guarded(guard, value) => match (self.needs(guard), self.shape_of(value, position)) {
                (needs, inner) if needs.is_empty() => inner,
                (needs, inner) => over(Node::Guarded(needs), inner),
            },
        })
    }

    pub fn shape_of_closure(&self, closure: &Closure<'a>, position: Position) -> Shape<'a> {
        let node = Node::Closure {
            code: closure.code,
            steps: closure.steps.clone(),
            is_guarded: !closure.scope.is_empty(),
        };
        let (captured, arguments) = closure.split_parts();
        let captured =
            captured.iter().map(|part| self.shape_of(part, Position { is_held: true, ..position }));
        let arguments = arguments.iter().map(|part| self.shape_of(part, position));
        Shape { node, children: captured.chain(arguments).collect() }
    }

    /// The slots of a value whose own shape is at most `shape`. What it lacks is 0.
    pub fn slots(&self, shape: &Shape<'a>, value: &Value<'a>) -> Vec<Slot<'a>> {
        let mut slots = vec![];
        self.read(shape, value, Name::Fixed("value"), &mut slots);
        slots
    }

    fn read(&self, shape: &Shape<'a>, value: &Value<'a>, name: Name, slots: &mut Vec<Slot<'a>>) {
        let algebra = self.algebra;
        let mut push = |quantity, term, bounds| {
            if shape.node.has_slot() {
                slots.push(Slot { node: shape.node.clone(), quantity, term, bounds });
            }
        };
        let value = if let Value::Guarded(_, inner) = value { inner } else { value };
        let mut children: Vec<(Value<'a>, Name)> = vec![];
        match (&shape.node, value) {
            (Node::Cost, _) => push(name, value.as_cost(), None),
            (Node::Integer { .. } | Node::Measure { .. }, Value::Integer(bounds)) => {
                push(name, bounds.high.clone(), Some(bounds.clone()))
            }
            (Node::Integer { .. } | Node::Measure { .. }, _) => push(name, value.as_cost(), None),
            (Node::Tuple { is_related }, _) => {
                let fields = (0..).zip(&shape.children).map(|(index, child)| (value.field(index), child));
                let first_size = |child: &Shape<'a>| match child.node {
                    Node::Data { datatype, .. } => Some(Quantity::Measure(datatype, 0)),
                    _ => (child.node == Node::Sequence).then_some(Quantity::Length),
                };
                let kinds: Vec<Option<Quantity>> = shape.children.iter().map(first_size).collect();
                let collections = fields.clone().enumerate().filter(|(_, (_, child))| child.is_collection());
                let sizes = collections.filter_map(|(i, (field, _))| {
                    Some(field.measure(self.summed_measure(&kinds, i))?.high.clone())
                });
                if *is_related {
                    push(Name::Fixed("total"), sizes.sum(), None);
                }
                children.extend(fields.map(|(field, child)| {
                    (field, if child.node == Node::Cost { Name::Fixed("T") } else { name })
                }));
            }
            (Node::Real, Value::Real(bounds)) => children.push((Value::Integer(bounds.clone()), name)),
            (Node::Sequence, _) => {
                children = vec![
                    (value.size().cloned().map_or(Value::Bottom, Value::Integer), Name::Fixed("length")),
                    (value.element(), LABEL),
                ];
            }
            (Node::Data { datatype, .. }, _) => {
                for (index, measure) in self.sizes.measures(*datatype).iter().enumerate() {
                    let bounds = if let Value::Data(data) = value {
                        Value::Integer(data.measures[index].clone())
                    } else {
                        Value::Bottom
                    };
                    children.push((bounds, if name == LABEL { name } else { Name::Measure(measure.name) }));
                }
                children.resize(shape.children.len(), (value.clone(), LABEL));
            }
            (Node::Constructor(id, _), _) => children.push((value.inside(*id), name)),
            (Node::Function, Value::Function(closures)) => {
                children.extend(closures.iter().map(|closure| (closure.value(), name)));
            }
            (Node::Closure { .. }, Value::Function(closures)) => {
                push(name, algebra.close(&closures[0].scope, &Term::one()), None);
                children.extend(closures[0].parts.iter().map(|part| (part.clone(), name)));
            }
            _ => {
                push(name, Term::ZERO, None);
                children.resize(shape.children.len(), (value.clone(), name));
            }
        }
        for (child, (value, name)) in shape.children.iter().zip(children) {
            grow_stack(|| self.read(child, &value, name, slots));
        }
    }

    pub fn build(&mut self, shape: &Shape<'a>, filling: &mut Filling<'_, 'a>) -> Value<'a> {
        let slot = shape.node.has_slot().then(|| filling.slots.next().cloned()).flatten();
        let high = slot.clone().unwrap_or_else(Term::infinite);
        grow_stack(|| match shape.node {
            Node::Bottom => Value::Bottom,
            Node::Top | Node::Constructor(..) => Value::Top,
            Node::Cost => Value::Cost(high),
            Node::Integer { extent: Extent::Negative, .. } => {
                Value::Integer(self.bounds(None, Term::constant(-1), false))
            }
            Node::Integer { extent: Extent::Constant(value), .. } => Value::Integer(self.exactly(value)),
            Node::Real => Value::Real(self.build_measure(&shape.children[0], filling)),
            Node::Integer { extent, floor } => Value::Integer(self.bounds(floor, high, extent.is_exact())),
            Node::Measure { extent, is_positive, .. } => {
                Value::Integer(self.bounds(Some(is_positive.into()), high, extent.is_exact()))
            }
            Node::Tuple { .. } => {
                let fields = (0..)
                    .zip(&shape.children)
                    .map(|(i, child)| self.build_at(Step::Field(i), child, filling));
                let mut fields: Vec<Value<'a>> = fields.collect();
                slot.into_iter().for_each(|total| self.relate(&mut fields, &total));
                Value::Tuple(fields.into())
            }
            Node::Sequence => {
                let length = self.build_measure(&shape.children[0], filling);
                Value::Sequence(length, Rc::new(self.build_at(Step::Element, &shape.children[1], filling)))
            }
            Node::Data { datatype, keeps_fields } => {
                let (measures, fields) = shape.children.split_at(self.sizes.measures(datatype).len());
                let measures = measures.iter().map(|measure| self.build_measure(measure, filling)).collect();
                let fields =
                    self.build_alternatives(fields, filling).into_iter().map(|a| (a.constructor, a.argument));
                Value::Data(Rc::new(Data {
                    datatype,
                    measures,
                    fields: keeps_fields.then(|| Rc::new(fields.collect())),
                }))
            }
            Node::Choice => Value::Choice(self.build_alternatives(&shape.children, filling).into()),
            Node::Function => {
                let closures = shape.children.iter().map(|child| self.build(child, filling));
                Value::Function(
                    closures
                        .filter_map(|value| {
                            if let Value::Function(one) = value { Some(one[0].clone()) } else { None }
                        })
                        .collect(),
                )
            }
            Node::Closure { code, ref steps, .. } => {
                let scope =
                    slot.map(|flag| Premise::Fact(Guard::natural(&flag.minus(1)))).into_iter().collect();
                let parts = shape.children.iter().map(|child| self.build(child, filling)).collect();
                Closure { scope, code, parts, steps: steps.clone() }.value()
            }
            Node::Deferred => filling.origin.map_or(Value::Top, |(call, _)| {
                Closure { steps: [&call.steps[..], &filling.path].concat().into(), ..call.clone() }.value()
            }),
            Node::Guarded(ref needs) => {
                Value::Guarded(needed(needs, filling), Rc::new(self.build(&shape.children[0], filling)))
            }
        })
    }

    fn build_at(&mut self, step: Step, shape: &Shape<'a>, filling: &mut Filling<'_, 'a>) -> Value<'a> {
        filling.path.push(step);
        let value = self.build(shape, filling);
        filling.path.pop();
        value
    }

    fn build_measure(&mut self, shape: &Shape<'a>, filling: &mut Filling<'_, 'a>) -> Bounds {
        if let Value::Integer(bounds) = self.build(shape, filling) {
            bounds
        } else {
            self.at_most(Term::infinite())
        }
    }

    fn build_alternatives(
        &mut self,
        shapes: &[Shape<'a>],
        filling: &mut Filling<'_, 'a>,
    ) -> Vec<Alternative<'a>> {
        let alternatives = shapes.iter().filter_map(|shape| {
            let Node::Constructor(constructor, needs) = &shape.node else { return None };
            let argument = self.build_at(Step::Inside(*constructor), &shape.children[0], filling);
            Some(Alternative {
                constructor: *constructor,
                condition: Condition::of(needed(needs, filling)),
                argument,
            })
        });
        alternatives.collect()
    }

    /// What a guard says of the parameters, in the few forms that a shape can hold.
    fn needs(&self, guard: &Guard) -> Needs {
        let need = |vars: &[Var]| {
            let positions = vars.iter().map(|var| var.position()).collect::<Option<_>>()?;
            let (sum, facts) = (vars.iter().map(|var| var.term()).sum(), std::slice::from_ref(guard));
            Some((
                positions,
                [2, 1]
                    .into_iter()
                    .find(|least| self.algebra.is_at_most(facts, &Term::constant(*least), &sum))?,
            ))
        };
        let vars = guard.summary().vars;
        let singles: Needs = vars.chunks(1).filter_map(need).collect();
        if singles.is_empty() && vars.len() > 1 { need(&vars).into_iter().collect() } else { singles }
    }
}

fn needed(needs: &Needs, filling: &Filling<'_, '_>) -> Guard {
    let Some((_, arguments)) = filling.origin else { return Guard::True };
    let reaches = |(slots, least): &(Vec<usize>, i128)| {
        Guard::natural(&slots.iter().map(|slot| arguments[*slot].clip()).sum::<Term>().plus(-least))
    };
    Guard::all(needs.iter().map(reaches))
}

fn extent(bounds: &Bounds, keeps_exact: bool) -> Extent {
    if bounds.high.is_infinite() {
        Extent::Unbounded
    } else if keeps_exact && bounds.is_exact() && bounds.is_natural() {
        Extent::Exact
    } else {
        Extent::Bounded
    }
}
