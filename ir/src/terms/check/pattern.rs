//! The types of patterns, constructors and literals.

use super::{Checker, ill_formed};
use crate::pattern::{Arm, Literal, Pattern, Var};
use crate::terms::Result;
use crate::terms::form::Node;
use crate::types::{ConstructorId, Type};
use crate::{Span, grow_stack};

impl Literal<'_> {
    pub fn ty(self) -> Type<'static> {
        match self {
            Literal::Int(_) | Literal::BigInt(_) => Type::Int,
            Literal::Word(_) => Type::Word,
            Literal::Real(_) => Type::Real,
            Literal::Char(_) => Type::Char,
            Literal::String(_) => Type::String,
        }
    }
}

impl<'a, E: Node<'a>> Checker<'a, E> {
    pub(super) fn arm(&mut self, arm: &Arm<'a, E>, scrutinee: Type<'a>, span: Span) -> Result<Type<'a>> {
        let mut variables = vec![];
        self.pattern(arm.pattern, scrutinee, span, &mut variables)?;
        self.infer_under(&variables, arm.body)
    }

    /// Pairs the argument that a constructor is given with the type that it has to have.
    pub(super) fn argument<T>(
        &self,
        id: ConstructorId,
        given: Option<T>,
        span: Span,
    ) -> Result<Option<(T, Type<'a>)>> {
        let datatype = self.program.signature.datatypes.get(id.datatype.0 as usize);
        let Some(constructor) = datatype.and_then(|datatype| datatype.constructors.get(id.index as usize))
        else {
            return Err(ill_formed(
                span,
                format!("there is no constructor {} of datatype {}", id.index, id.datatype.0),
            ));
        };
        let fault = |cause| Err(ill_formed(span, format!("`{}` {cause}", self.cx.text(constructor.name))));
        match (given, constructor.argument) {
            (Some(given), Some(ty)) => Ok(Some((given, E::value_type(self.cx, ty)))),
            (None, None) => Ok(None),
            (Some(_), None) => fault("takes no argument"),
            (None, Some(_)) => fault("needs an argument"),
        }
    }

    fn pattern(
        &self,
        pattern: Pattern<'a>,
        ty: Type<'a>,
        span: Span,
        bound: &mut Vec<(Var, Type<'a>)>,
    ) -> Result<()> {
        grow_stack(|| match (pattern, ty) {
            (Pattern::Wildcard, _) => Ok(()),
            (Pattern::Var(var), _) => {
                bound.push((var, ty));
                Ok(())
            }
            (Pattern::As(var, inner), _) => {
                bound.push((var, ty));
                self.pattern(*inner, ty, span, bound)
            }
            (Pattern::Literal(literal), _) => self.agree(ty, literal.ty(), span),
            (Pattern::Tuple(fields), Type::Tuple(types, _)) if fields.len() == types.len() => {
                fields.iter().zip(types).try_for_each(|(field, ty)| self.pattern(*field, *ty, span, bound))
            }
            (Pattern::Tuple(fields), _) => {
                Err(self.mismatch(&format!("a tuple of {}", fields.len()), ty, span))
            }
            (Pattern::Construct(id, argument), _) => {
                let argument = self.argument(id, argument, span)?;
                self.agree(ty, Type::Data(id.datatype), span)?;
                argument.map_or(Ok(()), |(inner, ty)| self.pattern(*inner, ty, span, bound))
            }
        })
    }
}
