//! Finishes the numeric functions of one recursion, once the evaluator has written their bodies.
//!
//! As written, `split` might have
//!
//! ```text
//! length(n, s) = max(0, if n >= 1 then 1 + other(n - 1, s) else 0)      other(n, s) = ... length(n - 1, s) ...
//! ```
//!
//! where `s` is the size of an element. Callees first, each group of functions that call each other
//!
//! 1. is tidied into clauses, and loses the parameters that nothing reads, such as `s` ([`usage`]);
//! 2. is replaced by a formula such as `ceil(n/2)`, where one is proved to bound it and seems tight ([`toll_symbolic::induction`]);
//! 3. is shown to end ([`descent`]), or to end where an [`invariant`] holds, or else is cut off ([`runaway`]).
//!
//! Afterwards, evaluating any of them at a finite point visits finitely many points. Each step keeps a cost or a size
//! at least what it was, and an exact function as it was.

mod ceiling;
mod descent;
mod finite;
mod invariant;
mod runaway;
mod usage;

use std::cell::{RefCell, RefMut};
use std::ops::Deref;
use std::rc::Rc;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use toll_ir::Span;
use toll_ir::recurrence::FunctionId;
use toll_symbolic::{Algebra, Atom, Role, Term, Var};
use tracing::debug;

use crate::loss::{Loss, Reason};

/// A function without recursion is inlined up to this size.
const LARGEST_INLINED: u32 = 40;
const MOST_REACHED: usize = 12;
/// For one task on one recursion, such as showing that it ends. Polishing a body gets half of it.
pub const PROOF_STEPS: usize = 60_000;

/// The numeric functions of a program, with what size abstraction knows of them beyond their algebra.
#[derive(Default)]
pub struct Equations {
    algebra: Algebra,
    notes: RefCell<FxHashMap<FunctionId, Notes>>,
    infinities: RefCell<finite::Infinities>,
}

#[derive(Clone, Default)]
pub struct Notes {
    /// The parameters that are upper bounds on integers.
    pub integers: Vec<Var>,
    /// The parameters that are integer variables of the program, with their names there.
    pub names: Vec<(Var, String)>,
    /// A parameter *drives* a function if its recursion counts with it, or if it flows into the value. One that only
    /// picks a branch does not.
    pub driving: Vec<bool>,
    /// The recursive call that could not be shown to shrink, after the function that makes it.
    pub endless: Option<(FunctionId, Loss)>,
    /// A recursive call that, with others, may get more than the whole.
    overlap: Option<Loss>,
    /// The recursions with one of those two losses that it reaches, by a function of each. Of each kind it keeps
    /// only the nearest few, which spares its callers a walk over the whole program.
    reached: Vec<FunctionId>,
    /// Exact values keep it from many small steps in a row: each recursive call that does not divide rules out that it
    /// is made again at once, as the call on `n - 1` does where `n` is odd.
    pub alternates: bool,
    /// For each recursive call that lowers something, the norms that it lowers.
    falling: Vec<Vec<Term>>,
    /// The functions that it is recursive with, itself included.
    group: Rc<[FunctionId]>,
}

/// What could not be shown to end. The order is from best to worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Endless {
    /// An exact result. No bound can stand in for that, so these functions must not be used.
    pub exact: bool,
    pub cost: bool,
    /// Any function of the recursion.
    pub any: bool,
    /// A function that it calls.
    pub callee: bool,
}

impl Deref for Equations {
    type Target = Algebra;

    fn deref(&self) -> &Algebra {
        &self.algebra
    }
}

