//! The nodes of the core IR. Each carries just enough types for a checker to infer the rest.

use crate::Span;
use crate::pattern::{self, Literal, Var};
use crate::primitive::Primitive;
use crate::program::{self, GlobalId};
use crate::types::{ConstructorId, DatatypeId, Functor, Type};

pub type Program<'a> = program::Program<'a, &'a Expr<'a>>;
pub type Arm<'a> = pattern::Arm<'a, &'a Expr<'a>>;

#[derive(Clone, Copy, Debug)]
pub struct Expr<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum Kind<'a> {
    Var(Var),
    Global(GlobalId),
    Literal(Literal<'a>),
    Tuple(&'a [&'a Expr<'a>]),
    Split {
        tuple: &'a Expr<'a>,
        fields: &'a [Var],
        body: &'a Expr<'a>,
    },
    Lambda {
        parameter: Var,
        ty: &'a Type<'a>,
        body: &'a Expr<'a>,
    },
    Apply(&'a Expr<'a>, &'a Expr<'a>),
    Delay(&'a Expr<'a>),
    Force(&'a Expr<'a>),
    Construct(ConstructorId, Option<&'a Expr<'a>>),
    /// One branch for each constructor, in their order. A branch's pattern inspects nothing and matches
    /// φ_C\[δ × susp result\], which is unit for a constructor without an argument.
    Rec {
        datatype: DatatypeId,
        scrutinee: &'a Expr<'a>,
        result: &'a Type<'a>,
        branches: &'a [Arm<'a>],
    },
    /// `map^φ(parameter.body, argument)`, where the body and the argument are values or variables.
    Map {
        functor: &'a Functor<'a>,
        parameter: Var,
        ty: &'a Type<'a>,
        body: &'a Expr<'a>,
        argument: &'a Expr<'a>,
    },
    Let {
        var: Var,
        bound: &'a Expr<'a>,
        body: &'a Expr<'a>,
    },
    /// Local, mutually recursive functions.
    Fix {
        functions: &'a [Recursive<'a>],
        body: &'a Expr<'a>,
    },
    /// Raises `Match` if no arm matches. It is one `match` event if `charged`, and free otherwise: the
    /// patterns inspect nothing, or they belong to a recursor's step.
    Case {
        scrutinee: &'a Expr<'a>,
        arms: &'a [Arm<'a>],
        charged: bool,
    },
    Primitive {
        operation: Primitive,
        operands: &'a [&'a Expr<'a>],
        result: &'a Type<'a>,
    },
    /// Charges an integer number of `tick` events, none if it is negative, and gives unit.
    Tick(&'a Expr<'a>),
    Raise {
        exception: &'a Expr<'a>,
        result: &'a Type<'a>,
    },
    /// Catches every exception. The handler is a `case` that raises again what it does not want.
    Handle {
        body: &'a Expr<'a>,
        exception: Var,
        handler: &'a Expr<'a>,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Recursive<'a> {
    pub name: Var,
    pub ty: Type<'a>,
    /// Always a [`Kind::Lambda`].
    pub lambda: &'a Expr<'a>,
}
