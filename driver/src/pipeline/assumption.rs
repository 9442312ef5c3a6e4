//! What a bound takes for granted: which assumptions a function has, and how they are put to the user.

use std::fmt;

use toll_abstract::{Abstraction, Outcome, Report};
use toll_ir::assumption::{self, Claim, equality_name};
use toll_ir::measure::Quantity;
use toll_ir::primitive::Primitive;
use toll_ir::recurrence::{Expr, FunctionId, Program};
use toll_ir::requirement::tokens;
use toll_ir::{Context, complexity};

use super::{Parameter, requires};

/// Something that a bound takes for granted. It displays as its text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumption {
    /// What it is about.
    pub kind: AssumptionKind,
    /// One sentence that states it.
    pub text: String,
}

/// What an assumption is about. It displays as in JSON: `type_variable`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AssumptionKind {
    /// The value of an argument: an integer is not negative, or a precondition holds.
    Argument,
    /// A function that is not known: an argument, a functor's parameter, or a `symbolic` recurrence.
    FunctionArgument,
    /// A type that is not known: `=` on it costs one comparison, and a measure counts nothing for it.
    TypeVariable,
    /// A primitive: it costs the same on operands of any size, or it does not round.
    Primitive,
}

impl Assumption {
    /// `can_supply` says whether `--with` can be used on this input.
    pub(super) fn worded(
        cx: &Context,
        assumed: assumption::Assumption,
        sizes: &[Parameter],
        can_supply: bool,
    ) -> Assumption {
        use AssumptionKind::*;
        let name = cx.text(assumed.subject);
        let (kind, text) = match assumed.claim {
            Claim::Precondition => (Argument, format!("assuming {name}{}", whose_names(&name, sizes))),
            Claim::Invariant | Claim::Shallow => (Argument, format!("assuming {name}")),
            Claim::Free => {
                // Only a whole argument can be supplied, and not a part of one or of a functor's parameter.
                let remedy =
                    if can_supply && !name.contains('.') { ", unless --with supplies it" } else { "" };
                (
                    FunctionArgument,
                    format!("for numbers, `{name}` costs nothing and returns anything{remedy}"),
                )
            }
            Claim::Callbacks => (
                FunctionArgument,
                format!(
                    "what `{name}` spends in the functions and suspensions that it is given counts as its own cost"
                ),
            ),
            Claim::Consistent => {
                (FunctionArgument, format!("`{name}` gives the same answer when asked twice"))
            }
            Claim::Unrounded => {
                (Primitive, format!("a {name} holds the whole numbers here exactly, as it does up to 2^53"))
            }
            Claim::StandIn => {
                (FunctionArgument, format!("for numbers, the symbolic `{name}` has its stand-in value"))
            }
            Claim::Equality => {
                let cost = equality_name(&name);
                (
                    TypeVariable,
                    format!(
                        "for numbers, `=` on {name} costs one comparison, and {cost}.cost, the rest, is 0"
                    ),
                )
            }
            Claim::Uncounted => (
                TypeVariable,
                format!(
                    "the measure of `{name}` counts nothing for a value of a type variable or abstract type"
                ),
            ),
            Claim::Constant => {
                let operation = operation(&name);
                (
                    Primitive,
                    format!("{operation} costs the same at any length, unless --cost sized counts that"),
                )
            }
        };
        Assumption { kind, text }
    }
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Display for AssumptionKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            AssumptionKind::Argument => "argument",
            AssumptionKind::FunctionArgument => "function_argument",
            AssumptionKind::TypeVariable => "type_variable",
            AssumptionKind::Primitive => "primitive",
        })
    }
}

/// Finds the assumptions of each export, and writes into its entry those that a dump would otherwise lose.
pub(super) fn attach<'a>(
    cx: &'a Context,
    terms: &complexity::Program<'a>,
    abstraction: Abstraction<'a>,
) -> (Abstraction<'a>, Vec<Vec<assumption::Assumption>>) {
    let exports = toll_assume::of_exports(cx, terms).into_iter().zip(&abstraction.reports);
    let with_inferred = |(number, (mut may_make, report)): (usize, (Vec<_>, &Report))| {
        may_make.extend(requires::inferred(cx, &terms.top, number, report));
        of_export(cx, &may_make, report)
    };
    let all: Vec<_> = exports.enumerate().map(with_inferred).collect();
    let mut entries = abstraction.program.entries.to_vec();
    for (report, assumed) in abstraction.reports.iter().zip(&all) {
        if let Outcome::Recurrences(entry) = report.outcome {
            entries[entry].assumes =
                cx.collect(assumed.iter().copied().filter(|one| one.claim != Claim::Free));
        }
    }
    let program = Program { entries: cx.slice(&entries), ..abstraction.program };
    (Abstraction { program, ..abstraction }, all)
}

