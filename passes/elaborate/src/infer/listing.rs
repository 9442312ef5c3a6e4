//! The program's top-level and structure-level values in order, with the `expect` annotations on them.

use rustc_hash::{FxHashMap, FxHashSet};
use toll_ir::syntax::Name;
use toll_ir::{Diagnostic, Span};

use super::scope::{self, FunctorId};
use super::{Checker, Outcome};
use crate::tree::Target;
use crate::types::{Node, Ty};
use crate::{Expectation, Value, code};

#[derive(Default)]
pub struct Listing<'a> {
    entries: Vec<Entry<'a>>,
    /// They wait for the next value.
    expectations: Vec<Expectation<'a>>,
    functors: usize,
    inside: Option<FunctorId>,
    applied: FxHashSet<FunctorId>,
}

struct Entry<'a> {
    name: String,
    value: scope::Value<'a>,
    span: Span,
    expectations: Vec<Expectation<'a>>,
    functor: Option<FunctorId>,
    is_broken_function: bool,
}

impl Listing<'_> {
    /// Also gives the functor to return to: one of the Basis may be loaded inside one of the program.
    pub fn enter_functor(&mut self) -> (FunctorId, Option<FunctorId>) {
        self.functors += 1;
        let id = FunctorId(self.functors);
        (id, self.inside.replace(id))
    }

    pub fn leave_functor(&mut self, outer: Option<FunctorId>) {
        self.inside = outer;
    }

    pub fn note_application(&mut self, functor: FunctorId) {
        self.applied.insert(functor);
    }
}

impl<'a> Checker<'a> {
    /// The finished list. A value that its name still reaches has the type that the signatures give it.
    pub fn values(&mut self) -> Vec<Value<'a>> {
        let mut meant: FxHashMap<String, (usize, bool)> = FxHashMap::default();
        for index in 0..self.listing.entries.len() {
            let Entry { name, value, .. } = &self.listing.entries[index];
            let (name, target) = (name.clone(), value.target);
            let visible = self.value_named(&name).filter(|visible| visible.target == target);
            if let Some(visible) =
                visible.filter(|_| !matches!(target, Target::Primitive(_)) || name.contains('.'))
            {
                self.listing.entries[index].value = visible;
            }
            let best = meant.entry(name).or_insert((index, false));
            if visible.is_some() || !best.1 {
                *best = (index, visible.is_some());
            }
        }
        let entries = std::mem::take(&mut self.listing.entries);
        let describe = |(index, entry): (usize, Entry<'a>)| {
            let ty = entry.value.scheme.body;
            Value {
                ty: self.show(ty),
                is_function: entry.is_broken_function || matches!(self.types.node(ty), Node::Arrow(..)),
                span: entry.span,
                expectations: entry.expectations,
                broken: self.definitions.is_broken(entry.value.target),
                shadowed: meant[&entry.name].0 != index,
                in_applied_functor: entry
                    .functor
                    .is_some_and(|functor| self.listing.applied.contains(&functor)),
                name: entry.name,
                target: entry.value.target,
                scheme: entry.value.scheme,
            }
        };
        entries.into_iter().enumerate().map(describe).collect()
    }

    /// What a name means at the end of the program, with an instance of its type.
    pub fn resolve(&mut self, name: &str) -> Option<(Target<'a>, Ty)> {
        let value = self.value_named(name)?;
        Some((value.target, self.deciding(|checker| checker.instantiate(value))))
    }

    pub(super) fn list(&mut self, name: Name, value: scope::Value<'a>) {
        self.list_broken(name, value, false);
    }

    /// The type of a broken value does not say whether it is a function.
    pub(super) fn list_broken(&mut self, name: Name, value: scope::Value<'a>, is_function: bool) {
        if self.place.basis.is_none() {
            self.listing.entries.push(Entry {
                name: format!("{}{}", self.place.prefix, self.cx.text(name.symbol)),
                value,
                span: name.span,
                expectations: std::mem::take(&mut self.listing.expectations),
                functor: self.listing.inside,
                is_broken_function: is_function,
            });
        }
    }

    pub(super) fn expectation(&mut self, text: &'a str, span: Span) -> Outcome<()> {
        // One that is written inside a declaration, as before `and`, arrives after it.
        let follows = |entry: &&mut Entry<'a>| entry.span.file == span.file && entry.span.end > span.start;
        let is_recent = self.listing.entries.last().is_some_and(|entry| entry.functor == self.listing.inside);
        let prefix = self.place.prefix;
        let later = self
            .listing
            .entries
            .iter_mut()
            .rev()
            .take_while(|entry| is_recent && entry.name.starts_with(prefix));
        match later.take_while(follows).last() {
            Some(entry) if entry.span.start > span.start => entry.expectations.push((text, span)),
            None if self.place.group.is_none() => self.listing.expectations.push((text, span)),
            _ => {
                let cause = "`expect` cannot stand inside a function";
                let remedy = "put it before a function of the top level or of a structure";
                self.report(Diagnostic::error(code::BAD_ANNOTATION, cause).at(span).help(remedy));
            }
        }
        Ok(())
    }

    pub(super) fn report_stray_expectations(&mut self) {
        for (_, span) in std::mem::take(&mut self.listing.expectations) {
            let stray = Diagnostic::error(code::BAD_ANNOTATION, "no function follows this `expect`");
            self.report(stray.at(span).help("put it before the function that it is about"));
        }
    }
}
