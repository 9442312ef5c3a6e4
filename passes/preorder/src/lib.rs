//! The preorder on complexity terms (section 5, Figure 7): a search builds a derivation of `E0 <= E1`, and a
//! small kernel checks it.

mod derivation;
mod export;
mod extensions;
mod import;
mod kernel;
mod laws;
mod search;
mod show;
mod term;
mod theory;

#[cfg(test)]
mod forgeries;

pub use show::Proof;

use toll_ir::complexity::{Claim, Program, parse_claims};
use toll_ir::primitive::Effect;
use toll_ir::program::GlobalId;
use toll_ir::source::FileId;
use toll_ir::{Context, Diagnostic, Span};

use search::Failure;
use term::{Op, Term, Terms};
use theory::Theory;

/// A step of the search makes or visits one node of a term.
pub const DEFAULT_MAX_STEPS: u64 = 2_000_000;

const BAD_CLAIM: &str = "E0406";
const NOT_DERIVED: &str = "E0407";
const OUT_OF_STEPS: &str = "E0408";
const REJECTED: &str = "E0409";

pub struct Request<'r> {
    pub goal: Goal<'r>,
    /// Texts of axioms, congruence contexts and the name `lists`, between semicolons.
    pub axioms: &'r [(FileId, &'r str)],
    /// Use the equalities of section 6.4.
    pub exact: bool,
    pub max_steps: u64,
}

#[derive(Clone, Copy)]
pub enum Goal<'r> {
    /// `E0 <= E1`, or with free variables, `x : int |- E0 <= E1`.
    Inequality(FileId, &'r str),
    /// `cost <= ‖e‖c`, where ‖e‖ is the body of the global.
    Bounds { global: GlobalId, cost: u64 },
}

pub enum Outcome<'a> {
    Proved(Box<Proof<'a>>),
    Unproved(Stop),
}

/// Why the search ended without a derivation. None is a proof that there is none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Exhausted {
        /// What the right side reduces to.
        reduct: String,
        /// The reduction reached code that makes references or arrays, which have no rules.
        needs_state: bool,
    },
    /// Under the exact rules, the sides have different normal forms.
    Different,
    OutOfSteps(u64),
}

/// Searches for a derivation in a checked program, and has the kernel check it.
pub fn prove<'a>(
    cx: &'a Context,
    program: &Program<'a>,
    request: &Request<'_>,
) -> Result<Outcome<'a>, Diagnostic> {
    let _span = tracing::info_span!("prove").entered();
    let mut terms = Terms::new(cx, program);
    let mut theory = Theory { is_exact: request.exact, ..Theory::default() };
    for &(file, text) in request.axioms {
        if request.exact {
            let fault =
                Diagnostic::error(BAD_CLAIM, "size axioms are inequalities, and --exact has only equalities");
            return Err(fault.at(Span::new(file, 0..text.len())).help("leave out the axioms or --exact"));
        }
        parse_claims(cx, program, file, text)?
            .into_iter()
            .try_for_each(|claim| theory.declare(&mut terms, claim))?;
    }
    let goal = sides(&mut terms, request.goal)?;
    let derivation = match search::search(&mut terms, &theory, goal, request.max_steps) {
        Ok(derivation) => derivation,
        Err(Failure::OutOfSteps) => return Ok(Outcome::Unproved(Stop::OutOfSteps(request.max_steps))),
        Err(Failure::Exhausted(_)) if request.exact => return Ok(Outcome::Unproved(Stop::Different)),
        Err(Failure::Exhausted(reduct)) => {
            let is_stateful = |part: &Term| matches!(terms.op(*part), Op::Primitive(operation) if operation.effect() == Effect::Allocates);
            let reached: Vec<_> = terms.bodies.values().copied().chain([reduct]).collect();
            let needs_state = terms.subterms(&reached).iter().any(is_stateful);
            return Ok(Outcome::Unproved(Stop::Exhausted {
                reduct: show::glimpse(&terms, reduct),
                needs_state,
            }));
        }
    };
    kernel::check(&mut terms, &theory, &derivation, goal).map_err(|rejection| {
        let message = format!(
            "the kernel rejects step {} of the derivation: {:?}",
            rejection.step + 1,
            rejection.reason
        );
        Diagnostic::error(REJECTED, message)
            .help("this is a fault in toll's search; please report it with this input")
    })?;
    Ok(Outcome::Proved(Box::new(Proof { terms, theory, derivation })))
}

impl Stop {
    pub fn diagnostic(&self) -> Diagnostic {
        match self {
            Stop::Exhausted { needs_state: true, .. } => Diagnostic::error(NOT_DERIVED, "no derivation found: the right side uses references, arrays or vectors")
                .help("the preorder has no rules for them; `toll eval --model exact` evaluates such a term"),
            Stop::Exhausted { reduct, .. } => Diagnostic::error(NOT_DERIVED, format!("no derivation found: the right side reduces to `{reduct}`"))
                .help("Figure 7 reduces only the head of the right side and has no `0 <= 1`; --exact reduces everywhere, and --axiom adds rules"),
            Stop::Different => Diagnostic::error(NOT_DERIVED, "no derivation found: the sides have different normal forms")
                .help("--exact proves equalities, without induction; `toll eval --model exact` evaluates a closed side"),
            Stop::OutOfSteps(steps) => Diagnostic::error(OUT_OF_STEPS, format!("no derivation found in {steps} steps of search"))
                .help("raise --max-steps, unless a side has no normal form or the axioms can go on for ever"),
        }
    }
}

fn sides(terms: &mut Terms<'_>, goal: Goal<'_>) -> Result<(Term, Term), Diagnostic> {
    match goal {
        Goal::Inequality(file, text) => match parse_claims(terms.cx, &terms.program, file, text)?[..] {
            [Claim::Below(goal)] => {
                Ok((terms.import(goal.variables, goal.left), terms.import(goal.variables, goal.right)))
            }
            _ => Err(Diagnostic::error(BAD_CLAIM, "expected one inequality to prove")
                .at(Span::new(file, 0..text.len()))
                .help("write `E0 <= E1`")),
        },
        Goal::Bounds { global, cost } => {
            let fault = || {
                Diagnostic::error(BAD_CLAIM, "an abstract value has no cost to bound")
                    .help("give a closed expression")
            };
            let body = terms.body(global).ok_or_else(fault)?;
            Ok((terms.cost(cost), terms.project(0, body)))
        }
    }
}
