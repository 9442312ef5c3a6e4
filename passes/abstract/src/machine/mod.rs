//! Evaluates complexity terms on abstract values, whose numbers are symbolic.
//!
//! Take `fun len [] = 0 | len (_ :: xs) = 1 + len xs`, on a list of length at most `n`.
//!
//! - Each clause is evaluated once, under *premises* that say when it can be reached ([`matching`], [`scope`]). The
//!   second has the premise `n >= 1`, and there `xs` is at most `n - 1` long ([`data`]).
//! - The recursive call is not evaluated. It names the numeric functions of an [`instance`], such as `T(n - 1)`.
//! - The clauses' values are then [`join`]ed: each number becomes the largest over the clauses and their premises.
//!
//! **The invariant**: on any real values that the abstract ones cover, a run meets the premises of the branches that
//! it takes, for some values of their variables, and its cost and result are covered by the abstract ones there.
//! Each rule keeps that by itself, and the least fixed point of the instances' equations keeps it through recursion.
//!
//! With constant sizes the same machine unfolds recursions instead ([`concrete`]), which needs no first-order form.

mod amortised;
mod apply;
mod concrete;
mod counts;
mod data;
mod eval;
mod induction;
mod instance;
mod integer;
mod join;
mod matching;
mod members;
mod order;
mod paths;
mod peel;
mod prefix;
mod primitive;
mod real;
mod requires;
mod scope;
mod selection;
mod shallow;
mod typed;

pub use typed::Assignment;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use toll_ir::complexity::Program;
use toll_ir::program::GlobalId;
use toll_ir::recurrence::FunctionId;
use toll_ir::{Context, Span};
use toll_sizes::{Sizes, Summand};
use toll_symbolic::{Term, Var};

use crate::equations::Equations;
use crate::index::Index;
use crate::loss::{Loss, Losses, Reason};
use crate::refine::{Refinement, Refinements, Setting, Trial};
use crate::space::Remainder;
use crate::value::{Bounds, Identity, Site, Value};

/// For the proofs that evaluating one body asks for.
pub const STEPS_FOR_A_BODY: usize = 150_000;

pub struct Machine<'a> {
    pub cx: &'a Context,
    pub algebra: &'a Equations,
    pub program: &'a Program<'a>,
    pub sizes: Sizes<'a>,
    /// Whether some list of collections is also sized by the sum of their sizes.
    has_totals: bool,
    refinements: Refinements,
    weight: u64,
    summand: Summand,
    is_amortised: bool,
    index: Rc<Index<'a>>,
    preconditions: requires::Preconditions<'a>,
    origins: members::Origins,
    pub activation: Activation<'a>,
    instances: instance::Instances<'a>,
    /// Present when sizes are constants.
    concrete: Option<concrete::Unfolding<'a>>,
    globals: FxHashMap<GlobalId, (Value<'a>, StateRead)>,
    /// Globals without recursion that are too large to evaluate again at each call.
    outlined: FxHashSet<GlobalId>,
    remainders: FxHashMap<Site<'a>, Rc<[Remainder<'a>]>>,
    unknowns: Vec<typed::Unknown<'a>>,
    symbols: induction::Symbols,
    depths: shallow::Depths<'a>,
    /// The length of an integer in decimal, once something has needed it.
    digits: Option<FunctionId>,
    identities: u64,
    /// Those of evaluation, and those of the algebra.
    pub steps_left: u64,
    /// The innermost piece of the program that is being evaluated and has a place in the source.
    place: Span,
    /// The refinements that were tried on single recursions, since these were last taken.
    pub trials: Vec<Trial>,
    /// Once set, every result is junk until [`Machine::restart`].
    pub stopped: Option<Stop>,
}

/// The evaluation of one body.
#[derive(Default)]
pub struct Activation<'a> {
    path: scope::Path<'a>,
    hypothesis: Option<induction::Hypothesis<'a>>,
    /// Calls keep exact arguments exact.
    is_exact: bool,
    /// The parameters that flow into a comparison of integers.
    pub tested: Vec<Var>,
    /// The numbers that were tested against a base case which they may never reach, and why.
    unreaching: Vec<(Identity, Reason)>,
    /// The numbers of which something was forgotten that matters only if a recursion gets them.
    blurred: FxHashMap<Identity, Reason>,
    /// Where each value whose size had to be shared out was first taken apart.
    opened_at: FxHashMap<Identity, Span>,
    peeling: peel::Peeling,
    pub losses: Losses,
    pub losses_of_callees: Losses,
    pub state_read: StateRead,
    /// The lowest position on the stack of instances that it has called.
    lowest_called: Option<usize>,
    /// Evaluation steps, less those of the instances that it made.
    steps: u64,
}

