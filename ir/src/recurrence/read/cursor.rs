//! A position in one statement, and the messages for what is found there instead of what was expected.

use dashu::integer::UBig;

use super::lex::{Kind, Token};
use super::{LIMIT, SYNTAX};
use crate::recurrence::MAX_DIGITS;
use crate::source::FileId;
use crate::{Diagnostic, Number, Span};

#[derive(Clone, Copy)]
pub struct Cursor<'t> {
    text: &'t str,
    file: FileId,
    /// Never empty: the last is [`Kind::End`], which is never passed.
    tokens: &'t [Token],
    previous: Span,
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str, file: FileId, tokens: &'t [Token]) -> Cursor<'t> {
        Cursor { text, file, tokens, previous: Span::NONE }
    }

    pub fn kind(&self) -> Kind {
        self.tokens[0].kind
    }

    pub fn text(&self) -> &'t str {
        &self.text[self.tokens[0].range.clone()]
    }

    pub fn span(&self) -> Span {
        Span::new(self.file, self.tokens[0].range.clone())
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.previous)
    }

    pub fn is_name(&self) -> bool {
        matches!(self.kind(), Kind::Name | Kind::Quoted)
    }

    pub fn advance(&mut self) {
        if self.kind() != Kind::End {
            self.previous = self.span();
            self.tokens = &self.tokens[1..];
        }
    }

    pub fn next(mut self) -> Cursor<'t> {
        self.advance();
        self
    }

    /// After this token, and after its partner if it opens a bracket.
    pub fn skipped(self) -> Cursor<'t> {
        Cursor { tokens: &self.tokens[self.tokens[0].extent..], ..self }
    }

    /// The kinds from here to the end of the enclosing brackets, without those in inner ones.
    pub fn level(self) -> impl Iterator<Item = Kind> + use<'t> {
        std::iter::successors(Some(self), |cursor| Some(cursor.skipped()))
            .map(|cursor| cursor.kind())
            .take_while(|kind| !matches!(kind, Kind::Close | Kind::End))
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        let found = self.kind() == kind;
        if found {
            self.advance();
        }
        found
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.text() == word && self.eat(Kind::Name)
    }

    pub fn expect(&mut self, kind: Kind, what: &str) -> Result<(), Diagnostic> {
        if self.eat(kind) { Ok(()) } else { Err(self.expected(what)) }
    }

    /// Takes the partner of the bracket that `open` is at.
    pub fn close(&mut self, open: Cursor<'t>) -> Result<(), Diagnostic> {
        let partner = match open.text() {
            "[" => "]",
            "{" => "}",
            "⌊" => "⌋",
            "⌈" => "⌉",
            _ => ")",
        };
        if self.text() != partner {
            return Err(self.expected(&format!("`{partner}`")).label(open.span(), "opened here"));
        }
        self.advance();
        Ok(())
    }

    pub fn name(&mut self, what: &str) -> Result<String, Diagnostic> {
        let text = self.text();
        let name = match self.kind() {
            Kind::Name => text.to_owned(),
            Kind::Quoted => text[1..text.len() - 1].replace("``", "`"),
            _ => return Err(self.expected(what)),
        };
        self.advance();
        Ok(name)
    }

    /// `12`, `1_000`, `1e6`, `2.5e3` or `inf`.
    pub fn number(&mut self) -> Result<Number, Diagnostic> {
        if self.eat(Kind::Infinity) {
            return Ok(Number::Infinite);
        }
        let (text, span) = (self.text().replace('_', ""), self.span());
        self.expect(Kind::Number, "a number")?;
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let fraction = fraction.trim_end_matches('0');
        let exponent = exponent.parse::<usize>().unwrap_or(usize::MAX);
        if whole.len().saturating_add(exponent) > MAX_DIGITS {
            return Err(Diagnostic::error(LIMIT, format!("this number has more than {MAX_DIGITS} digits"))
                .at(span)
                .help("use a smaller number, or `inf`"));
        }
        match (exponent.checked_sub(fraction.len()), format!("{whole}{fraction}").parse::<UBig>()) {
            (Some(zeros), Ok(digits)) => Ok((digits * UBig::from(10u8).pow(zeros)).into()),
            _ => Err(Diagnostic::error(SYNTAX, "recurrences count in whole numbers")
                .at(span)
                .help("write a fraction with the division last: `3 * n / 2` for 1.5 n")),
        }
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = match (self.kind(), self.text().chars().next()) {
            (Kind::Unknown, Some(c)) if c.is_control() => format!("the character U+{:04X}", c as u32),
            (Kind::Unknown, Some(c)) if !c.is_ascii() => format!("`{c}` (U+{:04X})", c as u32),
            (Kind::End, _) => "the end of the line".to_owned(),
            _ => format!("`{}`", self.text().chars().take(40).collect::<String>()),
        };
        let remedy = match self.text() {
            "!" => "define the factorial: `F(0) = 1` and `F(n) = n * F(n - 1)`",
            _ if self.kind() == Kind::Minus => {
                "there are no negative numbers: write `a - b`, which stops at 0"
            }
            "//" | "--" | "%" => "a comment starts with `#`",
            _ => {
                "a clause reads `T(0) = 1` or `T(n) = 2 * T(n / 2) + n if n > 1`, and a comment starts with `#`"
            }
        };
        Diagnostic::error(SYNTAX, format!("expected {what}, found {found}")).at(self.span()).help(remedy)
    }
}
