//! Types, written as in Standard ML, and functors, which are types with holes.

use super::tree::TypeTree;
use super::{MAX_TYPE_DEPTH, Reader, Token, syntax_error};
use crate::grow_stack;
use crate::terms::Result;

/// A type and its depth.
type Measured<'a> = (TypeTree<'a>, usize);

impl<'a> Reader<'a, '_> {
    pub(super) fn ty(&mut self) -> Result<TypeTree<'a>> {
        Ok(self.arrow_type()?.0)
    }

    fn arrow_type(&mut self) -> Result<Measured<'a>> {
        grow_stack(|| {
            let parameter = match self.separated("*", Self::applied_type)?[..] {
                [only] => only,
                ref fields => self.around(fields, |fields| TypeTree::Tuple(fields, &[]))?,
            };
            match self.after("->", Self::arrow_type)? {
                Some(result) => {
                    self.around(&[parameter, result], |sides| TypeTree::Arrow(&sides[0], &sides[1]))
                }
                None => Ok(parameter),
            }
        })
    }

    fn applied_type(&mut self) -> Result<Measured<'a>> {
        let mut ty = match self.peek() {
            Token::Symbol("_") => (TypeTree::Hole(self.take_as("_").span), 1),
            Token::Symbol("{") => self.record_type()?,
            Token::Symbol("(") => match self.bracketed("(", ")", Self::arrow_type)? {
                (only, false) => only[0],
                (only, true) if only.len() < 2 => self.around(&only, |only| TypeTree::Tuple(only, &[]))?,
                (arguments, true) => self.named_type(&arguments)?,
            },
            Token::Name(_) => self.named_type(&[])?,
            _ => return Err(self.unexpected("a type")),
        };
        while let Token::Name(_) = self.peek() {
            ty = self.named_type(&[ty])?;
        }
        Ok(ty)
    }

    fn named_type(&mut self, arguments: &[Measured<'a>]) -> Result<Measured<'a>> {
        let name = self.name()?;
        self.around(arguments, |arguments| TypeTree::Named(arguments, name))
    }

    fn record_type(&mut self) -> Result<Measured<'a>> {
        let (fields, _) = self.bracketed("{", "}", |reader| {
            let label = reader.name()?.symbol;
            reader.expect(":")?;
            Ok((label, reader.arrow_type()?))
        })?;
        let (labels, types): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
        self.around(&types, |types| TypeTree::Tuple(types, self.cx.slice(&labels)))
    }

    fn around(
        &self,
        parts: &[Measured<'a>],
        build: impl FnOnce(&'a [TypeTree<'a>]) -> TypeTree<'a>,
    ) -> Result<Measured<'a>> {
        let depth = 1 + parts.iter().map(|part| part.1).max().unwrap_or(0);
        if depth > MAX_TYPE_DEPTH {
            let message = format!("this type is nested more than {MAX_TYPE_DEPTH} deep");
            return Err(syntax_error(self.span(), message).help("name a part of it with a datatype"));
        }
        Ok((build(self.cx.collect(parts.iter().map(|part| part.0))), depth))
    }
}
