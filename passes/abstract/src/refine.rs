//! What to try when a bound is loose: the one list of refinements. `attempts` goes through it.
//!
//! A function is first evaluated in the plainest way, which gives the simplest recurrences. Wherever that forgets
//! something, the evaluator notes a [`Loss`] with its [`Reason`]. In
//!
//! ```sml
//! fun loop [] = 0 | loop (L :: s) = loop s | loop (N (l, r) :: s) = 1 + loop (l :: r :: s)
//! ```
//!
//! the list grows and its largest tree need not shrink, so the last call is noted as [`Reason::NoDescent`]. That
//! calls for [`Refinement::Totals`]. With the nodes of all the trees as a further size, the function is evaluated
//! again; it is seen to end, and that answer is kept.
//!
//! Every evaluation must be sound by itself, whichever refinements are on: the list only chooses among them. No
//! rule is kept for a value at some size, only for its reasons, a cost that is proved finite, or its proved class.
//!
//! To add a refinement:
//! 1. add a [`Reason`] if none fits, and call `Machine::note_loss` where the evaluator forgets the fact;
//! 2. add a [`Refinement`], last unless it only chooses sizes ([`Refinements::is_fine`]), and a row of [`RULES`] at its place in the order;
//! 3. where the fact is forgotten, keep it if `self.refinements.has(...)`. One that changes only the sizes that the
//!    analysed function gets belongs in `Extractor::attempt` instead, and is left out by [`Refinements::of_machine`];
//! 4. if it often has nothing to work on, say when in `Extractor::can_apply`;
//! 5. add a program that calls for it, and a near miss, to `tests/abstraction/refinements.rs`, and their kind to the
//!    idioms in `tests/src/idioms`. One that lowers a class needs the solver, so its test goes in `driver/tests/assumptions`.

use toll_sizes::Summand;

use crate::loss::{Loss, Losses, Reason};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refinement {
    /// One recursion takes the integers and lengths that it tests as exact values, and not as upper bounds.
    ExactParameters,
    /// Each field of a tuple is bounded by itself, with no sum.
    SeparateFields,
    /// A closure whose argument has no size is passed on as its cost and result.
    ConstantClosures,
    /// Filters of one list share out its length, if no element passes two of them.
    SharedLists,
    /// The analysed function itself takes the integers and lengths that it tests as exact values.
    ExactInputs,
    /// The integers inside the arguments' collections are sizes too.
    ElementIntegers,
    /// A list of collections is also sized by the sum of their sizes.
    Totals,
    /// And a list of integers by their sum.
    IntegerTotals,
    /// What is known of values reaches the callees: lower bounds, the parts that a pattern has shown, which numbers are
    /// equal or in order, and which lists they are in. See `machine/members.rs`.
    Values,
    /// The first step of a callee is evaluated in its caller, if what is known there decides it. See `machine/peel.rs`.
    Peeling,
    /// What follows the reading of a string, vector or array has its index in range, or the reading would have raised.
    InRange,
    /// A remainder is at most half of a dividend that is at least its divisor.
    Remainders,
    /// What follows a branch is evaluated once for each of its arms. See `machine/paths.rs`.
    JoinLater,
    /// A named integer that is known only by bounds takes each value between them in turn.
    ExactLocals,
    /// The lists that the analysed function is given take each length in turn, and what follows from that stays exact.
    ExactLengths,
    /// Helpers that walk over one list while one test holds stop at the same place. See `machine/prefix.rs`.
    Prefixes,
    /// A helper's cost is bounded together with the size of its result. See `machine/instance/potential.rs`.
    Potentials,
    /// A list of bits or digits is also sized by how many have the last constructor. See `machine/counts.rs`.
    Counts,
    /// It is the first constructor that is counted.
    FirstCounted,
    /// It is the sum of the digits, which are integers.
    DigitSums,
    /// For the cost alone, a list of trees is sized by its length and not its nodes, and that length carries potential.
    Spines,
    /// A function argument is assumed to give the same answer when it is asked twice.
    SameAnswers,
    /// A real that comes from integers has bounds as they do, on the assumption that no whole number is rounded.
    RealCounters,
}

/// What a rule must bring about for its answer to be kept. It must never lose a finite cost.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// It is tried on an infinite cost only, and must make that finite.
    Finite,
    /// That, or it is tried on a finite cost with this loss, and must get rid of it.
    FiniteOrRid(Reason),
    /// That, or it is tried on a finite cost whose class is above this one, and must lower the class.
    FiniteOrLower(Class),
    /// It is tried only on a finite cost whose class is above this one, and must lower the class.
    Lower(Class),
    /// Like `Finite`, with all the refinements so far that did not help alone, as a cost may have two reasons.
    FiniteTogether,
    /// It evaluates nothing, but ends the list if a real run shows that the cost is infinite.
    GiveUpIfEndless,
    /// It is tried whenever it is called for, and kept unless it loses a finite cost or the recurrences.
    NoWorse,
    /// It is tried on each recursion as soon as that is complete, so that all its callers share the answer.
    /// `machine/instance/review.rs` applies it, and judges it.
    BetterRecursion,
    /// Its answer is not kept, but if it lacks this loss then that was a false alarm.
    Clears(Reason),
}

/// In all the sizes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Constant,
    Logarithmic,
    Linear,
}

pub struct Rule {
    /// The first gives the rule its name, and the others are what that needs.
    pub refinements: &'static [Refinement],
    /// Any one of these calls for it.
    reasons: &'static [Reason],
    pub aim: Aim,
}

pub const ENDLESS: &[Reason] =
    &[Reason::NoDescent, Reason::PastLimit, Reason::Negative, Reason::Unsized, Reason::UnknownResult];

