//! Rewrites that make recurrences smaller and faster to tabulate, and leave every value as it was.
//!
//! They never add a fault. They may remove one, along with a computation whose result nothing reads.

mod draft;
mod facts;
mod fold;
mod merge;
mod names;
mod parameters;
mod ranges;
mod recursion;
mod simplify;
mod tables;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;
use toll_ir::Context;
use toll_ir::recurrence::{Entry, Expr, Function, FunctionId, Program, ResultSize};

pub use tables::{ClosedForms, for_dumps, for_tables};

/// What the rewritten program is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Printing and solving: symbolic functions stay, and so do the reductions that people wrote.
    Reading,
    /// Tables: symbolic functions become their stand-in bodies, and ranges and recursions take shortcuts.
    Numbers,
}

/// In order. A round of `shorten` takes one parameter, and a function may have several accumulators or counters.
const SHORTCUTS: [Shortcut; 7] = [
    recursion::merge_twins,
    ranges::narrow,
    recursion::shorten,
    recursion::shorten,
    recursion::shorten,
    recursion::separate_calls,
    ranges::introduce_recurrences,
];

/// Each round can open the way for the next, but seldom beyond the second.
const MAX_ROUNDS: usize = 4;

/// Keeps the functions of the program's entries, and `roots`, with their names and parameters, and drops
/// what they do not reach. Returns the new program and what `roots` are in it.
pub fn optimize<'a>(
    context: &'a Context,
    program: Program<'a>,
    roots: &[FunctionId],
    purpose: Purpose,
) -> (Program<'a>, Vec<FunctionId>) {
    let _span = tracing::info_span!("optimize").entered();
    let (mut program, mut roots) = tidy(context, program, roots, purpose);
    if purpose == Purpose::Numbers {
        for shortcut in SHORTCUTS {
            let shorter = shortcut(context, program);
            if !are_equal(shorter, program) {
                (program, roots) = tidy(context, shorter, &roots, purpose);
            }
        }
    }
    (program, roots)
}

/// The rewrites that make a program smaller.
fn tidy<'a>(
    context: &'a Context,
    program: Program<'a>,
    roots: &[FunctionId],
    purpose: Purpose,
) -> (Program<'a>, Vec<FunctionId>) {
    let (mut program, mut roots) = prune(context, program, roots);
    let rebuilt =
        |program, functions: Vec<Function<'a>>| Program { functions: context.slice(&functions), ..program };
    if purpose == Purpose::Numbers {
        let concrete = program.functions.iter().map(|&function| Function { symbolic: false, ..function });
        program = rebuilt(program, concrete.collect());
    }
    for _ in 0..MAX_ROUNDS {
        let before = program.node_count();
        let pinned: FxHashSet<FunctionId> = pinned(program, &roots).collect();
        program = rebuilt(program, parameters::drop_unread(context, program, &pinned));
        program = rebuilt(program, simplify::simplify(context, program));
        program = rebuilt(program, merge::merge_equal(context, program, &pinned, purpose));
        (program, roots) = prune(context, program, &roots);
        if program.node_count() == before {
            break;
        }
    }
    (program, roots)
}

type Shortcut = for<'a> fn(&'a Context, Program<'a>) -> Program<'a>;
type Node<'a> = &'a Expr<'a>;

fn are_equal<'a>(one: Program<'a>, other: Program<'a>) -> bool {
    let is_same = |(a, b): (&Function<'a>, &Function<'a>)| {
        (a.name, a.arity) == (b.name, b.arity) && (std::ptr::eq(a.body, b.body) || a.body == b.body)
    };
    one.functions.len() == other.functions.len() && one.functions.iter().zip(other.functions).all(is_same)
}

/// The functions that are used from outside.
fn pinned(program: Program, roots: &[FunctionId]) -> impl Iterator<Item = FunctionId> {
    let results = program.entries.iter().flat_map(|entry| entry.results).map(|result| result.function);
    program.entries.iter().map(|entry| entry.cost).chain(results).chain(roots.iter().copied())
}

/// Drops the functions that nothing reaches. The others keep their order.
fn prune<'a>(
    context: &'a Context,
    program: Program<'a>,
    roots: &[FunctionId],
) -> (Program<'a>, Vec<FunctionId>) {
    let mut kept = program.reachable(pinned(program, roots));
    if kept.len() == program.functions.len() {
        return (program, roots.to_vec());
    }
    tracing::debug!("dropped {} unreachable functions", program.functions.len() - kept.len());
    kept.sort();
    let new = |old: FunctionId| FunctionId(kept.partition_point(|&id| id < old) as u32);
    let functions = kept.iter().map(|&id| program.function(id));
    let functions =
        functions.map(|function| Function { body: function.body.redirected(context, &new), ..*function });
    let entries = program.entries.iter().map(|entry| {
        let results =
            entry.results.iter().map(|result| ResultSize { function: new(result.function), ..*result });
        Entry { cost: new(entry.cost), results: context.collect(results), ..*entry }
    });
    let program = Program { functions: context.collect(functions), entries: context.collect(entries) };
    (program, roots.iter().copied().map(new).collect())
}
