//! Shows that a recursion ends: finds its calls, proposes norms, and asks for a ranking.
//!
//! A norm here is a parameter, a sum or the largest of parameters, or the distance from a counter to its limit.

use std::collections::BTreeSet;

use toll_ir::recurrence::FunctionId;
use toll_ir::{Span, grow_stack};
use toll_symbolic::ranking::{Change, Ranking, Search};
use toll_symbolic::{Atom, Budget, Guard, Monomial, Premise, Role, Term, Var};

use super::Equations;
use crate::loss::{Loss, Reason};

const MOST_SITES: usize = 200;
const MOST_NODES: usize = 50_000;
/// Norms are made from pairs of at most this many parameters.
const MOST_PAIRED: usize = 5;
const MOST_LIMITS: usize = 2;

/// A recursive call, with what is known where it stands. Functions are positions in the group.
pub struct Site {
    pub caller: usize,
    pub callee: usize,
    pub arguments: Vec<Term>,
    pub facts: Vec<Guard>,
    span: Span,
}

pub struct Descent<'s> {
    pub equations: &'s Equations,
    pub group: &'s [FunctionId],
    pub sites: Vec<Site>,
    /// Whether `sites` has every call, and not only those found within the budget.
    pub is_whole: bool,
    /// Where each function's body may be infinite, if an invariant has to rule that out too.
    pub dangers: Vec<Guard>,
}

