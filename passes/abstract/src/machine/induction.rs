//! One step of an induction on a list, by which [`super::selection`] and [`super::prefix`] learn what a call does with
//! each element.
//!
//! The call is evaluated on `x :: rest`, and its recursive call on `rest` is answered by a hypothesis. The element and the
//! call's other plain arguments become *symbols*: exact numbers, the same for every call that is looked at. So a test such
//! as `x < pivot` comes out as a guard, which can be compared with that of another call.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use toll_ir::grow_stack;
use toll_ir::types::{ConstructorId, DatatypeId, Type};
use toll_symbolic::{Guard, Term};

use super::Machine;
use super::primitive::choice;
use crate::refine::Refinement;
use crate::value::{Bounds, Closure, Code, Condition, Data, Identity, Value};

/// The induction hypothesis: a call that `call` covers has this outcome.
pub struct Hypothesis<'a> {
    call: Value<'a>,
    outcome: Value<'a>,
    /// Where it has been used.
    pub is_used: Guard,
}

impl<'a> Hypothesis<'a> {
    pub fn new(call: Value<'a>, outcome: Value<'a>) -> Hypothesis<'a> {
        Hypothesis { call, outcome, is_used: Guard::False }
    }
}

/// A variable for each integer that a test may mention.
#[derive(Default)]
pub struct Symbols(FxHashMap<Symbol, Term>);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Symbol {
    Integer(Identity),
    /// The rank of the string whose length has this identity. Comparing ranks is comparing strings.
    Rank(Identity),
    /// The path to a field of the element.
    Element(Vec<usize>),
    /// The rank of the real with these bits.
    Literal(u64),
    /// It is negative if one of the reals with these ranks is NaN.
    Unordered([Term; 2]),
    /// The number of the constructor that the unknown function with this index gives for these arguments.
    Answer(usize, Vec<Term>),
}

impl<'a> Machine<'a> {
    /// The outcome of a recursive call in the step of an induction. Two such calls may differ in what was
    /// generalised away, so a test of one result says nothing of the other.
    pub fn by_hypothesis(&mut self, call: &Closure<'a>) -> Option<Value<'a>> {
        let here = self.activation.hypothesis.is_some().then(|| Guard::all(self.facts().iter().cloned()))?;
        let Hypothesis { call: general, outcome, is_used } = self.activation.hypothesis.as_mut()?;
        *is_used = is_used.or(&here);
        let outcome = if covers(general, &call.value()) { outcome.clone() } else { Value::anything() };
        Some(self.refresh(&outcome))
    }

    pub fn rank_of_literal(&mut self, bits: u64) -> Value<'a> {
        Value::Real(self.symbol(Symbol::Literal(bits)))
    }

    /// Where neither real is NaN. `None` in the step of an induction and they are not both ranks.
    pub fn are_ordered(&mut self, a: &Bounds, b: &Bounds) -> Option<Guard> {
        if self.activation.hypothesis.is_none() {
            return Some(Guard::True);
        }
        let mut ranks = [a.high.clone(), b.high.clone()];
        ranks.sort();
        let are_ranks = [a, b].iter().all(|real| real.is_exact() && real.constant().is_none());
        are_ranks.then(|| Guard::natural(&self.symbol(Symbol::Unordered(ranks)).high))
    }

    /// Under [`Refinement::SameAnswers`], in the step of an induction: what an unknown function answers, if that is
    /// a constructor without an argument and the question is made of symbols.
    pub fn same_answer(
        &mut self,
        unknown: usize,
        arguments: &[Value<'a>],
        result: Type<'a>,
    ) -> Option<Value<'a>> {
        let signature = self.sizes.signature;
        let Type::Data(datatype) = result else { return None };
        let is_plain =
            signature.constructors(datatype).all(|id| signature.constructor(id).argument.is_none());
        let is_asked = self.refinements.has(Refinement::SameAnswers) && self.activation.hypothesis.is_some();
        (is_asked && self.unknowns[unknown].is_single && is_plain && self.sizes.is_choice(datatype))
            .then_some(())?;
        // One array is another question once it has been changed.
        let parameters = self.unknowns[unknown].ty.uncurry().0;
        let mut parts = parameters.into_iter().flat_map(|ty| signature.parts(ty));
        parts.all(|part| !matches!(part, Type::Array(_) | Type::Ref(_))).then_some(())?;
        let (mut question, mut pending) = (vec![], arguments.to_vec());
        while let Some(argument) = pending.pop() {
            match argument {
                Value::Integer(bounds) | Value::Real(bounds) if bounds.is_exact() => {
                    question.push(bounds.high)
                }
                Value::Tuple(fields) => pending.extend_from_slice(&fields),
                _ => return None,
            }
        }
        let answer = self.symbol(Symbol::Answer(unknown, question)).high;
        let last = signature.constructors(datatype).last()?;
        let is_given = |id: ConstructorId| {
            let reaches = |index: u32| Guard::natural(&answer.minus(index.into()));
            let from = if id.index == 0 { Guard::True } else { reaches(id.index) };
            Condition::of(if id == last { from } else { from.and(&reaches(id.index + 1).not()) })
        };
        Some(choice(signature.constructors(datatype).map(|id| (id, is_given(id)))))
    }

