//! Finishes the numeric functions of one recursion: drops the parameters that nothing reads, replaces simple
//! sizes by closed forms, and sees to it that evaluation at a finite point visits finitely many points.

mod ceiling;
mod descent;
mod invariant;
mod lemma;
mod runaway;
mod usage;

pub use usage::{mark_feeding_parameters, remove_dead_parameters};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use tracing::debug;

use crate::algebra::{Algebra, AtomKind, Function, FunctionId, Num, Role, Var};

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
    let has_exact = functions.iter().any(|id| algebra.function(*id).role == Role::Exact);
    let mut finisher = Finisher { algebra, may_restrict: !has_exact, trouble: Trouble::default() };
    remove_dead_parameters(algebra, functions);
    groups(algebra, functions).iter().for_each(|group| finisher.tidy(group));
    finisher.trouble
}

struct Finisher<'f> {
    algebra: &'f Algebra,
    may_restrict: bool,
    trouble: Trouble,
}

impl Finisher<'_> {
    fn tidy(&mut self, group: &[FunctionId]) {
        let algebra = self.algebra;
        for &id in group {
            let body = algebra.clauses(algebra.rewrite_calls(algebra.body(id), &|_| None));
            algebra.function_mut(id).body = body;
        }
        remove_dead_parameters(algebra, group);
        // Tidying may have removed calls, and with them some of the recursion.
        match &groups(algebra, group)[..] {
            [whole] => self.settle(whole),
            parts => parts.iter().for_each(|part| self.tidy(part)),
        }
    }

    fn settle(&mut self, group: &[FunctionId]) {
        let algebra = self.algebra;
        let has_role = |role: Role| group.iter().any(|id| algebra.function(*id).role == role);
        let is_exact = has_role(Role::Exact);
        let mut ends = true;
        if let [id] = *group
            && !algebra.callees(algebra.body(id)).contains(&id)
        {
            let summary = algebra.summary(algebra.body(id));
            if summary.size <= LARGEST_INLINED && !summary.has_binder() {
                close(algebra, id, algebra.body(id));
            }
        } else if !is_exact && is_zero(algebra, group) {
            group.iter().for_each(|id| close(algebra, *id, Num::ZERO));
        } else {
            let forms = lemma::infer(algebra, group);
            if !is_exact && !forms.is_empty() {
                forms.into_iter().for_each(|(id, form)| close(algebra, id, form));
                return self.tidy(group);
            }
            ends = runaway::ensure_finite(algebra, group, self.may_restrict);
            mark_feeding_parameters(algebra, group);
            if ends && forms.len() == group.len() && lemma::is_solution(algebra, &forms) {
                forms.into_iter().for_each(|(id, form)| close(algebra, id, form));
            } else if ends && !is_exact && forget_idle_integers(algebra, group) {
                return self.tidy(group);
            }
        }
        mark_feeding_parameters(algebra, group);
        algebra.find_trends(group);
        let mut callees = group.iter().flat_map(|id| algebra.callees(algebra.body(*id)));
        let is_doubtful =
            callees.any(|id| algebra.function(id).doubtful || algebra.function(id).suspect.is_some());
        group.iter().for_each(|id| algebra.function_mut(*id).doubtful = is_doubtful);
        self.trouble.is_unusable |= !ends && is_exact;
        self.trouble.cost_may_diverge |= !ends && has_role(Role::Cost);
        self.trouble.size_may_diverge |= !ends;
        self.trouble.is_doubtful |= is_doubtful;
    }
}

/// An integer that only picks branches gets one size, as in the paper. Whether there was one.
fn forget_idle_integers(algebra: &Algebra, group: &[FunctionId]) -> bool {
    let mut has_changed = false;
    for &id in group {
        let Function { integers, live, steering, body, .. } = algebra.function(id).clone();
        let is_idle = |var: &Var| var.parameter_index().is_some_and(|index| live[index] && !steering[index]);
        let forgotten: Vec<(Var, Num)> =
            integers.into_iter().filter(is_idle).map(|var| (var, Num::INFINITE)).collect();
        let simpler = algebra.substitute(body, &forgotten);
        algebra.function_mut(id).body = simpler;
        has_changed |= !forgotten.is_empty();
    }
    has_changed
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
