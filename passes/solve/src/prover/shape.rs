//! How the calls of a recurrence share out a measure, and what a cost at each call then adds up to.

use std::cmp::Ordering;

use dashu::base::SquareRoot;

use super::cases::System;
use super::inequality::proves;
use crate::algebra::{Guard, Poly, Rate, Rational, UNIT, real};

/// How much larger than its share of the measure a call may be.
const SLACK: i64 = 64;
const MAX_STEP: usize = 16;

/// One case of a body, at large values of the measure.
pub struct Branching {
    pub guard: Guard,
    pub measure: Poly,
    pub calls: Vec<Branch>,
}

pub struct Branch {
    pub times: Poly,
    /// The measure at the callee.
    pub measure: Poly,
    /// It stands for one call at each smaller measure.
    pub is_history: bool,
    /// What the sum of a history is divided by.
    pub divisor: Option<Poly>,
}

/// The weights are `(a, b)`, for each call of each case.
#[derive(Clone, Debug)]
pub enum Shape {
    /// `a * T(b*n)`, with the least `p` at which no case has `sum a*b^p` above 1 (Akra and Bazzi). Without a
    /// `b` it is `a` times the average of all smaller values, which counts `a/(p + 1)` (Roura).
    Dividing { weights: Vec<Vec<(Rational, Option<Rational>)>>, exponent: i64 },
    /// `a * T(n - b)`, or `a * sum T(i)` without a `b`; `root` bounds the characteristic roots.
    Subtracting { weights: Vec<Vec<(Rational, Option<usize>)>>, root: i64 },
    /// The calls have no more of the measure between them than their caller.
    Splitting,
    /// At most `n + shift` calls, each with a smaller measure.
    Factorial { shift: i64 },
}

impl Shape {
    /// The measure must fall at every call or, unless `is_strict`, along every cycle of calls.
    pub fn find(system: System, cases: &[Branching], is_strict: bool) -> Option<Shape> {
        if let Some(shape) = dividing(system, cases) {
            return Some(shape);
        }
        match subtracting(system, cases) {
            Some(chain @ Shape::Subtracting { root: UNIT, .. }) => Some(chain),
            _ if (0..3).any(|shift| cases.iter().all(|case| case.splits(system, shift))) => {
                Some(Shape::Splitting)
            }
            None if is_strict => factorial(system, cases),
            exponential => exponential,
        }
    }

    /// The shape in which each call counts `factor` times.
    pub fn weighted(&self, factor: u64) -> Option<Shape> {
        fn scaled<B: Clone>(weights: &[Vec<(Rational, B)>], factor: u64) -> Vec<Vec<(Rational, B)>> {
            weights
                .iter()
                .map(|case| case.iter().map(|(a, b)| (a * Rational::from(factor), b.clone())).collect())
                .collect()
        }
        match self {
            Shape::Dividing { weights, .. } => Shape::dividing(scaled(weights, factor)),
            Shape::Subtracting { weights, .. } => Shape::subtracting(scaled(weights, factor)),
            Shape::Splitting | Shape::Factorial { .. } => None,
        }
    }

    fn dividing(weights: Vec<Vec<(Rational, Option<Rational>)>>) -> Option<Shape> {
        let exponent = least(0, |degree| dividing_balance(&weights, degree).is_le())?;
        Some(Shape::Dividing { weights, exponent })
    }

    fn subtracting(weights: Vec<Vec<(Rational, Option<usize>)>>) -> Option<Shape> {
        let root = least(UNIT, |base| subtracting_balance(&weights, base).is_le())?;
        Some(Shape::Subtracting { weights, root })
    }

    /// How many calls make no further call.
    pub fn leaves(&self) -> Rate {
        match *self {
            Shape::Dividing { exponent, .. } => Rate { degree: exponent, ..Rate::ONE },
            Shape::Subtracting { root, .. } => Rate { base: root, ..Rate::ONE },
            Shape::Splitting => Rate::LINEAR,
            Shape::Factorial { shift } => Rate { factorials: 1, degree: shift * UNIT, ..Rate::ONE },
        }
    }