    /// The value with `other` for the list, a symbol for each integer, and anything for the rest of its data.
    pub fn generalised(&mut self, value: &Value<'a>, list: Identity, other: &Value<'a>) -> Value<'a> {
        grow_stack(|| match value {
            Value::Data(data) if data.measures[0].identity == list => other.clone(),
            Value::Data(data) if data.measures[0].high.is_zero() => self.of_size(data.datatype, Term::ZERO),
            Value::Integer(bounds) if bounds.constant().is_some() => value.clone(),
            Value::Integer(bounds) => Value::Integer(self.symbol(Symbol::Integer(bounds.identity))),
            Value::Sequence(length, _) => Value::Integer(self.symbol(Symbol::Rank(length.identity))),
            Value::Real(bounds) => Value::Real(self.symbol(Symbol::Rank(bounds.identity))),
            Value::Choice(alternatives) if let [flag] = &alternatives[..] => {
                Value::only(flag.constructor, Value::Top)
            }
            Value::Tuple(fields) if !value.is_complexity() => {
                Value::Tuple(fields.iter().map(|field| self.generalised(field, list, other)).collect())
            }
            Value::Function(closures)
                if let [only] = &closures[..]
                    && only.code != Code::Constant =>
            {
                Closure { scope: Rc::default(), ..only.map_parts(|part| self.generalised(part, list, other)) }
                    .value()
            }
            _ => Value::Top,
        })
    }

    /// A symbol for each plain value in an element of this type.
    pub fn element(&mut self, ty: Type<'a>, path: &mut Vec<usize>) -> Value<'a> {
        match ty {
            Type::Int | Type::String | Type::Char => {
                Value::Integer(self.symbol(Symbol::Element(path.clone())))
            }
            Type::Real => Value::Real(self.symbol(Symbol::Element(path.clone()))),
            Type::Tuple(types @ [_, ..], _) => {
                let fields = types.iter().enumerate().map(|(index, ty)| {
                    path.push(index);
                    let field = grow_stack(|| self.element(*ty, path));
                    path.pop();
                    field
                });
                Value::Tuple(fields.collect())
            }
            _ => Value::Top,
        }
    }

    /// Variables are natural, so an integer is the difference of two.
    fn symbol(&mut self, symbol: Symbol) -> Bounds {
        let fresh = || self.algebra.fresh_var(true).term();
        let value = self.symbols.0.entry(symbol).or_insert_with(|| &fresh() - &fresh()).clone();
        self.bounds(None, value, true)
    }

    pub fn of_size(&mut self, datatype: DatatypeId, size: Term) -> Value<'a> {
        let highs = [size].into_iter().chain(std::iter::repeat_with(Term::infinite));
        let measures =
            highs.take(self.sizes.measures(datatype).len()).map(|high| self.at_most(high)).collect();
        Value::Data(Rc::new(Data { datatype, measures, fields: None }))
    }
}

/// Whether a generalised value stands for every value that `value` does.
fn covers<'a>(general: &Value<'a>, value: &Value<'a>) -> bool {
    let all = |general: &[Value<'a>], values: &[Value<'a>]| {
        general.len() == values.len()
            && general.iter().zip(values).all(|(general, value)| grow_stack(|| covers(general, value)))
    };
    match (general, value) {
        (Value::Top, _) => true,
        (Value::Integer(general), Value::Integer(bounds)) | (Value::Real(general), Value::Real(bounds)) => {
            bounds.is_exact() && bounds.high == general.high
        }
        (Value::Choice(general), Value::Choice(alternatives)) => {
            alternatives.iter().all(|alternative| alternative.constructor == general[0].constructor)
        }
        (Value::Data(general), Value::Data(data)) => {
            let (general, size) = (&general.measures[0], &data.measures[0]);
            general.identity == size.identity || (general.high.is_zero() && size.high.is_zero())
        }
        (Value::Tuple(general), Value::Tuple(fields)) => all(general, fields),
        (Value::Function(general), Value::Function(closures)) => closures.iter().all(|closure| {
            general[0].code == closure.code
                && general[0].steps == closure.steps
                && all(&general[0].parts, &closure.parts)
        }),
        _ => false,
    }
}
