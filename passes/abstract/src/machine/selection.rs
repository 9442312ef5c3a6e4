//! Two filters of one list that never keep the same element share its length, as the parts of a partition do.
//!
//! A call is a *selection* if, by induction on its list, the length of its result is at most the sum over
//! the elements of a *gain*, such as `if x < pivot then 1 else 0`. Each selection takes a share of the list's
//! length. A later one takes its share from what is left, if the gains add up to at most 1.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use toll_ir::grow_stack;
use toll_ir::types::{ConstructorId, DatatypeId, Type};

use super::Machine;
use super::instance::as_value;
use crate::algebra::Num;
use crate::value::{Alternative, Bounds, Closure, Condition, Data, Identity, Value};

/// What the selections so far have taken from a list.
#[derive(Clone, Copy)]
pub struct Selected {
    list: Identity,
    gain: Num,
    left: Num,
}

/// The induction hypothesis: a call that `call` covers has this outcome.
pub struct Hypothesis<'a> {
    call: Value<'a>,
    outcome: Value<'a>,
}

/// A variable for each integer that a gain may mention.
#[derive(Default)]
pub struct Symbols(FxHashMap<Symbol, Num>);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Symbol {
    Integer(Identity),
    /// The rank of the string whose length has this identity. Comparing ranks is comparing strings.
    Rank(Identity),
    /// The path to a field of the element.
    Element(Vec<usize>),
}

impl<'a> Machine<'a> {
    /// The outcome of a call, with the length of its result lowered to a share if it is a selection.
    pub fn with_share_of_list(&mut self, call: &Closure<'a>, outcome: Value<'a>) -> Value<'a> {
        if self.activation.state_read.is_possible() {
            return outcome;
        }
        let (guard, result) = outcome.guarded_field(1);
        let Value::Data(data) = &result else { return outcome };
        let is_open = |size: &Bounds| !size.exact && !self.algebra.summary(size.high).vars.is_empty();
        let Some(size) = result.size().filter(|size| outcome.is_complexity() && is_open(size)) else {
            return outcome;
        };
        let is_as_long = |length: Num| self.algebra.clip(length) == self.algebra.clip(size.high);
        let Some(list) = call.split_parts().1.iter().find_map(|argument| find_list(argument, &is_as_long))
        else {
            return outcome;
        };
        let Some(gain) = self.gain(call, &list, data) else { return outcome };
        let (algebra, list) = (self.algebra, list.measures[0].identity);
        let disjoint = self.activation.path.selected.iter().rev().find(|earlier| {
            earlier.list == list && algebra.is_at_most(&[], algebra.add(earlier.gain, gain), Num::ONE)
        });
        let earlier = disjoint.copied().unwrap_or(Selected { list, gain: Num::ZERO, left: size.high });
        let shares = self.share(algebra.clip(earlier.left), 2);
        self.activation.path.selected.push(Selected {
            list,
            gain: algebra.add(earlier.gain, gain),
            left: shares[1],
        });
        let result = result.with_size(Bounds { high: shares[0], ..size });
        Value::complexity(outcome.field(0).as_cost(), result.guarded(guard))
    }

    /// The outcome of a recursive call while a gain is being found.
    pub fn by_hypothesis(&self, call: &Closure<'a>) -> Option<Value<'a>> {
        let hypothesis = self.activation.hypothesis.as_ref()?;
        Some(match covers(&hypothesis.call, &as_value(call)) {
            true => hypothesis.outcome.clone(),
            false => Value::complexity(Num::INFINITE, Value::Top),
        })
    }

    /// `None` unless the call is a selection that leaves out some elements.
    fn gain(&mut self, call: &Closure<'a>, list: &Data<'a>, result: &Data<'a>) -> Option<Num> {
        let algebra = self.algebra;
        let (nil, cons, element) = self.sizes.as_list(list.datatype)?;
        let rest = algebra.fresh_var(false);
        let tail = self.of_size(list.datatype, Num::INFINITE);
        let outcome = Value::complexity(Num::INFINITE, self.of_size(result.datatype, algebra.var(rest)));
        let head = self.element(element, &mut vec![]);
        let mut length_on = |list_value: Value<'a>| {
            let [call, hypothesis] = [&list_value, &tail]
                .map(|value| self.generalised(&as_value(call), list.measures[0].identity, value));
            let Value::Function(call) = call else { return None };
            let (value, inner) = self.activate(true, |machine| {
                machine.activation.hypothesis =
                    Some(Hypothesis { call: hypothesis, outcome: outcome.clone() });
                machine.summarise(&mut |machine| machine.run(&call[0])).field(1)
            });
            let length = if value.is_absent() { Num::ZERO } else { value.size()?.high };
            inner.lowest_called.is_none().then_some(length)
        };
        let length = length_on(constructed(cons, Value::Tuple(Rc::new([head, tail.clone()]))))?;
        let gain = algebra.substitute(length, &[(rest, Num::ZERO)]);
        let summary = algebra.summary(gain);
        let is_selection = !summary.vars.is_empty()
            && summary.vars.iter().all(|var| var.is_exact())
            && !summary.has_call
            && algebra.is_at_most(&[], gain, Num::ONE)
            && algebra.is_at_most(&[], length, algebra.add(algebra.var(rest), gain))
            && length_on(constructed(nil, Value::Top))? == Num::ZERO;
        is_selection.then_some(gain)
    }

    /// The value with `other` for the list, a symbol for each integer, and anything for the rest of its data.
    fn generalised(&mut self, value: &Value<'a>, list: Identity, other: &Value<'a>) -> Value<'a> {
        grow_stack(|| match value {
            Value::Data(data) if data.measures[0].identity == list => other.clone(),
            Value::Data(data) if data.measures[0].high == Num::ZERO => self.of_size(data.datatype, Num::ZERO),
            Value::Integer(bounds) if bounds.exact && self.algebra.as_constant(bounds.high).is_some() => {
                value.clone()
            }
            Value::Integer(bounds) => self.symbol(Symbol::Integer(bounds.identity)),
            Value::Sequence(length, _) => self.symbol(Symbol::Rank(length.identity)),
            Value::Tuple(fields) if !value.is_complexity() => {
                Value::Tuple(fields.iter().map(|field| self.generalised(field, list, other)).collect())
            }
            Value::Function(closures)
                if let [only] = &closures[..]
                    && only.code.is_written() =>
            {
                let parts = only.parts.iter().map(|part| self.generalised(part, list, other)).collect();
                as_value(&Closure { scope: Rc::new([]), parts, ..only.clone() })
            }
            _ => Value::Top,
        })
    }

    fn element(&mut self, ty: Type<'a>, path: &mut Vec<usize>) -> Value<'a> {
        match ty {
            Type::Int | Type::String => self.symbol(Symbol::Element(path.clone())),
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
    fn symbol(&mut self, symbol: Symbol) -> Value<'a> {
        let algebra = self.algebra;
        let fresh = || algebra.var(algebra.fresh_var(true));
        let value = *self.symbols.0.entry(symbol).or_insert_with(|| algebra.subtract(fresh(), fresh()));
        Value::Integer(self.bounds(None, value, true))
    }

    fn of_size(&mut self, datatype: DatatypeId, size: Num) -> Value<'a> {
        let highs = (0..self.sizes.measures(datatype).len())
            .map(|index| if index == 0 { size } else { Num::INFINITE });
        let measures = highs.map(|high| self.at_most(high)).collect();
        Value::Data(Rc::new(Data { datatype, measures, fields: None }))
    }
}

