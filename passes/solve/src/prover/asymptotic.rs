//! Proves orders of growth, by the textbook's theorems with their conditions checked.
//!
//! Each case of a body is taken apart into its recursive calls and a local cost. A measure that falls at
//! every call gives the recursion a [`CallTree`], which says what the local costs add up to.

use std::collections::BTreeSet;

use toll_symbolic::{
    Atom, Growth, Instance, Monomial, Order, Power, Rational, Region, Term, is_feasible, proves,
};

use super::call_tree::CallTree;
use super::cases::{Case, Evaluator, Side, Site, Stop, System};
use super::descent::{Measure, find_descent, measures};
use super::knowledge::Obstacle;
use super::potential::{amortised, potentials};
use super::products::catalan_rate;
use super::reach::Reach;
use super::within::growth_within;
use super::{LARGE, Proved};

const MAX_DOMAINS: usize = 8;
/// Taking two calls as one squares their number.
const MAX_UNFOLDED_SITES: usize = 4;

#[derive(Clone, Debug)]
pub struct Asymptote {
    /// Where the function is finite and has this growth.
    pub domain: Region,
    pub growth: Growth,
    pub theorem: Theorem,
}

#[derive(Clone, Debug)]
pub enum Theorem {
    /// There is no recursive call.
    Composition,
    /// With the growth of the local cost, in the function's parameters. It is paid if it is within what the
    /// largest call leaves of the measure. If the measure is a difference, `relative` is the whole growth with one
    /// more variable for it.
    Summed {
        measure: Term,
        tree: CallTree,
        local: Growth,
        unfolded: bool,
        is_paid: bool,
        relative: Option<Growth>,
    },
    /// The inner theorem is about the costs with the change of this potential added.
    Amortised(Term, Box<Theorem>),
    /// Measures that fall in lexicographic order, of which only the first is ever shared among calls.
    Nested(Vec<Term>),
    /// A sum of products of two calls, over every split.
    Catalan,
    /// At most `base` calls from each, to a depth of `exponent`.
    Search(Power),
}

impl Asymptote {
    /// Its growth in a difference such as `hi - lo`, and that difference. A caller may keep it far below `hi`.
    pub fn by_distance(&self) -> Option<(&Growth, &Term)> {
        let Theorem::Summed { measure, relative, .. } = &self.theorem else { return None };
        Some((relative.as_ref()?, measure))
    }
}

type Outcome = Result<Vec<Proved<Asymptote>>, Obstacle>;

/// An asymptote for each member, on the largest domain that works.
pub fn prove_growth(system: System) -> Result<Outcome, Stop> {
    let mut domains: Vec<Vec<Region>> = vec![vec![vec![]; system.members.len()]];
    let mut obstacle = None;
    let mut next = 0;
    while let Some(domain) = domains.get(next).filter(|_| next < MAX_DOMAINS).cloned() {
        let analysis = Analysis::new(system, &domain, 0)?;
        match analysis.conclude() {
            Ok(mut found) => {
                // Halving on every second call shows only when two calls are taken as one.
                if analysis.may_halve(&found)
                    && let Ok(better) = Analysis::new(system, &domain, 1)?.conclude()
                    && better[0].growth.is_below(&found[0].growth)
                {
                    found = better;
                }
                return Ok(Ok(found));
            }
            // A last call that changes some other size, and then stops, is no call once two are taken as one.
            Err(Obstacle::NoTheorem)
                if analysis.sites.len() <= MAX_UNFOLDED_SITES
                    && system.members.len() == 1
                    && analysis.sites.iter().any(|site| site.arguments.iter().any(Term::is_zero))
                    && let Ok(Ok(found)) =
                        Analysis::new(system, &domain, 1).map(|twice| twice.conclude()) =>
            {
                return Ok(Ok(found));
            }
            Err(reason) => obstacle = obstacle.or(Some(reason)),
        }
        if next == 0 && !matches!(obstacle, Some(Obstacle::NoTheorem)) {
            domains.extend(analysis.smaller_domains());
        }
        next += 1;
    }
    Ok(Err(obstacle.unwrap_or(Obstacle::NoTheorem)))
}

