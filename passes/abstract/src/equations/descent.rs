//! Shows that a recursion ends, by size-change termination.
//!
//! A *norm* is a parameter, a sum of parameters, or the distance from a counter to its limit. The recursion
//! ends if every infinite chain of calls would lower some norm infinitely often.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use toll_ir::{Span, grow_stack};

use super::usage::variables_reached;
use crate::algebra::{Algebra, Assumption, AtomKind, FunctionId, Guard, Num, Var};

const MOST_SITES: usize = 200;
const MOST_NODES: u32 = 50_000;
const MOST_GRAPHS: usize = 3000;
/// Norms are made from pairs of parameters only if there are no more parameters than this.
const MOST_PAIRED: usize = 5;
/// A counter may pass its limit by this much before it stops.
const OVERSHOOT: i128 = 2;

/// A recursive call, with what is known where it stands. Functions are positions in the group.
pub struct Site {
    pub caller: usize,
    pub callee: usize,
    pub arguments: Vec<Num>,
    pub facts: Vec<Guard>,
    span: Span,
}

struct SiteFinder<'s> {
    algebra: &'s Algebra,
    group: &'s [FunctionId],
    sites: Vec<Site>,
    nodes: u32,
}

impl SiteFinder<'_> {
    /// `false` if the budget ran out.
    fn visit(&mut self, caller: usize, facts: &[Guard], num: Num) -> bool {
        let algebra = self.algebra;
        algebra.atoms(num).into_iter().filter(|atom| algebra.atom_summary(*atom).has_call).all(|atom| {
            let kind = algebra.kind(atom);
            let mut parts: Vec<(Guard, Num)> =
                algebra.operands(&kind).into_iter().map(|num| (Guard::TRUE, num)).collect();
            let last = parts.len().saturating_sub(1);
            match *kind {
                AtomKind::If(guard, ..) => (parts[last - 1].0, parts[last].0) = (guard, algebra.not(guard)),
                AtomKind::Split { left, right, total, .. } => {
                    parts[last].0 =
                        algebra.fact(Assumption::Split { left, right, total: algebra.clip(total) });
                }
                AtomKind::Range { index, low, high, .. } => {
                    parts[last].0 = algebra.fact(Assumption::Range { index, low, high: algebra.clip(high) });
                }
                AtomKind::Call(id, ref arguments, place) => {
                    if let Some(callee) = self.group.iter().position(|member| *member == id) {
                        let arguments =
                            arguments.iter().map(|num| algebra.tidy(facts, algebra.clip(*num))).collect();
                        self.sites.push(Site {
                            caller,
                            callee,
                            arguments,
                            facts: facts.to_vec(),
                            span: place.0,
                        });
                    }
                }
                _ => {}
            }
            self.nodes += 1;
            self.nodes <= MOST_NODES
                && self.sites.len() <= MOST_SITES
                && parts
                    .iter()
                    .all(|(fact, part)| grow_stack(|| self.visit(caller, &[facts, &[*fact]].concat(), *part)))
        })
    }
}

/// How a chain of calls relates the norms of its ends: `true` where the callee's is strictly lower.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Graph {
    caller: usize,
    callee: usize,
    edges: BTreeMap<(usize, usize), bool>,
}

impl Graph {
    fn then(&self, next: &Graph) -> Graph {
        let mut edges = BTreeMap::new();
        for (&(from, via), &strict) in &self.edges {
            for (&(_, to), &next_strict) in next.edges.range((via, 0)..(via + 1, 0)) {
                *edges.entry((from, to)).or_default() |= strict || next_strict;
            }
        }
        Graph { caller: self.caller, callee: next.callee, edges }
    }

    fn may_repeat_forever(&self) -> bool {
        self.caller == self.callee
            && !self.edges.iter().any(|((from, to), strict)| from == to && *strict)
            && self.then(self) == *self
    }
}

pub struct Descent<'s> {
    pub algebra: &'s Algebra,
    pub group: &'s [FunctionId],
    pub sites: Vec<Site>,
    /// Whether `sites` has every call, and not only those found within the budget.
    pub is_whole: bool,
}

