//! Where a potential stands in what one function is given and returns.

use toll_ir::types::{ConstructorId, DatatypeId, Type};

use super::{Count, Pattern, Potential};
use crate::{Access, Sizes};

#[derive(Clone, Debug, Default)]
pub struct Ledger {
    /// Each path starts with the number of a curried parameter, as a field. It is there in every argument.
    pub given: Vec<Amount>,
    /// A path may pass through a constructor such as `SOME`, and counts 0 where the result has another.
    pub returned: Vec<Amount>,
}

/// The weight, times the largest of the stocks.
#[derive(Clone, Debug)]
pub struct Amount {
    pub weight: u64,
    pub stocks: Vec<Stock>,
}

/// A [`Count`] at its place in a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stock {
    pub path: Vec<Access>,
    pub list: DatatypeId,
    pub constructor: Option<ConstructorId>,
}

/// A part of a value, with the way to it.
pub(super) type Part<'a> = (Vec<Access>, Type<'a>);

impl Ledger {
    pub fn amounts(&self) -> impl Iterator<Item = &Amount> {
        self.given.iter().chain(&self.returned)
    }
}

impl<'a> Sizes<'a> {
    /// Every part of the result that fits pays. An argument brings credit only if it has the type of one of those: the
    /// pair `(queue, xs)` may fit too, but no operation has returned it.
    pub fn ledger(&self, potential: &Potential, function: Type<'a>) -> Ledger {
        let (parameters, result) = function.uncurry();
        let returned = self.fitting(potential, (vec![], result), true);
        let mut given = self.fitting(potential, (vec![], Type::tuple(self.cx, &parameters)), false);
        // The curried parameters together are not a value.
        given.retain(|((path, ty), _)| !path.is_empty() && returned.iter().any(|(part, _)| part.1 == *ty));
        let amounts = |parts: Vec<(Part, Vec<Amount>)>| parts.into_iter().flat_map(|part| part.1).collect();
        let ledger = Ledger { given: amounts(given), returned: amounts(returned) };
        // Two datatypes may have a constructor of one name at different places, and size abstraction counts by one place.
        let stocks = ledger.amounts().flat_map(|amount| &amount.stocks);
        let places: Vec<u32> = stocks.filter_map(|stock| Some(stock.constructor?.index)).collect();
        if places.iter().all(|place| *place == places[0]) { ledger } else { Ledger::default() }
    }

