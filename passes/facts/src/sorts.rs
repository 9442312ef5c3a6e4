//! One kind of tree, and the datatypes that hold it.
//!
//! Facts do not depend on the type of the elements, so `int tree` and `string tree` are one *sort*, and so are their
//! lists. A sort goes by the id of its first instance.

use rustc_hash::FxHashSet;
use toll_ir::measure::{Quantity, Sizing};
use toll_ir::program::flatten_arguments;
use toll_ir::types::{ConstructorId, DatatypeId, Signature, Type};
use toll_sizes::Sizes;

use crate::code::Code;
use crate::logic::{Place, Step, inside};

pub struct Sorts<'s, 'a> {
    pub sizes: &'s Sizes<'a>,
    pub signature: Signature<'a>,
    pub tree: DatatypeId,
    /// For each datatype, its sort if it is the tree or holds one in its fields.
    sorts: Vec<Option<DatatypeId>>,
    /// For each datatype, whether its size includes the cost of code in it, which is then evaluated without a call.
    pub is_sized_by_code: Vec<bool>,
    /// For each global, whether it or one that it reaches has anything to do with the tree.
    pub is_involved: Vec<bool>,
}

impl<'s, 'a> Sorts<'s, 'a> {
    /// The first of the `roots` is the tree. Declared facts may name further datatypes, which then count as holding it.
    pub fn new(sizes: &'s Sizes<'a>, code: &Code<'a>, roots: &[DatatypeId]) -> Self {
        let (signature, tree) = (sizes.signature, roots.first().copied().unwrap_or(DatatypeId::EXN));
        let ids = || (0..signature.datatypes.len() as u32).map(DatatypeId);
        let is_sized_by_code = ids().map(|id| is_sized_by_code(sizes, id)).collect();
        let none = vec![None; signature.datatypes.len()];
        let mut sorts = Sorts { sizes, signature, tree, sorts: none, is_sized_by_code, is_involved: vec![] };
        let mut holders: Vec<DatatypeId> = ids().filter(|id| sorts.is_declared_with(*id, tree)).collect();
        holders.iter().for_each(|id| sorts.sorts[id.0 as usize] = Some(tree));
        let instances = holders.len();
        while let Some(next) = ids().find(|id| {
            *id != DatatypeId::EXN
                && !holders.contains(id)
                && (sorts.holds(*id) || roots.iter().any(|root| sorts.is_declared_with(*id, *root)))
        }) {
            sorts.sorts[next.0 as usize] = Some(next);
            holders.push(next);
        }
        for &id in &holders[instances..] {
            let first = holders.iter().find(|other| sorts.are_alike(Type::Data(id), Type::Data(**other)));
            sorts.sorts[id.0 as usize] = first.copied();
        }
        Sorts { is_involved: code.involving(|ty| sorts.touches(ty)), ..sorts }
    }

    pub fn of(&self, datatype: DatatypeId) -> Option<DatatypeId> {
        self.sorts[datatype.0 as usize]
    }

    pub fn of_type(&self, ty: Type<'a>) -> Option<DatatypeId> {
        if let Type::Data(datatype) = ty { self.of(datatype) } else { None }
    }

    pub fn all(&self) -> impl Iterator<Item = DatatypeId> {
        (0..).map(DatatypeId).zip(&self.sorts).filter(|(id, sort)| **sort == Some(*id)).map(|(id, _)| id)
    }

    /// Whether some instance of the tree has trees among its elements. No fact could tell those from its subtrees.
    pub fn is_nested(&self) -> bool {
        self.instances()
            .flat_map(|id| self.signature.datatype(id).arguments)
            .any(|element| self.touches(*element))
    }

    /// Whether a field of the tree's constructor has one type in all instances. If not, it is an element.
    pub fn is_uniform(&self, constructor: usize, field: &(Place, Type<'a>)) -> bool {
        self.instances().all(|id| self.fields(id.constructor(constructor)).contains(field))
    }

    fn instances(&self) -> impl Iterator<Item = DatatypeId> {
        (0..self.sorts.len() as u32).map(DatatypeId).filter(|id| self.of(*id) == Some(self.tree))
    }

    /// Whether two types are the same but for the elements of their trees.
    pub fn are_alike(&self, a: Type<'a>, b: Type<'a>) -> bool {
        let all = |a: &[Type<'a>], b: &[Type<'a>]| {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| self.are_alike(*a, *b))
        };
        match (a, b) {
            _ if !self.is_held_in(a) || !self.is_held_in(b) => self.is_held_in(a) == self.is_held_in(b),
            (Type::Tuple(a, _), Type::Tuple(b, _)) => all(a, b),
            (Type::Data(a), Type::Data(b)) => {
                let arguments = |id| self.signature.datatype(id).arguments;
                let held = |id| self.places(id, |ty| self.is_held_in(ty));
                self.is_declared_with(a, b)
                    && (self.of(a) == Some(self.tree)
                        || (all(arguments(a), arguments(b)) && held(a) == held(b)))
            }
            _ => false,
        }
    }

    /// Whether a value of the type has a tree in its fields.
    pub fn is_held_in(&self, ty: Type<'a>) -> bool {
        parts(ty, vec![]).iter().any(|(_, part)| self.of_type(*part).is_some())
    }

    /// Whether the type has anything to do with the tree, if only through a function or a reference.
    pub fn touches(&self, ty: Type<'a>) -> bool {
        self.has_part(ty, |part| self.of_type(part).is_some())
    }

