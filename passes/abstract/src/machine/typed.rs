//! Values that are known only by their type and their sizes: the arguments of an export, and the results of
//! the functions among them.

use std::rc::Rc;

use toll_ir::Span;
use toll_ir::assumption::equality_name;
use toll_ir::measure::{Quantity, Sizing};
use toll_ir::recurrence::FunctionId;
use toll_ir::types::{ConstructorId, DatatypeId, Type};
use toll_sizes::{Access, Leaf};
use toll_symbolic::{Role, Term, Var};

use super::{Machine, StateRead};
use crate::refine::Refinement;
use crate::value::{Alternative, Bounds, Closure, Code, Condition, Data, Value};

/// The rest of a type that unfolds to more nodes than this is unbounded.
const MOST_NODES: usize = 1000;

/// Ends the name of the functions in an unknown function's result.
const RESULT: &str = ".result";

/// A leaf, and its upper bound or exact value.
pub type Assignment = (Leaf, Bounds);

/// A function whose code is not known. Its cost and result sizes are symbolic functions.
pub struct Unknown<'a> {
    name: String,
    pub ty: Type<'a>,
    /// It is one function, and does not stand for all those in a list or in the results of another.
    pub is_single: bool,
    /// The leaves of each parameter.
    arguments: Vec<Vec<Leaf>>,
    cost: FunctionId,
    results: Vec<(Leaf, FunctionId)>,
}

impl Unknown<'_> {
    pub fn arity(&self) -> usize {
        self.arguments.len()
    }
}

struct Walk<'w> {
    /// That of the functions in the value, if they are to be symbolic.
    name: Option<&'w str>,
    sizes: &'w [Assignment],
    path: Vec<Access>,
    nodes: usize,
}