impl Equations {
    pub fn notes(&self, id: FunctionId) -> RefMut<'_, Notes> {
        let blank = || Notes { driving: vec![false; self.function(id).parameters.len()], ..Notes::default() };
        RefMut::map(self.notes.borrow_mut(), |notes| notes.entry(id).or_insert_with(blank))
    }

    /// With `avoids_infinity`, a recursion that ends is still cut down to where it calls nothing infinite.
    pub fn finish(&self, functions: &[FunctionId], avoids_infinity: bool) -> Endless {
        let may_restrict = !self.has_role(functions, Role::Exact);
        let mut finisher =
            Finisher { equations: self, may_restrict, avoids_infinity, endless: Endless::default() };
        self.within(PROOF_STEPS, || self.remove_dead_parameters(functions));
        self.groups(functions).iter().for_each(|group| finisher.tidy(group));
        finisher.endless
    }

    /// What was noted of the recursions that a function reaches, each with the function that it is about. The
    /// likeliest causes of an infinite value come first.
    pub fn losses(&self, root: FunctionId) -> Vec<(FunctionId, Loss)> {
        let mut losses = vec![];
        let reached = self.notes(root).reached.clone();
        for id in reached {
            let notes = self.notes(id);
            losses.extend(
                notes.endless.clone().into_iter().chain(notes.overlap.clone().map(|loss| (id, loss))),
            );
        }
        // A caller often keeps within the limits.
        losses.sort_by_key(|(_, loss)| loss.reason == Reason::PastLimit);
        losses
    }

    /// The costs that a function reaches and that nothing keeps finite, each with the call that may not shrink.
    pub fn endless_costs(&self, root: FunctionId) -> impl Iterator<Item = (FunctionId, Span)> {
        self.losses(root).into_iter().filter_map(|(id, loss)| {
            let function = self.function(id);
            let is_infinite = function.role == Role::Cost && function.ceiling.is_none();
            (is_infinite && matches!(loss.reason, Reason::NoDescent | Reason::UnknownResult))
                .then_some((id, loss.span))
        })
    }

    /// Whether a function reaches any that calls itself.
    pub fn reaches_recursion(&self, root: FunctionId) -> bool {
        self.reachable(&[root]).into_iter().any(|id| !self.notes(id).falling.is_empty())
    }

    /// A term over a function's parameters as text, with their usual letters.
    pub fn text(&self, term: &Term) -> String {
        let count =
            term.summary().vars.iter().filter_map(|var| var.position()).max().map_or(0, |last| last + 1);
        self.show(term, &(0..count).map(size_name).collect::<Vec<String>>())
    }

    /// The first few of the functions for each kind of loss.
    fn with_losses(&self, functions: Vec<FunctionId>) -> Vec<FunctionId> {
        let mut kept: Vec<(FunctionId, Reason)> = vec![];
        for id in functions {
            let notes = self.notes(id);
            let Some(loss) = notes.endless.as_ref().map(|(_, loss)| loss).or(notes.overlap.as_ref()) else {
                continue;
            };
            let is_new = !kept.contains(&(id, loss.reason));
            if is_new && kept.iter().filter(|(_, reason)| *reason == loss.reason).count() < MOST_REACHED {
                kept.push((id, loss.reason));
            }
        }
        kept.into_iter().map(|(id, _)| id).collect()
    }

    fn has_role(&self, group: &[FunctionId], role: Role) -> bool {
        group.iter().any(|id| self.function(*id).role == role)
    }

    /// The mutually recursive groups among the functions, callees first.
    fn groups(&self, functions: &[FunctionId]) -> Vec<Vec<FunctionId>> {
        let mut graph = DiGraph::<FunctionId, ()>::new();
        let nodes: FxHashMap<FunctionId, NodeIndex> =
            functions.iter().map(|id| (*id, graph.add_node(*id))).collect();
        for id in functions {
            let callees = self.callees(*id);
            callees
                .iter()
                .filter_map(|callee| nodes.get(callee))
                .for_each(|callee| _ = graph.add_edge(nodes[id], *callee, ()));
        }
        kosaraju_scc(&graph)
            .into_iter()
            .map(|group| group.into_iter().map(|node| graph[node]).collect())
            .collect()
    }
}

/// The usual letters for sizes: `n`, `m`, and so on.
pub fn size_name(position: usize) -> String {
    letter(&["n", "m", "p", "q", "r", "s"], position)
}

pub fn letter(letters: &[&str], position: usize) -> String {
    letters.get(position).map_or_else(|| format!("{}{}", letters[0], position + 1), |letter| (*letter).into())
}

struct Finisher<'f> {
    equations: &'f Equations,
    /// No function is exact, so each may be cut off outside an invariant.
    may_restrict: bool,
    avoids_infinity: bool,
    endless: Endless,
}

