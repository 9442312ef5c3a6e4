//! Which types a signature or an `abstype` makes abstract, and the operations through which their values come.
//!
//! The core IR has no modules, so this is all that `passes/facts` learns of them.

use toll_ir::measure::{Position, Seal};
use toll_ir::syntax::Fact;
use toll_ir::{Span, grow_stack};

use super::Checker;
use super::scope::{Item, Key, Structure, Value};
use crate::tree::{Constructor, Kind, Target, Term};
use crate::types::{Meaning, Node, Scheme, Ty, TyconId};
use crate::{Checked, Root};

#[derive(Default)]
pub struct Sealing<'a> {
    abstractions: Vec<Abstraction<'a>>,
    /// The `invariant` and `contract` annotations, and the measures that they use.
    facts: Vec<&'a Fact<'a>>,
    potentials: Vec<DeclaredPotential<'a>>,
}

#[derive(Clone, Copy)]
pub struct DeclaredPotential<'a> {
    pub text: &'a str,
    pub span: Span,
    /// The structures around it, each followed by a dot.
    pub prefix: &'a str,
}

#[derive(Clone)]
struct Abstraction<'a> {
    tycon: TyconId,
    /// The structure, or the type of an `abstype`.
    owner: String,
    operations: Vec<(String, Value<'a>)>,
}

impl<'a> Checker<'a> {
    /// `structure` has been given a signature that does not define these types.
    pub(super) fn seal(&mut self, structure: Structure, tycons: &[TyconId]) {
        let members = self.members(structure);
        let owner = self.place.prefix.trim_end_matches('.');
        for &tycon in tycons {
            if self.types.tycon(tycon).constructors.is_empty() {
                self.add_abstraction(tycon, owner.into(), &members);
            }
        }
    }

