//! What a function might keep a potential in, and the potentials that are worth trying there.

use toll_ir::types::{DatatypeId, Type};

use super::ledger::Part;
use super::{Count, Pattern, Potential};
use crate::Sizes;

const NAMES: [&str; 3] = ["xs", "ys", "zs"];

/// A type with a few lists in it, which a function both takes and returns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    pattern: Pattern,
    /// Its lists by their names in the pattern, each with the constructors that its elements may have.
    lists: Vec<(String, Vec<String>)>,
}

impl<'a> Sizes<'a> {
    /// The outermost such part of the result.
    pub fn state_of(&self, function: Type<'a>) -> Option<State> {
        let (parameters, result) = function.uncurry();
        let given: Vec<Type> =
            parameters.into_iter().flat_map(|ty| self.outermost_first(ty, false)).collect();
        self.outermost_first(result, true).into_iter().filter(|ty| given.contains(ty)).find_map(|ty| {
            let mut lists = vec![];
            let pattern = self.pattern(ty, None, &mut lists);
            (!lists.is_empty()).then_some(State { pattern, lists })
        })
    }

    fn outermost_first(&self, ty: Type<'a>, is_result: bool) -> Vec<Type<'a>> {
        /// A type may unfold to far more parts than its text has.
        const MOST_PARTS: usize = 64;
        let (mut parts, mut next): (Vec<Part>, usize) = (vec![(vec![], ty)], 0);
        while next < parts.len().min(MOST_PARTS) {
            parts.extend(self.parts_of(&parts[next], is_result));
            next += 1;
        }
        parts.into_iter().map(|(_, ty)| ty).collect()
    }

    /// Names the first few lists, each by its label if it has one.
    fn pattern(
        &self,
        ty: Type<'a>,
        label: Option<String>,
        lists: &mut Vec<(String, Vec<String>)>,
    ) -> Pattern {
        let before = lists.len();
        let pattern = match ty {
            _ if before == NAMES.len() => Pattern::Any,
            Type::Tuple(fields, labels) if labels.0.is_empty() => {
                Pattern::Tuple(fields.iter().map(|field| self.pattern(*field, None, lists)).collect())
            }
            Type::Tuple(fields, labels) => {
                let labels = labels.0.iter().map(|label| self.cx.text(*label));
                let field =
                    |(label, ty): (String, &Type<'a>)| (label.clone(), self.pattern(*ty, Some(label), lists));
                Pattern::Record(labels.zip(fields).map(field).collect())
            }
            Type::Data(id) if let Some((constructor, inner)) = self.wrapped(id) => {
                Pattern::Construct(self.short_name(constructor), self.pattern(inner, label, lists).into())
            }
            Type::Data(id) if self.as_list_or_forest(id).is_some() => self.named(id, label, lists),
            _ => Pattern::Any,
        };
        if lists.len() == before { Pattern::Any } else { pattern }
    }

    fn named(
        &self,
        list: DatatypeId,
        label: Option<String>,
        lists: &mut Vec<(String, Vec<String>)>,
    ) -> Pattern {
        let is_free = |name: &String| lists.iter().all(|(taken, _)| taken != name);
        let name = label
            .into_iter()
            .chain(NAMES[lists.len()..].iter().chain(&NAMES).map(|name| (*name).into()))
            .find(is_free);
        let name = name.expect("there are more names than lists");
        lists.push((name.clone(), self.countable(list).map(|id| self.short_name(id)).collect()));
        Pattern::Name(name)
    }
}

impl State {
    pub fn is_bare(&self) -> bool {
        self.pattern.is_bare()
    }

    /// With the least weights, and the simplest first: sums of lengths, the longer of two, and counts of a constructor.
    pub fn potentials(&self) -> Vec<Potential> {
        let length = |(list, _): &(String, _)| Count { list: list.clone(), constructor: None };
        let mut sums: Vec<Vec<(u64, Vec<Count>)>> = vec![vec![]];
        for list in &self.lists {
            let with = |sum: &Vec<_>, weight| [&sum[..], &[(weight, vec![length(list)])]].concat();
            sums.extend(Vec::from_iter(
                [1, 2].into_iter().flat_map(|weight| sums.iter().map(move |sum| with(sum, weight))),
            ));
        }
        sums.retain(|sum| sum.iter().any(|(weight, _)| *weight == 1));
        sums.sort_by_key(|sum| sum.iter().map(|(weight, _)| weight).sum::<u64>());
        for (index, list @ (name, constructors)) in self.lists.iter().enumerate() {
            sums.extend(
                self.lists[..index].iter().map(|earlier| vec![(1, vec![length(earlier), length(list)])]),
            );
            let count =
                |constructor: &String| Count { list: name.clone(), constructor: Some(constructor.clone()) };
            sums.extend(constructors.iter().map(|constructor| vec![(1, vec![count(constructor)])]));
        }
        let potential = |terms| {
            let whole = Potential { pattern: self.pattern.clone(), terms };
            let pattern = whole.pattern.keeping(&|name| whole.counts().any(|count| count.list == name));
            Potential { pattern, ..whole }
        };
        sums.into_iter().map(potential).collect()
    }
}