pub(super) struct Analysis<'s, 'a> {
    pub system: System<'s, 'a>,
    domains: &'s [Region],
    cases: Vec<(usize, Case)>,
    pub sites: Vec<Site>,
    unknown_callee: Option<Instance>,
    pub unfolded: bool,
}

/// A case as `local + sum of times * call`.
pub(super) struct Parts<'c> {
    pub member: usize,
    pub guard: &'c [Term],
    pub local: Term,
    /// How many times, which member, and its arguments.
    pub calls: Vec<(Term, usize, Vec<Term>)>,
}

impl<'s, 'a> Analysis<'s, 'a> {
    fn new(
        system: System<'s, 'a>,
        domains: &'s [Region],
        unfoldings: usize,
    ) -> Result<Analysis<'s, 'a>, Stop> {
        let mut evaluator = Evaluator { unfoldings, ..Evaluator::new(system) };
        let mut cases = vec![];
        for (member, domain) in domains.iter().enumerate() {
            cases.extend(evaluator.body(member, domain, Side::Upper)?.into_iter().map(|case| (member, case)));
        }
        let Evaluator { sites, unknown_callee, .. } = evaluator;
        Ok(Analysis { system, domains, cases, sites, unknown_callee, unfolded: unfoldings > 0 })
    }

    /// Domains that leave out an infinite case, or the small sizes at which a call may not shrink.
    fn smaller_domains(&self) -> Vec<Vec<Region>> {
        let System { knowledge, members, .. } = self.system;
        let at_least = |member, least: u64| {
            knowledge.parameters(member).into_iter().map(move |x| Term::variable(x).minus(least))
        };
        let mut conditions = vec![];
        if let [member] = *members {
            let infinite = self.cases.iter().filter(|(_, case)| case.value.finite().is_none());
            let closed = infinite
                .flat_map(|(_, case)| case.path.guard.iter().rev())
                .filter(|c| c.is_closed(knowledge.arity(member)));
            conditions.extend(closed.map(Term::negated_condition).take(3).chain(at_least(member, 1).take(3)));
            // A test of equality between two sizes leaves a side on which the calls never meet it.
            let guards = self.sites.iter().flat_map(|site| &site.guard);
            let diagonals = guards
                .filter(|c| c.is_affine() && c.is_closed(knowledge.arity(member)) && c.monomials().len() > 2);
            let diagonals: BTreeSet<Term> = diagonals.map(|condition| condition.plus(1)).collect();
            conditions.extend(diagonals.into_iter().take(2));
        }
        let mut domains: Vec<Vec<Region>> =
            conditions.into_iter().map(|condition| vec![vec![condition]]).collect();
        domains.extend(
            [1, 2].map(|least| members.iter().map(|member| at_least(*member, least).collect()).collect()),
        );
        let invariants: Vec<Region> = (0..members.len()).map(|member| self.invariant(member)).collect();
        if invariants.iter().any(|invariant| !invariant.is_empty()) {
            domains.insert(0, invariants);
        }
        // A domain of small sizes alone would say nothing about growth.
        let is_large = |(member, domain): (&_, &Region)| {
            is_feasible(domain, &at_least(*member, LARGE).collect::<Region>())
        };
        domains.retain(|domain| members.iter().zip(domain).all(is_large));
        // Best are those that leave out small sizes only.
        domains
            .sort_by_key(|domain| !domain.iter().flatten().all(|condition| condition.is_natural_from(LARGE)));
        domains.dedup();
        domains
    }

