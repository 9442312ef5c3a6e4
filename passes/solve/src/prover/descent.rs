//! Measures that fall from each call to the next, which make induction on calls well-founded.

use super::cases::{Site, System};
use super::inequality::proves;
use crate::algebra::{Atom, Poly, Rational};

/// How far below 0 a measure may be at a call.
const FLOORS: [i64; 4] = [0, 1, 2, 1 << 20];
const MAX_PARAMETERS: usize = 6;
const MAX_COMBINATIONS: usize = 36;

/// A formula with integer values for each member.
#[derive(Clone, Debug, PartialEq)]
pub struct Measure(pub Vec<Poly>);

/// How a measure changes at some calls, none of which raises it.
pub struct Fall<'c> {
    /// The calls at which it may stay the same.
    pub level: Vec<&'c Site>,
    /// At the other calls, it is at least minus this.
    pub floor: i64,
}

impl Measure {
    /// Its value at the callee.
    pub fn after(&self, site: &Site) -> Poly {
        self.0[site.callee].apply(&site.arguments)
    }

    pub fn fall<'c>(&self, system: System, sites: &[&'c Site]) -> Option<Fall<'c>> {
        let mut fall = Fall { level: vec![], floor: 0 };
        for site in sites {
            let before = &self.0[site.caller];
            let drop = before - &self.after(site);
            let holds = |goal: &Poly| proves(system.budget, &site.guard, goal);
            match holds(&drop.plus(-1)).then(|| FLOORS.into_iter().find(|floor| holds(&before.plus(*floor))))
            {
                Some(Some(floor)) => fall.floor = fall.floor.max(floor),
                _ if holds(&drop) => fall.level.push(site),
                _ => return None,
            }
        }
        Some(fall)
    }
}

/// Measures that fall in lexicographic order.
pub fn find_descent(system: System, sites: &[Site]) -> Option<Vec<Measure>> {
    let candidates = measures(system, sites);
    let mut remaining: Vec<&Site> = sites.iter().collect();
    let mut found = vec![];
    while has_cycle(&remaining) {
        let mut best: Option<(&Measure, Vec<&Site>)> = None;
        for measure in &candidates {
            let to_beat = best.as_ref().map_or(remaining.len(), |(_, level)| level.len());
            if to_beat > 0
                && let Some(fall) = measure.fall(system, &remaining).filter(|fall| fall.level.len() < to_beat)
            {
                best = Some((measure, fall.level));
            }
        }
        let (measure, level) = best?;
        found.push(measure.clone());
        remaining = level;
    }
    Some(found)
}

pub fn has_cycle(sites: &[&Site]) -> bool {
    let mut edges: Vec<(usize, usize)> = sites.iter().map(|site| (site.caller, site.callee)).collect();
    loop {
        let before = edges.clone();
        edges.retain(|(_, callee)| before.iter().any(|(caller, _)| caller == callee));
        if edges.len() == before.len() {
            return !edges.is_empty();
        }
    }
}

/// The measures worth trying, simplest first.
pub fn measures(system: System, sites: &[Site]) -> Vec<Measure> {
    let variables = |member| system.knowledge.parameters(member).into_iter().take(MAX_PARAMETERS);
    let total =
        Measure(system.members.iter().map(|member| variables(*member).map(Poly::variable).sum()).collect());
    let mut found: Vec<Measure> = vec![Measure(vec![])];
    for member in system.members {
        let extended = |measure: &Measure| {
            variables(*member)
                .map(|x| Measure([&measure.0[..], &[Poly::variable(x)]].concat()))
                .collect::<Vec<_>>()
        };
        found = found.iter().flat_map(extended).take(MAX_COMBINATIONS).collect();
    }
    if let [member] = *system.members {
        let changes = |x: usize| sites.iter().any(|site| site.arguments[x] != Poly::variable(x));
        for (x, y) in
            variables(member).flat_map(|x| variables(member).map(move |y| (x, y))).filter(|(x, y)| x != y)
        {
            let (counter, limit) = (Poly::variable(x), Poly::variable(y));
            if x < y && changes(x) && changes(y) {
                found.push(Measure(vec![&counter + &limit]));
                let is_halved = |x: usize| sites.iter().any(|site| !site.arguments[x].is_affine());
                if is_halved(x) && is_halved(y) {
                    found.push(Measure(vec![&counter.bits() + &limit.bits()]));
                }
            }
            let conditions =
                || sites.iter().flat_map(|site| &site.guard).filter(|c| c.mentions(x) && c.mentions(y));
            if !changes(x) || conditions().next().is_none() {
                continue;
            }
            found.push(Measure(vec![&limit - &counter]));
            if sites.iter().all(|site| site.arguments[x].slope(x) >= Rational::from(2)) {
                found.push(Measure(vec![&limit.bits() - &counter.bits()]));
            }
            if conditions().any(|c| !c.coefficient(&[Atom::Variable(x), Atom::Variable(x)]).is_zero()) {
                found.push(Measure(vec![&limit.sqrt() - &counter]));
            }
        }
        // Counting up to a constant.
        found.extend(variables(member).filter(|x| changes(*x)).map(|x| Measure(vec![-&Poly::variable(x)])));
    }
    if !found.contains(&total) {
        found.push(total);
    }
    found
}