/// Whether code reads mutable state. If it may, forcing one suspension twice may give two values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StateRead {
    #[default]
    Never,
    /// It holds a suspension that was made elsewhere, or one that the translation marked with `%anew`.
    Possible,
    At(Span),
}

/// Why an evaluation was given up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// A refinement may get past this.
    Loss(Loss),
    Steps,
    Depth,
}

impl Stop {
    pub fn loss(&self) -> Option<&Loss> {
        if let Stop::Loss(loss) = self { Some(loss) } else { None }
    }
}

impl StateRead {
    fn inherited(is_possible: bool) -> StateRead {
        if is_possible { StateRead::Possible } else { StateRead::Never }
    }

    fn or(self, other: StateRead) -> StateRead {
        if matches!(self, StateRead::At(_)) || other == StateRead::Never { self } else { other }
    }

    fn is_possible(self) -> bool {
        self != StateRead::Never
    }
}

impl<'a> Machine<'a> {
    pub fn new(
        cx: &'a Context,
        algebra: &'a Equations,
        program: &'a Program<'a>,
        index: Rc<Index<'a>>,
        Setting { refinements, weight, totals, is_amortised }: Setting,
    ) -> Machine<'a> {
        let plain = || match Sizes::new(cx, program.top.signature) {
            sizes if refinements.has(Refinement::Spines) => sizes.by_spines(),
            sizes => sizes,
        };
        let with_totals = totals.and_then(|summand| plain().with_totals(summand));
        Machine {
            cx,
            algebra,
            program,
            has_totals: with_totals.is_some(),
            sizes: with_totals.unwrap_or_else(plain),
            refinements,
            weight,
            summand: totals.unwrap_or_default(),
            is_amortised,
            index,
            preconditions: requires::Preconditions::of(cx, program),
            origins: members::Origins::default(),
            activation: Activation::default(),
            instances: instance::Instances::default(),
            concrete: None,
            globals: FxHashMap::default(),
            outlined: FxHashSet::default(),
            remainders: FxHashMap::default(),
            unknowns: vec![],
            symbols: induction::Symbols::default(),
            depths: shallow::Depths::default(),
            digits: None,
            identities: 0,
            steps_left: 0,
            place: Span::NONE,
            trials: vec![],
            stopped: None,
        }
    }

    /// One that unfolds recursions, for sizes that are constants.
    pub fn concrete(cx: &'a Context, algebra: &'a Equations, program: &'a Program<'a>) -> Machine<'a> {
        let plain = Machine::new(cx, algebra, program, Index::new(program).into(), Setting::default());
        Machine { concrete: Some(concrete::Unfolding::default()), ..plain }
    }

    /// Begins another evaluation, keeping the instances that are complete.
    pub fn restart(&mut self, steps: u64, is_exact: bool) {
        self.activation = Activation { is_exact, ..Activation::default() };
        self.steps_left = steps;
        self.algebra.take_work();
        self.stopped = None;
    }

    /// Notes that something about `term` has been forgotten here.
    fn note_loss(&mut self, reason: Reason, term: &Term) {
        if !self.activation.losses.iter().any(|loss| loss.span == self.place && loss.reason == reason) {
            self.activation.losses.add(&Loss { reason, span: self.place, formula: self.algebra.text(term) });
        }
    }

    fn stop(&mut self, reason: Stop) -> Value<'a> {
        self.stopped.get_or_insert(reason);
        Value::Bottom
    }

    /// Runs code that sees none of the current premises.
    fn activate<R>(&mut self, is_exact: bool, run: impl FnOnce(&mut Self) -> R) -> (R, Activation<'a>) {
        let outer = std::mem::replace(&mut self.activation, Activation { is_exact, ..Activation::default() });
        let result = self.algebra.within(STEPS_FOR_A_BODY, || run(self));
        (result, std::mem::replace(&mut self.activation, outer))
    }

    fn note_state_read(&mut self, read: StateRead) {
        self.activation.state_read = self.activation.state_read.or(read);
    }

    /// A new number, unrelated to any other.
    pub fn bounds(&mut self, floor: Option<i128>, high: Term, is_exact: bool) -> Bounds {
        self.identities += 1;
        let low = (is_exact && !high.is_infinite()).then(|| high.clone());
        let floor = floor.max(low.as_ref().and_then(Term::plain_floor));
        Bounds { identity: Identity(self.identities), floor, low, high, order: None }
    }

    pub fn at_most(&mut self, high: Term) -> Bounds {
        self.bounds(Some(0), high, false)
    }

    fn exactly(&mut self, value: i128) -> Bounds {
        self.bounds(None, Term::constant(value), true)
    }

    pub fn any_integer(&mut self) -> Bounds {
        self.bounds(None, Term::infinite(), false)
    }
}
