//! Rewrites that spare a reduction from going through its whole range at every row.
//!
//! | module | takes the maximum | if |
//! |---|---|---|
//! | [`inward`] | at one end of the range, or of each branch | the terms only grow, or the index only steers |
//! | [`search`] | from the row before, or from a corner | a bound shows that no term can be larger |
//! | [`stairs`] | at the splits where the term can change | it reads the indices only through logarithms or roots |
//! | [`prefix`] | from the row before and the last term; also sums and minima | the terms do not depend on the limit |

mod inward;
mod prefix;
mod relax;
mod search;
mod stairs;
mod trend;

use toll_ir::recurrence::{Expr, FunctionId, Program, Reduction};
use toll_ir::{Context, grow_stack};

use crate::Node;
use crate::draft::{Draft, MAX_NODES, contains};
use crate::names::is_fallback;
pub use prefix::introduce_recurrences;

/// Applies the rewrites of maxima, the cheapest result first.
pub fn narrow<'a>(context: &'a Context, program: Program<'a>) -> Program<'a> {
    let mut draft = Draft::of(context, program);
    if !program.functions.iter().any(|function| contains(function.body, is_maximum)) {
        return program;
    }
    let mut inward = inward::Inward::new(program);
    for group in program.groups() {
        for &id in &group.functions {
            rewrite(&mut draft, id, &mut |draft, maximum| inward.push(draft, maximum, false));
            if !group.is_recursive && !is_fallback(context, program.function(id)) {
                search::prune_maxima(&mut draft, id, &inward.lone);
            }
        }
    }
    for id in (0..draft.functions.len() as u32).map(FunctionId) {
        rewrite(&mut draft, id, &mut |draft, maximum| {
            inward.push(draft, maximum, true).or_else(|| stairs::climb(draft, id, maximum))
        });
    }
    draft.finish(program)
}

type Rewrite<'a, 'r> = &'r mut dyn FnMut(&mut Draft<'a>, Node<'a>) -> Option<Node<'a>>;

/// Offers each maximum in a function to `new`, inner ones first.
fn rewrite<'a>(draft: &mut Draft<'a>, id: FunctionId, new: Rewrite<'a, '_>) {
    fn within<'a>(draft: &mut Draft<'a>, expr: Node<'a>, new: Rewrite<'a, '_>) -> Node<'a> {
        let expr = grow_stack(|| expr.map_children(draft.context, |child| within(draft, child, new)));
        (is_maximum(expr) && expr.node_count() <= MAX_NODES)
            .then(|| new(draft, expr))
            .flatten()
            .unwrap_or(expr)
    }
    if contains(draft.function(id).body, is_maximum) {
        let body = within(draft, draft.function(id).body, new);
        draft.define(id, body);
    }
}

fn is_maximum(expr: Node) -> bool {
    matches!(expr, Expr::Reduce(Reduction::Max, ..))
}
