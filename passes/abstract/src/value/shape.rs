//! The shape of a value is the value with its numbers taken out. Each number that it lacks is a *slot*.
//!
//! The argument `([1, 2], fn x => x + k)` has the shape "a pair of a list and this `fn`", with slots for the list's
//! length, its largest element, and `k`. Calls whose arguments have one shape share an instance, whose parameters are the slots of that shape.
//! Each slot of the result's shape is one numeric function.

use std::borrow::Cow;
use std::rc::Rc;

use toll_ir::grow_stack;
use toll_ir::types::{ConstructorId, DatatypeId};

use super::{Code, Step};

/// Slots are in preorder.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape<'a> {
    pub node: Node<'a>,
    pub children: Vec<Shape<'a>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node<'a> {
    Bottom,
    Top,
    Cost,
    Integer {
        extent: Extent,
        /// Natural. It is above 0 only where a closure holds it, or under `Refinement::Values`.
        floor: Option<i128>,
    },
    /// Only a linear measure, such as a length, says exactly what is left after a constructor.
    Measure {
        extent: Extent,
        is_linear: bool,
        is_positive: bool,
    },
    /// Over an integer, which has its bounds.
    Real,
    /// A related tuple has a slot for the sum of its collections.
    Tuple {
        is_related: bool,
    },
    /// Over a measure and the elements.
    Sequence,
    /// Over the measures, then the constructors.
    Data {
        datatype: DatatypeId,
        keeps_fields: bool,
    },
    /// Over the constructors.
    Choice,
    /// Over the argument.
    Constructor(ConstructorId, Needs),
    /// Over the closures.
    Function,
    /// Over the parts. A guarded closure has a slot that is positive where it may occur.
    Closure {
        code: Code<'a>,
        steps: Rc<[Step]>,
        is_guarded: bool,
    },
    /// A function in a result. Applying it is another instance.
    Deferred,
    /// Over the potential.
    Guarded(Needs),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extent {
    /// The slot is the value.
    Exact,
    /// The slot is the value, and a caller that has only bounds tries every value between them.
    Enumerated,
    /// The slot is an upper bound.
    Bounded,
    Unbounded,
    /// What is left of an enumerated integer that may be negative.
    Negative,
    /// There is no slot, as it is always this.
    Constant(i128),
}

/// A part of a result can occur only where each of these sums of parameters reaches its least value.
pub type Needs = Vec<(Vec<usize>, i128)>;

impl<'a> Shape<'a> {
    pub fn leaf(node: Node<'a>) -> Shape<'a> {
        Shape { node, children: vec![] }
    }

    pub fn is_collection(&self) -> bool {
        self.children
            .first()
            .is_some_and(|first| first.node.has_slot() && matches!(first.node, Node::Measure { .. }))
    }

    pub fn any(&self, wanted: &impl Fn(&Node<'a>) -> bool) -> bool {
        wanted(&self.node) || self.children.iter().any(|child| grow_stack(|| child.any(wanted)))
    }

    /// The least shape above both, or `None` if they hold different code.
    pub fn widen(&self, other: &Shape<'a>) -> Option<Shape<'a>> {
        let node = match (&self.node, &other.node) {
            (Node::Bottom, _) => return Some(other.clone()),
            (_, Node::Bottom) => return Some(self.clone()),
            (Node::Guarded(a), Node::Guarded(b)) => Node::Guarded(weaker(a, b)),
            (Node::Guarded(_), _) => return self.children[0].widen(other),
            (_, Node::Guarded(_)) => return self.widen(&other.children[0]),
            (&Node::Integer { extent: a, floor }, &Node::Integer { extent: b, floor: other }) => {
                let extent = a.widen(b);
                // A floor that falls at every call would take as many evaluations as it is high.
                let floor = match if other >= floor { floor } else { other.min(Some(1)) } {
                    floor if extent == Extent::Enumerated => floor.max(Some(0)),
                    // An enumerated slot is natural only because its callers treat a negative value apart.
                    Some(0) if [a, b].contains(&Extent::Enumerated) => None,
                    floor => floor,
                };
                Node::Integer { extent, floor }
            }
            (
                &Node::Measure { extent: a, is_linear, is_positive },
                &Node::Measure { extent: b, is_positive: other, .. },
            ) => Node::Measure { extent: a.widen(b), is_linear, is_positive: is_positive && other },
            (Node::Tuple { is_related: a }, Node::Tuple { is_related: b }) => {
                Node::Tuple { is_related: *a || *b }
            }
            (&Node::Data { datatype, keeps_fields: a }, &Node::Data { keeps_fields: b, .. }) => {
                return self.widen_constructors(other, Node::Data { datatype, keeps_fields: a && b });
            }
            (Node::Choice, Node::Choice) => return self.widen_constructors(other, Node::Choice),
            (Node::Constructor(id, a), Node::Constructor(_, b)) => Node::Constructor(*id, weaker(a, b)),
            (a, b) if a == b => a.clone(),
            (Node::Closure { .. }, _) => return None,
            _ => return Some(Shape::leaf(Node::Top)),
        };
        let pairs = (self.children.len() == other.children.len())
            .then(|| self.children.iter().zip(&other.children))?;
        Some(Shape { node, children: pairs.map(|(a, b)| grow_stack(|| a.widen(b))).collect::<Option<_>>()? })
    }

    /// Makes exact the slots that are `wanted` and that surely hold one value.
    pub fn enumerated(&self, wanted: &[bool]) -> Shape<'a> {
        let mut shape = self.clone();
        shape.each_node(true, &mut 0, &mut |node, slot, is_single| match node {
            Node::Integer { extent, floor } if is_single && slot.is_some_and(|slot| wanted[slot]) => {
                (*extent, *floor) = (Extent::Enumerated, (*floor).max(Some(0)));
            }
            Node::Measure { extent, is_linear: true, .. }
                if is_single && slot.is_some_and(|slot| wanted[slot]) =>
            {
                *extent = Extent::Enumerated;
            }
            _ => {}
        });
        shape
    }

    /// The shape in which only upper bounds are known.
    pub fn inexact(&self) -> Shape<'a> {
        let mut inexact = self.clone();
        inexact.each_node(true, &mut 0, &mut |node, _, _| match node {
            Node::Integer { extent, floor } if *extent == Extent::Enumerated => {
                (*extent, *floor) = (Extent::Bounded, None)
            }
            Node::Integer { extent, .. } | Node::Measure { extent, .. } if extent.is_exact() => {
                *extent = Extent::Bounded
            }
            _ => {}
        });
        inexact
    }

    pub fn with_negative(&self, negative: usize) -> Shape<'a> {
        let mut shape = self.clone();
        shape.each_node(true, &mut 0, &mut |node, slot, _| {
            if slot == Some(negative) {
                *node = Node::Integer { extent: Extent::Negative, floor: None };
            }
        });
        shape
    }

    /// Visits each node with its slot, and whether it stands for one value that is surely there.
    fn each_node(
        &mut self,
        is_single: bool,
        slots: &mut usize,
        visit: &mut dyn FnMut(&mut Node<'a>, Option<usize>, bool),
    ) {
        let slot = self.node.has_slot().then_some(*slots);
        *slots += usize::from(slot.is_some());
        let passes_on = match self.node {
            Node::Tuple { .. } => !self.is_complexity(),
            Node::Function => self.children.len() == 1,
            Node::Closure { code, is_guarded, .. } => !is_guarded && code != Code::Constant,
            _ => false,
        };
        visit(&mut self.node, slot, is_single);
        for child in &mut self.children {
            let is_single = is_single && (passes_on || matches!(child.node, Node::Measure { .. }));
            grow_stack(|| child.each_node(is_single, slots, visit));
        }
    }

    pub fn is_complexity(&self) -> bool {
        matches!(&self.children[..], [Shape { node: Node::Cost, .. }, _])
            && matches!(self.node, Node::Tuple { .. })
    }

    fn widen_constructors(&self, other: &Shape<'a>, node: Node<'a>) -> Option<Shape<'a>> {
        let key = |(position, child): (usize, &Shape<'a>)| match child.node {
            Node::Constructor(id, _) => (Some(id), 0),
            _ => (None, position),
        };
        let mut children = std::collections::BTreeMap::<_, Cow<Shape<'a>>>::new();
        for entry in self.children.iter().enumerate().chain(other.children.iter().enumerate()) {
            let widened = match children.get(&key(entry)) {
                Some(known) => Cow::Owned(grow_stack(|| known.widen(entry.1))?),
                None => Cow::Borrowed(entry.1),
            };
            children.insert(key(entry), widened);
        }
        children.retain(|(id, _), _| id.is_none() || !matches!(node, Node::Data { keeps_fields: false, .. }));
        Some(Shape { node, children: children.into_values().map(Cow::into_owned).collect() })
    }
}

impl Node<'_> {
    pub fn has_slot(&self) -> bool {
        match *self {
            Node::Cost | Node::Tuple { is_related: true } | Node::Closure { is_guarded: true, .. } => true,
            _ => self.extent().is_some_and(|extent| extent == Extent::Bounded || extent.is_exact()),
        }
    }

    pub fn extent(&self) -> Option<Extent> {
        if let Node::Integer { extent, .. } | Node::Measure { extent, .. } = self {
            Some(*extent)
        } else {
            None
        }
    }
}