    /// Looks through datatypes, functions on both sides, and references, but not through exceptions.
    pub fn has_part(&self, ty: Type<'a>, is_wanted: impl Fn(Type<'a>) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![ty], FxHashSet::from_iter([DatatypeId::EXN]));
        while let Some(part) = pending.pop() {
            match part {
                _ if is_wanted(part) => return true,
                Type::Tuple(fields, _) => pending.extend(fields),
                Type::Arrow(parameter, result) => pending.extend([*parameter, *result]),
                Type::Ref(inner) | Type::Array(inner) | Type::Vector(inner) | Type::Susp(inner) => {
                    pending.push(*inner)
                }
                Type::Data(id) if seen.insert(id) => {
                    pending.extend(self.signature.datatype(id).constructors.iter().filter_map(|c| c.argument))
                }
                _ => {}
            }
        }
        false
    }

    /// What a constructor holds, through tuples, with the places of that in the constructed value.
    pub fn fields(&self, constructor: ConstructorId) -> Vec<(Place, Type<'a>)> {
        self.signature.constructor(constructor).argument.map_or(vec![], |ty| parts(ty, vec![Step::Argument]))
    }

    /// The fields that are of the constructor's own datatype.
    pub fn children(&self, constructor: ConstructorId) -> Vec<Place> {
        let fields = self.fields(constructor).into_iter();
        fields.filter(|(_, ty)| *ty == Type::Data(constructor.datatype)).map(|(place, _)| place).collect()
    }

    pub fn holds_trees(&self, constructor: ConstructorId) -> bool {
        self.signature.constructor(constructor).argument.is_some_and(|argument| self.is_held_in(argument))
    }

    pub fn is_enumeration(&self, datatype: DatatypeId) -> bool {
        let constructors = self.signature.datatype(datatype).constructors;
        datatype != DatatypeId::EXN && constructors.iter().all(|constructor| constructor.argument.is_none())
    }

    fn holds(&self, datatype: DatatypeId) -> bool {
        self.signature.constructors(datatype).any(|constructor| self.holds_trees(constructor))
    }

    /// One declaration in a functor gives datatypes of other forms, as a field `tree X.box` may or may not be a subtree.
    fn is_declared_with(&self, a: DatatypeId, b: DatatypeId) -> bool {
        let declaration = |id| (self.signature.datatype(id).span, self.signature.datatype(id).name);
        let form = |id| {
            let children = self.places(id, |ty| ty == Type::Data(id));
            (children, self.places(id, |ty| self.sizes.leads_back(id, ty)))
        };
        declaration(a) == declaration(b) && form(a) == form(b)
    }

    /// For each constructor, where it has a field of a wanted type.
    fn places(&self, datatype: DatatypeId, is_wanted: impl Fn(Type<'a>) -> bool) -> Vec<Vec<Place>> {
        let wanted = |id| {
            self.fields(id).into_iter().filter(|(_, ty)| is_wanted(*ty)).map(|(place, _)| place).collect()
        };
        self.signature.constructors(datatype).map(wanted).collect()
    }
}

/// What is left of a type that stands at `place` when its tuples are taken apart.
pub fn parts(ty: Type<'_>, place: Place) -> Vec<(Place, Type<'_>)> {
    let Type::Tuple(fields, _) = ty else { return vec![(place, ty)] };
    (0..).zip(fields).flat_map(|(index, field)| parts(*field, inside(&place, Step::Field(index)))).collect()
}

fn is_sized_by_code(sizes: &Sizes<'_>, datatype: DatatypeId) -> bool {
    let ty = Type::Data(datatype);
    datatype != DatatypeId::EXN
        && sizes.signature.holds_code(ty)
        && (matches!(sizes.signature.datatype(datatype).sizing, Sizing::Equations(_))
            || sizes.leaves(ty).iter().any(|leaf| leaf.quantity == Quantity::Cost))
}

/// The parts of a function's arguments, through tuples, each by its curried parameter and the fields that lead into that.
pub fn arguments(function: Type<'_>) -> Vec<(Vec<u32>, Type<'_>)> {
    let all = (0..).zip(function.uncurry().0).flat_map(|(index, ty)| parts(ty, vec![Step::Field(index)]));
    let index = |step: &Step| if let Step::Field(index) = step { Some(*index) } else { None };
    all.map(|(place, ty)| (place.iter().filter_map(index).collect(), ty)).collect()
}

pub fn argument_at<'a>(function: Type<'a>, position: &[u32]) -> Option<Type<'a>> {
    let (parameter, fields) = position.split_first()?;
    let field = |ty, index: &u32| {
        if let Type::Tuple(fields, _) = ty { fields.get(*index as usize).copied() } else { None }
    };
    fields.iter().try_fold(*function.uncurry().0.get(*parameter as usize)?, field)
}

/// Of the first of the flattened arguments at a position.
pub fn flattened_index(function: Type<'_>, position: &[u32]) -> usize {
    let count = |ty: &Type| flatten_arguments(Type::Arrow(ty, &Type::UNIT)).len();
    let (mut siblings, mut before) = (function.uncurry().0, 0);
    for index in position {
        before += siblings.iter().take(*index as usize).map(count).sum::<usize>();
        siblings = if let Some(Type::Tuple(fields, _)) = siblings.get(*index as usize) {
            fields.to_vec()
        } else {
            vec![]
        };
    }
    before
}
