//! Why a bound may be loose: the places where the abstraction had to forget something.

use std::fmt;

use toll_ir::Span;

/// Something that was forgotten, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loss {
    pub reason: Reason,
    pub span: Span,
    /// The formula that it is about, such as the call `loop.T(n + 1)`. It may be empty.
    pub formula: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    /// No size is known to fall at a recursive call.
    NoDescent,
    /// A recursion ends only if its counters start on the right side of their limits.
    PastLimit,
    /// A recursion stops at a constant, and counts with an integer that may be below it.
    Negative,
    /// A cost depends on a value whose size has no bound.
    Unsized,
    /// An integer that is known only by an upper bound is subtracted or divided for its remainder.
    OnlyBounded,
    /// A recursion compares a length that it knows only by an upper bound.
    LengthTest,
    /// The recursive calls of one branch may together get more than the whole of their caller's size.
    Overlap,
    /// Two filters of one list never keep the same element, and yet each is taken to keep them all.
    DisjointFilters,
    /// The sums that tuples carry nest so deeply that the recurrences could be neither tabulated nor solved.
    NestedSplits,
    /// The closures that a recursive call passes keep growing.
    GrowingClosures,
    /// A recursion counts with the size of what a function argument returns.
    UnknownResult,
    /// A recursive call sets a counter to a constant, which its instance takes only as a bound.
    Restart,
    /// An integer that a callee tests is the larger of those that two branches give.
    JoinedIntegers,
    /// Several sizes that go to a callee are each the largest that any branch gives.
    JoinedSizes,
    /// A natural number that is named, and so may be used twice, is known only by an upper bound.
    BoundedLocal,
    /// An integer becomes a real, which has no size.
    Real,
    /// A recursion goes on with a remainder, of which it knows only that it is below the divisor.
    Remainder,
    /// Two calls are each taken to keep the whole of one list.
    SameList,
    /// Each element of a list is taken to be as large as the largest.
    LargestOnly,
    /// A helper is taken to cost the most that it can and also to give the largest result, which no run may do.
    Unpaid,
    /// The same of a recursive call, where the next one goes on with what that has left.
    Threaded,
    /// A recursion goes on with sizes that a branch or a helper has chosen.
    Reshuffled,
    /// A helper takes and returns a list of bits or digits, and is called again and again.
    Uncounted,
    /// The same, where the digits are integers.
    Unsummed,
    /// The same, for a list of trees.
    Forest,
    /// A value is taken apart twice, and its size is shared out anew each time.
    Reopened,
    /// A call is not shown to meet the precondition that its callee declares.
    Unmet,
}

/// The first few losses for each reason.
#[derive(Clone, Debug, Default)]
pub struct Losses(Vec<Loss>);

impl Loss {
    pub(crate) fn at(span: Span, reason: Reason) -> Loss {
        Loss { reason, span, formula: String::new() }
    }
}

impl Losses {
    const MOST_OF_A_KIND: usize = 4;

    pub fn has(&self, reason: Reason) -> bool {
        self.iter().any(|loss| loss.reason == reason)
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Loss> {
        self.0.iter()
    }

    pub(crate) fn add(&mut self, loss: &Loss) {
        let alike = || self.0.iter().filter(|known| known.reason == loss.reason);
        if alike().count() < Self::MOST_OF_A_KIND && alike().all(|known| known.span != loss.span) {
            self.0.push(loss.clone());
        }
    }

    pub(crate) fn remove(&mut self, reason: Reason) {
        self.0.retain(|loss| loss.reason != reason);
    }

    pub(crate) fn add_all(&mut self, other: &Losses) {
        other.iter().for_each(|loss| self.add(loss));
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.reason {
            Reason::NoDescent => "no size is known to shrink",
            Reason::PastLimit => "a counter may start past its limit",
            Reason::Negative => "a counter may be negative",
            Reason::Unsized => "a value has no size",
            Reason::OnlyBounded => "an operand is known only by an upper bound",
            Reason::LengthTest => "a length that is tested is known only by an upper bound",
            Reason::Overlap => "recursive calls may share more than the whole",
            Reason::DisjointFilters => "two filters are each taken to keep the whole list",
            Reason::NestedSplits => "the sums of tuples nest too deeply",
            Reason::GrowingClosures => "closures keep growing",
            Reason::UnknownResult => "what a function argument returns may have any size",
            Reason::Restart => "a counter is set back to a constant",
            Reason::JoinedIntegers => "an integer is the larger of two branches",
            Reason::JoinedSizes => "sizes are each the largest of any branch",
            Reason::BoundedLocal => "an integer is known only by an upper bound",
            Reason::Real => "an integer becomes a real",
            Reason::Remainder => "a remainder is known only to be below its divisor",
            Reason::SameList => "two calls are each taken to keep the whole list",
            Reason::LargestOnly => "each element is taken to be the largest",
            Reason::Uncounted => "a list is sized by its length, whichever constructors its elements have",
            Reason::Unsummed => "a list of digits is sized by its length, whatever they add up to",
            Reason::Forest => "a list of trees is sized by all its nodes, however few trees it has",
            Reason::Reshuffled => "the sizes of the next step are bounded apart from the cost of this one",
            Reason::Unpaid => "a helper's cost and its result are each taken at their largest",
            Reason::Threaded => "a call is taken to read all of its input, and also to leave it to the next",
            Reason::Reopened => "the parts of one value are each taken to be all of it",
            Reason::Unmet => "a precondition may not hold",
        })?;
        if self.formula.is_empty() { Ok(()) } else { write!(f, ": {}", self.formula) }
    }
}
