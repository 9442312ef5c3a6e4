//! Which [`Form`] each node of the two IRs is.

use super::form::{Form, Node};
use crate::{Context, Span, complexity, core};

/// Each row holds in both directions. The rows that the IRs share are here.
macro_rules! node {
    ($ir:ident :: $node:ident, $is_complexity:literal, $($kind:ident $fields:tt = $form:ident $parts:tt;)*) => {
        node! { @all $ir::$node, $is_complexity,
            $($kind $fields = $form $parts;)*
            Var(var) = Var(var);
            Global(id) = Global(id);
            Literal(literal) = Literal(literal);
            Tuple(fields) = Tuple(fields);
            Lambda { parameter, ty, body } = Lambda(parameter, ty, body);
            Apply(function, argument) = Apply(function, argument);
            Construct(id, argument) = Construct(id, argument);
            Rec { datatype, scrutinee, result, branches } = Rec(datatype, scrutinee, result, branches);
            Let { var, bound, body } = Let(var, bound, body);
            Primitive { operation, operands, result } = Primitive(operation, operands, result);
            Raise { exception, result } = Raise(exception, result);
            Handle { body, exception, handler } = Handle(body, exception, handler);
        }
    };
    (@all $ir:ident :: $node:ident, $is_complexity:literal, $($kind:ident $fields:tt = $form:ident $parts:tt;)*) => {
        impl<'a> Node<'a> for &'a $ir::$node<'a> {
            const IS_COMPLEXITY: bool = $is_complexity;

            fn form(self) -> Form<'a, Self> {
                match self.kind {
                    $($ir::Kind::$kind $fields => Form::$form $parts,)*
                    $ir::Kind::Fix { functions, body } => {
                        Form::Fix(functions.iter().map(|f| (f.name, f.ty, f.lambda)).collect(), body)
                    }
                }
            }

            fn build(cx: &'a Context, form: Form<'a, Self>, span: Span) -> Option<Self> {
                let kind = match form {
                    $(Form::$form $parts => $ir::Kind::$kind $fields,)*
                    Form::Fix(functions, body) => {
                        let function = |(name, ty, lambda)| $ir::Recursive { name, ty, lambda };
                        $ir::Kind::Fix { functions: cx.collect(functions.into_iter().map(function)), body }
                    }
                    _ => return None,
                };
                Some(cx.alloc($ir::$node { kind, span }))
            }

            fn span(self) -> Span {
                self.span
            }

            fn address(self) -> usize {
                std::ptr::from_ref(self).addr()
            }
        }
    };
}

node! { core::Expr, false,
    Split { tuple, fields, body } = Split(fields, tuple, body);
    Delay(body) = Delay(body);
    Force(suspension) = Force(suspension);
    Map { functor, parameter, ty, body, argument } = Map(functor, parameter, ty, body, argument);
    Tick(count) = Tick(count);
    Case { scrutinee, arms, charged } = Case(scrutinee, arms, Some(charged));
}

node! { complexity::Term, true,
    Cost(cost) = Cost(cost);
    Add(left, right) = Add(left, right);
    Max(left, right) = Max(left, right);
    Ticks { weight, count } = Ticks(weight, count);
    Charge(cost, rest) = Charge(cost, rest);
    Project(index, tuple) = Project(index, tuple);
    Bind { var, first, rest } = Bind(var, first, rest);
    Case { scrutinee, arms } = Case(scrutinee, arms, None);
}
