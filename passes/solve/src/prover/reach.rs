//! How large each parameter can get in the course of a recursion, in terms of the first call's.

use super::cases::{Site, System};
use super::descent::Measure;
use super::inequality::proves;
use crate::algebra::{Growth, Poly, Rate, Rational};

const ROUNDS: usize = 6;

pub struct Reach<'s, 'a> {
    system: System<'s, 'a>,
    /// With one member: a formula that the parameter never exceeds.
    limits: Vec<Option<Poly>>,
    /// For each member and parameter.
    growths: Vec<Vec<Option<Growth>>>,
}

/// An argument is at most the caller's parameter `source`, plus `gain`.
struct Flow {
    source: Option<usize>,
    gain: Gain,
}

enum Gain {
    /// A growth in the first call's parameters, for all the calls of a chain together.
    Total(Growth),
    /// A growth in the caller's parameters, at each call.
    Each(Option<Growth>),
}

impl<'s, 'a> Reach<'s, 'a> {
    /// `descent` is a measure that no call raises, and the length of a chain of calls in terms of it.
    pub fn new(
        system: System<'s, 'a>,
        sites: &[Site],
        root: usize,
        descent: Option<(&Measure, Rate)>,
    ) -> Reach<'s, 'a> {
        let arity = |member: usize| system.knowledge.arity(system.members[member]);
        let limits =
            (0..arity(0)).filter(|_| system.members.len() == 1).map(|x| limit(system, sites, x)).collect();
        let mut growths: Vec<Vec<_>> =
            (0..system.members.len()).map(|m| vec![Some(Growth::one()); arity(m)]).collect();
        growths[root] = (0..arity(root)).map(|x| Some(Growth::variable(x))).collect();
        let mut reach = Reach { system, limits, growths };
        let depth = descent
            .and_then(|(measure, depth)| depth.of(&measure.0[root], &|poly| system.knowledge.growth(poly)));
        let mut flows = vec![];
        for site in sites {
            for x in 0..site.arguments.len() {
                match reach.limit(x) {
                    Some(limit) => reach.growths[0][x] = system.knowledge.growth(limit),
                    None => flows.push((site, x, flow(system, site, x, root, descent))),
                }
            }
        }
        // What still grows after a few rounds grows without end.
        for round in 0.. {
            let mut changed = false;
            for (site, x, flow) in &flows {
                let Some(known) = reach.growths[site.callee][*x].clone() else { continue };
                let arriving = reach.arriving(site.caller, flow, depth.as_ref());
                if !arriving.as_ref().is_some_and(|arriving| known.covers(arriving)) {
                    reach.growths[site.callee][*x] =
                        arriving.filter(|_| round < ROUNDS).map(|arriving| known.plus(&arriving));
                    changed = true;
                }
            }
            if !changed {
                break;
            }
        }
        reach
    }

    /// The growth of `rate(x)`, for a parameter `x` of `member`.
    pub fn factor(&self, member: usize, x: usize, rate: Rate) -> Option<Growth> {
        match self.limit(x) {
            Some(limit) => rate.of(limit, &|poly| self.system.knowledge.growth(poly)),
            None if rate.is_polynomial() => {
                self.growths[member].get(x)?.as_ref()?.raised(rate.degree, rate.logs)
            }
            None => None,
        }
    }

    fn limit(&self, x: usize) -> Option<&Poly> {
        self.limits.get(x)?.as_ref()
    }

    fn arriving(&self, caller: usize, flow: &Flow, depth: Option<&Growth>) -> Option<Growth> {
        let gain = match &flow.gain {
            Gain::Total(total) => total.clone(),
            Gain::Each(each) => {
                let each = each.as_ref()?;
                let once = each.compose(|x, rate| self.factor(caller, x, rate))?;
                // Even without a source, constant factors could compound around a cycle of parameters.
                let is_steady =
                    each.orders().iter().flat_map(|order| order.0.keys()).all(|x| self.limit(*x).is_some());
                if flow.source.is_none() && is_steady { once } else { once.times(depth?)? }
            }
        };
        flow.source
            .map_or(Some(gain.clone()), |source| Some(gain.plus(self.growths[caller][source].as_ref()?)))
    }
}

