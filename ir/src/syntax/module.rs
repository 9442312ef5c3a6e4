//! The nodes of the module language: structures, signatures and functors.

use super::{Constructor, Datatypes, Declaration, Name, Path, Type};
use crate::Span;

/// `structure S : G = body` is `structure S = body : G`.
#[derive(Clone, Copy, Debug)]
pub struct StructureBinding<'a> {
    pub name: Name,
    pub body: Structure<'a>,
}

#[derive(Clone, Copy, Debug)]
pub struct SignatureBinding<'a> {
    pub name: Name,
    pub signature: Signature<'a>,
}

/// A result signature is an ascription on the body.
#[derive(Clone, Copy, Debug)]
pub struct FunctorBinding<'a> {
    pub name: Name,
    /// `None` for `functor F (specifications)`, whose parameter is open in the body.
    pub parameter: Option<Name>,
    pub signature: Signature<'a>,
    pub body: Structure<'a>,
}

#[derive(Clone, Copy, Debug)]
pub struct Structure<'a> {
    pub kind: StructureKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum StructureKind<'a> {
    Struct(&'a [Declaration<'a>]),
    Name(Path<'a>),
    Ascribe {
        structure: &'a Structure<'a>,
        signature: &'a Signature<'a>,
        opaque: bool,
    },
    /// `F (declarations)` is `F (struct declarations end)`.
    Apply(Name, &'a Structure<'a>),
    Let(&'a [Declaration<'a>], &'a Structure<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Signature<'a> {
    pub kind: SignatureKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum SignatureKind<'a> {
    Sig(&'a [Specification<'a>]),
    Name(Name),
    /// `signature where type parameters path = ty`; `and type` nests.
    Where {
        signature: &'a Signature<'a>,
        parameters: &'a [Name],
        path: Path<'a>,
        ty: &'a Type<'a>,
    },
}

/// Specifications joined by `and` are listed one by one, but for datatypes.
#[derive(Clone, Copy, Debug)]
pub struct Specification<'a> {
    pub kind: SpecificationKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum SpecificationKind<'a> {
    Val(Name, Type<'a>),
    Type { parameters: &'a [Name], name: Name, equality: bool, definition: Option<&'a Type<'a>> },
    Datatype(Datatypes<'a>),
    Replicate(Name, Path<'a>),
    Exception(Constructor<'a>),
    Structure(Name, Signature<'a>),
    Include(Signature<'a>),
    ShareTypes(&'a [Path<'a>]),
    ShareStructures(&'a [Path<'a>]),
}