    /// The conditions on a member's parameters that all its finite cases share.
    fn invariant(&self, member: usize) -> Region {
        let arity = self.system.knowledge.arity(self.system.members[member]);
        let finite = self.cases.iter().filter(|(own, case)| *own == member && case.value.finite().is_some());
        let mut guards = finite.map(|(_, case)| &case.path.guard);
        let mut shared = guards.next().cloned().unwrap_or_default();
        shared.retain(|condition| {
            condition.is_closed(arity) && guards.clone().all(|guard| guard.contains(condition))
        });
        shared
    }

    fn may_halve(&self, found: &[Proved<Asymptote>]) -> bool {
        let arity = self.system.knowledge.arity(self.system.members[0]);
        let is_irregular = |argument: &Term| !argument.is_affine() || !argument.is_closed(arity);
        matches!(found, [only] if matches!(only.theorem, Theorem::Nested(_) | Theorem::Summed { tree: CallTree::Subtracting { .. }, .. }))
            && self.sites.len() <= MAX_UNFOLDED_SITES
            && self.sites.iter().any(|site| site.arguments.iter().any(is_irregular))
    }

    fn conclude(&self) -> Outcome {
        if self.cases.iter().any(|(_, case)| case.value.finite().is_none()) {
            return Err(self.unknown_callee.map_or(Obstacle::Undefined, Obstacle::Callee));
        }
        let stays = |site: &Site| {
            self.domains[site.callee]
                .iter()
                .all(|c| proves(self.system.budget, &site.guard, &c.apply(&site.arguments)))
        };
        let descent = find_descent(self.system, &self.sites)
            .filter(|_| self.sites.iter().all(stays))
            .ok_or(Obstacle::NoDescent)?;
        let parts: Option<Vec<Parts>> =
            self.cases.iter().map(|(member, case)| self.parts(*member, case)).collect();
        let Some(parts) = parts else {
            let rate = catalan_rate(self.system, self.cases.iter().map(|(_, case)| case))
                .ok_or(Obstacle::NoTheorem)?;
            let (domain, growth) = (self.domains[0].clone(), Order::single(0, rate).into());
            return Ok(vec![Proved(Asymptote { domain, growth, theorem: Theorem::Catalan })]);
        };
        let best = self.by_best_measure(&parts);
        let best = self.by_potential(&parts, best.as_ref().map(|best| &best[0].0)).or(best);
        let found = best.or_else(|| {
            (0..self.domains.len()).map(|root| self.by_nesting(&parts, &descent, root)).collect()
        });
        let found = found
            .or_else(|| self.by_search(&parts).map(|(growth, power)| vec![(growth, Theorem::Search(power))]));
        let proved = |((growth, theorem), domain): (_, &Region)| {
            Proved(Asymptote { domain: domain.clone(), growth, theorem })
        };
        Ok(found.ok_or(Obstacle::NoTheorem)?.into_iter().zip(self.domains).map(proved).collect())
    }

    fn by_best_measure(&self, parts: &[Parts]) -> Option<Vec<(Growth, Theorem)>> {
        let measures = measures(self.system, &self.sites);
        let each = measures
            .iter()
            .filter(|_| !self.sites.is_empty())
            .filter_map(|measure| self.by_call_tree(parts, measure));
        // Of two with one growth, a caller gains from the one that is in a difference.
        let is_relative = |theorem: &Theorem| matches!(theorem, Theorem::Summed { relative: Some(_), .. });
        each.reduce(|best, found| {
            let ((old, by_old), (new, by_new)) = (&best[0], &found[0]);
            if new.is_below(old) || old.covers(new) && is_relative(by_new) && !is_relative(by_old) {
                found
            } else {
                best
            }
        })
    }