impl<'s> Descent<'s> {
    pub fn new(algebra: &'s Algebra, group: &'s [FunctionId]) -> Descent<'s> {
        let mut finder = SiteFinder { algebra, group, sites: vec![], nodes: 0 };
        let is_whole = (0..group.len()).all(|caller| finder.visit(caller, &[], algebra.body(group[caller])));
        Descent { algebra, group, sites: finder.sites, is_whole }
    }

    /// Assumes of each function its invariant. An error is the place of a call that may not shrink.
    pub fn prove(&self, invariants: &[Guard]) -> Result<(), Span> {
        if !self.is_whole {
            return Err(self.sites.first().map_or(Span::NONE, |site| site.span));
        }
        // Parameters alone are tried before their combinations.
        self.prove_with(invariants, false).or_else(|_| self.prove_with(invariants, true))
    }

    fn prove_with(&self, invariants: &[Guard], combines: bool) -> Result<(), Span> {
        let norms: Vec<Vec<Num>> = self.group.iter().map(|id| self.norms(*id, combines)).collect();
        let graphs: Vec<Graph> = self
            .sites
            .iter()
            .map(|site| self.graph(site, invariants[site.caller], &norms, combines))
            .collect();
        let mut seen: FxHashSet<Graph> = graphs.iter().cloned().collect();
        let mut chains: Vec<(Graph, Span)> =
            graphs.iter().cloned().zip(self.sites.iter().map(|s| s.span)).collect();
        let mut next = 0;
        while let Some((chain, span)) = chains.get(next).cloned() {
            if chain.may_repeat_forever() || chains.len() > MOST_GRAPHS {
                return Err(span);
            }
            let longer =
                graphs.iter().filter(|graph| graph.caller == chain.callee).map(|graph| chain.then(graph));
            chains.extend(longer.filter(|graph| seen.insert(graph.clone())).map(|graph| (graph, span)));
            next += 1;
        }
        for graph in &graphs {
            for (&(from, _), _) in graph.edges.iter().filter(|(_, strict)| **strict) {
                self.steer(self.group[graph.caller], &self.algebra.summary(norms[graph.caller][from]).vars);
            }
        }
        Ok(())
    }

    fn graph(&self, site: &Site, invariant: Guard, norms: &[Vec<Num>], crosses: bool) -> Graph {
        let algebra = self.algebra;
        let facts = [&site.facts[..], &[invariant]].concat();
        let parameters = algebra.function(self.group[site.callee]).parameters.clone();
        let bindings: Vec<(Var, Num)> = parameters.into_iter().zip(site.arguments.iter().copied()).collect();
        let mut edges = BTreeMap::new();
        for (to, norm) in norms[site.callee].iter().enumerate() {
            let is_finite = |var: &Var| !bindings.contains(&(*var, Num::INFINITE));
            if !algebra.summary(*norm).vars.iter().all(is_finite) {
                continue;
            }
            let after = algebra.substitute(*norm, &bindings);
            for (from, before) in norms[site.caller].iter().enumerate() {
                let is_single = algebra.as_atom(*norm).is_some() && algebra.as_atom(*before).is_some();
                let is_tried = from == to || site.caller != site.callee || (crosses && is_single);
                if is_tried && algebra.is_at_most(&facts, after, *before) {
                    let is_strict = algebra.is_at_most(&facts, algebra.offset(after, 1), *before)
                        && algebra.is_at_most(&facts, algebra.constant(-OVERSHOOT), *before);
                    edges.insert((from, to), is_strict);
                }
            }
        }
        Graph { caller: site.caller, callee: site.callee, edges }
    }

    fn norms(&self, id: FunctionId, combines: bool) -> Vec<Num> {
        let algebra = self.algebra;
        let parameters = algebra.live_parameters(id);
        let mut norms: Vec<Num> = parameters.iter().map(|var| algebra.var(*var)).collect();
        if combines {
            let paired =
                if parameters.len() <= MOST_PAIRED { parameters } else { self.tested_parameters(id) };
            if paired.len() > 2 {
                norms.push(algebra.sum(paired.iter().map(|var| algebra.var(*var))));
            }
            for (a, b) in pairs(&paired[..paired.len().min(MOST_PAIRED)]) {
                norms.extend((a < b).then(|| algebra.add(algebra.var(a), algebra.var(b))));
                norms.extend(b.is_exact().then(|| algebra.subtract(algebra.var(a), algebra.var(b))));
            }
        }
        norms
    }

    /// The parameters that some guard of the function reads.
    pub fn tested_parameters(&self, id: FunctionId) -> Vec<Var> {
        let algebra = self.algebra;
        let mut compared = vec![];
        algebra.each_atom(algebra.body(id), &mut |_, kind| {
            if let AtomKind::If(guard, ..) = kind {
                compared.extend(algebra.comparisons(*guard));
            }
            algebra.operands(kind)
        });
        let read = compared
            .iter()
            .flat_map(|num| variables_reached(algebra, *num, &|kind, _| algebra.operands(kind)));
        let read: Vec<Var> = read.collect();
        algebra.live_parameters(id).into_iter().filter(|var| read.contains(var)).collect()
    }

    pub fn steer(&self, id: FunctionId, parameters: &[Var]) {
        for index in parameters.iter().filter_map(|var| var.parameter_index()) {
            self.algebra.function_mut(id).steering[index] = true;
        }
    }
}

pub fn pairs(vars: &[Var]) -> impl Iterator<Item = (Var, Var)> {
    vars.iter().flat_map(|a| vars.iter().filter(move |b| *b != a).map(move |b| (*a, *b)))
}
