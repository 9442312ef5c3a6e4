//! Variables, literals and patterns, shared by the core and complexity IRs.

use crate::Symbol;
use crate::types::ConstructorId;

/// Made by [`crate::Context::fresh`]. Each binder of a program has its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var {
    pub name: Symbol,
    pub id: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Literal<'a> {
    Int(i64),
    /// Outside `i64`: decimal digits, after a `-` if negative.
    BigInt(&'a str),
    Word(u64),
    /// The bits of an `f64`.
    Real(u64),
    Char(u8),
    String(&'a [u8]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pattern<'a> {
    Wildcard,
    Var(Var),
    As(Var, &'a Pattern<'a>),
    Literal(Literal<'a>),
    Tuple(&'a [Pattern<'a>]),
    Construct(ConstructorId, Option<&'a Pattern<'a>>),
}

/// A pattern and the code that runs when it is the first to match.
#[derive(Clone, Copy, Debug)]
pub struct Arm<'a, E> {
    pub pattern: Pattern<'a>,
    pub body: E,
}

impl Pattern<'_> {
    /// Whether it looks at any constructor or literal.
    pub fn inspects(&self) -> bool {
        match self {
            Pattern::Wildcard | Pattern::Var(_) => false,
            Pattern::As(_, inner) => inner.inspects(),
            Pattern::Tuple(fields) => fields.iter().any(Pattern::inspects),
            Pattern::Literal(_) | Pattern::Construct(..) => true,
        }
    }

    /// Visits the variables that it binds, from left to right.
    pub fn each_variable(&self, visit: &mut impl FnMut(Var)) {
        crate::grow_stack(|| match self {
            Pattern::Var(var) => visit(*var),
            Pattern::As(var, inner) => {
                visit(*var);
                inner.each_variable(visit);
            }
            Pattern::Tuple(fields) => fields.iter().for_each(|field| field.each_variable(visit)),
            Pattern::Construct(_, Some(argument)) => argument.each_variable(visit),
            Pattern::Wildcard | Pattern::Literal(_) | Pattern::Construct(_, None) => {}
        })
    }
}
