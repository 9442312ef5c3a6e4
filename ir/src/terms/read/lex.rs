//! The tokens of `.core` and `.cplx` files. The paper's symbols are accepted beside their ASCII forms.

use logos::{FilterResult, Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0C\u{a0}\u{feff}]+")]
pub enum Token<'s> {
    #[regex(r"[A-Za-z][A-Za-z0-9_']*", word)]
    #[regex(r"`([^`]|``)*`('[0-9]+)?")]
    Name(&'s str),
    /// A keyword or punctuation, in its ASCII form.
    #[regex(r"[()\[\]{},;:|=<>+*/^_?-]|=>|->|::|<=|>=|<>|\\/|\|-")]
    #[token("λ", |_| "fn")]
    #[token("↦", |_| "=>")]
    #[token("→", |_| "->")]
    #[token("×", |_| "*")]
    #[token("≤", |_| "<=")]
    #[token("∨", |_| "\\/")]
    #[token("⊢", |_| "|-")]
    #[token("⟨", |_| "(")]
    #[token("⟩", |_| ")")]
    Symbol(&'s str),
    #[regex(r"%[a-z0-9_]+", |lexer| &lexer.slice()[1..])]
    Primitive(&'s str),
    #[regex(r"\.([0-9]+|c|p)", |lexer| &lexer.slice()[1..])]
    Projection(&'s str),
    #[regex(r"#?~?[0-9]+")]
    Integer(&'s str),
    #[regex(r"0w[0-9]+", |lexer| &lexer.slice()[2..])]
    Word(&'s str),
    #[regex(r"~?[0-9]+(\.[0-9]+(e~?[0-9]+)?|e~?[0-9]+)|#~?inf|#nan")]
    Real(&'s str),
    /// With its quotes, and a `#` before them if it is a character.
    #[regex(r##"#?""##, quoted)]
    Quoted(&'s str),
    /// Never produced: comments are skipped.
    #[token("(*", comment)]
    Comment,
    End,
}

const KEYWORDS: [&str; 26] = [
    "and",
    "as",
    "bind",
    "case",
    "datatype",
    "delay",
    "div",
    "else",
    "exception",
    "export",
    "fix",
    "fn",
    "force",
    "handle",
    "if",
    "in",
    "let",
    "mod",
    "of",
    "raise",
    "rec",
    "then",
    "tick",
    "try",
    "val",
    "with",
];

/// The tokens of a text and their ranges, with `None` for what is no token.
pub fn tokens(text: &str) -> impl Iterator<Item = (Option<Token<'_>>, std::ops::Range<usize>)> {
    Token::lexer(text).spanned().map(|(token, range)| match token {
        Ok(Token::Name(name)) if KEYWORDS.contains(&name) => (Some(Token::Symbol(name)), range),
        token => (token.ok(), range),
    })
}

/// Whether this text reads as the first thing of that name.
pub fn is_plain_name(name: &str) -> bool {
    !name.starts_with('`')
        && matches!(tokens(name).next(), Some((Some(Token::Name(read)), _)) if read == name)
        && split_instance(name).0 == name
}

/// `x'2` is the second `x`.
pub fn split_instance(name: &str) -> (&str, u32) {
    let numbered = name.rsplit_once('\'').and_then(|(base, number)| Some((base, number.parse().ok()?)));
    numbered.filter(|(_, instance)| *instance > 1).unwrap_or((name, 1))
}

/// Takes in the rest of `Queue.push`, but not the projection in `E.c`.
fn word<'s>(lexer: &mut Lexer<'s, Token<'s>>) -> &'s str {
    while let Some(rest) = lexer.remainder().strip_prefix('.') {
        let length =
            rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '\'').unwrap_or(rest.len());
        if !rest.starts_with(|c: char| c.is_ascii_alphabetic()) || matches!(&rest[..length], "c" | "p") {
            break;
        }
        lexer.bump(1 + length);
    }
    lexer.slice()
}

fn quoted<'s>(lexer: &mut Lexer<'s, Token<'s>>) -> Option<&'s str> {
    let mut is_escaped = false;
    let end = lexer.remainder().bytes().position(|byte| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    })?;
    lexer.bump(end + 1);
    Some(lexer.slice())
}

fn comment<'s>(lexer: &mut Lexer<'s, Token<'s>>) -> FilterResult<(), ()> {
    let rest = lexer.remainder().as_bytes();
    let (mut depth, mut at) = (1, 0);
    while depth > 0 {
        (depth, at) = match rest.get(at..at + 2) {
            Some(b"(*") => (depth + 1, at + 2),
            Some(b"*)") => (depth - 1, at + 2),
            Some(_) => (depth, at + 1),
            None => return FilterResult::Error(()),
        };
    }
    lexer.bump(at);
    FilterResult::Skip
}