impl<'a> Machine<'a> {
    /// Every value of the type that has these sizes. A leaf that is not among them is unbounded.
    pub fn value_of_type(&mut self, name: &str, ty: Type<'a>, sizes: &[Assignment]) -> Value<'a> {
        self.typed(ty, None, &mut Walk { name: Some(name), sizes, path: vec![], nodes: 0 })
    }

    /// The same values as `Top`, but with the structure that lets a join keep the guard on each size.
    pub fn any_value(&mut self, ty: Type<'a>) -> Value<'a> {
        self.typed(ty, None, &mut Walk { name: None, sizes: &[], path: vec![], nodes: 0 })
    }

    /// Whether a character is an integer, which gives it an identity and an order.
    pub fn tracks_characters(&self) -> bool {
        self.refinements.has(Refinement::Values) || self.refinements.has(Refinement::SharedLists)
    }

    /// The leaves that are sizes wherever they occur: all but the integers.
    pub fn proper_leaves(&self, ty: Type<'a>) -> Vec<Leaf> {
        self.sizes.leaves(ty).into_iter().filter(|leaf| leaf.quantity != Quantity::Integer).collect()
    }

    /// The complexity of an unknown function that has all its curried arguments.
    pub fn apply_unknown(&mut self, index: usize, arguments: &[Value<'a>]) -> Value<'a> {
        let (algebra, sizes) = (self.algebra, self.sizes_for_unknown(index, arguments));
        let Unknown { name, ty, cost, results, .. } = &self.unknowns[index];
        let (name, ty, cost, results) = (format!("{name}{RESULT}"), *ty, *cost, results.clone());
        let results: Vec<Assignment> = results
            .into_iter()
            .map(|(leaf, id)| (leaf, self.at_most(algebra.call(id, &sizes, Span::NONE))))
            .collect();
        let answer = self.same_answer(index, arguments, ty.uncurry().1);
        let result = answer.unwrap_or_else(|| self.value_of_type(&name, ty.uncurry().1, &results));
        Value::complexity(algebra.call(cost, &sizes, Span::NONE), result)
    }

    /// What an unknown function costs when it gets the last of these, its first few curried arguments.
    pub fn cost_of_unknown(&mut self, index: usize, arguments: &[Value<'a>]) -> Term {
        let sizes = self.sizes_for_unknown(index, arguments);
        self.algebra.call(self.unknowns[index].cost, &sizes, Span::NONE)
    }

    /// What `=` on the unknown type `ty` costs beyond one comparison, as an integer. Its symbolic function is
    /// that of an unknown function without sizes.
    pub fn equality_cost(&mut self, ty: &str) -> Value<'a> {
        let index = self.unknown(&equality_name(ty), Type::Arrow(&Type::UNIT, &Type::UNIT), false);
        let cost = self.cost_of_unknown(index, &[]);
        Value::Integer(self.at_most(cost))
    }

    /// The arguments of an unknown function's symbolic functions. What it has not been given yet is 0.
    fn sizes_for_unknown(&mut self, index: usize, arguments: &[Value<'a>]) -> Vec<Term> {
        let mut sizes = vec![];
        for (position, leaves) in self.unknowns[index].arguments.clone().into_iter().enumerate() {
            sizes.extend(leaves.iter().map(|leaf| match arguments.get(position) {
                Some(_) if self.is_by_spine(leaf.quantity) => Term::infinite(),
                Some(argument) => self.quantity(argument, &leaf.path, leaf.quantity, Span::NONE).high,
                None => Term::ZERO,
            }));
        }
        sizes
    }

    /// Whether this is less here than the size of that name, so that it says nothing of that.
    fn is_by_spine(&self, quantity: Quantity) -> bool {
        let has_forest = |id| self.sizes.family(id).iter().any(|member| self.sizes.is_forest(*member));
        // A measure of the user's may read that of a forest.
        let is_written = |id| matches!(self.sizes.signature.datatype(id).sizing, Sizing::Equations(_));
        self.refinements.has(Refinement::Spines)
            && matches!(quantity, Quantity::Measure(id, _) if has_forest(id) || is_written(id))
    }

    /// Inside a constructor's argument, `family` is the datatype whose recursive positions stay blank.
    fn typed(&mut self, ty: Type<'a>, family: Option<DatatypeId>, walk: &mut Walk<'_>) -> Value<'a> {
        walk.nodes += 1;
        let family = family.filter(|datatype| self.sizes.leads_back(*datatype, ty));
        match ty {
            _ if walk.nodes > MOST_NODES => Value::Top,
            Type::Tuple(fields @ [_, ..], _) => Value::Tuple(
                (0..)
                    .zip(fields)
                    .map(|(i, field)| self.typed_at(Access::Field(i), *field, family, walk))
                    .collect(),
            ),
            Type::Arrow(..) if family.is_none() => walk.name.map_or(Value::Top, |name| {
                Closure::new(
                    Code::Unknown(self.unknown(name, ty, walk.path.is_empty() && !name.ends_with(RESULT))),
                    [],
                )
                .value()
            }),
            Type::Arrow(_, result) | Type::Susp(result) => {
                if matches!(ty, Type::Susp(_)) {
                    self.note_state_read(StateRead::Possible);
                }
                let cost = self.assigned(Quantity::Cost, walk).high;
                Value::complexity(cost, self.typed_at(Access::Result, *result, family, walk))
            }
            _ if family.is_some() => Value::Top,
            Type::Int => Value::Integer(self.assigned(Quantity::Integer, walk)),
            Type::Char if self.tracks_characters() => Value::Integer(self.any_integer()),
            Type::Real => self.any_real(),
            Type::String | Type::Array(_) => {
                Value::Sequence(self.assigned(Quantity::Length, walk), Rc::new(Value::Top))
            }
            Type::Vector(element) => {
                let element = self.typed_at(Access::Element, *element, None, walk);
                Value::Sequence(self.assigned(Quantity::Length, walk), Rc::new(element))
            }
            Type::Data(datatype) => self.typed_data(datatype, walk),
            _ => Value::Top,
        }
    }

    fn typed_data(&mut self, datatype: DatatypeId, walk: &mut Walk<'_>) -> Value<'a> {
        let signature = self.sizes.signature;
        let members = self.sizes.family(datatype).iter().flat_map(|member| signature.constructors(*member));
        let constructors: Vec<ConstructorId> =
            members.filter(|_| self.sizes.keeps_fields(datatype)).collect();
        let mut fields = vec![];
        for id in constructors {
            let argument = signature.constructor(id).argument;
            fields.push((id, argument.map(|ty| self.typed_at(Access::Inside(id), ty, Some(datatype), walk))));
        }
        if self.sizes.is_choice(datatype) {
            let alternatives = fields.into_iter().map(|(constructor, argument)| Alternative {
                constructor,
                condition: Condition::ALWAYS,
                argument: argument.unwrap_or(Value::Top),
            });
            return Value::Choice(alternatives.collect());
        }
        let count = self.sizes.measures(datatype).len() as u32;
        let mut measures: Vec<Bounds> =
            (0..count).map(|index| self.assigned(Quantity::Measure(datatype, index), walk)).collect();
        if self.sizes.has_total(datatype)
            && let Some((path, _)) = self.summand(datatype)
        {
            let follow = |argument: Value<'a>| path.iter().fold(argument, |value, index| value.field(*index));
            let element = fields.iter().find_map(|(_, argument)| match follow(argument.clone()?) {
                Value::Integer(bounds) => Some(bounds),
                collection => collection.size().cloned(),
            });
            let largest = self.count_of(&Value::Top).or(element.map(|size| size.high.clip()));
            measures[1].high = measures[0].high.product(&largest.unwrap_or_else(Term::infinite));
        }
        let fields = fields.into_iter().filter_map(|(id, argument)| Some((id, argument?)));
        let fields = self.sizes.keeps_fields(datatype).then(|| Rc::new(fields.collect()));
        if measures.is_empty() {
            Value::Top
        } else {
            Value::Data(Rc::new(Data { datatype, measures, fields }))
        }
    }

    fn typed_at(
        &mut self,
        access: Access,
        ty: Type<'a>,
        family: Option<DatatypeId>,
        walk: &mut Walk<'_>,
    ) -> Value<'a> {
        walk.path.push(access);
        let value = toll_ir::grow_stack(|| self.typed(ty, family, walk));
        walk.path.pop();
        value
    }

    fn assigned(&mut self, quantity: Quantity, walk: &Walk<'_>) -> Bounds {
        match walk.sizes.iter().find(|(leaf, _)| leaf.path == walk.path && leaf.quantity == quantity) {
            Some((_, bounds)) => bounds.clone(),
            None if quantity == Quantity::Integer => self.any_integer(),
            None => self.at_most(Term::infinite()),
        }
    }

    fn unknown(&mut self, name: &str, ty: Type<'a>, is_single: bool) -> usize {
        if let Some(index) = self
            .unknowns
            .iter()
            .position(|known| known.name == name && known.ty == ty && known.is_single == is_single)
        {
            return index;
        }
        let (parameter_types, result) = ty.uncurry();
        let arguments: Vec<Vec<Leaf>> =
            parameter_types.into_iter().map(|ty| self.proper_leaves(ty)).collect();
        let count = arguments.iter().map(Vec::len).sum::<usize>();
        let parameters: Vec<Var> = (0..count).map(|index| Var::parameter(index, false)).collect();
        let declare = |quantity: &str, stand_in: Term| {
            *self.index.symbolic.borrow_mut().entry((name.into(), ty, quantity.into())).or_insert_with(|| {
                let id = self.algebra.declare(name, quantity, Role::Symbolic, &parameters);
                let mut function = self.algebra.function_mut(id);
                (function.body, function.is_closed) = (stand_in, self.concrete.is_some());
                id
            })
        };
        let leaves = self.proper_leaves(result);
        let is_only = leaves.len() == 1;
        let results = leaves.into_iter().map(|leaf| {
            let id = declare(if is_only { "size" } else { &leaf.name }, Term::infinite());
            (leaf, id)
        });
        let (results, cost) = (results.collect(), declare("cost", Term::ZERO));
        self.unknowns.push(Unknown { name: name.into(), ty, is_single, arguments, cost, results });
        self.unknowns.len() - 1
    }
}