impl<'s> Descent<'s> {
    pub fn new(equations: &'s Equations, group: &'s [FunctionId]) -> Descent<'s> {
        let (mut descent, nodes) = (
            Descent { equations, group, sites: vec![], is_whole: false, dangers: vec![] },
            Budget::new(MOST_NODES),
        );
        descent.is_whole =
            (0..group.len()).all(|k| descent.find_sites(k, &[], &equations.body(group[k]), &nodes));
        descent
    }

    /// Whether the recursion ends where each function's invariant holds.
    pub fn ends(&self, invariants: &[Guard]) -> bool {
        let rules_out = |(invariant, danger)| self.equations.refutes(std::slice::from_ref(invariant), danger);
        invariants.iter().zip(&self.dangers).all(rules_out)
            && self.search(invariants, |_, _, ranking| ranking.is_ok())
    }

    /// Like [`Descent::ends`], but notes what the proof shows of each function. An error is the number of a call that
    /// may not shrink.
    pub fn prove(&self, invariants: &[Guard]) -> Result<(), usize> {
        self.search(invariants, |search, norms, ranking| {
            let mut falling = |call: usize| self.falling(search, norms, call);
            let levels = ranking.map_err(|calls| {
                calls
                    .iter()
                    .copied()
                    .find(|call| falling(*call).is_empty())
                    .or(calls.first().copied())
                    .unwrap_or(0)
            })?;
            self.group.iter().for_each(|id| self.equations.notes(*id).falling.clear());
            for (call, site) in self.sites.iter().enumerate() {
                let (id, norms) = (self.group[site.caller], falling(call));
                norms.iter().for_each(|norm| self.equations.mark_as_driving(id, &norm.summary().vars));
                self.equations.notes(id).falling.extend((!norms.is_empty()).then_some(norms));
            }
            let first = |(k, own): (usize, &Vec<Term>)| {
                levels.first().map_or(Term::ZERO, |level| own[level[k]].clone())
            };
            self.note_overlaps(&norms.iter().enumerate().map(first).collect::<Vec<Term>>());
            Ok(())
        })
    }

    pub fn loss(&self, call: usize, reason: Reason) -> Loss {
        let Some(site) = self.sites.get(call) else { return Loss::at(Span::NONE, reason) };
        let call = self.equations.call(self.group[site.callee], &site.arguments, site.span);
        let is_unknown = |atom: &Atom| {
            atom.as_call().is_some_and(|(id, _)| self.equations.function(id).role == Role::Symbolic)
        };
        let reason = if reason == Reason::NoDescent && call.contains(is_unknown) {
            Reason::UnknownResult
        } else {
            reason
        };
        Loss { reason, span: site.span, formula: self.equations.text(&call) }
    }

    /// A guard on the callee's parameters, in terms of the caller's.
    pub fn at_call(&self, site: &Site, guard: &Guard) -> Guard {
        self.equations
            .substitute_guard(guard, &self.equations.bindings(self.group[site.callee], &site.arguments))
    }

    /// `false` if the budget ran out.
    fn find_sites(&mut self, caller: usize, facts: &[Guard], term: &Term, nodes: &Budget) -> bool {
        term.atoms().filter(|atom| atom.summary().has_call).all(|atom| {
            if let Atom::Call(callee, arguments, origin) = atom
                && let Some(callee) = self.group.iter().position(|member| *member == callee.function)
            {
                let arguments =
                    arguments.iter().map(|argument| self.equations.tidy(facts, &argument.clip())).collect();
                self.sites.push(Site { caller, callee, arguments, facts: facts.to_vec(), span: origin.0 });
            }
            nodes.spend(1)
                && self.sites.len() <= MOST_SITES
                && Premise::within(atom).into_iter().filter(|(_, part)| part.summary().has_call).all(
                    |(premise, part)| {
                        grow_stack(|| {
                            self.find_sites(caller, &[facts, &[premise.fact()]].concat(), part, nodes)
                        })
                    },
                )
        })
    }

    /// Looks for a ranking among the parameters alone, and failing that among their combinations too.
    fn search<R>(
        &self,
        invariants: &[Guard],
        conclude: impl FnOnce(&mut Search, &[Vec<Term>], Ranking) -> R,
    ) -> R {
        let mut combines = false;
        loop {
            let norms: Vec<Vec<Term>> = self.group.iter().map(|id| self.norms(*id, combines)).collect();
            let compare = |call: usize, from: usize, to: usize| {
                let site = &self.sites[call];
                self.change(
                    site,
                    &invariants[site.caller],
                    &norms[site.caller][from],
                    &norms[site.callee][to],
                )
            };
            let calls = self.sites.iter().map(|site| (site.caller, site.callee)).collect();
            let mut search = Search::new(calls, norms.iter().map(Vec::len).collect(), &compare);
            let ranking = if self.is_whole { search.ranking() } else { Err(vec![]) };
            if ranking.is_ok() || std::mem::replace(&mut combines, true) {
                return conclude(&mut search, &norms, ranking);
            }
        }
    }

    /// The norms of its caller that a call lowers. One parameter may become another, if their sum was needed.
    fn falling(&self, search: &mut Search, norms: &[Vec<Term>], call: usize) -> Vec<Term> {
        let Site { caller, callee, .. } = self.sites[call];
        let parameters = self.equations.live_parameters(self.group[caller]).len();
        let may_cross =
            |from: usize, to: usize| norms[caller].len() > parameters + 1 && from.max(to) < parameters;
        let falls = |from: &usize| {
            let mut tried =
                (0..norms[callee].len()).filter(|to| caller != callee || from == to || may_cross(*from, *to));
            tried.any(|to| matches!(search.change(call, *from, to), Change::Falls(_)))
        };
        (0..norms[caller].len()).filter(falls).map(|from| norms[caller][from].clone()).collect()
    }

    /// `norms` has one for each function that no call raises.
    fn note_overlaps(&self, norms: &[Term]) {
        let (equations, alternates) = (self.equations, self.alternates());
        for (position, &id) in self.group.iter().enumerate() {
            let overlaps =
                !equations.is_bounded(&self.passed_on(&equations.body(id), norms), &norms[position].clip());
            let last = self.sites.iter().rposition(|site| site.caller == position);
            let overlap = last.filter(|_| overlaps).map(|call| self.loss(call, Reason::Overlap));
            let mut notes = equations.notes(id);
            (notes.overlap, notes.alternates) = (overlap, alternates);
        }
    }

    fn change(&self, site: &Site, invariant: &Guard, before: &Term, norm: &Term) -> Change {
        let after = (!self.equations.is_spent()).then(|| self.after(&site.arguments, norm)).flatten();
        let Some(after) = after else { return Change::MayRise };
        let facts = [&site.facts[..], std::slice::from_ref(invariant)].concat();
        Change::between(before, &after, |goal| self.equations.is_at_most(&facts, &Term::ZERO, goal))
    }

    /// A norm at these arguments, unless one that it reads is infinite.
    fn after(&self, arguments: &[Term], norm: &Term) -> Option<Term> {
        let bound =
            |var: &Var| Some((*var, arguments[var.position()?].clone())).filter(|(_, x)| !x.is_infinite());
        let bindings: Option<Vec<(Var, Term)>> = norm.summary().vars.iter().map(bound).collect();
        Some(self.equations.substitute(norm, &bindings?))
    }

    fn norms(&self, id: FunctionId, combines: bool) -> Vec<Term> {
        let parameters = self.equations.live_parameters(id);
        let mut norms: Vec<Term> = parameters.iter().map(|var| var.term()).collect();
        if combines {
            let tested = self.equations.tested_parameters(id);
            let paired = if parameters.len() <= MOST_PAIRED { &parameters } else { &tested };
            for (a, b) in pairs(&paired[..paired.len().min(MOST_PAIRED)]) {
                norms.extend((a < b).then(|| &a.term() + &b.term()));
                norms.extend(b.is_exact().then(|| &a.term() - &b.term()));
            }
            for vars in [&tested, paired].into_iter().filter(|vars| vars.len() > 2) {
                norms
                    .extend(Some(vars.iter().map(|var| var.term()).sum()).filter(|sum| !norms.contains(sum)));
            }
            if let Some(&limit) = self.constant_limits().first() {
                let counters = paired.iter().filter(|var| var.is_exact());
                norms.extend(counters.map(|var| &Term::constant(limit) - &var.term()));
            }
            norms.extend((tested.len() > 1).then(|| Term::max(tested.iter().map(|var| var.term()))));
        }
        // A function of a group may have nothing to do with what falls in the others.
        norms.push(Term::ZERO);
        norms
    }

    /// The constants that a counter may count up to, the largest first: 10 for a call under `i < 10` or `i <> 10`.
    pub fn constant_limits(&self) -> Vec<i128> {
        let limit = |term: &Term| {
            let counter = term.varying().first()?.atom()?.as_var().filter(|var| var.is_exact())?;
            (term + &counter.term()).as_integer()?.checked_add(1).filter(|limit| *limit > 1)
        };
        let facts = self.sites.iter().flat_map(|site| &site.facts);
        let limits: BTreeSet<i128> = facts.flat_map(Guard::comparisons).filter_map(limit).collect();
        limits.into_iter().rev().take(MOST_LIMITS).collect()
    }

    /// The most that the recursive calls of one run of a body get of their norms together.
    fn passed_on(&self, term: &Term, norms: &[Term]) -> Term {
        let of_atom = |atom: &Atom| {
            if let Some((id, arguments)) = atom.as_call() {
                let Some(callee) = self.group.iter().position(|member| *member == id) else {
                    // Another function may use the result of a call any number of times.
                    return arguments
                        .iter()
                        .any(|x| !grow_stack(|| self.passed_on(x, norms)).is_zero())
                        .then(Term::infinite);
                };
                let arguments: Vec<Term> = arguments.iter().map(Term::clip).collect();
                return Some(self.after(&arguments, &norms[callee])?.clip());
            }
            let parts = Premise::within(atom).into_iter().filter(|(_, part)| part.summary().has_call);
            Some(Term::max(parts.map(|(premise, part)| {
                self.equations.close(&[premise], &grow_stack(|| self.passed_on(part, norms)))
            })))
        };
        let of_monomial = |monomial: &Monomial| {
            let passed: Term = monomial.factors.iter().filter_map(of_atom).sum();
            // In `n * T(n - 1)` there is no limit to how many calls get it.
            if monomial.factors.len() > 1 && !passed.is_zero() {
                Term::infinite()
            } else {
                passed.scale(&monomial.coefficient.value())
            }
        };
        term.varying().iter().filter(|monomial| !monomial.is_negative()).map(of_monomial).sum()
    }

    /// See [`super::Notes::alternates`].
    fn alternates(&self) -> bool {
        let divides = |site: &&Site| {
            site.arguments
                .iter()
                .flat_map(Term::atoms)
                .any(|atom| matches!(atom, Atom::Quotient(..) | Atom::Remainder(..)))
        };
        let is_isolated = |site: &Site| {
            // The next call may pick other indices for its ranges.
            let has_index = |term: &Term| term.summary().vars.iter().any(|var| var.position().is_none());
            let again = self.at_call(site, &Guard::all(site.facts.iter().cloned()).without(has_index));
            self.sites.iter().filter(|other| other.arguments == site.arguments).count() == 1
                && self.equations.refutes(&site.facts, &again)
        };
        let mut slow = self.sites.iter().filter(|site| !divides(site)).peekable();
        matches!(self.group, [id] if self.equations.live_parameters(*id).iter().any(|var| var.is_exact()))
            && slow.peek().is_some()
            && slow.all(is_isolated)
    }
}

pub fn pairs(vars: &[Var]) -> impl Iterator<Item = (Var, Var)> {
    vars.iter().flat_map(|a| vars.iter().filter(move |b| *b != a).map(move |b| (*a, *b)))
}