    /// For a lone member, if a potential gives a growth below the `known` one.
    fn by_potential(&self, parts: &[Parts], known: Option<&Growth>) -> Option<Vec<(Growth, Theorem)>> {
        let System { knowledge, members: &[member], .. } = self.system else { return None };
        let mut best: Option<(Growth, Theorem)> = None;
        for potential in potentials(parts, &knowledge.parameters(member)) {
            let (own, known) =
                (knowledge.growth(&potential)?, best.as_ref().map(|(growth, _)| growth).or(known));
            let is_better = |growth: &Growth| known.is_none_or(|known| growth.is_below(known));
            if is_better(&own)
                && let Some((rest, theorem)) =
                    amortised(parts, &potential).and_then(|parts| self.by_best_measure(&parts)?.pop())
                && is_better(&rest.clone().plus(&own))
            {
                best = Some((rest.plus(&own), Theorem::Amortised(potential, theorem.into())));
            }
        }
        best.map(|best| vec![best])
    }

    /// `None` unless the case is linear in its recursive calls.
    fn parts<'c>(&self, member: usize, case: &'c Case) -> Option<Parts<'c>> {
        let member_of = |atom: &Atom| match atom {
            Atom::Call(callee, ..) => self.system.members.iter().position(|member| member == callee),
            _ => None,
        };
        let is_recursive =
            |term: &Monomial| Term::from_monomials([term.clone()]).contains(|atom| member_of(atom).is_some());
        let value = case.value.finite()?;
        let recursive = value.filter(is_recursive).relaxed();
        let local = &value.filter(|term| !is_recursive(term)) + &recursive.filter(|term| !is_recursive(term));
        let mut calls: Vec<(Term, usize, Vec<Term>)> = vec![];
        for term in recursive.monomials().iter().filter(|term| is_recursive(term)) {
            let (position, callee) =
                term.factors.iter().enumerate().find_map(|(k, atom)| Some((k, member_of(atom)?)))?;
            let arguments = term.factors[position].operands().into_iter().cloned().collect::<Vec<Term>>();
            let times = Term::from(Monomial { factors: term.factors.without(position), ..term.clone() });
            if times.contains(|atom| member_of(atom).is_some()) {
                return None;
            }
            match calls.iter_mut().find(|call| call.1 == callee && call.2 == arguments) {
                Some(call) => call.0 = &call.0 + &times,
                None => calls.push((times, callee, arguments)),
            }
        }
        // Calls are never negative, so one that is subtracted may be left out.
        calls.retain(|call| !call.0.monomials().iter().all(Monomial::is_negative));
        let is_natural =
            |call: &(Term, usize, Vec<Term>)| proves(self.system.budget, &case.path.guard, &call.0);
        calls.iter().all(is_natural).then_some(Parts { member, guard: &case.path.guard, local, calls })
    }

    /// The cost is at most the number of calls times the largest local cost. That number is the product of the
    /// measures, if each case makes one call, or shares out the first measure among several.
    fn by_nesting(&self, parts: &[Parts], descent: &[Measure], root: usize) -> Option<(Growth, Theorem)> {
        let system = self.system;
        let reach = Reach::new(system, &self.sites, root, None);
        let reached = |member: usize, growth: Growth| {
            growth.compose_all(|x, rate| reach.factor(member, x, rate), |power| reach.power(power))
        };
        let mut growth = Growth::default();
        for case in parts {
            let times =
                case.calls.iter().try_fold(Rational::ZERO, |sum, call| Some(sum + call.0.as_constant()?))?;
            // Without a cycle, any constant number of calls will do.
            if times > Rational::ONE && descent.first().is_some_and(|first| !self.splits(case, first)) {
                return None;
            }
            let arity = system.knowledge.arity(system.members[case.member]);
            growth =
                growth.plus(&reached(case.member, growth_within(system, &case.local, case.guard, arity)?)?);
        }
        for measure in descent {
            let mut values = measure
                .0
                .iter()
                .enumerate()
                .map(|(member, value)| reached(member, system.knowledge.growth(value)?));
            growth = growth.times(&values.try_fold(Growth::one(), |sum, value| Some(sum.plus(&value?)))?)?;
        }
        let measures: Vec<Term> = descent.iter().map(|measure| measure.0[root].clone()).collect();
        Some((growth, if measures.is_empty() { Theorem::Composition } else { Theorem::Nested(measures) }))
    }
}
