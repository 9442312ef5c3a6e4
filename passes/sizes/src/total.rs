//! A second measure for a list of collections: the sum of its elements' sizes.
//!
//! The largest element alone cannot tell that a stack of subtrees shrinks when a node is replaced by its
//! children. This measure is no leaf, since users give sizes without it.

use toll_ir::Number;
use toll_ir::measure::{Measure, MeasureExpr, Quantity, Sizing, Step};
use toll_ir::types::{ConstructorId, DatatypeId, Type};

use crate::Sizes;

/// What totals add up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Summand {
    /// The sizes of elements that are collections.
    #[default]
    Sizes,
    /// Those, and integers, where a negative one counts as 0: the element itself, or else its field with this number.
    Integers(u32),
    /// Only 1 for each element that has the constructor with this number, or the last if there are fewer.
    Constructor(u32),
}

impl<'a> Sizes<'a> {
    /// Adds the measure to every list that has its default size and something to add up. `None` if there is none.
    pub fn with_totals(mut self, summand: Summand) -> Option<Sizes<'a>> {
        let cx = self.cx;
        for (id, datatype) in (0..).map(DatatypeId).zip(self.signature.datatypes) {
            let Some((path, quantity)) = self.summand(id, summand) else { continue };
            let element = MeasureExpr::Of(cx.collect(path.into_iter().map(Step::Field)), quantity);
            let rest = MeasureExpr::Of(cx.slice(&[Step::Field(1)]), Quantity::Measure(id, 1));
            let cons = MeasureExpr::Sum(cx.slice(&[element, rest]));
            let equations =
                datatype.constructors.iter().map(|c| c.argument.map_or(MeasureExpr::Constant(0), |_| cons));
            let total =
                Measure { name: cx.intern("sum"), equations: cx.collect(equations), span: datatype.span };
            let resolved = &mut self.datatypes[id.0 as usize];
            resolved.measures = cx.slice(&[resolved.measures[0], total]);
            resolved.least.push(Number::ZERO);
            resolved.has_total = true;
        }
        self.datatypes.iter().any(|resolved| resolved.has_total).then_some(self)
    }

    /// Whether its last measure is the sum of its elements' sizes.
    pub fn has_total(&self, datatype: DatatypeId) -> bool {
        self.datatypes[datatype.0 as usize].has_total
    }

    /// What the total of a list adds up, and the fields of `::` that lead to it: the first size of an element,
    /// or of the first collection in an element that is a tuple. A counted constructor is read as the integer 1.
    pub fn summand(&self, id: DatatypeId, summand: Summand) -> Option<(Vec<u32>, Quantity)> {
        let integers = match summand {
            Summand::Sizes => None,
            Summand::Integers(field) => Some(field),
            Summand::Constructor(_) => {
                return self.countable(id).next().map(|_| (vec![0], Quantity::Integer));
            }
        };
        let size = |ty: Type<'a>| match ty {
            Type::Data(inner) if !self.measures(inner).is_empty() => Some(Quantity::Measure(inner, 0)),
            _ => None,
        };
        match self.as_list(id)?.2 {
            Type::String => Some((vec![0], Quantity::Length)),
            Type::Int if integers.is_some() => Some((vec![0], Quantity::Integer)),
            Type::Tuple(fields, _)
                if let Some(field) = integers
                    && fields.get(field as usize) == Some(&Type::Int) =>
            {
                Some((vec![0, field], Quantity::Integer))
            }
            Type::Tuple(fields, _) => {
                (0..).zip(fields).find_map(|(index, ty)| Some((vec![0, index], size(*ty)?)))
            }
            element => Some((vec![0], size(element)?)),
        }
    }

    /// The constructors of a list's elements, if those are a choice among several.
    pub fn countable(&self, list: DatatypeId) -> impl Iterator<Item = ConstructorId> {
        let element = self.as_list(list).and_then(|(_, _, element)| match element {
            Type::Data(id)
                if id != DatatypeId::EXN
                    && self.is_choice(id)
                    && self.signature.datatype(id).constructors.len() > 1 =>
            {
                Some(id)
            }
            _ => None,
        });
        element.into_iter().flat_map(|id| self.signature.constructors(id))
    }

    /// The two constructors and the type of the elements, if this is a list that is sized by its length.
    pub fn as_list(&self, id: DatatypeId) -> Option<(ConstructorId, ConstructorId, Type<'a>)> {
        self.as_any_list(id)
            .filter(|(_, _, element)| self.family(id) == [id] && !self.leads_back(id, *element))
    }

    /// Whether this is a list of trees that hold such lists. Its size then counts all their nodes, and is at least its length.
    pub fn is_forest(&self, id: DatatypeId) -> bool {
        let is_default =
            |member: &DatatypeId| matches!(self.signature.datatype(*member).sizing, Sizing::Default);
        let grows = |(_, cons, _): (_, ConstructorId, _)| {
            self.measures(id)
                .first()
                .is_some_and(|size| self.least_of(size.equations[cons.index as usize]) > Number::ZERO)
        };
        self.family(id).len() > 1
            && self.family(id).iter().all(is_default)
            && self.as_any_list(id).is_some_and(grows)
    }

    /// Like [`Self::as_list`], for a forest too.
    pub fn as_list_or_forest(&self, id: DatatypeId) -> Option<(ConstructorId, ConstructorId, Type<'a>)> {
        self.as_list(id).or_else(|| self.as_any_list(id).filter(|_| self.is_forest(id)))
    }

    fn as_any_list(&self, id: DatatypeId) -> Option<(ConstructorId, ConstructorId, Type<'a>)> {
        let is_plain = matches!(self.signature.datatype(id).sizing, Sizing::Default) && self.keeps_fields(id);
        let argument = |constructor: &ConstructorId| self.signature.constructor(*constructor).argument;
        let (empty, full): (Vec<_>, Vec<_>) =
            self.signature.constructors(id).partition(|c| argument(c).is_none());
        let (&[nil], &[cons]) = (&empty[..], &full[..]) else { return None };
        match argument(&cons)? {
            Type::Tuple(&[element, tail], _)
                if is_plain && tail == Type::Data(id) && !matches!(element, Type::Data(own) if own == id) =>
            {
                Some((nil, cons, element))
            }
            _ => None,
        }
    }
}
