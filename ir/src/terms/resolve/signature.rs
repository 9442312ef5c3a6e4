//! Types and datatype declarations. An instance such as `int list` is known by how it is written, so
//! declarations may come in any order.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{declared_twice, measure};
use crate::diagnostic::nearest_name;
use crate::terms::names::{BASE_TYPES, Names, spell, wrapper};
use crate::terms::read::syntax_error;
use crate::terms::read::tree::{ConstructorTree, File, TypeTree};
use crate::terms::{NAME_ERROR, Result};
use crate::types::{Constructor, Datatype, DatatypeId, Functor, Labels, Signature, Type};
use crate::{Context, Diagnostic, grow_stack};

pub fn declare<'a>(cx: &'a Context, file: &File<'a>) -> Result<(Types<'a>, Signature<'a>)> {
    let mut datatypes = Signature::builtin(cx);
    let mut types = Types::of(cx, Signature { datatypes: cx.slice(&datatypes) });
    let (mut ids, mut declared) = (vec![], FxHashSet::default());
    for tree in &file.datatypes {
        let next = DatatypeId(datatypes.len() as u32);
        let id =
            *types.datatypes.entry(types.key(TypeTree::Named(tree.arguments, tree.name))).or_insert(next);
        if !declared.insert(id) {
            return Err(declared_twice(cx, tree.name));
        }
        if id == next {
            datatypes.push(datatypes[0]);
        }
        ids.push(id.0 as usize);
    }
    for (tree, &id) in file.datatypes.iter().zip(&ids) {
        datatypes[id] = Datatype {
            name: tree.name.symbol,
            arguments: types.resolve_all(tree.arguments)?,
            constructors: types.constructors(&[], &tree.constructors)?,
            sizing: measure::outline(cx, &tree.sizing)?,
            span: tree.name.span,
        };
    }
    let exceptions = &mut datatypes[DatatypeId::EXN.0 as usize].constructors;
    *exceptions = types.constructors(exceptions, &file.exceptions)?;
    let outline = Signature { datatypes: cx.slice(&datatypes) };
    let names = Names::new(cx, outline);
    for (tree, &id) in file.datatypes.iter().zip(&ids) {
        datatypes[id].sizing = measure::complete(cx, outline, &names, DatatypeId(id as u32), &tree.sizing)?;
    }
    Ok((types, Signature { datatypes: cx.slice(&datatypes) }))
}

pub struct Types<'a> {
    cx: &'a Context,
    /// By [`Types::key`].
    datatypes: FxHashMap<String, DatatypeId>,
}