    pub(super) fn seal_abstype(&mut self, tycons: &[TyconId], members: &[(Key, Item<'a>)]) {
        for &tycon in tycons {
            self.add_abstraction(tycon, self.cx.text(self.types.tycon(tycon).name), members);
        }
    }

    pub(super) fn declare_fact(&mut self, fact: &'a Fact<'a>) {
        // The text of a functor is read again at each application.
        let facts = &mut self.definitions.sealing.facts;
        if facts.iter().all(|known| known.span != fact.span) {
            facts.push(fact);
        }
    }

    pub(super) fn declare_potential(&mut self, text: &'a str, span: Span) {
        self.definitions.sealing.potentials.push(DeclaredPotential { text, span, prefix: self.place.prefix });
    }

    fn add_abstraction(&mut self, tycon: TyconId, owner: String, members: &[(Key, Item<'a>)]) {
        if self.place.basis.is_none() && self.place.group.is_none() {
            let operations = self.values_among(members.to_vec(), self.place.prefix);
            self.definitions.sealing.abstractions.push(Abstraction { tycon, owner, operations });
        }
    }

    /// Those of the program's own structures among the members too.
    fn values_among(&mut self, members: Vec<(Key, Item<'a>)>, prefix: &str) -> Vec<(String, Value<'a>)> {
        let mut values = vec![];
        for ((_, name), item) in members {
            let name = format!("{prefix}{}", self.cx.text(name));
            match item {
                Item::Value(value) => values.push((name, value)),
                Item::Structure(inner @ Structure::Known(_)) => {
                    let members = self.members(inner);
                    values.extend(grow_stack(|| self.values_among(members, &format!("{name}."))));
                }
                _ => {}
            }
        }
        values
    }

    /// What the abstract type stands for.
    fn representation(&mut self, tycon: TyconId) -> Scheme<'a> {
        match self.types.tycon(tycon).meaning {
            Meaning::Alias(function) | Meaning::Hidden(function) => function,
            _ => self.types.function_of(tycon),
        }
    }

    /// Whether the representation names a datatype of the program that is not among the `public` ones.
    fn has_hidden_datatype(&mut self, tycon: TyconId, public: &[TyconId]) -> bool {
        let body = self.representation(tycon).body;
        let mut named = self.types.seeing_hidden(|types| types.tycons_in(body));
        named.any(|tycon| self.definitions.datatypes.contains(&tycon) && !public.contains(&tycon))
    }

    /// Whether an operation has a tree as an argument of the abstract type, as in `int t t`, or has that type inside one
    /// whose code is not known, as in `t X.box`. The checker would not know such a value for one of the type.
    fn may_smuggle(&mut self, tycon: TyconId, operations: &[(String, Value<'a>)]) -> bool {
        let meaning = std::mem::replace(&mut self.types.tycon_mut(tycon).meaning, Meaning::Itself);
        let mut types: Vec<Ty> = operations.iter().map(|(_, value)| value.scheme.body).collect();
        for datatype in self.reached(&types.clone(), tycon).into_iter().filter(|own| *own != tycon) {
            types.extend(
                self.types.tycon(datatype).constructors.iter().filter_map(|constructor| constructor.1),
            );
        }
        let nodes: Vec<Node> =
            types.into_iter().flat_map(|ty| self.types.parts(ty)).map(|(_, node)| node).collect();
        let smuggles = nodes.into_iter().any(|node| {
            let Node::Construct(outer, arguments) = node else { return false };
            let applied = self.types.function_of(outer).body;
            let is_obscure = |checker: &Self, own: TyconId| {
                let declared = checker.types.tycon(own);
                own == tycon || (declared.constructors.is_empty() && !declared.parameters.is_empty())
            };
            let inside = self.reached(arguments, tycon);
            if outer == tycon && inside.iter().any(|own| self.may_be_tree(*own, tycon)) {
                return true;
            }
            inside.contains(&tycon)
                && self.reached(&[applied], tycon).into_iter().any(|own| is_obscure(self, own))
        });
        self.types.tycon_mut(tycon).meaning = meaning;
        smuggles
    }

    fn may_be_tree(&mut self, own: TyconId, closed: TyconId) -> bool {
        let fields =
            Vec::from_iter(self.types.tycon(own).constructors.iter().filter_map(|constructor| constructor.1));
        !self.is_collection(own)
            && (matches!(self.types.tycon(own).meaning, Meaning::Hidden(_))
                || self.reached(&fields, closed).contains(&own))
    }

    /// The type constructors in these types, and in the fields of their datatypes other than `closed`.
    fn reached(&mut self, types: &[Ty], closed: TyconId) -> Vec<TyconId> {
        let mut pending: Vec<TyconId> = types.iter().flat_map(|ty| self.types.tycons_in(*ty)).collect();
        let mut seen = vec![];
        while let Some(next) = pending.pop() {
            if !seen.contains(&next) {
                seen.push(next);
                pending.extend(
                    (next != closed).then(|| self.types.tycons_in_fields(next)).into_iter().flatten(),
                );
            }
        }
        seen
    }

    /// Where a function of this type takes the abstract type by its name.
    fn named_positions(&mut self, ty: Ty, tycon: TyconId) -> Vec<Position> {
        let meaning = std::mem::replace(&mut self.types.tycon_mut(tycon).meaning, Meaning::Itself);
        let function = self.types.function_of(tycon);
        let positions = self.positions(ty, function);
        self.types.tycon_mut(tycon).meaning = meaning;
        positions
    }

    fn positions(&mut self, ty: Ty, wanted: Scheme<'a>) -> Vec<Position> {
        let parameters = (0..).zip(self.types.parameters(ty));
        let mut pending: Vec<(Vec<u32>, Ty)> = parameters.map(|(index, ty)| (vec![index], ty)).collect();
        let mut found = vec![];
        while let Some((path, ty)) = pending.pop() {
            match self.types.node(ty) {
                _ if self.is_instance(ty, wanted.body) => found.push(Position { path, is_inside: false }),
                Node::Record(fields) => pending.extend(
                    (0..).zip(fields).map(|(index, field)| ([&path[..], &[index]].concat(), field.1)),
                ),
                Node::Construct(tycon, &[element])
                    if self.is_collection(tycon) && self.is_instance(element, wanted.body) =>
                {
                    found.push(Position { path, is_inside: true })
                }
                _ => {}
            }
        }
        found.reverse();
        found
    }

    /// Whether it holds its elements and no tree beside them, as `list` does and `W of 'a * tree` does not.
    fn is_collection(&self, tycon: TyconId) -> bool {
        matches!(self.types.tycon(tycon).meaning, Meaning::Itself)
            && !self.definitions.datatypes.contains(&tycon)
    }

    /// Any type fits a variable of `general`.
    fn is_instance(&mut self, ty: Ty, general: Ty) -> bool {
        let parts: Vec<(Ty, Ty)> = match (self.types.node(ty), self.types.node(general)) {
            (_, Node::Variable(_)) => vec![],
            (Node::Construct(a, these), Node::Construct(b, those)) if a == b => {
                these.iter().copied().zip(those.iter().copied()).collect()
            }
            (Node::Record(these), Node::Record(those))
                if these.iter().map(|f| f.0).eq(those.iter().map(|f| f.0)) =>
            {
                these.iter().zip(those).map(|(this, that)| (this.1, that.1)).collect()
            }
            (Node::Arrow(a, b), Node::Arrow(c, d)) => vec![(a, c), (b, d)],
            _ => return false,
        };
        parts.into_iter().all(|(ty, general)| grow_stack(|| self.is_instance(ty, general)))
    }
}

impl<'a> Checked<'a> {
    /// The abstract types that these roots take as arguments. Their operations are added to the roots.
    pub fn seals(&mut self, roots: &mut Vec<Root>) -> Vec<Seal> {
        let (checker, count, mut seals) = (&mut self.checker, roots.len(), vec![]);
        let abstractions = checker.definitions.sealing.abstractions.clone();
        let scope = if abstractions.is_empty() { vec![] } else { checker.scope.since(0).to_vec() };
        let public = constructed(&checker.values_among(scope, ""));
        for Abstraction { tycon, owner, operations } in abstractions {
            let checker = &mut self.checker;
            let is_hidden =
                checker.has_hidden_datatype(tycon, &[&public[..], &constructed(&operations)].concat());
            let is_opaque = matches!(checker.types.tycon(tycon).meaning, Meaning::Hidden(_));
            let is_broken = operations.iter().any(|(_, value)| checker.definitions.is_broken(value.target));
            if is_broken || !(is_hidden || is_opaque) || checker.may_smuggle(tycon, &operations) {
                continue;
            }
            let mut arguments = vec![];
            for (number, root) in roots[..count].iter().enumerate() {
                let Term { kind, ty, .. } = self.requests[root.0].term;
                // The same code may be public under another name.
                let name = checker.cx.text(self.requests[root.0].name);
                let is_it = |(own, value): &&(String, Value)| {
                    *own == name && matches!(kind, Kind::Name(target) if target == value.target)
                };
                // Inside its structure, and through a transparent signature, a type goes by its representation.
                let positions = match operations.iter().find(is_it) {
                    Some((_, operation)) => checker.named_positions(operation.scheme.body, tycon),
                    None => match checker.named_positions(ty, tycon) {
                        named if named.is_empty() && is_hidden => {
                            let representation = checker.representation(tycon);
                            checker.positions(ty, representation)
                        }
                        named => named,
                    },
                };
                arguments.extend(positions.into_iter().map(|position| (number, position)));
            }
            if arguments.is_empty() {
                continue;
            }
            let first = roots.len();
            for (name, value) in operations {
                let positions = self.checker.named_positions(value.scheme.body, tycon);
                arguments.extend(positions.into_iter().map(|position| (roots.len(), position)));
                let ty = self.checker.types.instantiate(value.scheme);
                let term = Term { kind: Kind::Name(value.target), ty, span: Span::NONE };
                roots.push(self.request(&name, term, &[]).expect("only what is supplied can be at fault"));
            }
            seals.push(Seal { owner, operations: first..roots.len(), arguments });
        }
        seals
    }

    /// Where a function takes a value of an abstract type, if it is an operation of any. Each is a curried parameter
    /// and the fields that lead into it.
    pub fn abstract_arguments(&mut self, function: &crate::Value<'a>) -> Option<Vec<Vec<u32>>> {
        let is_it = |(name, own): &&(String, Value)| *name == function.name && own.target == function.target;
        let specified =
            |own: &Abstraction<'a>| Some((own.operations.iter().find(is_it)?.1.scheme.body, own.tycon));
        let mut found: Option<Vec<Vec<u32>>> = None;
        for (ty, tycon) in
            Vec::from_iter(self.checker.definitions.sealing.abstractions.iter().filter_map(specified))
        {
            let positions = self.checker.named_positions(ty, tycon).into_iter();
            found.get_or_insert_default().extend(positions.filter(|own| !own.is_inside).map(|own| own.path));
        }
        found
    }

    pub fn declared_facts(&self) -> &[&'a Fact<'a>] {
        &self.checker.definitions.sealing.facts
    }

    pub fn declared_potentials(&self) -> &[DeclaredPotential<'a>] {
        &self.checker.definitions.sealing.potentials
    }

    /// For declared facts that are not all proved.
    pub fn withdraw_facts(&mut self) {
        self.checker.definitions.sealing.facts.clear();
    }

    /// For the place of each datatype of the program, the structures around it, each followed by a dot.
    pub fn datatype_prefixes(&self) -> Vec<(Span, &'a str)> {
        let declared =
            self.checker.definitions.datatypes.iter().map(|tycon| self.checker.types.tycon(*tycon));
        declared.map(|tycon| (tycon.span, tycon.prefix)).collect()
    }
}

/// The datatypes that have a constructor among some values.
fn constructed(values: &[(String, Value)]) -> Vec<TyconId> {
    let datatype = |(_, value): &(String, Value)| match value.target {
        Target::Constructor(Constructor::Data(tycon, _)) if value.is_constructor => Some(tycon),
        _ => None,
    };
    values.iter().filter_map(datatype).collect()
}
