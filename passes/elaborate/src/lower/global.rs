//! Globals: one for each type at which a top-level value is used.

use toll_ir::core::Kind;
use toll_ir::program::{Global, GlobalId};
use toll_ir::{Span, Symbol};

use super::mono::Mono;
use super::{Code, FEWER_INSTANCES, Lowered, Lowering, limit};
use crate::tree::{BindingId, GroupId, Term};

/// The most globals that a program may have beyond one for each of its variables.
const MAX_COPIES: usize = 50_000;

/// What a global is an instance of, and at which type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Binding(BindingId, Mono),
    /// The tuple of all that the pattern of a `val` binds, so that its expression runs once.
    Pattern(GroupId, Mono),
    /// `=` on a datatype or vector if `true`, else `<>`.
    Equality(Mono, bool),
    /// It is defined after all the others.
    ExceptionName,
}

impl<'a> Lowering<'_, 'a> {
    pub(super) fn binding_global(&mut self, id: BindingId, ty: Mono) -> GlobalId {
        let binding = self.definitions.binding(id);
        let span = self.definitions.body_of(id).map_or(binding.span, |body| binding.span.to(body.span));
        let name = |cx: &toll_ir::Context| {
            format!("{}{}", binding.prefix.unwrap_or_default(), cx.text(binding.name))
        };
        self.global(Source::Binding(id, ty), name, ty, span)
    }

    pub(super) fn global(
        &mut self,
        source: Source,
        name: impl FnOnce(&toll_ir::Context) -> String,
        ty: Mono,
        span: Span,
    ) -> GlobalId {
        *self.instances.entry(source).or_insert_with(|| {
            let (name, id) = (name(self.cx), GlobalId(self.globals.len() as u32));
            tracing::debug!(name, global = id.0, "instance made");
            self.globals.push(Global {
                name: self.cx.intern(&name),
                ty: self.monos.core(ty),
                body: None,
                span,
            });
            self.waiting.push_back((id, source));
            id
        })
    }

    /// A global with the value of a closed term, after the declarations of `setup` have run.
    pub(super) fn root_global(
        &mut self,
        name: Symbol,
        term: &Term<'a>,
        setup: &[GroupId],
    ) -> Lowered<GlobalId> {
        let mut body = self.term(term)?;
        for &group in setup.iter().rev() {
            let effect = self.declaration_global(group, term.span)?;
            body = self.bind(self.fresh("effect"), self.node(Kind::Global(effect), term.span), body);
        }
        if let Kind::Global(id) = body.kind {
            return Ok(id);
        }
        self.globals.push(Global {
            name,
            ty: self.monos.core_of(term.ty)?,
            body: Some(body),
            span: term.span,
        });
        Ok(GlobalId(self.globals.len() as u32 - 1))
    }

    pub(super) fn define(&mut self, source: Source, span: Span) -> Lowered<Option<Code<'a>>> {
        self.monos.place = span;
        if self.globals.len() > self.definitions.bindings.len() + MAX_COPIES {
            let cause = format!("the program needs over {MAX_COPIES} copies of functions at different types");
            return Err(limit(span, cause, FEWER_INSTANCES));
        }
        match source {
            Source::Binding(id, ty) => self.define_binding(id, ty),
            Source::Pattern(group, ty) => self.define_pattern(group, ty, span).map(Some),
            Source::Equality(ty, is_equal) => self.define_equality(ty, is_equal).map(Some),
            Source::ExceptionName => Ok(None),
        }
    }

    fn define_binding(&mut self, id: BindingId, ty: Mono) -> Lowered<Option<Code<'a>>> {
        let binding = self.definitions.binding(id);
        let Some(group) = binding.group else { return Ok(None) };
        self.monos.begin_instance(binding.ty, ty);
        if let Some(body) = self.definitions.body_of(id) {
            return self.term(body).map(Some);
        }
        self.pattern_variable(binding, group).map(Some)
    }
}
