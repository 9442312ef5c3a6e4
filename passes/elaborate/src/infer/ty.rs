//! Written types, and the type variables that they mention.

use toll_ir::syntax::{Name, Type, TypeKind};
use toll_ir::{Diagnostic, Symbol, grow_stack};

use super::scope::{Item, Namespace};
use super::{Checker, Failed, Outcome};
use crate::code;
use crate::types::{Constraint, Label, Node, Scheme, Ty};

impl<'a> Checker<'a> {
    pub(super) fn ty(&mut self, ty: &Type<'a>) -> Outcome<Ty> {
        grow_stack(|| match ty.kind {
            TypeKind::Variable(symbol) => {
                match self.find(Namespace::TypeVariable, Name { symbol, span: ty.span }.into())? {
                    Item::TypeVariable(variable) => Ok(variable),
                    _ => Err(Failed),
                }
            }
            TypeKind::Record(fields) => {
                let fields = self.fields(fields, Self::ty)?;
                Ok(self.types.add(Node::Record(self.types.sorted(fields))))
            }
            TypeKind::Tuple(components) => {
                let components = self.each(components, Self::ty)?;
                Ok(self.types.tuple(&components))
            }
            TypeKind::Function(parameter, result) => {
                let (parameter, result) = (self.ty(parameter)?, self.ty(result)?);
                Ok(self.types.arrow(parameter, result))
            }
            TypeKind::Construct(arguments, path) => {
                let function = self.find_type(None, path)?.function;
                let (wanted, name) = (function.variables.len(), || path.text(self.cx));
                if wanted != arguments.len() {
                    let example = match wanted {
                        0 => name(),
                        1 => format!("int {}", name()),
                        _ => format!("({}) {}", vec!["int"; wanted].join(", "), name()),
                    };
                    let (plural, given) = (if wanted == 1 { "" } else { "s" }, arguments.len());
                    let cause =
                        format!("the type `{}` takes {wanted} argument{plural}, but has {given}", name());
                    return self.fail(
                        code::TYPE_MISMATCH,
                        ty.span,
                        cause,
                        format!("write it as in `{example}`"),
                    );
                }
                let arguments = self.each(arguments, Self::ty)?;
                Ok(self.types.apply(function, &arguments))
            }
        })
    }

    pub(super) fn each<'s, S, T>(
        &mut self,
        phrases: &'s [S],
        mut elaborate: impl FnMut(&mut Self, &'s S) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        phrases.iter().map(|phrase| elaborate(self, phrase)).collect()
    }

    /// Elaborates the fields of a record in source order.
    pub(super) fn fields<'s, S, T>(
        &mut self,
        fields: &'s [(Name, S)],
        mut elaborate: impl FnMut(&mut Self, &'s S) -> Outcome<T>,
    ) -> Outcome<Vec<(Label<'a>, T)>> {
        self.check_distinct(fields.iter().map(|field| field.0), "label")?;
        self.each(fields, |checker, (name, phrase)| {
            Ok((Label::new(checker.cx, name.symbol), elaborate(checker, phrase)?))
        })
    }

    /// Λparameters. body
    pub(super) fn type_function(&mut self, parameters: &[Name], body: &Type<'a>) -> Outcome<Scheme<'a>> {
        let variables = self.parameters(parameters)?;
        Ok(Scheme { variables, body: self.ty_with(parameters, variables, body)? })
    }

    pub(super) fn parameters(&mut self, names: &[Name]) -> Outcome<&'a [Ty]> {
        self.check_distinct(names.iter().copied(), "type variable")?;
        let cx = self.cx;
        Ok(cx.collect(
            names.iter().map(|name| self.types.generic(self.is_equality(name.symbol), Constraint::Free)),
        ))
    }

    pub(super) fn ty_with(&mut self, names: &[Name], variables: &[Ty], ty: &Type<'a>) -> Outcome<Ty> {
        self.scoped(|checker| {
            for (name, &variable) in names.iter().zip(variables) {
                checker.scope.bind((Namespace::TypeVariable, name.symbol), Item::TypeVariable(variable));
            }
            checker.ty(ty)
        })
    }

    /// Binds the variables that a value declaration lists, and those it mentions that are not in scope.
    pub(super) fn bind_type_variables(
        &mut self,
        listed: &[Name],
        mentioned: Vec<Name>,
    ) -> Outcome<Vec<(Name, Ty)>> {
        self.check_distinct(listed.iter().copied(), "type variable")?;
        let mut bound = vec![];
        for (index, &name) in listed.iter().chain(&mentioned).enumerate() {
            let key = (Namespace::TypeVariable, name.symbol);
            let is_bound = self.scope.get(key).is_some();
            if index < listed.len() && is_bound {
                let cause =
                    format!("`{}` is already bound by an outer declaration", self.cx.text(name.symbol));
                let remedy = "rename it, or leave it out of this list to mean the outer one";
                self.report(
                    Diagnostic::warning(code::SHADOWED_TYPE_VARIABLE, cause).at(name.span).help(remedy),
                );
            }
            if index < listed.len() || !is_bound {
                let variable =
                    self.types.variable(self.is_equality(name.symbol), Constraint::Rigid(name.symbol));
                self.scope.bind(key, Item::TypeVariable(variable));
                bound.push((name, variable));
            }
        }
        Ok(bound)
    }

    fn is_equality(&self, variable: Symbol) -> bool {
        self.cx.text(variable).starts_with("''")
    }
}
