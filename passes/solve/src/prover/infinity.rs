//! Proves that a function is infinite throughout a region.
//!
//! Suppose that at each point of the region it is infinite outright, or is at least its value at another
//! point of the region, plus 1 unless that point is smaller. Then it is above every number there.

use std::collections::BTreeSet;

use toll_ir::recurrence::Place;
use toll_symbolic::{Atom, Rational, Region, Term, holds_at, is_feasible, proves};

use super::Proved;
use super::cases::{Case, Evaluator, Side, Stop, System, Value};
use super::induction::covers;
use super::summary::all_at_least;

const MAX_REGIONS: usize = 12;
const MAX_DIAGONALS: usize = 4;

#[derive(Clone, Debug)]
pub struct Infinity {
    pub region: Region,
    /// The call that does not shrink.
    pub place: Option<Place>,
}

/// Whether a short search finds a point of the region with no size below `least`.
pub fn has_point(region: &[Term], arity: usize, least: u64) -> bool {
    if region.iter().all(Term::is_affine) {
        return is_feasible(region, &all_at_least(arity, least));
    }
    let steps = (0..13).chain([1 << 10, 1 << 25, 1 << 52]);
    steps.flat_map(|step| (0..=arity).map(move |apart| (step, apart))).any(|(step, apart)| {
        let size = |k| least + if apart == arity || apart == k { step } else { 0 };
        holds_at(region, &(0..arity).map(size).collect::<Vec<_>>())
    })
}

pub fn prove_infinite(system: System, member: usize) -> Result<Option<Proved<Infinity>>, Stop> {
    let (budget, instance) = (system.budget, system.members[member]);
    let arity = system.knowledge.arity(instance);
    let parameters = || system.knowledge.parameters(instance).into_iter().map(Term::variable);
    let mut evaluator = Evaluator::new(system);
    let mut cases = evaluator.body(member, &[], Side::Lower)?;
    cases.retain(|case| case.path.guard.iter().all(|condition| condition.is_closed(arity)));
    let shrinks = |facts: &[Term], arguments: &[Term]| {
        proves(budget, facts, &(&parameters().sum::<Term>() - &arguments.iter().cloned().sum()).plus(-1))
    };
    // By induction, a smaller call is at least 1.
    let pays = |case: &&Case| {
        let guard = &case.path.guard;
        let smaller = |atom: &Atom| {
            matches!(atom, Atom::Call(callee, arguments, _) if *callee == instance && shrinks(guard, arguments))
                .then(|| Term::from(atom.clone()).plus(1))
        };
        case.value.finite().is_none_or(|value| proves(budget, guard, &value.replace(&smaller).minus(1)))
    };
    let is_positive = covers(
        budget,
        &[],
        &cases.iter().filter(pays).map(|case| case.path.guard.clone()).collect::<Vec<_>>(),
    );
    // A function that is never 0 makes each of its other calls pay.
    let at_least_one = |atom: &Atom| {
        matches!(atom, Atom::Call(callee, ..) if is_positive && *callee == instance)
            .then(|| Term::from(atom.clone()).plus(1))
    };
    let mut regions: Vec<Region> = vec![vec![]];
    regions.extend(parameters().map(|x| vec![x.plus(-1)]));
    regions.extend(cases.iter().map(|case| case.path.guard.clone()));
    regions.extend([1, 2].map(|least| parameters().map(|x| x.plus(-least)).collect()));
    regions.sort_by_key(Vec::len);
    regions.dedup();
    regions.truncate(MAX_REGIONS);
    let conditions = cases.iter().flat_map(|case| &case.path.guard);
    let diagonals: BTreeSet<&Term> =
        conditions.filter(|c| c.is_affine() && c.monomials().len() > 2).collect();
    regions.extend(diagonals.into_iter().take(MAX_DIAGONALS).map(|condition| vec![condition.clone()]));
    regions.sort_by_key(Vec::len);
    // Anything at all can be proved of a region that is empty.
    for region in regions.into_iter().filter(|region| has_point(region, arity, 0)) {
        // The place to blame, if the case is infinite or leads on within the region.
        let leads_on = |case: &Case| {
            let facts = [&region[..], &case.path.guard].concat();
            let value = match &case.value {
                Value::Infinite(place) => return Some(*place),
                Value::Finite(value) => value,
            };
            value.monomials().iter().find_map(|term| {
                let [call @ Atom::Call(callee, arguments, _)] = &term.factors[..] else { return None };
                let holds = |goal: Term| proves(budget, &facts, &goal);
                let stays = || region.iter().all(|condition| holds(condition.apply(arguments)));
                if *callee != instance || term.coefficient.value() < Rational::ONE || !stays() {
                    return None;
                }
                let rest = (value - &call.clone().into()).replace(&at_least_one);
                let shrinks = shrinks(&facts, arguments);
                let site = evaluator.sites.iter().find(|site| site.arguments[..] == arguments[..]);
                holds(rest.plus(if shrinks { 0 } else { -1 }))
                    .then(|| site.filter(|_| !shrinks).map(|site| site.place))
            })
        };
        let (guards, places): (Vec<Region>, Vec<_>) =
            cases.iter().filter_map(|case| Some((case.path.guard.clone(), leads_on(case)?))).unzip();
        if !guards.is_empty() && covers(budget, &region, &guards) {
            return Ok(Some(Proved(Infinity { region, place: places.into_iter().flatten().next() })));
        }
    }
    Ok(None)
}
