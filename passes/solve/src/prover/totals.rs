//! Adds up the local costs of a recursion along one measure.
//!
//! A local cost is a rate in the measure times a growth in the other parameters. The [`CallTree`] sums the
//! first, and the second is taken at the largest that those parameters [`Reach`].

use toll_symbolic::{
    Atom, Growth, Monomial, Order, Rate, Rational, Region, Term, UNIT, assume, is_feasible, proves,
};

use super::LARGE;
use super::asymptotic::{Analysis, Parts, Theorem};
use super::branching::{Branch, Branching};
use super::call_tree::CallTree;
use super::descent::Measure;
use super::reach::Reach;
use super::within::{MEASURE, growth_within, in_parameters};

/// How much more than a multiple of itself a parameter may become, or than a multiple of the measure a count may be.
const SLACK: u64 = 16;

/// What a case does at large values of the measure.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Absent,
    Leaf,
    /// With its place among the cases that branch.
    Branching(usize),
}

impl Analysis<'_, '_> {
    /// For each member, if the measure falls and gives the recursion a call tree.
    pub(super) fn by_call_tree(&self, parts: &[Parts], measure: &Measure) -> Option<Vec<(Growth, Theorem)>> {
        let system = self.system;
        let fall = measure.fall(system, &self.sites)?;
        let (mut branchings, mut roles, mut has_small_calls) = (vec![], vec![], false);
        for case in parts {
            let Some(mut branching) = self.branching(case, measure)? else {
                roles.push(Role::Absent);
                continue;
            };
            // A call at a small measure costs about what a base case does, at every level.
            branching.calls.retain(|call| {
                call.is_history
                    || call.times.as_constant().is_none()
                    || call.measure.as_constant().is_none()
                        && is_feasible(&branching.guard, &[call.measure.minus(LARGE / 256)])
            });
            // Where it is the only call, the chain ends with it.
            has_small_calls |= (1..case.calls.len()).contains(&branching.calls.len());
            roles.push(if branching.calls.is_empty() {
                Role::Leaf
            } else {
                Role::Branching(branchings.len())
            });
            branchings.extend((!branching.calls.is_empty()).then_some(branching));
        }
        let tree = CallTree::find(system, &branchings, fall.is_strict)?;
        let locals: Vec<Growth> = parts
            .iter()
            .map(|case| self.local_growth(case, measure, fall.floor, &tree))
            .collect::<Option<_>>()?;
        let paid = |(case, local): (&Parts, &Growth), role: &Role| {
            let Role::Branching(position) = *role else { return None };
            let total = tree.total_if_paid().filter(|_| !Growth::one().covers(local))?;
            branchings[position].pays_for(system, &case.local).then_some(total)
        };
        let paid: Vec<Option<Rate>> =
            parts.iter().zip(&locals).zip(&roles).map(|(case, role)| paid(case, role)).collect();
        let summed = |locals: &[Growth], reach: &Reach, at_root: &dyn Fn(Rate) -> Option<Growth>| {
            let (mut growth, mut each, mut is_paid) = (Growth::default(), Growth::default(), false);
            for (((case, local), role), paid) in parts.iter().zip(locals).zip(&roles).zip(&paid) {
                let (mut sum, mut at_leaves) = (Growth::default(), Growth::default());
                for order in local.orders() {
                    if order.power.is_some() {
                        return None;
                    }
                    let (others, weight) = self.other_factors(reach, case.member, order)?;
                    let tree = if weight == 1 { tree.clone() } else { tree.weighted(weight)? };
                    let rate = if *role == Role::Absent { Rate::ONE } else { order.rate(MEASURE) };
                    let is_repeated = matches!(role, Role::Branching(_)) || has_small_calls;
                    let total = if is_repeated { tree.total(rate)? } else { rate };
                    sum = sum.plus(&at_root(total.max(tree.leaves()))?.times(&others)?);
                    at_leaves = at_leaves.plus(&at_root(tree.leaves())?.times(&others)?);
                    each = each.plus(&at_root(rate)?.times(&others)?);
                }
                // At small measures nothing says that the cost is paid for.
                let paid = paid
                    .and_then(at_root)
                    .map(|paid| paid.plus(&at_leaves))
                    .filter(|paid| paid.is_better_than(&sum));
                is_paid |= paid.is_some();
                growth = growth.plus(&paid.unwrap_or(sum));
            }
            Some((growth, each, is_paid))
        };
        let conclusion = |root: usize, locals: &[Growth], reach: &Reach| {
            let (measure, tree) = (measure.0[root].clone(), tree.clone());
            let (growth, local, is_paid) =
                summed(locals, reach, &|rate| rate.of(&measure, &|term| system.knowledge.growth(term)))?;
            let extra = system.knowledge.arity(system.members[root]);
            let is_difference =
                measure.is_affine() && measure.varying().len() > 1 && !measure.is_plainly_natural();
            let relative = is_difference
                .then(|| summed(locals, reach, &|rate| Some(Order::single(extra, rate).into())))
                .flatten();
            let relative = relative.map(|(growth, ..)| growth);
            Some((
                growth,
                Theorem::Summed { measure, tree, local, unfolded: self.unfolded, is_paid, relative },
            ))
        };
        // Where the levels shrink quickly, it is better for a size to follow the measure down.
        let is_mixed = |local: &Growth| tree.is_steep() && local.variables().any(|x| x != MEASURE);
        let absorbed = |(case, local): (&Parts, &Growth)| {
            is_mixed(local)
                .then(|| self.absorbed_growth(case, measure))
                .flatten()
                .filter(|new| new.variables().any(|x| x == MEASURE))
                .unwrap_or_else(|| local.clone())
        };
        let absorbed: Vec<Growth> = parts.iter().zip(&locals).map(absorbed).collect();
        let best = |root: usize| {
            let reach = Reach::new(system, &self.sites, root, Some((measure, tree.depth())));
            let second = (absorbed != locals).then(|| conclusion(root, &absorbed, &reach)).flatten();
            let both = conclusion(root, &locals, &reach).into_iter().chain(second);
            both.reduce(|first, second| if second.0.is_better_than(&first.0) { second } else { first })
        };
        (0..system.members.len()).map(best).collect()
    }

