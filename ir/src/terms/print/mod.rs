//! From IR to text that reads back. This file has the names in scope and the pieces of layout.

mod declaration;
mod pattern;
mod term;

use pretty::{Arena, DocAllocator, DocBuilder};
use rustc_hash::{FxHashMap, FxHashSet};

use super::check::Checker;
use super::form::Node;
use super::names::{Instances, Names, spell};
use super::read::tree::Key;
use crate::cost::CostModel;
use crate::pattern::Var;
use crate::program::Program;
use crate::types::{ConstructorId, Type};
use crate::{Context, Symbol};

/// Deeper nesting is not indented further, which keeps the text linear in the size of the term.
const MAX_INDENT: usize = 48;

pub fn program<'a, E: Node<'a>>(
    cx: &'a Context,
    program: &Program<'a, E>,
    costs: Option<CostModel>,
    width: usize,
) -> String {
    let mut scope = Scope::new(cx, program);
    let mut text = scope.header(costs);
    scope.datatypes(width, &mut text);
    for index in 0..program.globals.len() {
        text += "\n";
        text += &scope.lay_out(width, |printer| printer.global(index));
        text += "\n";
    }
    scope.exports(&mut text);
    text
}

/// The names of a program, and of the variables around the term that is being printed.
pub struct Scope<'a, E> {
    cx: &'a Context,
    program: Program<'a, E>,
    names: Names<'a>,
    globals: Vec<String>,
    /// The constructors that their name and argument do not identify.
    ambiguous: FxHashSet<ConstructorId>,
    taken: Instances<Symbol>,
    variables: FxHashMap<Var, Vec<String>>,
    checker: Checker<'a, E>,
}