/// Of the assumptions that an export's code `may_make`, those that its bounds rest on. Recurrences show
/// which unknown functions are really called.
fn of_export(
    cx: &Context,
    may_make: &[assumption::Assumption],
    report: &Report,
) -> Vec<assumption::Assumption> {
    let may_make = Vec::from_iter(may_make.iter().copied().filter(|one| one.claim != Claim::Shallow));
    let Outcome::Recurrences(_) = report.outcome else { return may_make };
    let called = &report.free_functions;
    // A function that is a recursive field is not symbolic: its cost is a size.
    let has_sized_cost = report.sizes.iter().any(|size| size.leaf.quantity == Quantity::Cost);
    let is_needed = |assumed: &&assumption::Assumption| {
        let name = cx.text(assumed.subject);
        match assumed.claim {
            Claim::Free => false,
            Claim::Callbacks => has_sized_cost || called.iter().any(|called| is_part_of(called, &name)),
            Claim::Equality => called.contains(&equality_name(&name)),
            _ => true,
        }
    };
    let claim = |claim, subject: &str| assumption::Assumption { claim, subject: cx.intern(subject) };
    let mut all: Vec<_> = may_make.iter().filter(is_needed).copied().collect();
    all.extend(
        called.iter().filter(|_| report.assumes_same_answers).map(|name| claim(Claim::Consistent, name)),
    );
    all.extend(report.assumes_exact_reals.then(|| claim(Claim::Unrounded, "real")));
    with_free_functions(cx, called, all)
}

/// What recurrences that were read assume: what their entry has `stated`, and what their `symbolic`
/// functions imply. A stand-in of `inf` assumes nothing.
pub(super) fn of_recurrences(
    cx: &Context,
    program: Program,
    roots: &[FunctionId],
    stated: &[assumption::Assumption],
) -> Vec<assumption::Assumption> {
    let (mut all, mut called) = (stated.to_vec(), vec![]);
    let reached = program.reachable(roots.iter().copied()).into_iter().filter(|id| !roots.contains(id));
    for function in reached.map(|id| program.function(id)).filter(|function| function.symbolic) {
        match (cx.text(function.name).trim_end_matches(char::is_numeric).strip_suffix(".cost"), function.body)
        {
            (Some(owner), Expr::Natural(0)) => called.push(owner.to_owned()),
            (_, Expr::Infinity) => {}
            _ => all.push(assumption::Assumption { claim: Claim::StandIn, subject: function.name }),
        }
    }
    with_free_functions(cx, &called, all)
}

/// Adds that each owner of a symbolic cost is free, but for those that stand for `=`.
fn with_free_functions(
    cx: &Context,
    owners: &[String],
    mut all: Vec<assumption::Assumption>,
) -> Vec<assumption::Assumption> {
    let equalities = all.iter().filter(|assumed| assumed.claim == Claim::Equality);
    let equalities: Vec<String> =
        equalities.map(|assumed| equality_name(&cx.text(assumed.subject))).collect();
    let functions = owners.iter().filter(|owner| !equalities.contains(owner));
    all.extend(
        functions.map(|owner| assumption::Assumption { claim: Claim::Free, subject: cx.intern(owner) }),
    );
    assumption::sort(cx, &mut all);
    all
}

/// A precondition has the program's names. Says so if one of them is also the letter of another size.
fn whose_names(precondition: &str, sizes: &[Parameter]) -> String {
    let words = tokens(precondition);
    let others = sizes.iter().filter(|size| size.argument_name.as_ref() != Some(&size.name));
    let clashing: Vec<&str> =
        others.map(|size| size.name.as_str()).filter(|letter| words.contains(letter)).collect();
    match clashing[..] {
        [] => String::new(),
        [one] => format!(" (the program's {one}, not the size)"),
        _ => format!(" (the program's {}, not the sizes)", clashing.join(" and ")),
    }
}

/// `f.result` is a part of `f`.
fn is_part_of(part: &str, whole: &str) -> bool {
    part.strip_prefix(whole).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// A primitive as a programmer knows it.
fn operation(name: &str) -> String {
    match Primitive::from_name(name) {
        Some(Primitive::Concat) => "`^`",
        Some(Primitive::Prepend) => "each piece in `String.concat`",
        Some(Primitive::Compare) => "comparing strings",
        Some(Primitive::NewArray) => "making an array",
        Some(Primitive::Freeze) => "copying an array",
        Some(Primitive::ParseReal) => "reading a real",
        _ => return format!("`{name}`"),
    }
    .into()
}
