//! A potential: credit that a value holds, as a sum over its lists.
//!
//! ```text
//! (_, back) => 4 * length back
//! ```
//!
//! An operation's *amortised cost* is its cost, plus the potential of what it returns, less that of what it is given.
//! Along a sequence of operations those terms cancel. So any potential gives true bounds, and may be a guess.

mod ledger;
mod read;
mod state;

pub use ledger::{Amount, Ledger, Stock};
pub use state::State;

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Potential {
    /// Which values it is about, with a name for each list.
    pub pattern: Pattern,
    /// Each is a weight, times the largest of one or two counts.
    pub terms: Vec<(u64, Vec<Count>)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    Any,
    Name(String),
    Tuple(Vec<Pattern>),
    /// Some of the fields.
    Record(Vec<(String, Pattern)>),
    /// Of a datatype with one constructor.
    Construct(String, Box<Pattern>),
}

/// The elements of a list: all, or those with one constructor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count {
    pub list: String,
    pub constructor: Option<String>,
}

impl Potential {
    pub fn times(&self, factor: u64) -> Potential {
        let terms = self.terms.iter().map(|(weight, counts)| (weight * factor, counts.clone()));
        Potential { pattern: self.pattern.clone(), terms: terms.collect() }
    }

    fn counts(&self) -> impl Iterator<Item = &Count> {
        self.terms.iter().flat_map(|(_, counts)| counts)
    }
}

impl Pattern {
    /// Whether it is a list and no more.
    pub fn is_bare(&self) -> bool {
        matches!(self, Pattern::Name(_))
    }

    /// With `_` for the names that are not kept, and for whatever holds no other.
    pub fn keeping(&self, is_kept: &impl Fn(&str) -> bool) -> Pattern {
        match self {
            Pattern::Name(name) if is_kept(name) => self.clone(),
            Pattern::Any | Pattern::Name(_) => Pattern::Any,
            Pattern::Tuple(fields) => {
                Pattern::Tuple(fields.iter().map(|field| field.keeping(is_kept)).collect())
            }
            Pattern::Record(fields) => {
                let fields = fields.iter().map(|(label, field)| (label.clone(), field.keeping(is_kept)));
                Pattern::Record(fields.filter(|(_, field)| *field != Pattern::Any).collect())
            }
            Pattern::Construct(name, inner) => {
                Pattern::Construct(name.clone(), inner.keeping(is_kept).into())
            }
        }
    }
}

impl fmt::Display for Potential {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let term = |(weight, counts): &(u64, Vec<Count>)| match &counts[..] {
            [a, b] => format!("{weight} * max ({a}, {b})"),
            _ => format!("{weight} * {}", counts[0]),
        };
        write!(f, "{} => {}", self.pattern, Vec::from_iter(self.terms.iter().map(term)).join(" + "))
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.constructor {
            Some(constructor) => write!(f, "count {constructor} {}", self.list),
            None => write!(f, "length {}", self.list),
        }
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Pattern::Any => f.write_str("_"),
            Pattern::Name(name) => f.write_str(name),
            Pattern::Tuple(fields) => {
                write!(f, "({})", Vec::from_iter(fields.iter().map(Pattern::to_string)).join(", "))
            }
            Pattern::Record(fields) => {
                let field = |(label, field): &(String, Pattern)| match field {
                    Pattern::Name(name) if name == label => format!("{label}, "),
                    _ => format!("{label} = {field}, "),
                };
                write!(f, "{{{}...}}", String::from_iter(fields.iter().map(field)))
            }
            Pattern::Construct(name, inner) if matches!(**inner, Pattern::Construct(..)) => {
                write!(f, "{name} ({inner})")
            }
            Pattern::Construct(name, inner) => write!(f, "{name} {inner}"),
        }
    }
}