impl Finisher<'_> {
    fn tidy(&mut self, group: &[FunctionId]) {
        let equations = self.equations;
        for &id in group {
            let clauses = || equations.clauses(&equations.rewrite_calls(&equations.body(id), &|_| None));
            equations.define(id, equations.within(PROOF_STEPS / 2, clauses));
        }
        equations.within(PROOF_STEPS, || equations.remove_dead_parameters(group));
        // Tidying may have removed calls, and with them some of the recursion.
        match &equations.groups(group)[..] {
            [whole] => equations.within(PROOF_STEPS, || self.settle(whole)),
            parts => parts.iter().for_each(|part| self.tidy(part)),
        }
    }

    fn settle(&mut self, group: &[FunctionId]) {
        let equations = self.equations;
        let is_exact = equations.has_role(group, Role::Exact);
        if is_exact && self.unfolds_away(group) {
            return self.tidy(group);
        }
        let mut ends = true;
        if let [id] = *group
            && !equations.callees(id).contains(&id)
        {
            let body = equations.body(id);
            if body.summary().size <= LARGEST_INLINED && !body.summary().has_binder() {
                self.close(id, body);
            }
        } else if !is_exact && self.is_zero(group) {
            group.iter().for_each(|id| self.close(*id, Term::ZERO));
        } else {
            let forms = equations.within(PROOF_STEPS, || equations.find_lemmas(group));
            if !is_exact && !forms.is_empty() {
                forms.into_iter().for_each(|(id, form)| self.close(id, form));
                return self.tidy(group);
            }
            ends = runaway::ensure_finite(equations, group, self.may_restrict, self.avoids_infinity);
            equations.mark_driving_parameters(group);
            if ends && forms.len() == group.len() && equations.is_solution(&forms) {
                forms.into_iter().for_each(|(id, form)| self.close(id, form));
            } else if ends && !is_exact && self.forget_idle_integers(group) {
                return self.tidy(group);
            }
        }
        equations.mark_driving_parameters(group);
        equations.find_trends(group);
        let callees = group.iter().flat_map(|id| equations.callees(*id)).filter(|id| !group.contains(id));
        let below: Vec<FunctionId> = callees.flat_map(|id| equations.notes(id).reached.clone()).collect();
        let calls_endless = below.iter().any(|id| equations.notes(*id).endless.is_some());
        let (reached, members) =
            (equations.with_losses([group, &below].concat()), Rc::<[FunctionId]>::from(group));
        for &id in group {
            debug!("{} = {}", equations.name(id), equations.text(&equations.body(id)));
            let mut notes = equations.notes(id);
            (notes.reached, notes.group) = (reached.clone(), members.clone());
        }
        self.endless.exact |= !ends && is_exact;
        self.endless.cost |= !ends && equations.has_role(group, Role::Cost);
        self.endless.any |= !ends;
        self.endless.callee |= calls_endless;
    }

    /// Removes a recursion that takes one step, as `pop ([], back) = pop (rev back, [])` does. Whether it was one.
    fn unfolds_away(&self, group: &[FunctionId]) -> bool {
        let (equations, &[id]) = (self.equations, group) else { return false };
        let body = equations.body(id);
        let restarts = |atom: &Atom| {
            atom.as_call()
                .is_some_and(|(callee, arguments)| callee == id && arguments.iter().any(Term::is_zero))
        };
        if !body.contains(restarts) {
            return false;
        }
        equations.define(id, equations.clauses(&equations.with_forms(id, &[(id, body.clone())])));
        let is_recursive = equations.callees(id).contains(&id);
        if is_recursive {
            equations.define(id, body);
        }
        !is_recursive
    }

    /// An integer that only picks branches gets one size, as in the paper. Whether there was one.
    fn forget_idle_integers(&self, group: &[FunctionId]) -> bool {
        let (equations, mut has_changed) = (self.equations, false);
        for &id in group {
            let (Notes { integers, driving, .. }, live) =
                (equations.notes(id).clone(), equations.live_parameters(id));
            let is_idle =
                |var: &Var| live.contains(var) && var.position().is_some_and(|position| !driving[position]);
            let forgotten: Vec<(Var, Term)> =
                integers.into_iter().filter(is_idle).map(|var| (var, Term::infinite())).collect();
            equations.define(id, equations.substitute(&equations.body(id), &forgotten));
            has_changed |= !forgotten.is_empty();
        }
        has_changed
    }

    /// Whether 0 is a fixed point, and so the least one.
    fn is_zero(&self, group: &[FunctionId]) -> bool {
        let zero = |atom: &Atom| group.contains(&atom.as_call()?.0).then_some(Term::ZERO);
        group.iter().all(|id| self.equations.rewrite_calls(&self.equations.body(*id), &zero).is_zero())
    }

    fn close(&self, id: FunctionId, form: Term) {
        let mut function = self.equations.function_mut(id);
        (function.body, function.is_closed) = (form, true);
    }
}