    /// Whether the measure falls at each call of the case, and the calls have no more of it than their caller.
    pub(super) fn splits(&self, case: &Parts, measure: &Measure) -> bool {
        let falls = |(_, callee, arguments): &(Term, usize, Vec<Term>)| {
            let (before, after) = (&measure.0[case.member], measure.0[*callee].apply(arguments));
            before.is_plainly_natural() && proves(self.system.budget, case.guard, &(before - &after).minus(1))
        };
        let shares =
            |large: Option<Branching>| large.is_none_or(|branching| branching.splits(self.system, 0));
        case.calls.iter().all(falls) && self.branching(case, measure).is_some_and(shares)
    }

    /// The calls of a case at large measures, if it has any such; `None` if they cannot be counted.
    fn branching(&self, case: &Parts, measure: &Measure) -> Option<Option<Branching>> {
        let own = &measure.0[case.member];
        let large = assume(case.guard, &own.minus(LARGE));
        let mut calls = vec![];
        for (times, callee, arguments) in &case.calls {
            let branch = self.branch(case.member, times, measure.0[*callee].apply(arguments))?;
            // Below `LARGE` the number of calls is constant only if the measure limits it.
            let is_limited = if branch.is_history {
                measure.0[*callee].is_plainly_natural()
                    || proves(self.system.budget, case.guard, &branch.measure)
            } else {
                times.as_constant().is_some()
                    || proves(
                        self.system.budget,
                        case.guard,
                        &(&own.scale(&8.into()) - times).plus(8 * SLACK),
                    )
            };
            calls.push(is_limited.then_some(branch)?);
        }
        Some(large.map(|guard| Branching { guard, measure: own.clone(), calls }))
    }