impl Extent {
    pub fn is_exact(self) -> bool {
        matches!(self, Extent::Exact | Extent::Enumerated)
    }

    /// A bounded slot can hold `inf`, so it survives meeting an unbounded value.
    fn widen(self, other: Extent) -> Extent {
        match (self, other) {
            _ if self == other => self,
            (Extent::Enumerated, Extent::Exact | Extent::Bounded | Extent::Constant(_)) => self,
            (Extent::Exact, Extent::Constant(0..)) => self,
            (Extent::Unbounded, _) => self,
            _ => Extent::Bounded,
        }
    }
}

/// Needs that follow from either. `n >= 1` and `m >= 1` still leave `n + m >= 1`.
fn weaker(a: &Needs, b: &Needs) -> Needs {
    let covers =
        |slots: &[usize], (other, _): &&(Vec<usize>, i128)| other.iter().all(|slot| slots.contains(slot));
    let kept = a.iter().filter_map(|(slots, least)| {
        Some((
            slots.clone(),
            *least.min(b.iter().filter(|need| covers(slots, need)).map(|need| &need.1).max()?),
        ))
    });
    match (kept.collect::<Needs>(), a.first(), b.first()) {
        (kept, Some(a), Some(b)) if kept.is_empty() => {
            let slots: std::collections::BTreeSet<usize> = a.0.iter().chain(&b.0).copied().collect();
            vec![(slots.into_iter().collect(), a.1.min(b.1))]
        }
        (kept, ..) => kept,
    }
}
