//! What the calls of one case get of a measure: a fraction, a root, a step less, or a share of it.

use toll_symbolic::{Growth, Order, Rate, Rational, Region, Term, UNIT, proves};

use super::call_tree::{Share, dividing_balance, ratio};
use super::cases::System;

/// How much larger than its share of the measure a call may be.
pub const SLACK: i64 = 64;
const MAX_STEP: usize = 16;
/// A measure may be shared out only above 0, 1 or 2, as the leaves of a tree are.
pub const SHIFTS: i64 = 3;

/// One case of a body, at large values of the measure.
pub struct Branching {
    pub guard: Region,
    pub measure: Term,
    pub calls: Vec<Branch>,
}

pub struct Branch {
    pub times: Term,
    /// The measure at the callee.
    pub measure: Term,
    /// It stands for one call at each smaller measure.
    pub is_history: bool,
    /// What the sum of a history is divided by.
    pub divisor: Option<Term>,
}

impl Branching {
    pub fn holds(&self, system: System, goal: &Term) -> bool {
        proves(system.budget, &self.guard, goal)
    }

    /// A `b` below 1 such that the call's measure is at most `b` times the caller's, plus a constant.
    fn fraction(&self, system: System, call: &Branch) -> Option<Rational> {
        let leading = self.measure.monomials().last()?;
        let evident = call.measure.relaxed().coefficient(&leading.factors) / &leading.coefficient.value();
        if evident >= Rational::ONE && (&self.measure - &call.measure).as_constant().is_some() {
            return None;
        }
        if self.is_root(system, &call.measure) {
            return Some(ratio(1, 1024));
        }
        let common = [(1, 2), (2, 3), (3, 4), (9, 10)].map(|(above, below)| ratio(above, below));
        let mut fractions =
            [evident].into_iter().chain(common).filter(|b| Rational::ZERO < *b && *b < Rational::ONE);
        fractions.find(|b| self.holds(system, &(&self.measure.scale(b) - &call.measure).plus(SLACK)))
    }

    /// Whether `value` is within a constant factor of the measure's square root, or less.
    pub fn is_root(&self, system: System, value: &Term) -> bool {
        let root =
            self.measure.as_shifted_variable().map(|(x, _)| Growth::from(Order::single(x, Rate::ROOT)));
        root.zip(system.knowledge.growth(value)).is_some_and(|(root, growth)| root.covers(&growth))
    }

    /// The weights of calls that get fractions of the measure.
    pub fn shares(&self, system: System) -> Option<Vec<(Rational, Share)>> {
        let share = |call: &Branch| match &call.divisor {
            Some(divisor) => {
                let reaches = |low: &Rational| {
                    self.holds(system, &(&call.measure - &self.measure.scale(low)).plus(SLACK))
                };
                (self.step(system, call) > 0 && self.holds(system, &(divisor - &self.measure).plus(2)))
                    .then(|| Share::Average(Some(ratio(1, 2)).filter(reaches).unwrap_or_default()))
            }
            None => self.fraction(system, call).filter(|_| !call.is_history).map(Share::Fraction),
        };
        let weights: Vec<(Rational, Share)> = self
            .calls
            .iter()
            .map(|call| Some((call.times.as_constant()?, share(call)?)))
            .collect::<Option<_>>()?;
        if dividing_balance(std::slice::from_ref(&weights), UNIT).is_le()
            || !(0..SHIFTS).any(|shift| self.splits(system, shift))
        {
            return Some(weights);
        }
        // The calls cannot all be largest at once. Powers from 1 up are convex, so the most uneven split is worst.
        let largest = weights
            .into_iter()
            .fold(ratio(1, 2), |largest, (_, Share::Fraction(b) | Share::Average(b))| largest.max(b));
        Some([Rational::ONE - &largest, largest].map(|b| (Rational::ONE, Share::Fraction(b))).into())
    }

    /// Whether `cost` is within a constant factor of what each call leaves of the measure.
    pub fn pays_for(&self, system: System, cost: &Term) -> bool {
        let factor = cost.magnitude() * Rational::from(4);
        let pays = |call: &Branch| {
            let left = (&self.measure - &call.measure).plus(SHIFTS).scale(&factor);
            self.holds(system, &call.measure.plus(SLACK)) && self.holds(system, &(&left - cost))
        };
        self.calls.iter().all(pays)
    }

    /// By how much the measure falls at least.
    pub fn step(&self, system: System, call: &Branch) -> usize {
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
        let mut sums = vec![Term::ZERO];
        for call in &self.calls {
            let Some(times) = call.times.as_constant().filter(|_| !call.is_history && sums.len() <= 16)
            else {
                return false;
            };
            let share = call.measure.plus(-shift).scale(&times.ceil().into());
            let with: Vec<Term> = sums.iter().map(|sum| sum + &share).collect();
            // A call below the shift takes nothing, and gives nothing back.
            if self.holds(system, &share) { sums = with } else { sums.extend(with) }
        }
        sums.iter().all(|sum| self.holds(system, &(&self.measure.plus(-shift) - sum)))
    }
}
