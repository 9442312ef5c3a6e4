//! Structures, signatures and functors.

use toll_ir::Span;
use toll_ir::syntax::{
    FunctorBinding, Signature, SignatureBinding, SignatureKind, Specification, SpecificationKind, Structure,
    StructureBinding, StructureKind,
};

use crate::declaration::Level;
use crate::fault::Result;
use crate::lexer::Kind;
use crate::parser::Parser;

type Ascription<'a> = (&'a Signature<'a>, bool);

impl<'a> Parser<'a, '_> {
    pub fn structure_binding(&mut self) -> Result<StructureBinding<'a>> {
        Ok(StructureBinding { name: self.name("the structure's name")?, body: self.ascribed_body()? })
    }

    pub fn signature_binding(&mut self) -> Result<SignatureBinding<'a>> {
        let name = self.name("the signature's name")?;
        self.expect("=")?;
        Ok(SignatureBinding { name, signature: self.signature()? })
    }

    pub fn functor_binding(&mut self) -> Result<FunctorBinding<'a>> {
        let name = self.name("the functor's name")?;
        let opener = self.span();
        self.expect("(")?;
        let parameter = self.at_name().then(|| self.take_name());
        let signature = if parameter.is_some() {
            self.expect(":")?;
            self.signature()?
        } else {
            Signature { kind: SignatureKind::Sig(self.specifications()?), span: self.since(opener) }
        };
        self.close(")", opener)?;
        Ok(FunctorBinding { name, parameter, signature, body: self.ascribed_body()? })
    }

    /// `: SIGNATURE = structure`, where the signature is optional.
    fn ascribed_body(&mut self) -> Result<Structure<'a>> {
        let ascription = self.ascription()?;
        self.expect("=")?;
        let body = self.structure()?;
        Ok(ascription.map_or(body, |ascription| self.ascribe(body, ascription)))
    }

    fn ascription(&mut self) -> Result<Option<Ascription<'a>>> {
        let opaque = self.eat(":>");
        Ok(if opaque || self.eat(":") { Some((self.context.alloc(self.signature()?), opaque)) } else { None })
    }

    fn ascribe(&self, structure: Structure<'a>, (signature, opaque): Ascription<'a>) -> Structure<'a> {
        let kind = StructureKind::Ascribe { structure: self.context.alloc(structure), signature, opaque };
        Structure { kind, span: self.since(structure.span) }
    }

    fn structure(&mut self) -> Result<Structure<'a>> {
        let start = self.span();
        let kind = self.nested(|parser| parser.scoped(Self::atomic_structure))?;
        let mut structure = Structure { kind, span: self.since(start) };
        while let Some(ascription) = self.ascription()? {
            structure = self.ascribe(structure, ascription);
        }
        Ok(structure)
    }

    fn atomic_structure(&mut self) -> Result<StructureKind<'a>> {
        let start = self.span();
        let kind = if self.eat("struct") {
            StructureKind::Struct(self.declarations(Level::Structure)?)
        } else if self.eat("let") {
            let declarations = self.declarations(Level::Structure)?;
            self.close("in", start)?;
            StructureKind::Let(declarations, self.context.alloc(self.structure()?))
        } else if self.at_name() && self.peek(1) == "(" {
            return Ok(StructureKind::Apply(self.take_name(), self.context.alloc(self.functor_argument()?)));
        } else {
            return Ok(StructureKind::Name(self.path("`struct` or a structure's name")?));
        };
        self.close("end", start)?;
        Ok(kind)
    }

    fn functor_argument(&mut self) -> Result<Structure<'a>> {
        let opener = self.span();
        self.advance();
        let argument = if self.kind() == Kind::Identifier || matches!(self.text(), "struct" | "let") {
            self.structure()?
        } else {
            let kind = StructureKind::Struct(self.declarations(Level::Structure)?);
            Structure { kind, span: self.since(opener) }
        };
        self.close(")", opener)?;
        Ok(argument)
    }

    fn signature(&mut self) -> Result<Signature<'a>> {
        let start = self.span();
        let mut kind = if self.eat("sig") {
            let specifications = self.nested(Self::specifications)?;
            self.close("end", start)?;
            SignatureKind::Sig(specifications)
        } else {
            SignatureKind::Name(self.name("`sig` or a signature's name")?)
        };
        loop {
            let signature = Signature { kind, span: self.since(start) };
            let continued = matches!(kind, SignatureKind::Where { .. }) && self.peek(1) == "type";
            if !(self.eat("where") || continued && self.eat("and")) {
                return Ok(signature);
            }
            self.expect("type")?;
            let (parameters, path) = (self.type_parameters()?, self.path("a type's name")?);
            let ty = self.type_after("=")?.ok_or_else(|| self.expected("`=`"))?;
            kind = SignatureKind::Where { signature: self.context.alloc(signature), parameters, path, ty };
        }
    }

    fn specifications(&mut self) -> Result<&'a [Specification<'a>]> {
        let mut specifications = vec![];
        loop {
            while self.eat(";") {}
            let (keyword, mut start) = (self.text(), self.span());
            let keywords =
                ["val", "type", "eqtype", "datatype", "exception", "structure", "include", "sharing"];
            if !keywords.contains(&keyword) {
                return Ok(self.context.slice(&specifications));
            }
            self.advance();
            loop {
                specifications.push(self.specification(keyword, start)?);
                let another = if keyword == "include" { self.at_name() } else { self.eat("and") };
                if !another {
                    break;
                }
                start = self.span();
            }
        }
    }

    fn specification(&mut self, keyword: &str, start: Span) -> Result<Specification<'a>> {
        let kind = match keyword {
            "val" => {
                self.eat("op");
                let name = self.name("the value's name")?;
                self.expect(":")?;
                SpecificationKind::Val(name, self.ty()?)
            }
            "type" | "eqtype" => {
                let ((parameters, name), equality) = (self.type_head()?, keyword == "eqtype");
                let definition = if equality { None } else { self.type_after("=")? };
                SpecificationKind::Type { parameters, name, equality, definition }
            }
            "datatype" => match self.replication()? {
                Some((name, path)) => SpecificationKind::Replicate(name, path),
                None => SpecificationKind::Datatype(self.datatypes()?),
            },
            "exception" => SpecificationKind::Exception(self.constructor()?),
            "structure" => {
                let name = self.name("the structure's name")?;
                self.expect(":")?;
                SpecificationKind::Structure(name, self.signature()?)
            }
            "include" => SpecificationKind::Include(self.signature()?),
            _ => {
                let of_types = self.eat("type");
                let paths = self.separated("=", |parser| parser.path("a name"))?;
                if paths.len() < 2 {
                    return Err(self.expected("`=`"));
                }
                if of_types {
                    SpecificationKind::ShareTypes(paths)
                } else {
                    SpecificationKind::ShareStructures(paths)
                }
            }
        };
        Ok(Specification { kind, span: self.since(start) })
    }
}