    /// How long a chain of calls can be.
    pub fn depth(&self) -> Rate {
        match self {
            Shape::Dividing { weights, .. } if weights.iter().flatten().all(|(_, share)| share.is_some()) => {
                Rate::LOG
            }
            _ => Rate::LINEAR,
        }
    }

    /// The total, if each call that makes further calls costs `local`.
    pub fn total(&self, local: Rate) -> Option<Rate> {
        let leaves = self.leaves();
        let balance = match self {
            Shape::Dividing { .. } if !local.is_polynomial() => Ordering::Less,
            Shape::Dividing { weights, .. } => dividing_balance(weights, local.degree),
            Shape::Subtracting { .. } if local.factorials > 0 => Ordering::Less,
            // Two bases that round alike are most likely one root, which resonates.
            Shape::Subtracting { root, .. } if *root == local.base && *root > UNIT => Ordering::Equal,
            Shape::Subtracting { weights, .. } => subtracting_balance(weights, local.base),
            Shape::Splitting => Ordering::Equal,
            Shape::Factorial { .. } => {
                let summed = local.times(Rate::LINEAR)?;
                return if (Rate { logs: 0, ..summed }) == leaves {
                    summed.times(Rate::LOG)
                } else {
                    Some(summed.max(leaves))
                };
            }
        };
        match balance {
            Ordering::Greater => Some(leaves.max(local)),
            Ordering::Equal if matches!(self, Shape::Dividing { .. }) => local.times(Rate::LOG),
            Ordering::Equal => local.times(Rate::LINEAR),
            Ordering::Less => Some(local),
        }
    }
}

impl Branching {
    fn holds(&self, system: System, goal: &Poly) -> bool {
        proves(system.budget, &self.guard, goal)
    }

    /// A `b` below 1 such that the call's measure is at most `b` times the caller's, plus a constant.
    fn fraction(&self, system: System, call: &Branch) -> Option<Rational> {
        let leading = self.measure.terms().last()?;
        let evident = call.measure.relaxed().coefficient(&leading.factors) / &leading.coefficient;
        if evident >= Rational::ONE && (&self.measure - &call.measure).as_constant().is_some() {
            return None;
        }
        let common =
            [(1, 2), (2, 3), (3, 4)].map(|(above, below)| Rational::from(above) / Rational::from(below));
        let mut fractions =
            [evident].into_iter().chain(common).filter(|b| Rational::ZERO < *b && *b < Rational::ONE);
        fractions.find(|b| self.holds(system, &(&self.measure.scale(b) - &call.measure).plus(SLACK)))
    }

    /// By how much the measure falls at least.
    fn step(&self, system: System, call: &Branch) -> usize {
        let drop = &self.measure - &call.measure;
        match drop.as_natural() {
            Some(step) => step.min(1 << 10) as usize,
            None => [MAX_STEP, 2, 1]
                .into_iter()
                .find(|step| self.holds(system, &drop.plus(-(*step as i64))))
                .unwrap_or(0),
        }
    }

    /// Whether the calls' measures above `shift` add up to no more than the caller's.
    pub fn splits(&self, system: System, shift: i64) -> bool {
        let mut sums = vec![Poly::zero()];
        for call in &self.calls {
            let Some(times) = call.times.as_constant().filter(|_| !call.is_history && sums.len() <= 16)
            else {
                return false;
            };
            let share = call.measure.plus(-shift).scale(&times.ceil().into());
            let with: Vec<Poly> = sums.iter().map(|sum| sum + &share).collect();
            // A call below the shift takes nothing, and gives nothing back.
            if self.holds(system, &share) { sums = with } else { sums.extend(with) }
        }
        sums.iter().all(|sum| self.holds(system, &(&self.measure.plus(-shift) - sum)))
    }
}

fn dividing(system: System, cases: &[Branching]) -> Option<Shape> {
    let weights = weigh(cases, |case, call| match &call.divisor {
        Some(divisor) => (case.step(system, call) > 0
            && case.holds(system, &(divisor - &case.measure).plus(2)))
        .then_some(None),
        None => case.fraction(system, call).filter(|_| !call.is_history).map(Some),
    })?;
    Shape::dividing(weights)
}

