//! Syntax trees as SML that parses back to the same tree. Only the standard operators are written infix.

mod declaration;
mod module;
mod phrase;

use pretty::{Arena, DocAllocator, DocBuilder};

use super::{Declaration, DeclarationKind, Fixity, Name, Path};
use crate::Context;

/// One top-level declaration a paragraph, laid out to `width` columns.
pub fn print(context: &Context, declarations: &[Declaration<'_>], width: usize) -> String {
    let arena = Arena::new();
    let printer = Printer { context, arena: &arena };
    let mut text = String::new();
    for (index, declaration) in declarations.iter().enumerate() {
        match declaration.kind {
            DeclarationKind::Semicolon if index + 1 == declarations.len() => break,
            DeclarationKind::Semicolon => {}
            _ if index > 0 => text.push_str("\n\n"),
            _ => {}
        }
        text.push_str(&printer.declaration(declaration).pretty(width).to_string());
    }
    text + "\n"
}

type Doc<'d> = DocBuilder<'d, Arena<'d>>;

#[derive(Clone, Copy)]
struct Printer<'d> {
    context: &'d Context,
    arena: &'d Arena<'d>,
}

impl<'d> Printer<'d> {
    fn text(self, text: impl Into<String>) -> Doc<'d> {
        self.arena.text(text.into())
    }

    fn name(self, name: Name) -> Doc<'d> {
        self.text(self.context.text(name.symbol))
    }

    fn path(self, path: Path<'_>) -> Doc<'d> {
        self.text(path.text(self.context))
    }

    /// A value's name out of infix position. A space keeps a final `*` from ending a comment.
    fn value(self, path: Path<'_>) -> Doc<'d> {
        let text = path.text(self.context);
        let prefix = if Fixity::standard(&text).is_some() { "op " } else { "" };
        let suffix = if text.ends_with('*') { " " } else { "" };
        let space = if prefix.is_empty() && text.starts_with('*') { " " } else { "" };
        self.text(format!("{prefix}{space}{text}{suffix}"))
    }

    fn join(
        self,
        items: impl IntoIterator<Item = Doc<'d>>,
        separator: impl pretty::Pretty<'d, Arena<'d>> + Clone,
    ) -> Doc<'d> {
        self.arena.intersperse(items, separator)
    }

    fn bracket(
        self,
        open: &'static str,
        items: impl IntoIterator<Item = Doc<'d>>,
        close: &'static str,
    ) -> Doc<'d> {
        self.join(items, self.text(",") + self.arena.softline()).nest(1).enclose(open, close).group()
    }

    fn record<T>(
        self,
        fields: &[(Name, T)],
        sign: &'static str,
        item: impl Fn(&T) -> Doc<'d>,
    ) -> Vec<Doc<'d>> {
        fields.iter().map(|(label, field)| self.name(*label) + sign + item(field)).collect()
    }

    /// The body follows the head on its line if it fits, and is indented under it if not.
    fn hang(self, head: Doc<'d>, body: Doc<'d>) -> Doc<'d> {
        head + (self.arena.line() + body).nest(2).group()
    }

    /// Keywords with indented lines under each, and `end`.
    fn block<const N: usize>(self, parts: [(Doc<'d>, Vec<Doc<'d>>); N]) -> Doc<'d> {
        let parts = parts.map(|(keyword, lines)| {
            keyword + self.arena.concat(lines.into_iter().map(|line| self.arena.hardline() + line)).nest(2)
        });
        self.join(parts.into_iter().chain([self.text("end")]), self.arena.hardline())
    }

    /// `keyword first and second ...`
    fn bindings(self, keyword: &str, bindings: impl IntoIterator<Item = Doc<'d>>) -> Doc<'d> {
        self.text(keyword) + " " + self.join(bindings, self.arena.hardline() + "and ")
    }

    fn parameters(self, parameters: &[Name]) -> Doc<'d> {
        self.type_arguments(parameters.iter().map(|name| self.name(*name)).collect())
    }

    fn type_arguments(self, arguments: Vec<Doc<'d>>) -> Doc<'d> {
        match arguments.len() {
            0 => self.arena.nil(),
            1 => self.arena.concat(arguments) + " ",
            _ => self.bracket("(", arguments, ") "),
        }
    }
}
