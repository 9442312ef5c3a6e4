//! Structures, signatures and functors.

use super::{Doc, Printer};
use crate::grow_stack;
use crate::syntax::{FunctorBinding, Signature, SignatureKind, SpecificationKind, Structure, StructureKind};

impl<'d> Printer<'d> {
    pub fn functor(self, functor: &FunctorBinding<'_>) -> Doc<'d> {
        let parameter = match (functor.parameter, functor.signature.kind) {
            (None, SignatureKind::Sig(specifications)) => self.join(
                specifications.iter().map(|specification| self.specification(specification.kind)),
                "; ",
            ),
            (name, _) => {
                name.map_or(self.text(""), |name| self.name(name) + " : ")
                    + self.signature(&functor.signature)
            }
        };
        self.name(functor.name) + " " + parameter.parens() + " = " + self.structure(&functor.body)
    }

    pub fn structure(self, structure: &Structure<'_>) -> Doc<'d> {
        grow_stack(|| match structure.kind {
            StructureKind::Struct(declarations) => {
                self.block([(self.text("struct"), self.declarations(declarations))])
            }
            StructureKind::Name(path) => self.path(path),
            StructureKind::Ascribe { structure, signature, opaque } => {
                self.structure(structure) + if opaque { " :> " } else { " : " } + self.signature(signature)
            }
            StructureKind::Apply(functor, argument) => {
                self.name(functor) + " " + self.structure(argument).parens()
            }
            StructureKind::Let(declarations, body) => self.block([
                (self.text("let"), self.declarations(declarations)),
                (self.text("in"), vec![self.structure(body)]),
            ]),
        })
    }

    pub fn signature(self, signature: &Signature<'_>) -> Doc<'d> {
        grow_stack(|| match signature.kind {
            SignatureKind::Sig(specifications) => {
                let lines = specifications.iter().map(|specification| self.specification(specification.kind));
                self.block([(self.text("sig"), lines.collect())])
            }
            SignatureKind::Name(name) => self.name(name),
            SignatureKind::Where { signature, parameters, path, ty } => {
                let head = self.signature(signature) + " where type " + self.parameters(parameters);
                head + self.path(path) + self.type_after(" = ", Some(ty))
            }
        })
    }

    fn specification(self, specification: SpecificationKind<'_>) -> Doc<'d> {
        match specification {
            SpecificationKind::Val(name, ty) => {
                self.text("val ") + self.name(name) + self.type_after(" : ", Some(&ty))
            }
            SpecificationKind::Type { parameters, name, equality, definition } => {
                let head =
                    self.text(if equality { "eqtype " } else { "type " }) + self.parameters(parameters);
                head + self.name(name) + self.type_after(" = ", definition)
            }
            SpecificationKind::Datatype(datatypes) => self.datatypes("datatype", datatypes),
            SpecificationKind::Replicate(name, path) => self.replication(name, path),
            SpecificationKind::Exception(constructor) => {
                self.text("exception ") + self.constructor(&constructor)
            }
            SpecificationKind::Structure(name, signature) => {
                self.text("structure ") + self.name(name) + " : " + self.signature(&signature)
            }
            SpecificationKind::Include(signature) => self.text("include ") + self.signature(&signature),
            SpecificationKind::ShareTypes(paths) => self.text("sharing type ") + self.paths(paths, " = "),
            SpecificationKind::ShareStructures(paths) => self.text("sharing ") + self.paths(paths, " = "),
        }
    }
}
