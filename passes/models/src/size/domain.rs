//! The ordered sets in which the size model interprets types.
//!
//! | type | element |
//! |---|---|
//! | **C** | a number |
//! | a datatype | a tuple: its measures, then what it keeps of each constructor of its family |
//! | a string, vector or array | a pair: its length, and its elements |
//! | a function | the join of a constant function and some closures |
//!
//! Every type shares [`BOTTOM`] and [`TOP`]. Elements are interned, so they compare and hash in constant time.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use toll_ir::{Number, grow_stack};

use super::interval::Interval;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Element(u32);

/// Zero in every number.
pub const BOTTOM: Element = Element(0);
/// Infinity in every number.
pub const TOP: Element = Element(1);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    Bottom,
    Top,
    Number(Number),
    /// The values that an integer may have, or the constructors that a `bool` or an `order` may be.
    Interval(Interval),
    Tuple(Rc<[Element]>),
    /// The closures are in order.
    Function {
        constant: Element,
        closures: Rc<[Closure]>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Closure {
    /// An index into the evaluator's table of code.
    pub code: u32,
    /// A tuple with the value of each free variable.
    pub captured: Element,
}

/// Which differences [`Domain::widen`] gives up on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Widening {
    Everything,
    AllButNumbers,
}

pub struct Domain {
    shapes: Vec<Shape>,
    elements: FxHashMap<Shape, Element>,
}

impl Domain {
    pub fn new() -> Domain {
        Domain { shapes: vec![Shape::Bottom, Shape::Top], elements: FxHashMap::default() }
    }

    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    pub fn shape(&self, element: Element) -> &Shape {
        &self.shapes[element.0 as usize]
    }

    pub fn number(&mut self, number: Number) -> Element {
        match number {
            Number::Small(0) => BOTTOM,
            Number::Infinite => TOP,
            _ => self.intern(Shape::Number(number)),
        }
    }

    pub fn interval(&mut self, interval: Interval) -> Element {
        if interval == Interval::ALL { TOP } else { self.intern(Shape::Interval(interval)) }
    }

    pub fn tuple(&mut self, fields: &[Element]) -> Element {
        let uniform = [BOTTOM, TOP].into_iter().find(|extreme| fields.iter().all(|field| field == extreme));
        uniform.unwrap_or_else(|| self.intern(Shape::Tuple(fields.into())))
    }

    pub fn function(&mut self, constant: Element, closures: &[Closure]) -> Element {
        if constant == TOP || (constant == BOTTOM && closures.is_empty()) {
            return constant;
        }
        self.intern(Shape::Function { constant, closures: closures.into() })
    }

    pub fn to_number(&self, element: Element) -> Number {
        match self.shape(element) {
            Shape::Bottom => Number::ZERO,
            Shape::Number(number) => number.clone(),
            _ => Number::Infinite,
        }
    }

    /// `None` if it has no value.
    pub fn to_interval(&self, element: Element) -> Option<Interval> {
        match self.shape(element) {
            Shape::Bottom => None,
            Shape::Interval(interval) => Some(*interval),
            _ => Some(Interval::ALL),
        }
    }

    pub fn field(&self, tuple: Element, index: usize) -> Element {
        match self.shape(tuple) {
            Shape::Bottom => BOTTOM,
            Shape::Tuple(fields) => fields.get(index).copied().unwrap_or(TOP),
            _ => TOP,
        }
    }

    pub fn add(&mut self, a: Element, b: Element) -> Element {
        self.number(&self.to_number(a) + &self.to_number(b))
    }

    /// `cost +c complexity`
    pub fn charge(&mut self, cost: Element, complexity: Element) -> Element {
        let total = self.add(cost, self.field(complexity, 0));
        self.tuple(&[total, self.field(complexity, 1)])
    }

    pub fn join(&mut self, a: Element, b: Element) -> Element {
        match (self.shape(a).clone(), self.shape(b).clone()) {
            _ if a == b => a,
            (Shape::Bottom, _) => b,
            (_, Shape::Bottom) => a,
            (Shape::Number(m), Shape::Number(n)) => self.number(m.max(n)),
            (Shape::Interval(i), Shape::Interval(j)) => self.interval(i.hull(j)),
            (Shape::Tuple(left), Shape::Tuple(right)) => {
                let fields: Vec<_> =
                    left.iter().zip(&*right).map(|(a, b)| grow_stack(|| self.join(*a, *b))).collect();
                self.tuple(&fields)
            }
            (
                Shape::Function { constant: a, closures: left },
                Shape::Function { constant: b, closures: right },
            ) => {
                let mut closures = [left, right].concat();
                closures.sort();
                closures.dedup();
                let constant = self.join(a, b);
                self.function(constant, &closures)
            }
            _ => TOP,
        }
    }

    /// An element above `new`, with the top wherever `new` is not below `old`.
    pub fn widen(&mut self, old: Element, new: Element, how: Widening) -> Element {
        match self.shape(new).clone() {
            Shape::Tuple(fields) => {
                let fields = fields.iter().enumerate();
                let fields: Vec<_> =
                    fields.map(|(index, new)| self.widen(self.field(old, index), *new, how)).collect();
                self.tuple(&fields)
            }
            Shape::Number(_) if how == Widening::AllButNumbers => new,
            Shape::Function { constant, closures }
                if let Shape::Function { constant: before, closures: known } = self.shape(old)
                    && closures == *known =>
            {
                let constant = self.widen(*before, constant, how);
                self.function(constant, &closures)
            }
            _ if self.is_below(new, old) => new,
            _ => TOP,
        }
    }

    /// Closures are only compared for equality, so this may miss that one function is below another.
    pub fn is_below(&self, a: Element, b: Element) -> bool {
        match (self.shape(a), self.shape(b)) {
            _ if a == b => true,
            (Shape::Bottom, _) | (_, Shape::Top) => true,
            (Shape::Number(m), Shape::Number(n)) => m <= n,
            (Shape::Interval(i), Shape::Interval(j)) => i.hull(*j) == *j,
            (Shape::Tuple(left), Shape::Tuple(right)) => {
                left.iter().zip(&**right).all(|(a, b)| self.is_below(*a, *b))
            }
            (
                Shape::Function { constant: a, closures: left },
                Shape::Function { constant: b, closures: right },
            ) => self.is_below(*a, *b) && left.iter().all(|closure| right.binary_search(closure).is_ok()),
            _ => false,
        }
    }

    fn intern(&mut self, shape: Shape) -> Element {
        *self.elements.entry(shape).or_insert_with_key(|shape| {
            self.shapes.push(shape.clone());
            Element(self.shapes.len() as u32 - 1)
        })
    }
}
