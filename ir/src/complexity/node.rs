//! The nodes of the complexity IR. The types in them are complexity types.

use crate::Span;
use crate::cost::CostModel;
use crate::pattern::{self, Literal, Var};
use crate::primitive::Primitive;
use crate::program::{self, GlobalId};
use crate::types::{ConstructorId, DatatypeId, Type};

pub type Arm<'a> = pattern::Arm<'a, &'a Term<'a>>;

#[derive(Clone, Copy, Debug)]
pub struct Program<'a> {
    /// Each global's body is a complexity.
    pub top: program::Program<'a, &'a Term<'a>>,
    /// The model whose weights are in the terms. It also prices the applications of an export.
    pub costs: CostModel,
}

#[derive(Clone, Copy, Debug)]
pub struct Term<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum Kind<'a> {
    Var(Var),
    /// The potential of a global.
    Global(GlobalId),
    Literal(Literal<'a>),
    Cost(u64),
    Add(&'a Term<'a>, &'a Term<'a>),
    /// The cost of two things done in parallel.
    Max(&'a Term<'a>, &'a Term<'a>),
    /// The cost `weight * max(0, count)` for an integer `count`.
    Ticks {
        weight: u64,
        count: &'a Term<'a>,
    },
    /// `cost +c complexity`
    Charge(&'a Term<'a>, &'a Term<'a>),
    Tuple(&'a [&'a Term<'a>]),
    Project(u32, &'a Term<'a>),
    Lambda {
        parameter: Var,
        ty: &'a Type<'a>,
        body: &'a Term<'a>,
    },
    Apply(&'a Term<'a>, &'a Term<'a>),
    Construct(ConstructorId, Option<&'a Term<'a>>),
    /// As in the core IR, but a branch's pattern matches ⟨⟨φ_C⟩⟩\[δ × result\].
    Rec {
        datatype: DatatypeId,
        scrutinee: &'a Term<'a>,
        result: &'a Type<'a>,
        branches: &'a [Arm<'a>],
    },
    Let {
        var: Var,
        bound: &'a Term<'a>,
        body: &'a Term<'a>,
    },
    Fix {
        functions: &'a [Recursive<'a>],
        body: &'a Term<'a>,
    },
    /// Every arm is a complexity. If none matches, it is `Match` raised at no cost.
    Case {
        scrutinee: &'a Term<'a>,
        arms: &'a [Arm<'a>],
    },
    /// A potential: the primitive's own cost is charged beside it.
    Primitive {
        operation: Primitive,
        operands: &'a [&'a Term<'a>],
        result: &'a Type<'a>,
    },
    /// The raised potential.
    Raise {
        exception: &'a Term<'a>,
        result: &'a Type<'a>,
    },
    /// `first.c +c rest[first.p / var]`, except that a raised `first` is the result and `rest` is not charged.
    Bind {
        var: Var,
        first: &'a Term<'a>,
        rest: &'a Term<'a>,
    },
    /// The complexity `body`, or if that is raised, `body.c +c handler`.
    Handle {
        body: &'a Term<'a>,
        exception: Var,
        handler: &'a Term<'a>,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Recursive<'a> {
    pub name: Var,
    pub ty: Type<'a>,
    /// Always a [`Kind::Lambda`].
    pub lambda: &'a Term<'a>,
}

impl<'a> Term<'a> {
    /// Visits the immediate subterms, from left to right.
    pub fn each_child(&self, visit: &mut impl FnMut(&'a Term<'a>)) {
        match self.kind {
            Kind::Var(_) | Kind::Global(_) | Kind::Literal(_) | Kind::Cost(_) | Kind::Construct(_, None) => {}
            Kind::Ticks { count: only, .. }
            | Kind::Project(_, only)
            | Kind::Lambda { body: only, .. }
            | Kind::Construct(_, Some(only))
            | Kind::Raise { exception: only, .. } => visit(only),
            Kind::Add(first, second)
            | Kind::Max(first, second)
            | Kind::Charge(first, second)
            | Kind::Apply(first, second)
            | Kind::Let { bound: first, body: second, .. }
            | Kind::Bind { first, rest: second, .. }
            | Kind::Handle { body: first, handler: second, .. } => {
                visit(first);
                visit(second);
            }
            Kind::Tuple(terms) | Kind::Primitive { operands: terms, .. } => {
                terms.iter().for_each(|t| visit(t))
            }
            Kind::Rec { scrutinee, branches: arms, .. } | Kind::Case { scrutinee, arms } => {
                visit(scrutinee);
                arms.iter().for_each(|arm| visit(arm.body));
            }
            Kind::Fix { functions, body } => {
                functions.iter().for_each(|function| visit(function.lambda));
                visit(body);
            }
        }
    }
}