/// In the order in which they are tried.
pub const RULES: &[Rule] = {
    use {Aim::*, Class::*, Reason::*, Refinement::*};
    const fn rule(refinements: &'static [Refinement], reasons: &'static [Reason], aim: Aim) -> Rule {
        Rule { refinements, reasons, aim }
    }
    &[
        rule(&[ExactParameters], &[NoDescent, UnknownResult, LengthTest, OnlyBounded], BetterRecursion),
        rule(&[SeparateFields], &[NestedSplits], NoWorse),
        rule(&[ConstantClosures], &[GrowingClosures], Finite),
        rule(&[SharedLists], &[DisjointFilters], NoWorse),
        rule(&[ExactInputs], &[OnlyBounded], Finite),
        rule(&[ElementIntegers], ENDLESS, Finite),
        rule(&[Totals], ENDLESS, FiniteOrRid(Overlap)),
        rule(&[], ENDLESS, FiniteTogether),
        rule(&[], ENDLESS, GiveUpIfEndless),
        rule(&[Values], &[PastLimit, Negative], Finite),
        rule(&[ExactInputs, Values], &[PastLimit, Negative], Finite),
        rule(&[Peeling, Values], &[NoDescent, Negative], Finite),
        rule(&[ElementIntegers, Values], &[NoDescent, Negative, Unsized], Finite),
        rule(&[IntegerTotals, ElementIntegers, Values], &[NoDescent, Negative, Unsized], Finite),
        rule(&[RealCounters, Values], &[Real], Finite),
        rule(&[InRange], &[NoDescent, PastLimit], Finite),
        rule(&[Remainders], &[Remainder], FiniteOrLower(Logarithmic)),
        rule(&[JoinLater], &[JoinedIntegers], FiniteOrLower(Logarithmic)),
        rule(&[JoinLater], &[JoinedSizes], FiniteOrLower(Linear)),
        rule(&[JoinLater, ExactInputs, Values], &[JoinedIntegers], Finite),
        rule(&[Peeling, Values], &[Restart], FiniteOrLower(Linear)),
        rule(&[SharedLists], &[SameList], FiniteOrLower(Linear)),
        rule(&[SameAnswers, SharedLists], &[SameList], FiniteOrLower(Linear)),
        rule(&[ExactLocals], &[BoundedLocal], FiniteOrLower(Linear)),
        rule(&[Totals], &[LargestOnly], FiniteOrLower(Linear)),
        rule(&[JoinLater, Values], &[Reopened], FiniteOrLower(Linear)),
        rule(&[Prefixes, Values], &[Unpaid], Lower(Linear)),
        rule(&[Potentials, JoinLater], &[Unpaid, Threaded], Lower(Linear)),
        rule(&[Counts, JoinLater], &[Uncounted], FiniteOrLower(Linear)),
        rule(&[FirstCounted, Counts, JoinLater], &[Uncounted], FiniteOrLower(Linear)),
        rule(&[DigitSums, Counts, JoinLater], &[Unsummed], FiniteOrLower(Linear)),
        rule(&[Spines, JoinLater], &[Forest], Lower(Linear)),
        rule(&[ExactLengths, JoinLater], &[Reshuffled, JoinedSizes, JoinedIntegers], FiniteOrLower(Linear)),
        rule(&[SameAnswers, Prefixes, Values], &[Unpaid], Lower(Linear)),
        rule(&[ExactInputs, Values], &[Unmet], Clears(Unmet)),
    ]
};

/// That a refinement was tried.
#[derive(Clone, Debug)]
pub struct Trial {
    pub refinement: Refinement,
    pub because: Loss,
    pub is_kept: bool,
}

/// A set of refinements. The default has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Refinements(u32);

/// How a machine evaluates. Two that agree on this can share their instances.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Setting {
    pub refinements: Refinements,
    /// What each unit of a size that carries potential is worth.
    pub weight: u64,
    /// What the totals of lists add up, if lists have totals.
    pub totals: Option<Summand>,
    /// Whatever an export returns is paid for, as its cost is amortised.
    pub is_amortised: bool,
}

impl Refinements {
    pub fn has(self, refinement: Refinement) -> bool {
        self.0 & 1 << refinement as u32 != 0
    }

    pub fn with(self, more: &[Refinement]) -> Refinements {
        Refinements(more.iter().fold(self.0, |all, refinement| all | 1 << *refinement as u32))
    }

    /// Whether it has one beyond those that choose sizes, which all stand before [`Refinement::IntegerTotals`].
    pub fn is_fine(self) -> bool {
        self.0 >> Refinement::IntegerTotals as u32 != 0
    }

    /// Whether some sizes carry potential.
    pub fn saves(self) -> bool {
        [Refinement::Potentials, Refinement::Counts, Refinement::Spines].into_iter().any(|one| self.has(one))
    }

    /// Those that change how bodies are evaluated, and not only which arguments they get.
    pub fn of_machine(self) -> Refinements {
        let of_inputs = Refinements::default().with(&[Refinement::ExactInputs, Refinement::ElementIntegers]);
        Refinements(self.0 & !of_inputs.0)
    }
}

impl Rule {
    /// The first of the losses that calls for it.
    pub fn trigger<'l>(&self, losses: &'l Losses) -> Option<&'l Loss> {
        losses.iter().find(|loss| self.reasons.contains(&loss.reason))
    }
}

impl Refinement {
    /// The first of the losses that calls for it.
    pub fn trigger(self, losses: &Losses) -> Option<&Loss> {
        RULES
            .iter()
            .filter(|rule| rule.refinements.first() == Some(&self))
            .find_map(|rule| rule.trigger(losses))
    }
}