fn find_list<'a>(argument: &Value<'a>, has_length: &impl Fn(Num) -> bool) -> Option<Rc<Data<'a>>> {
    match argument {
        Value::Data(data) => {
            let size = data.measures[0];
            has_length(size.high).then(|| data.clone())
        }
        Value::Tuple(fields) if !argument.is_complexity() => {
            fields.iter().find_map(|field| grow_stack(|| find_list(field, has_length)))
        }
        _ => None,
    }
}

fn constructed(constructor: ConstructorId, argument: Value<'_>) -> Value<'_> {
    Value::Choice(Rc::new([Alternative { constructor, condition: Condition::ALWAYS, argument }]))
}

/// Whether a generalised value stands for every value that `value` does.
fn covers<'a>(general: &Value<'a>, value: &Value<'a>) -> bool {
    let all = |general: &[Value<'a>], values: &[Value<'a>]| {
        general.len() == values.len()
            && general.iter().zip(values).all(|(general, value)| grow_stack(|| covers(general, value)))
    };
    match (general, value) {
        (Value::Top, _) => true,
        (Value::Integer(general), Value::Integer(bounds)) => bounds.exact && bounds.high == general.high,
        (Value::Data(general), Value::Data(data)) => {
            let (general, size) = (general.measures[0], data.measures[0]);
            general.identity == size.identity || (general.high == Num::ZERO && size.high == Num::ZERO)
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