fn subtracting(system: System, cases: &[Branching]) -> Option<Shape> {
    let weights = weigh(cases, |case, call| match case.step(system, call) {
        0 if call.is_history => None,
        step => Some((!call.is_history).then_some(step)),
    })?;
    Shape::subtracting(weights)
}

fn factorial(system: System, cases: &[Branching]) -> Option<Shape> {
    let fits = |case: &Branching, shift: i64| {
        let times: Poly = case.calls.iter().map(|call| call.times.clone()).sum();
        case.calls.iter().all(|call| !call.is_history)
            && case.holds(system, &(&case.measure.plus(shift) - &times))
    };
    (-2..8).find(|shift| cases.iter().all(|case| fits(case, *shift))).map(|shift| Shape::Factorial { shift })
}

fn weigh<B>(
    cases: &[Branching],
    share: impl Fn(&Branching, &Branch) -> Option<B>,
) -> Option<Vec<Vec<(Rational, B)>>> {
    let weight = |case, call: &Branch| Some((call.times.as_constant()?, share(case, call)?));
    cases.iter().map(|case| case.calls.iter().map(|call| weight(case, call)).collect()).collect()
}

/// How the largest `sum a*b^degree` compares with 1. What floats cannot tell apart counts as greater.
fn dividing_balance(weights: &[Vec<(Rational, Option<Rational>)>], degree: i64) -> Ordering {
    let average = Rational::from(UNIT) / Rational::from(degree + UNIT);
    let power = |b: &Option<Rational>| {
        let Some(b) = b else { return Some(average.clone()) };
        let root =
            Rational::from_parts(b.numerator().clone().into_parts().1.sqrt().into(), b.denominator().sqrt());
        let halves = usize::try_from(2 * degree / UNIT)
            .ok()
            .filter(|halves| 2 * degree % UNIT == 0 && *halves < 256)?;
        if halves % 2 == 0 { Some(b.pow(halves / 2)) } else { (root.sqr() == *b).then(|| root.pow(halves)) }
    };
    let balance = |case: &Vec<(Rational, Option<Rational>)>| match case
        .iter()
        .try_fold(Rational::ZERO, |sum, (a, b)| Some(sum + a * power(b)?))
    {
        Some(sum) => sum.cmp(&Rational::ONE),
        None => {
            let sum: f64 = case
                .iter()
                .map(|(a, b)| {
                    a.to_f64().value()
                        * b.as_ref()
                            .map_or(average.to_f64().value(), |b| b.to_f64().value().powf(real(degree)))
                })
                .sum();
            if sum < 1.0 - 1e-10 { Ordering::Less } else { Ordering::Greater }
        }
    };
    weights.iter().map(balance).max().unwrap_or(Ordering::Less)
}

/// How the largest `sum a/base^b` compares with 1.
fn subtracting_balance(weights: &[Vec<(Rational, Option<usize>)>], base: i64) -> Ordering {
    let base = Rational::from(base) / Rational::from(UNIT);
    let weight = |(a, step): &(Rational, Option<usize>)| match step {
        Some(step) => Some(a / base.pow(*step)),
        None => (base > Rational::ONE).then(|| a / (&base - Rational::ONE)),
    };
    let sum = |case: &Vec<_>| case.iter().try_fold(Rational::ZERO, |sum, call| Some(sum + weight(call)?));
    weights
        .iter()
        .map(|case| sum(case).map_or(Ordering::Greater, |sum| sum.cmp(&Rational::ONE)))
        .max()
        .unwrap_or(Ordering::Less)
}

/// The least fixed-point number from `low` up that passes a monotone test.
fn least(mut low: i64, test: impl Fn(i64) -> bool) -> Option<i64> {
    if test(low) {
        return Some(low);
    }
    let mut high = (0..14).map(|doublings| UNIT << doublings).find(|high| *high > low && test(*high))?;
    while low + 1 < high {
        let middle = low.midpoint(high);
        if test(middle) { high = middle } else { low = middle }
    }
    Some(high)
}
