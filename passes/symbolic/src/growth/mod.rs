//! Orders of growth. `f` has the growth `g` when `f <= C * g` at every point, for some `C`, with each
//! variable `x` in `g` read as `x + 2`. So `n*m` covers `n`, and no size has to be large.

mod rate;

pub use rate::{Rate, UNIT, real};

use std::collections::BTreeMap;

use crate::print::Names;
use crate::term::{Atom, Instance, Monomial, Rational, Term};
use rate::{fixed_power, product_up};

/// A sum of orders, none of which covers another. The empty sum is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Growth(Vec<Order>);

/// A product of one rate for each variable, and perhaps one size to the power of another.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Order {
    pub power: Option<Power>,
    pub rates: BTreeMap<usize, Rate>,
}

/// `max(2, base)^exponent`, for two variables. Adding 2 to this base would change the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Power {
    pub base: usize,
    pub exponent: usize,
}

impl Order {
    pub fn single(variable: usize, rate: Rate) -> Order {
        Order { power: None, rates: (rate != Rate::ONE).then_some((variable, rate)).into_iter().collect() }
    }

    pub fn rate(&self, variable: usize) -> Rate {
        self.rates.get(&variable).copied().unwrap_or(Rate::ONE)
    }

    fn times(&self, other: &Order) -> Option<Order> {
        if self.power.is_some() && other.power.is_some() {
            return None;
        }
        let mut product = Order { power: self.power.or(other.power), ..self.clone() };
        for (variable, rate) in &other.rates {
            product.rates.insert(*variable, self.rate(*variable).times(*rate)?);
        }
        Some(product)
    }

    /// About its rate where all sizes are equal.
    fn diagonal(&self) -> Option<Rate> {
        let power = Rate { factorials: self.power.is_some().into(), ..Rate::ONE };
        self.rates.values().try_fold(power, |product, rate| product.times(*rate))
    }

    fn covers(&self, other: &Order) -> bool {
        // A power to spare is above every polynomial in its exponent.
        let spare = self.power.filter(|_| other.power.is_none()).map(|power| power.exponent);
        (other.power.is_none() || other.power == self.power)
            && other
                .rates
                .iter()
                .all(|(x, rate)| self.rate(*x) >= *rate || spare == Some(*x) && rate.is_polynomial())
    }
}

impl Power {
    /// Its growth with formulas for its two variables.
    pub fn of(base: &Term, exponent: &Term, inner: &impl Fn(&Term) -> Option<Growth>) -> Option<Growth> {
        if let Some(base) = base.as_natural() {
            let base = i64::from(u16::try_from(base.max(2)).ok()?) * UNIT;
            return Rate { base, ..Rate::ONE }.of(exponent, inner);
        }
        let repeated = |times: Rational| {
            let degree = i64::from(u8::try_from(times.max(Rational::ZERO).ceil()).ok()?) * UNIT;
            inner(base)?.raised(Rate { degree, ..Rate::ONE })
        };
        if let Some(times) = exponent.as_constant() {
            return repeated(times);
        }
        let (exponent, times) = exponent.as_shifted_variable()?;
        let (base, _) = base.as_shifted_variable().filter(|(_, shift)| *shift <= Rational::ZERO)?;
        repeated(times)?.times(&Power { base, exponent }.into())
    }
}

impl From<Power> for Growth {
    fn from(power: Power) -> Growth {
        Order { power: Some(power), ..Order::default() }.into()
    }
}

impl From<Order> for Growth {
    fn from(order: Order) -> Growth {
        Growth(vec![order])
    }
}

impl Growth {
    pub fn one() -> Growth {
        Order::default().into()
    }

    pub fn variable(index: usize) -> Growth {
        Order::single(index, Rate::LINEAR).into()
    }

    /// `call` gives the growth of a function in its own parameters.
    pub fn of(term: &Term, call: &dyn Fn(Instance) -> Option<Growth>) -> Option<Growth> {
        Growth::with_measures(term, &|callee| Some((call(callee)?, None)))
    }

    /// Here a function's growth may have one more variable after its parameters, which stands for a term in them, such
    /// as `hi - lo`.
    pub fn with_measures(
        term: &Term,
        call: &dyn Fn(Instance) -> Option<(Growth, Option<Term>)>,
    ) -> Option<Growth> {
        let inner = |operand: &Term| Growth::with_measures(operand, call);
        let atom = |atom: &Atom| match atom {
            Atom::Variable(index) => Some(Growth::variable(*index)),
            Atom::Quotient(operand, _) => inner(operand),
            Atom::Bits(operand) => Rate::LOG.of(operand, &inner),
            Atom::Sqrt(operand) => Rate::ROOT.of(operand, &inner),
            Atom::Power(base, exponent) => {
                Rate { base: i64::try_from(*base).ok()?.checked_mul(UNIT)?, ..Rate::ONE }.of(exponent, &inner)
            }
            Atom::Call(callee, arguments, _) => {
                let (growth, measure) = call(*callee)?;
                let measure = measure.map(|measure| measure.apply(arguments));
                growth.compose_all(
                    |k, rate| rate.of(arguments.get(k).or(measure.as_ref())?, &inner),
                    |power| Power::of(arguments.get(power.base)?, arguments.get(power.exponent)?, &inner),
                )
            }
            _ => None,
        };
        term.relaxed().monomials().iter().filter(|term| !term.is_negative()).try_fold(
            Growth::default(),
            |sum, term| {
                Some(
                    sum.plus(
                        &term
                            .factors
                            .iter()
                            .try_fold(Growth::one(), |product, factor| product.times(&atom(factor)?))?,
                    ),
                )
            },
        )
    }

