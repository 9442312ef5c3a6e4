//! Finishes the numeric functions of one recursion: drops the parameters that nothing reads, replaces simple
//! sizes by closed forms, and sees to it that evaluation at a finite point visits finitely many points.

mod descent;
mod lemma;
mod usage;

pub use usage::{mark_feeding_parameters, remove_dead_parameters};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use tracing::debug;

use crate::algebra::{Algebra, AtomKind, FunctionId, Num, Role};

/// A function without recursion is inlined up to this size.
const LARGEST_INLINED: u32 = 40;

/// How badly the analysis of a recursion went; the order is from best to worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Trouble {
    /// An exact result may not be computed, so these functions must not be used.
    pub is_unusable: bool,
    pub cost_may_diverge: bool,
    pub size_may_diverge: bool,
    /// It calls a function that may diverge.
    pub is_doubtful: bool,
}

pub fn finish(algebra: &Algebra, functions: &[FunctionId]) -> Trouble {
    let mut trouble = Trouble::default();
    let has_exact = functions.iter().any(|id| algebra.function(*id).role == Role::Exact);
    remove_dead_parameters(algebra, functions);
    for group in groups(algebra, functions) {
        for &id in &group {
            let body = algebra.clauses(algebra.rewrite_calls(algebra.body(id), &|_| None));
            algebra.function_mut(id).body = body;
        }
        remove_dead_parameters(algebra, &group);
        // Tidying may have removed calls, and with them some of the recursion.
        for group in groups(algebra, &group) {
            let diverges = !finish_group(algebra, &group, !has_exact);
            let has_role = |role: Role| group.iter().any(|id| algebra.function(*id).role == role);
            let callees = group.iter().flat_map(|id| algebra.callees(algebra.body(*id)));
            let is_doubtful = callees.into_iter().any(|id| {
                let callee = algebra.function(id);
                callee.doubtful || callee.suspect.is_some()
            });
            trouble.is_unusable |= diverges && has_role(Role::Exact);
            trouble.cost_may_diverge |= diverges && has_role(Role::Cost);
            trouble.size_may_diverge |= diverges;
            trouble.is_doubtful |= is_doubtful;
            group.iter().for_each(|id| algebra.function_mut(*id).doubtful = is_doubtful);
            mark_feeding_parameters(algebra, &group);
        }
    }
    trouble
}

/// Whether the group's recursion, if it has any, is known to end.
fn finish_group(algebra: &Algebra, group: &[FunctionId], may_restrict: bool) -> bool {
    for &id in group {
        let body = algebra.rewrite_calls(algebra.body(id), &|_| None);
        algebra.function_mut(id).body = body;
    }
    if let [id] = *group
        && !algebra.callees(algebra.body(id)).contains(&id)
    {
        let summary = algebra.summary(algebra.body(id));
        if summary.size <= LARGEST_INLINED && !summary.has_binder {
            close(algebra, id, algebra.body(id));
        }
        return true;
    }
    let is_exact = group.iter().any(|id| algebra.function(*id).role == Role::Exact);
    if !is_exact && is_zero(algebra, group) {
        group.iter().for_each(|id| close(algebra, *id, Num::ZERO));
        return true;
    }
    let closed = lemma::infer(algebra, group);
    if !is_exact && closed.len() == group.len() {
        closed.into_iter().for_each(|(id, form)| close(algebra, id, form));
        return true;
    }
    let ends = descent::ensure_finite(algebra, group, may_restrict);
    if ends && closed.len() == group.len() && lemma::is_solution(algebra, &closed) {
        closed.into_iter().for_each(|(id, form)| close(algebra, id, form));
    }
    ends
}

/// Whether 0 is a fixed point, and so the least one.
fn is_zero(algebra: &Algebra, group: &[FunctionId]) -> bool {
    let zero =
        |kind: &AtomKind| matches!(kind, AtomKind::Call(id, ..) if group.contains(id)).then_some(Num::ZERO);
    group.iter().all(|id| algebra.rewrite_calls(algebra.body(*id), &zero) == Num::ZERO)
}

fn close(algebra: &Algebra, id: FunctionId, form: Num) {
    let mut function = algebra.function_mut(id);
    debug!(function = %format_args!("{}.{}", function.owner, function.quantity), "replaced by a formula");
    function.closed = Some(form);
    function.body = form;
}

/// The mutually recursive groups among the functions, callees first.
fn groups(algebra: &Algebra, functions: &[FunctionId]) -> Vec<Vec<FunctionId>> {
    let mut graph = DiGraph::<FunctionId, ()>::new();
    let nodes: Vec<NodeIndex> = functions.iter().map(|id| graph.add_node(*id)).collect();
    for (caller, id) in nodes.iter().zip(functions) {
        for callee in algebra.callees(algebra.body(*id)) {
            if let Some(position) = functions.iter().position(|other| *other == callee) {
                graph.add_edge(*caller, nodes[position], ());
            }
        }
    }
    kosaraju_scc(&graph)
        .into_iter()
        .map(|group| group.into_iter().map(|node| graph[node]).collect())
        .collect()
}