impl<'a, E: Node<'a>> Scope<'a, E> {
    pub fn new(cx: &'a Context, program: &Program<'a, E>) -> Self {
        let names = Names::new(cx, program.signature);
        let cons = cx.intern("::");
        let mut taken = Instances::default();
        let mut alike = FxHashMap::<(Key, Option<Type<'a>>), Vec<ConstructorId>>::default();
        for id in names.all_constructors() {
            let key = names.constructor_key(id);
            taken.reserve(key.0, key.1);
            let evidence = match program.signature.constructor(id).argument {
                Some(Type::Tuple([head, _], _)) if key.0 == cons => Some(*head),
                argument => argument,
            };
            alike.entry((key, evidence.map(|ty| E::value_type(cx, ty)))).or_default().push(id);
        }
        let ambiguous = alike.into_values().filter(|ids| ids.len() > 1).flatten().collect();
        let globals = program
            .globals
            .iter()
            .map(|global| spell(&cx.text(global.name), taken.next(global.name)))
            .collect();
        let checker = Checker::new(cx, *program);
        Scope {
            cx,
            program: *program,
            names,
            globals,
            ambiguous,
            taken,
            variables: FxHashMap::default(),
            checker,
        }
    }

    /// A term whose free variables are among `variables`.
    pub fn term(&mut self, variables: &[(Var, Type<'a>)], term: E, width: usize) -> String {
        self.find_projections(variables, term);
        self.under(variables, |scope, _| scope.lay_out(width, |printer| printer.term(term, 0)))
    }

    /// `x : int, y : bool`, with the names that [`Scope::term`] gives.
    pub fn declarations(&mut self, variables: &[(Var, Type<'a>)]) -> String {
        self.under(variables, |scope, names| {
            let all = names
                .iter()
                .zip(variables)
                .map(|(name, (_, ty))| format!("{name} : {}", scope.names.ty(*ty)));
            all.collect::<Vec<_>>().join(", ")
        })
    }

    fn under(
        &mut self,
        variables: &[(Var, Type<'a>)],
        inside: impl FnOnce(&mut Self, Vec<String>) -> String,
    ) -> String {
        let names = variables.iter().map(|(var, _)| self.enter(*var)).collect();
        let text = inside(self, names);
        variables.iter().for_each(|(var, _)| self.leave(*var));
        text
    }

    /// A term that is ill typed is still printed, with `.0` and `.1` from its fault on.
    fn find_projections(&mut self, variables: &[(Var, Type<'a>)], term: E) {
        if E::IS_COMPLEXITY {
            self.checker.infer_under(variables, term).ok();
        }
    }

    /// No variable hides another name: it takes the next number.
    fn enter(&mut self, var: Var) -> String {
        let text = self.cx.text(var.name);
        let name = if text == "?" { text } else { spell(&text, self.taken.count(&var.name) + 1) };
        self.taken.next(var.name);
        self.variables.entry(var).or_default().push(name.clone());
        name
    }

    fn leave(&mut self, var: Var) {
        self.variables.entry(var).or_default().pop();
        self.taken.release(var.name);
    }

    fn lay_out(
        &mut self,
        width: usize,
        build: impl for<'d> FnOnce(&mut Printer<'a, 'd, '_, E>) -> Doc<'d>,
    ) -> String {
        let arena = Arena::new();
        let doc = build(&mut Printer { scope: self, arena: &arena, indent: 0 });
        doc.group().pretty(width).to_string()
    }
}

type Doc<'d> = DocBuilder<'d, Arena<'d>>;

struct Printer<'a, 'd, 's, E> {
    scope: &'s mut Scope<'a, E>,
    arena: &'d Arena<'d>,
    indent: usize,
}

impl<'a, 'd, E: Node<'a>> Printer<'a, 'd, '_, E> {
    fn text(&self, text: impl Into<String>) -> Doc<'d> {
        self.arena.text(text.into())
    }

    fn line(&self) -> Doc<'d> {
        self.arena.line()
    }

    /// A long type may break after any `->` or `*`.
    fn ty(&self, ty: Type<'a>) -> Doc<'d> {
        let text = self.scope.names.ty(ty);
        if text.len() <= 40 {
            return self.text(text);
        }
        let words = text.split(' ').map(|word| (word, matches!(word, "->" | "*") || word.ends_with(',')));
        let (doc, _) = words.fold((self.arena.nil(), self.arena.nil()), |(doc, gap), (word, may_break)| {
            (doc + gap + self.text(word), if may_break { self.arena.softline() } else { self.text(" ") })
        });
        doc.nest(4)
    }

    fn nested(&mut self, by: usize, inside: impl FnOnce(&mut Self) -> Doc<'d>) -> Doc<'d> {
        let by = if self.indent < MAX_INDENT { by } else { 0 };
        self.indent += by;
        let doc = inside(self);
        self.indent -= by;
        doc.nest(by as isize)
    }

    /// `head body` on one line, or with the body indented below.
    fn hang(&mut self, head: Doc<'d>, body: impl FnOnce(&mut Self) -> Doc<'d>) -> Doc<'d> {
        (head + self.nested(2, |printer| printer.line() + body(printer))).group()
    }

    /// Items between brackets and commas. Those of a list fill their lines; others get one each.
    fn bracketed<T>(
        &mut self,
        open: &str,
        items: &[T],
        close: &str,
        mut item: impl FnMut(&mut Self, &T) -> Doc<'d>,
    ) -> Doc<'d> {
        let gap = self.text(",") + if open == "[" { self.arena.softline() } else { self.line() };
        let inside = self.nested(open.len().min(2), |printer| {
            let arena = printer.arena;
            arena.intersperse(items.iter().map(|each| item(printer, each)), gap)
        });
        (self.text(open) + inside + self.text(close)).group()
    }

    fn tuple<T>(&mut self, items: &[T], item: impl FnMut(&mut Self, &T) -> Doc<'d>) -> Doc<'d> {
        self.bracketed("(", items, if items.len() == 1 { ",)" } else { ")" }, item)
    }

    fn enclosed(&mut self, is_needed: bool, inside: impl FnOnce(&mut Self) -> Doc<'d>) -> Doc<'d> {
        if is_needed {
            (self.text("(") + self.nested(1, inside) + self.text(")")).group()
        } else {
            inside(self).group()
        }
    }

    fn is_named(&self, id: ConstructorId, name: &str) -> bool {
        self.scope.names.constructor_key(id) == (self.scope.cx.intern(name), 1)
    }
}