    pub fn orders(&self) -> &[Order] {
        &self.0
    }

    /// About its value at some sizes, each read as at least 2. It is at least 1.
    pub fn at(&self, point: &[u64]) -> f64 {
        let size = |x: usize| point[x].max(2) as f64;
        let of_order = |order: &Order| {
            let power = order.power.map_or(1.0, |power| size(power.base).powf(size(power.exponent)));
            order.rates.iter().fold(power, |product, (x, rate)| product * rate.at(size(*x)))
        };
        self.0.iter().map(of_order).sum::<f64>().max(1.0)
    }

    pub fn has_logarithms(&self) -> bool {
        self.0.iter().flat_map(|order| order.rates.values()).any(|rate| rate.logs != 0)
    }

    /// With repeats.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        let powers =
            self.0.iter().filter_map(|order| order.power).flat_map(|power| [power.base, power.exponent]);
        self.0.iter().flat_map(|order| order.rates.keys().copied()).chain(powers)
    }

    pub fn covers(&self, other: &Growth) -> bool {
        other.0.iter().all(|small| self.0.iter().any(|large| large.covers(small)) || self.averages(small))
    }

    pub fn plus(mut self, other: &Growth) -> Growth {
        for order in &other.0 {
            if !self.0.iter().any(|kept| kept.covers(order)) {
                self.0.retain(|kept| !order.covers(kept));
                self.0.push(order.clone());
            }
        }
        self.0.sort();
        self
    }

    pub fn times(&self, other: &Growth) -> Option<Growth> {
        let mut pairs = self.0.iter().flat_map(|a| other.0.iter().map(move |b| a.times(b)));
        pairs
            .try_fold(Growth::default(), |sum, order| Some(sum.plus(&order?.into())))
            .filter(|sum| sum.0.len() < 64)
    }

    /// The sum of some growths, each of which is needed only where `x <= y` for each of its pairs `(x, y)`.
    /// So `m^2` where `m <= n` adds nothing to `n*m`.
    pub fn of_regions(regions: &[(Growth, Vec<(usize, usize)>)]) -> Growth {
        let mut total = regions.iter().fold(Growth::one(), |sum, (growth, _)| sum.plus(growth));
        let mut steepest = total.0.clone();
        steepest.sort_by_key(|order| std::cmp::Reverse(order.rates.values().max().copied()));
        for dropped in steepest.iter().filter(|order| order.rates.values().any(|rate| rate.degree > UNIT)) {
            let rest = Growth(total.0.iter().filter(|order| *order != dropped).cloned().collect());
            let is_covered = |order: &Order, pairs: &[(usize, usize)]| {
                let moved =
                    pairs.iter().filter(|(x, _)| order.rate(*x).degree > UNIT).filter_map(|(x, y)| {
                        order
                            .times(&Order::single(*x, Rate { degree: -UNIT, ..Rate::ONE }))?
                            .times(&Order::single(*y, Rate::LINEAR))
                    });
                moved.chain([order.clone()]).any(|order| rest.covers(&order.into()))
            };
            if regions.iter().all(|(growth, pairs)| growth.0.iter().all(|order| is_covered(order, pairs))) {
                total = rest;
            }
        }
        total
    }

    /// Replaces each factor `rate(variable)` by a growth. `None` if there is a [`Power`].
    pub fn compose(&self, factor: impl Fn(usize, Rate) -> Option<Growth>) -> Option<Growth> {
        self.compose_all(factor, |_| None)
    }

    pub fn compose_all(
        &self,
        factor: impl Fn(usize, Rate) -> Option<Growth>,
        power: impl Fn(Power) -> Option<Growth>,
    ) -> Option<Growth> {
        self.0.iter().try_fold(Growth::default(), |sum, order| {
            let mut factors =
                order.rates.iter().map(|(x, rate)| factor(*x, *rate)).chain(order.power.map(&power));
            Some(sum.plus(&factors.try_fold(Growth::one(), |product, factor| product.times(&factor?))?))
        })
    }

    /// A polynomial rate, of this growth.
    pub fn raised(&self, rate: Rate) -> Option<Growth> {
        if let Some(x) = self.variables().next()
            && *self == Growth::variable(x)
        {
            return Some(Order::single(x, rate).into());
        }
        // Where there is no exact logarithm, a growth is above its own.
        let logarithm = |growth: &Growth| growth.logarithm().unwrap_or_else(|| growth.clone());
        let mut product = self.power(rate.degree)?;
        if rate.logs > 0 || rate.loglogs > 0 {
            let log = logarithm(self);
            product = product.times(&log.power(rate.logs)?)?.times(&logarithm(&log).power(rate.loglogs)?)?;
        }
        Some(product)
    }

    /// At least 1. A power of a sum is within a constant of the sum of the powers.
    fn power(&self, degree: i64) -> Option<Growth> {
        let degree = degree.max(0);
        let times = |fixed: i64| product_up(fixed, degree);
        let power = self.compose(|x, rate| {
            let rate = Rate {
                factorials: times(rate.factorials)?,
                base: fixed_power(rate.base, &(Rational::from(degree) / Rational::from(UNIT)))?,
                degree: times(rate.degree)?,
                logs: times(rate.logs)?,
                loglogs: times(rate.loglogs)?,
            };
            Some(Order::single(x, rate.max(Rate::ONE)).into())
        });
        Some(power?.plus(&Growth::one()))
    }

    /// The exact order of the logarithm, and at least 1.
    pub fn logarithm(&self) -> Option<Growth> {
        if self.0.iter().any(|order| order.power.is_some()) {
            return None;
        }
        self.0.iter().flat_map(|order| &order.rates).try_fold(Growth::one(), |sum, (x, rate)| {
            let log = match *rate {
                Rate { factorials: 1.., .. } => Rate { degree: UNIT, ..Rate::LOG },
                _ if rate.base > UNIT => Rate::LINEAR,
                Rate { degree: 1.., .. } => Rate::LOG,
                Rate { logs: 1.., .. } => Rate::LOG_LOG,
                _ => return None,
            };
            Some(sum.plus(&Order::single(*x, log).into()))
        })
    }

    /// Divided by a polynomial rate of `x`, but nowhere less than 1.
    pub fn over(&self, x: usize, divisor: Rate) -> Growth {
        self.0.iter().fold(Growth::default(), |sum, order| {
            let (mut order, old) = (order.clone(), order.rate(x));
            let new = Rate { degree: old.degree - divisor.degree, logs: old.logs - divisor.logs, ..old };
            order.rates.remove(&x);
            order.rates.extend((new > Rate::ONE).then_some((x, new)));
            sum.plus(&order.into())
        })
    }

    pub fn is_below(&self, other: &Growth) -> bool {
        other.covers(self) && !self.covers(other)
    }

    /// Below, or else neither is, and this one is lower where all sizes are equal.
    pub fn is_better_than(&self, other: &Growth) -> bool {
        let diagonal = |growth: &Growth| growth.0.iter().map(Order::diagonal).max();
        !self.covers(other) && (other.covers(self) || diagonal(self) < diagonal(other))
    }

    /// `n*log2(n)` as a formula, and otherwise `n log n`.
    pub fn text(&self, names: &Names, as_formula: bool) -> String {
        let mut orders: Vec<&Order> = self.0.iter().collect();
        orders.retain(|order| !self.averages(order));
        orders.sort_by_key(|order| std::cmp::Reverse(order.diagonal()));
        let product = |order: &Order| {
            let factors =
                order.rates.iter().flat_map(|(x, rate)| rate.factors(&names.variable(*x), as_formula));
            let power = order
                .power
                .map(|power| format!("{}^{}", names.variable(power.base), names.variable(power.exponent)));
            let mut factors: Vec<String> = factors.chain(power).collect();
            factors.sort_by_key(|factor| (factor.starts_with('/'), factor.starts_with("log")));
            let text = factors.into_iter().reduce(|text, factor| {
                let separator = match factor.starts_with("log") {
                    true if !as_formula => " ",
                    _ if factor.starts_with('/') => "",
                    _ => "*",
                };
                text + separator + &factor
            });
            text.unwrap_or_else(|| "1".to_owned())
        };
        if orders.is_empty() {
            "1".to_owned()
        } else {
            orders.into_iter().map(product).collect::<Vec<_>>().join(" + ")
        }
    }

    /// Whether `order` is below the geometric mean of two others, as `n*m` is for `n^2 + m^2`.
    fn averages(&self, order: &Order) -> bool {
        let others = || self.0.iter().filter(|other| *other != order);
        let below = |a: &Order, b: &Order| {
            a.times(b).zip(order.times(order)).is_some_and(|(ab, square)| ab.covers(&square))
        };
        order.rates.values().all(|rate| rate.is_polynomial())
            && others().any(|a| others().any(|b| below(a, b)))
    }
}

impl Term {
    /// At least as large, and within a constant: the quotients that stand alone are no longer rounded.
    pub fn relaxed(&self) -> Term {
        if !self.monomials().iter().any(|term| matches!(term.factors[..], [Atom::Quotient(..)])) {
            return self.clone();
        }
        let part = |term: &Monomial| match &term.factors[..] {
            [Atom::Quotient(dividend, divisor)] => {
                let slack = if term.is_negative() { divisor - 1u8 } else { 0u8.into() };
                let exact = (dividend - &Term::constant(slack)).scale(&(&term.coefficient.value() / divisor));
                exact.relaxed()
            }
            _ => Term::from_monomials([term.clone()]),
        };
        self.monomials().iter().map(part).sum()
    }
}