    /// Whether a value with potential can leave the function unpaid for: inside a collection or a closure that it
    /// returns, or through a callback or a reference that it is given. `sent` has the types of what its code may store,
    /// raise or pass to unknown code.
    pub fn lets_potential_out(&self, potential: &Potential, function: Type<'a>, sent: &[Type<'a>]) -> bool {
        let (signature, (parameters, result)) = (self.signature, function.uncurry());
        let paid = Vec::from_iter(
            self.fitting(potential, (vec![], result), true).into_iter().map(|(part, _)| part.1),
        );
        let element = |ty| if let Type::Data(id) = ty { Some(self.as_list_or_forest(id)?.2) } else { None };
        let is_cell = |ty| matches!(ty, Type::Tuple(&[head, tail], _) if element(tail) == Some(head));
        // The state may be there at another type of elements, which only a pattern of its own can tell from any list.
        let has_form = |ty| {
            !potential.pattern.is_bare() && !is_cell(ty) && self.amounts_at(potential, (vec![], ty)).is_some()
        };
        let (mut hidden, mut visible) =
            (Vec::from_iter(sent.iter().flat_map(|ty| signature.parts(*ty))), vec![(vec![], result)]);
        while let Some(part) = visible.pop() {
            let inner = self.parts_of(&part, true);
            if inner.is_empty() {
                hidden.extend(
                    signature.parts(element(part.1).unwrap_or(part.1)).into_iter().filter(|ty| *ty != part.1),
                );
            }
            visible.extend(inner);
        }
        for part in parameters.into_iter().flat_map(|ty| signature.parts(ty)) {
            if let Type::Arrow(sent, _) | Type::Ref(sent) | Type::Array(sent) = part {
                hidden.extend(signature.parts(*sent));
            }
        }
        hidden.into_iter().any(|ty| paid.contains(&ty) || has_form(ty))
    }

    /// Every part that the pattern fits, with its potential.
    fn fitting(
        &self,
        potential: &Potential,
        part: Part<'a>,
        is_result: bool,
    ) -> Vec<(Part<'a>, Vec<Amount>)> {
        let inner = self.parts_of(&part, is_result).into_iter();
        let inner = inner.flat_map(|inner| toll_ir::grow_stack(|| self.fitting(potential, inner, is_result)));
        let own = self.amounts_at(potential, part.clone()).map(|amounts| (part, amounts));
        own.into_iter().chain(inner).collect()
    }

    /// `None` if the pattern does not fit this very part.
    fn amounts_at(&self, potential: &Potential, part: Part<'a>) -> Option<Vec<Amount>> {
        let mut names = vec![];
        self.bind(&potential.pattern, part, &mut names)?;
        let stock = |count: &Count| {
            let (_, (path, Type::Data(list))) = names.iter().find(|(name, _)| *name == count.list)? else {
                return None;
            };
            self.as_list_or_forest(*list)?;
            let constructor = match &count.constructor {
                Some(name) => Some(self.countable(*list).find(|id| self.is_called(*id, name))?),
                None => None,
            };
            Some(Stock { path: path.clone(), list: *list, constructor })
        };
        let amount = |(weight, counts): &(u64, Vec<Count>)| {
            Some(Amount { weight: *weight, stocks: counts.iter().map(stock).collect::<Option<_>>()? })
        };
        potential.terms.iter().map(amount).collect()
    }

    /// The fields of a tuple, and in a result also what an option holds.
    pub(super) fn parts_of(&self, (path, ty): &Part<'a>, is_result: bool) -> Vec<Part<'a>> {
        let at = |access, ty| ([&path[..], &[access]].concat(), ty);
        match *ty {
            Type::Tuple(fields, _) => {
                (0..).zip(fields).map(|(index, ty)| at(Access::Field(index), *ty)).collect()
            }
            Type::Data(id) if is_result && self.is_choice(id) && self.wrapped(id).is_none() => {
                let inside = |id| Some(at(Access::Inside(id), self.signature.constructor(id).argument?));
                self.signature.constructors(id).filter_map(inside).collect()
            }
            _ => vec![],
        }
    }

    /// The one constructor of a datatype that only wraps a value, and the type of that value.
    pub fn wrapped(&self, id: DatatypeId) -> Option<(ConstructorId, Type<'a>)> {
        let [only] = self.signature.datatype(id).constructors else { return None };
        Some((id.constructor(0), only.argument.filter(|_| self.is_choice(id))?))
    }

    fn bind<'p>(
        &self,
        pattern: &'p Pattern,
        part: Part<'a>,
        names: &mut Vec<(&'p str, Part<'a>)>,
    ) -> Option<()> {
        match (pattern, part.1) {
            (Pattern::Any, _) => {}
            (Pattern::Name(name), _) => names.push((name, part)),
            (Pattern::Tuple(fields), Type::Tuple(types, labels))
                if fields.len() == types.len() && labels.0.is_empty() =>
            {
                fields
                    .iter()
                    .zip(self.parts_of(&part, false))
                    .try_for_each(|(field, part)| self.bind(field, part, names))?;
            }
            (Pattern::Record(fields), Type::Tuple(_, labels)) => {
                for (label, field) in fields {
                    let index = labels.0.iter().position(|own| self.cx.text(*own) == *label)?;
                    self.bind(field, self.parts_of(&part, false).swap_remove(index), names)?;
                }
            }
            (Pattern::Construct(name, inner), Type::Data(id)) => {
                let (constructor, ty) =
                    self.wrapped(id).filter(|(constructor, _)| self.is_called(*constructor, name))?;
                self.bind(inner, ([&part.0[..], &[Access::Inside(constructor)]].concat(), ty), names)?;
            }
            _ => return None,
        }
        Some(())
    }

    pub(super) fn short_name(&self, constructor: ConstructorId) -> String {
        let name = self.cx.text(self.signature.constructor(constructor).name);
        name.rsplit('.').next().unwrap_or_default().to_owned()
    }

    fn is_called(&self, constructor: ConstructorId, name: &str) -> bool {
        name.rsplit('.').next() == Some(&self.short_name(constructor))
    }
}
