//! Derivations as data: a list of judgements `left <= right`, each by a rule from earlier ones.

use crate::term::Term;

/// Its conclusion is its last step. A step that is needed twice appears once.
pub type Derivation = Vec<Step>;

#[derive(Clone, Debug)]
pub struct Step {
    pub left: Term,
    pub right: Term,
    pub rule: Rule,
    /// The indices of earlier steps.
    pub premises: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rule {
    Reflexivity,
    /// Over a chain of premises.
    Transitivity,
    /// In the context made of these frames, the outermost first.
    Congruence(Vec<Frame>),
    /// One side is the redex of a law, and the other is what the law makes of it.
    Law(Law),
    /// An instance of the declared axiom with this index.
    Axiom(usize),
}

/// One level of a context.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Frame {
    Child(usize),
    /// The body of the arm that is this child, with fresh variables for those that it binds.
    Under(usize, Vec<Term>),
    /// The declared context with this index.
    Declared(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Law {
    LeftUnit,
    RightUnit,
    Associativity,
    Beta,
    Projection,
    Recursor,

    Numeral,
    Let,
    Charge,
    Global,

    /// The recursor's rule as section 5 uses it on lists: where Figure 7 would substitute a projection of a
    /// tuple that is written out, it substitutes the component.
    RecursorByComponents,
    Fix,
    Case,
    Primitive,
    Max,
    Ticks,
    Bind,
    Handle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Family {
    /// The two sides are one term of Figure 4, written in two ways.
    Abbreviation,
    /// Figure 7's equations for costs.
    Monoid,
    /// Figure 7's step rules: a reduct is below its redex.
    Step,
    /// The step rules of the forms that the paper does not have.
    Extension,
}

impl Law {
    pub fn family(self) -> Family {
        use Law::*;
        match self {
            Numeral | Let | Charge | Global => Family::Abbreviation,
            LeftUnit | RightUnit | Associativity => Family::Monoid,
            Beta | Projection | Recursor => Family::Step,
            RecursorByComponents | Fix | Case | Primitive | Max | Ticks | Bind | Handle => Family::Extension,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Law::LeftUnit => "left unit",
            Law::RightUnit => "right unit",
            Law::Associativity => "associativity",
            Law::Beta => "beta",
            Law::Projection => "projection",
            Law::Recursor => "recursor",
            Law::Numeral => "numerals",
            Law::Let => "let",
            Law::Charge => "+c",
            Law::Global => "global",
            Law::RecursorByComponents => "recursor by components",
            Law::Fix => "fix",
            Law::Case => "case",
            Law::Primitive => "primitive",
            Law::Max => "max",
            Law::Ticks => "ticks",
            Law::Bind => "bind",
            Law::Handle => "handle",
        }
    }
}
