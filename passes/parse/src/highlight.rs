//! Classifies the tokens of a text for display. It needs no parse, so it works on faulty text too.

use std::ops::Range;

use crate::lexer::{self, Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Highlight {
    Keyword,
    /// A number.
    Literal,
    /// A string or a character.
    String,
    Comment,
    Annotation,
    TypeVariable,
    /// Any capitalised name.
    Constructor,
}

/// The ranges of bytes that deserve a colour, in order.
pub fn highlight(text: &str) -> Vec<(Range<usize>, Highlight)> {
    let classify = |token: lexer::Token| {
        let word = &text[token.start..token.end];
        let class = match token.kind {
            Kind::Reserved if word.starts_with(char::is_alphabetic) => Highlight::Keyword,
            Kind::Number => Highlight::Literal,
            Kind::Quoted => Highlight::String,
            Kind::Comment if word.starts_with("(*@") => Highlight::Annotation,
            Kind::Comment | Kind::UnclosedComment => Highlight::Comment,
            Kind::TypeVariable => Highlight::TypeVariable,
            Kind::Identifier if word.rsplit('.').next()?.starts_with(char::is_uppercase) => {
                Highlight::Constructor
            }
            _ => return None,
        };
        Some((token.start..token.end, class))
    };
    lexer::tokens(text, 0..text.len()).filter_map(classify).collect()
}

impl Highlight {
    /// Fit for a CSS class.
    pub fn name(self) -> &'static str {
        match self {
            Highlight::Keyword => "keyword",
            Highlight::Literal => "literal",
            Highlight::String => "string",
            Highlight::Comment => "comment",
            Highlight::Annotation => "annotation",
            Highlight::TypeVariable => "type-variable",
            Highlight::Constructor => "constructor",
        }
    }
}
