//! From text to a tree of names, by recursive descent. This file is the cursor over the tokens.

mod declaration;
mod expression;
mod lex;
mod literal;
pub mod tree;
mod types;

pub use expression::{Associativity, OPERATORS};
pub use lex::{Token, is_plain_name, split_instance, tokens};

use super::{Result, SYNTAX_ERROR};
use crate::source::FileId;
use crate::{Context, Diagnostic, Span};
use tree::{Name, Tree};

/// Types are compared by plain recursion, so their depth is bounded. That of terms is not.
pub const MAX_TYPE_DEPTH: usize = 256;

pub struct Reader<'a, 's> {
    cx: &'a Context,
    text: &'s str,
    /// Ends with [`Token::End`].
    tokens: Vec<(Token<'s>, Span)>,
    at: usize,
    is_complexity: bool,
    /// Outside all brackets of a claim, `<=` is the preorder and not a comparison of integers.
    is_in_claim: bool,
}

impl<'a, 's> Reader<'a, 's> {
    pub fn new(cx: &'a Context, file: FileId, text: &'s str, is_complexity: bool) -> Result<Self> {
        declaration::check_header(file, text, is_complexity)?;
        let mut read = vec![];
        for (token, range) in tokens(text) {
            let rest = text.get(range.start..).unwrap_or_default();
            read.push((token.ok_or_else(|| stray(rest, file, range.start))?, Span::new(file, range)));
        }
        let end = text.trim_end().len();
        read.push((Token::End, Span::new(file, end..end)));
        Ok(Reader { cx, text, tokens: read, at: 0, is_complexity, is_in_claim: false })
    }

    pub fn lone_expression(mut self) -> Result<&'a Tree<'a>> {
        let tree = self.expression()?;
        self.end("the end of the expression").map(|()| tree)
    }

    fn peek(&self) -> Token<'s> {
        self.ahead(0)
    }

    fn ahead(&self, distance: usize) -> Token<'s> {
        self.tokens.get(self.at + distance).map_or(Token::End, |(token, _)| *token)
    }

    fn span(&self) -> Span {
        self.tokens[self.at].1
    }

    /// From `start` to the last token read.
    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at.saturating_sub(1)].1)
    }

    /// Whether the next two tokens have nothing between them.
    fn is_glued(&self) -> bool {
        self.tokens.get(self.at + 1).is_some_and(|(_, next)| next.start == self.span().end)
    }

    fn is(&self, symbol: &str) -> bool {
        self.peek() == Token::Symbol(symbol)
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let found = self.is(symbol);
        self.at += usize::from(found);
        found
    }

    /// For a word that is special in this place only.
    fn eat_word(&mut self, word: &str) -> bool {
        let found = self.peek() == Token::Name(word);
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.unexpected(&format!("`{symbol}`"))) }
    }

    fn end(&self, expected: &str) -> Result<()> {
        if self.peek() == Token::End { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    /// `item`, if `symbol` comes first.
    fn after<T>(&mut self, symbol: &str, item: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        self.eat(symbol).then(|| item(self)).transpose()
    }

    fn separated<T>(
        &mut self,
        separator: &str,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Items between brackets and commas, and whether they are a tuple and not just one item in brackets.
    fn bracketed<T>(
        &mut self,
        open: &str,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<(Vec<T>, bool)> {
        self.expect(open)?;
        let was_in_claim = std::mem::take(&mut self.is_in_claim);
        let (mut items, mut has_comma) = (vec![], true);
        while has_comma && !self.is(close) {
            items.push(item(self)?);
            has_comma = self.eat(",");
        }
        self.is_in_claim = was_in_claim;
        let is_tuple = has_comma || items.len() > 1;
        self.expect(close).map(|()| (items, is_tuple))
    }

    fn name(&mut self) -> Result<Name> {
        let Token::Name(text) = self.peek() else { return Err(self.unexpected("a name")) };
        let (base, instance) = split_instance(text);
        let name = match base.strip_prefix('`').and_then(|rest| rest.rsplit_once('`')) {
            Some((quoted, _)) => self.take_as(&quoted.replace("``", "`")),
            None => self.take_as(base),
        };
        Ok(Name { instance, ..name })
    }

    /// Reads the next token as this name.
    fn take_as(&mut self, text: &str) -> Name {
        let name = Name { symbol: self.cx.intern(text), instance: 1, span: self.span() };
        self.at += 1;
        name
    }

    fn unexpected(&self, expected: &str) -> Diagnostic {
        let found = match self.peek() {
            Token::End => "the end of the text".to_owned(),
            _ => format!("`{}`", self.text[self.span().range()].chars().take(30).collect::<String>()),
        };
        syntax_error(self.span(), format!("expected {expected}, found {found}"))
    }
}

pub fn syntax_error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(SYNTAX_ERROR, message)
        .at(span)
        .help("docs/ir.md gives the grammar, and `toll dump` prints examples")
}

fn stray(rest: &str, file: FileId, start: usize) -> Diagnostic {
    let first = rest.chars().next().unwrap_or(' ');
    let message = match first {
        '(' => "this comment is never closed".to_owned(),
        '"' | '`' => format!("this {first} is never closed"),
        _ => format!("unexpected character {first:?} (U+{:04X})", first as u32),
    };
    syntax_error(Span::new(file, start..start + first.len_utf8().min(rest.len())), message)
}