/// The growth of a formula in the first `arity` variables, and in those from `kept` up. Each of the others is
/// as large as `guard` lets it be.
pub fn growth_within(
    system: System,
    poly: &Poly,
    guard: &[Poly],
    arity: usize,
    kept: usize,
) -> Option<Growth> {
    let inner = |poly: &Poly| system.knowledge.growth(poly);
    let latest = |growth: &Growth| {
        growth
            .orders()
            .iter()
            .flat_map(|order| order.0.keys().copied())
            .filter(|x| (arity..kept).contains(x))
            .max()
    };
    let mut growth = inner(poly)?;
    while let Some(bound) = latest(&growth) {
        let limits = guard.iter().filter(|condition| condition.slope(bound) < Rational::ZERO).filter_map(
            |condition| {
                let limit =
                    &condition.scale(&(-Rational::ONE / condition.slope(bound))) + &Poly::variable(bound);
                inner(&limit).filter(|growth| latest(growth) < Some(bound)).map(|growth| (limit, growth))
            },
        );
        let (limit, _) =
            limits.reduce(
                |best, next| if next.1.covers(&best.1) || !best.1.covers(&next.1) { best } else { next },
            )?;
        growth = growth.compose(|x, rate| {
            rate.of(&if x == bound { limit.clone() } else { Poly::variable(x) }, &inner)
        })?;
    }
    Some(growth)
}

/// The parameter itself, or its sum with one or all of the others, if no call raises that.
fn limit(system: System, sites: &[Site], x: usize) -> Option<Poly> {
    let others = system.knowledge.parameters(system.members[0]).into_iter().filter(|y| *y != x);
    let mut sums = [Poly::zero()]
        .into_iter()
        .chain(others.clone().map(Poly::variable))
        .chain([others.map(Poly::variable).sum()])
        .map(|other| &other + &Poly::variable(x));
    sums.find(|sum| {
        sites.iter().all(|site| proves(system.budget, &site.guard, &(sum - &sum.apply(&site.arguments))))
    })
}

fn flow(system: System, site: &Site, x: usize, root: usize, descent: Option<(&Measure, Rate)>) -> Flow {
    let argument = &site.arguments[x];
    let caller = system.members[site.caller];
    let mut sources = system.knowledge.parameters(caller);
    sources.sort_by_key(|source| (!argument.mentions(*source), *source != x));
    let holds = |goal: Poly| proves(system.budget, &site.guard, &goal);
    if argument.as_constant().is_none()
        && let Some(source) = sources.iter().find(|y| holds(&Poly::variable(**y) - argument))
    {
        return Flow { source: Some(*source), gain: Gain::Total(Growth::default()) };
    }
    let arity = system.knowledge.arity(caller);
    let increment =
        |source: Option<usize>| source.map_or_else(|| argument.clone(), |y| argument - &Poly::variable(y));
    let source = sources.iter().copied().find(|y| argument.slope(*y).is_one());
    let each = growth_within(system, &increment(source), &site.guard, arity, usize::MAX);
    if let Some((measure, Rate::LINEAR)) = descent {
        // What the parameter gains, the measure loses.
        let lost = (&measure.0[site.caller] - &measure.after(site)).scale(&8.into());
        let is_natural = measure.0.iter().all(Poly::is_plainly_natural);
        if let Some(source) = sources.iter().find(|y| is_natural && holds(&lost - &increment(Some(**y))))
            && let Some(total) = system.knowledge.growth(&measure.0[root])
        {
            return Flow { source: Some(*source), gain: Gain::Total(total) };
        }
    }
    Flow { source, gain: Gain::Each(each) }
}
