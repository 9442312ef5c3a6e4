//! How names and types are written. Things that share a name are numbered in order: `map`, `map'2`.

use rustc_hash::FxHashMap;

use super::read::is_plain_name;
use crate::types::{ConstructorId, DatatypeId, Functor, Signature, Type};
use crate::{Context, Symbol};

pub const BASE_TYPES: [(&str, Type<'static>); 7] = [
    ("unit", Type::UNIT),
    ("int", Type::Int),
    ("word", Type::Word),
    ("real", Type::Real),
    ("char", Type::Char),
    ("string", Type::String),
    ("cost", Type::Cost),
];

/// The `instance`th thing called `name`, in backquotes if it would not read back as a name.
pub fn spell(name: &str, instance: u32) -> String {
    let name = if is_plain_name(name) { name.to_owned() } else { format!("`{}`", name.replace('`', "``")) };
    if instance > 1 { format!("{name}'{instance}") } else { name }
}

/// Numbers the things of one name as they come.
pub struct Instances<K>(FxHashMap<K, u32>);

impl<K> Default for Instances<K> {
    fn default() -> Self {
        Instances(FxHashMap::default())
    }
}

impl<K: std::hash::Hash + Eq> Instances<K> {
    pub fn next(&mut self, name: K) -> u32 {
        let count = self.0.entry(name).or_default();
        *count += 1;
        *count
    }

    pub fn count(&self, name: &K) -> u32 {
        self.0.get(name).copied().unwrap_or(0)
    }

    pub fn reserve(&mut self, name: K, instance: u32) {
        let count = self.0.entry(name).or_default();
        *count = instance.max(*count);
    }

    pub fn release(&mut self, name: K) {
        self.0.entry(name).and_modify(|count| *count -= 1);
    }
}

/// The names of a signature's datatypes and constructors.
pub struct Names<'a> {
    cx: &'a Context,
    signature: Signature<'a>,
    datatypes: Vec<u32>,
    constructors: Vec<Vec<u32>>,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Arrow,
    Product,
    Atom,
}

impl<'a> Names<'a> {
    pub fn new(cx: &'a Context, signature: Signature<'a>) -> Names<'a> {
        let mut seen = Instances::default();
        let datatypes = signature.datatypes.iter().map(|datatype| {
            let name = cx.text(datatype.name);
            let is_taken = match datatype.arguments {
                [] => BASE_TYPES.iter().any(|(base, _)| *base == name),
                [_] => wrapper(&name).is_some(),
                _ => false,
            };
            seen.next((datatype.name, datatype.arguments)) + u32::from(is_taken)
        });
        let constructors = signature.datatypes.iter().map(|datatype| {
            let mut seen = Instances::default();
            datatype.constructors.iter().map(|constructor| seen.next(constructor.name)).collect()
        });
        Names { cx, signature, datatypes: datatypes.collect(), constructors: constructors.collect() }
    }

    /// Its name, and its number among those of its own datatype. Types tell the others apart.
    pub fn constructor_key(&self, id: ConstructorId) -> (Symbol, u32) {
        (self.signature.constructor(id).name, self.constructors[id.datatype.0 as usize][id.index as usize])
    }

    pub fn all_constructors(&self) -> impl Iterator<Item = ConstructorId> + use<'a> {
        let signature = self.signature;
        (0..signature.datatypes.len() as u32).flat_map(move |id| signature.constructors(DatatypeId(id)))
    }

    pub fn constructor(&self, id: ConstructorId) -> String {
        let (name, instance) = self.constructor_key(id);
        spell(&self.cx.text(name), instance)
    }

    pub fn ty(&self, ty: Type<'a>) -> String {
        self.type_at(ty, Level::Arrow)
    }

    /// As a type with `_` at the recursive positions.
    pub fn functor(&self, functor: Functor<'a>) -> String {
        self.functor_at(functor, Level::Arrow)
    }

    fn type_at(&self, ty: Type<'a>, level: Level) -> String {
        let applied = |inner: &Type<'a>, name: &str| format!("{} {name}", self.type_at(*inner, Level::Atom));
        crate::grow_stack(|| match ty {
            Type::Tuple(fields, labels) if !fields.is_empty() && labels.0.len() == fields.len() => {
                let field = |(label, ty): (&Symbol, &Type<'a>)| {
                    format!("{} : {}", spell(&self.cx.text(*label), 1), self.ty(*ty))
                };
                format!("{{{}}}", labels.0.iter().zip(fields).map(field).collect::<Vec<_>>().join(", "))
            }
            Type::Tuple(fields @ [_, ..], _) => {
                product(fields.iter().map(|field| self.type_at(*field, Level::Atom)).collect(), level)
            }
            Type::Arrow(parameter, result) => self.arrow(*parameter, self.ty(*result), level),
            Type::Ref(inner) => applied(inner, "ref"),
            Type::Array(inner) => applied(inner, "array"),
            Type::Vector(inner) => applied(inner, "vector"),
            Type::Susp(inner) => applied(inner, "susp"),
            Type::Data(id) => {
                let datatype = self.signature.datatype(id);
                let name = spell(&self.cx.text(datatype.name), self.datatypes[id.0 as usize]);
                match datatype.arguments {
                    [] => name,
                    [only] => applied(only, &name),
                    many => format!(
                        "({}) {name}",
                        many.iter().map(|t| self.ty(*t)).collect::<Vec<_>>().join(", ")
                    ),
                }
            }
            _ => BASE_TYPES.iter().filter(|(_, base)| *base == ty).map(|(name, _)| *name).collect(),
        })
    }

    fn functor_at(&self, functor: Functor<'a>, level: Level) -> String {
        match functor {
            Functor::Hole => "_".to_owned(),
            Functor::Constant(ty) => self.type_at(ty, level),
            Functor::Tuple([]) => self.ty(Type::UNIT),
            Functor::Tuple(fields) => {
                product(fields.iter().map(|f| self.functor_at(*f, Level::Atom)).collect(), level)
            }
            Functor::Arrow(parameter, result) => self.arrow(parameter, self.functor(*result), level),
        }
    }

    fn arrow(&self, parameter: Type<'a>, result: String, level: Level) -> String {
        let text = format!("{} -> {result}", self.type_at(parameter, Level::Product));
        if level > Level::Arrow { format!("({text})") } else { text }
    }
}

/// The built-in type constructor of this name.
pub fn wrapper<'a>(name: &str) -> Option<fn(&'a Type<'a>) -> Type<'a>> {
    match name {
        "ref" => Some(Type::Ref),
        "array" => Some(Type::Array),
        "vector" => Some(Type::Vector),
        "susp" => Some(Type::Susp),
        _ => None,
    }
}

fn product(fields: Vec<String>, level: Level) -> String {
    match &fields[..] {
        [only] => format!("({only},)"),
        _ if level > Level::Product => format!("({})", fields.join(" * ")),
        _ => fields.join(" * "),
    }
}