    /// The growth of the factors other than the measure. A parameter that is doubled at each call stays as it
    /// is, and makes each call weigh twice as much instead: that weight comes second.
    fn other_factors(&self, reach: &Reach, member: usize, order: &Order) -> Option<(Growth, u64)> {
        let (mut product, mut weight) = (Growth::one(), 1u64);
        for (x, rate) in order.rates.iter().filter(|(x, _)| **x != MEASURE) {
            if let Some(factor) = reach.factor(member, *x, *rate) {
                product = product.times(&factor)?;
                continue;
            }
            let is_power =
                self.system.members.len() == 1 && *rate == Rate { degree: rate.degree, ..Rate::ONE };
            let scales = |factor: &u64| {
                let most = Term::variable(*x).scale(&(*factor).into()).plus(SLACK);
                self.sites
                    .iter()
                    .all(|site| proves(self.system.budget, &site.guard, &(&most - &site.arguments[*x])))
            };
            let factor = (2..=4).chain([10]).find(|factor| is_power && scales(factor))?;
            weight = weight
                .checked_mul(factor.checked_pow(u32::try_from((rate.degree + UNIT - 1) / UNIT).ok()?)?)?;
            product = product.times(&Order::single(*x, *rate).into())?;
        }
        Some((product, weight))
    }

    /// A call inside a sum is a history if each index gives it another measure.
    fn branch(&self, member: usize, times: &Term, measure: Term) -> Option<Branch> {
        let Some(Atom::Count(index, divisor)) = times.find_atom(&mut |atom| matches!(atom, Atom::Count(..)))
        else {
            return Some(Branch { times: times.clone(), measure, is_history: false, divisor: None });
        };
        let [Monomial { factors, coefficient }] = times.monomials() else { return None };
        let slope = measure.slope(*index);
        let rest = &measure - &Term::variable(*index).scale(&slope);
        let is_history = factors.len() == 1
            && slope.sqr() == Rational::ONE
            && rest.is_closed(self.system.knowledge.arity(self.system.members[member]));
        is_history.then(|| Branch {
            times: Term::constant(coefficient.value()),
            measure,
            is_history,
            divisor: divisor.clone(),
        })
    }

    /// The local cost, with the measure in place of all of it, or of each variable, that the guard keeps within a multiple of it.
    fn absorbed_growth(&self, case: &Parts, measure: &Measure) -> Option<Growth> {
        let system = self.system;
        let most = measure.0[case.member].scale(&4.into()).plus(SLACK);
        if proves(system.budget, case.guard, &(&most.scale(&case.local.magnitude()) - &case.local)) {
            return Some(Growth::variable(MEASURE));
        }
        let growth = system.knowledge.growth(&case.local)?.compose(|x, rate| {
            let is_within =
                rate.is_polynomial() && proves(system.budget, case.guard, &(&most - &Term::variable(x)));
            Some(Order::single(if is_within { MEASURE } else { x }, rate).into())
        })?;
        in_parameters(system, growth, case.guard, system.knowledge.arity(system.members[case.member]))
    }

    /// In the member's parameters and, as far as possible, in the measure instead.
    fn local_growth(&self, case: &Parts, measure: &Measure, floor: i64, tree: &CallTree) -> Option<Growth> {
        let measure = &measure.0[case.member];
        let arity = self.system.knowledge.arity(self.system.members[case.member]);
        let summands: Vec<usize> = (0..arity).filter(|x| measure.slope(*x).is_one()).collect();
        let is_natural = || proves(self.system.budget, case.guard, &measure.plus(floor));
        if let [high] = summands[..]
            && measure.is_affine()
            && is_natural()
        {
            let solved = (&(&Term::variable(MEASURE) + &Term::variable(high)) - measure).plus(-floor);
            let guard: Region = case.guard.iter().map(|condition| condition.with(high, &solved)).collect();
            return growth_within(self.system, &case.local.with(high, &solved), &guard, arity);
        }
        let growth = growth_within(self.system, &case.local, case.guard, arity)?;
        let is_absorbed = measure.is_plainly_natural() && tree.is_steep();
        growth.compose(|x, rate| {
            Some(Order::single(if is_absorbed && summands.contains(&x) { MEASURE } else { x }, rate).into())
        })
    }
}