impl<'a> Types<'a> {
    pub fn of(cx: &'a Context, signature: Signature<'a>) -> Types<'a> {
        let names = Names::new(cx, signature);
        let ids = (0..signature.datatypes.len() as u32).map(DatatypeId);
        Types { cx, datatypes: ids.map(|id| (names.ty(Type::Data(id)), id)).collect() }
    }

    pub fn resolve(&self, tree: TypeTree<'a>) -> Result<Type<'a>> {
        grow_stack(|| match tree {
            TypeTree::Hole(span) => Err(syntax_error(span, "`_` stands only in the functor of a `map`")),
            TypeTree::Tuple(fields, labels) => Ok(Type::Tuple(self.resolve_all(fields)?, Labels(labels))),
            TypeTree::Arrow(parameter, result) => {
                Ok(Type::arrow(self.cx, self.resolve(*parameter)?, self.resolve(*result)?))
            }
            TypeTree::Named(arguments, name) => {
                let (key, text) = (self.key(tree), spell(&self.cx.text(name.symbol), name.instance));
                if let Some(id) = self.datatypes.get(&key) {
                    return Ok(Type::Data(*id));
                }
                let builtin = match self.resolve_all(arguments)? {
                    [] => BASE_TYPES.iter().find(|(base, _)| *base == text).map(|(_, ty)| *ty),
                    [only] => wrapper(&text).map(|wrap| wrap(only)),
                    _ => None,
                };
                builtin.ok_or_else(|| {
                    let known =
                        self.datatypes.keys().map(String::as_str).chain(BASE_TYPES.map(|(base, _)| base));
                    let help = match nearest_name(&key, known) {
                        Some(nearest) => format!("did you mean `{nearest}`?"),
                        None => format!("each instance has its own declaration: `datatype {key} = ...`"),
                    };
                    Diagnostic::error(NAME_ERROR, format!("unknown type `{key}`")).at(name.span).help(help)
                })
            }
        })
    }

    pub fn functor(&self, tree: TypeTree<'a>) -> Result<Functor<'a>> {
        if let Ok(ty) = self.resolve(tree) {
            return Ok(Functor::Constant(ty));
        }
        grow_stack(|| match tree {
            TypeTree::Hole(_) => Ok(Functor::Hole),
            TypeTree::Tuple(fields, _) => Ok(Functor::Tuple(
                self.cx.slice(&fields.iter().map(|f| self.functor(*f)).collect::<Result<Vec<_>>>()?),
            )),
            TypeTree::Arrow(parameter, result) => {
                Ok(Functor::Arrow(self.resolve(*parameter)?, self.cx.alloc(self.functor(*result)?)))
            }
            TypeTree::Named(..) => self.resolve(tree).map(Functor::Constant),
        })
    }

    fn resolve_all(&self, trees: &[TypeTree<'a>]) -> Result<&'a [Type<'a>]> {
        Ok(self.cx.slice(&trees.iter().map(|tree| self.resolve(*tree)).collect::<Result<Vec<_>>>()?))
    }

    fn constructors(
        &self,
        earlier: &[Constructor<'a>],
        trees: &[ConstructorTree<'a>],
    ) -> Result<&'a [Constructor<'a>]> {
        let mut seen: FxHashSet<_> = earlier.iter().map(|constructor| (constructor.name, 1)).collect();
        let mut constructors = earlier.to_vec();
        for &(name, argument) in trees {
            if !seen.insert(name.key()) {
                return Err(declared_twice(self.cx, name));
            }
            constructors.push(Constructor {
                name: name.symbol,
                argument: argument.map(|ty| self.resolve(ty)).transpose()?,
            });
        }
        Ok(self.cx.slice(&constructors))
    }

    /// The type as [`Names::ty`] writes it.
    fn key(&self, tree: TypeTree<'a>) -> String {
        let all = |trees: &[TypeTree<'a>]| trees.iter().map(|tree| self.key(*tree)).collect::<Vec<_>>();
        let atom = |tree: &TypeTree<'a>| match tree {
            TypeTree::Arrow(..) | TypeTree::Tuple([_, _, ..], []) => format!("({})", self.key(*tree)),
            _ => self.key(*tree),
        };
        grow_stack(|| match tree {
            TypeTree::Hole(_) => "_".to_owned(),
            TypeTree::Tuple([], _) => "unit".to_owned(),
            TypeTree::Tuple([only], []) => format!("({},)", atom(only)),
            TypeTree::Tuple(fields, []) => fields.iter().map(atom).collect::<Vec<_>>().join(" * "),
            TypeTree::Tuple(fields, labels) => {
                let fields = labels
                    .iter()
                    .zip(all(fields))
                    .map(|(label, ty)| format!("{} : {ty}", spell(&self.cx.text(*label), 1)));
                format!("{{{}}}", fields.collect::<Vec<_>>().join(", "))
            }
            TypeTree::Arrow(parameter @ TypeTree::Arrow(..), result) => {
                format!("{} -> {}", atom(parameter), self.key(*result))
            }
            TypeTree::Arrow(parameter, result) => {
                format!("{} -> {}", self.key(*parameter), self.key(*result))
            }
            TypeTree::Named(arguments, name) => {
                let name = spell(&self.cx.text(name.symbol), name.instance);
                match arguments {
                    [] => name,
                    [only] => format!("{} {name}", atom(only)),
                    many => format!("({}) {name}", all(many).join(", ")),
                }
            }
        })
    }
}
