//! Hands a recurrence to the solver of `.rec` files, and takes over what that proves.
//!
//! There every constant is 1. That changes the value by at most a constant factor if the constants only multiply costs,
//! and the calls are only added up and compared. So nothing is handed over that has one anywhere else.

use toll_ir::Context;
use toll_ir::recurrence::{Comparison, FunctionId, parse};
use toll_ir::source::FileId;
use toll_solve::{Envelope, Solution, Status};
use toll_symbolic::{Atom, Growth, Rate, Term, UNIT};

use super::{Finding, Solver};
use crate::exact::ClosedForm;
use crate::expr::{Expr, Name, Op, Rational, Text, ratio};
use crate::order::{Class, Estimator, SIZE, Scale};
use crate::real::Real;
use crate::system::{Function, Purpose};
use crate::theorems::{Products, Side, simplified};

/// Where the operand of a logarithm is natural from this size on, the solver's formula holds only where it is natural.
const LARGE: u64 = 1 << 24;

impl Solver<'_> {
    pub(super) fn by_counting(&self, function: &Function, estimator: &Estimator, finding: &mut Finding) {
        let reached = self.system.reached(function);
        let formulas = || reached.iter().flat_map(|member| member.formulas());
        let is_vague = formulas().any(|formula| formula.has(is_unknown));
        let is_natural = || self.signs().is_natural(function);
        let is_monotone = formulas().all(is_monotone) && (!formulas().any(has_signed_weight) || is_natural());
        let has_form = finding.form.as_ref().is_some_and(|form| form.powers_of.is_none());
        let is_above = self.has_relation(function, [Comparison::Less, Comparison::LessEqual]);
        if !is_vague
            && !has_form
            && is_monotone
            && !self.system.lacks_base(function)
            && let Some((solution, is_clipped)) = self.counted(&reached, Purpose::Equality)
        {
            let is_equal = !is_above && (!is_clipped || is_natural());
            self.take(function, &solution, is_equal, estimator, finding);
            if let Some(formula) = formula(&solution, &function.parameters).filter(|_| solution.is_exact()) {
                let step = Text::sentence(
                    "The closed form was guessed from a table, and then proved by induction.",
                    &[],
                );
                finding.form = Some(ClosedForm {
                    formula,
                    from: solution.from as i64,
                    powers_of: None,
                    order: None,
                    steps: vec![step],
                });
                finding.is_form_loose = !is_equal;
            }
        }
        let is_scalable = formulas().all(is_scalable)
            && reached
                .iter()
                .flat_map(|member| &member.clauses)
                .all(|clause| !clause.guard.as_ref().is_some_and(|guard| guard.has(is_unknown)));
        if !finding.is_tight()
            && is_monotone
            && is_scalable
            && let Some((solution, _)) = self.counted(&reached, Purpose::UpperBound)
        {
            self.take(function, &solution, false, estimator, finding);
        }
    }

    fn counted(&self, functions: &[&Function], purpose: Purpose) -> Option<(Solution, bool)> {
        let (cx, rounded) = (Context::default(), self.system.whole(functions, purpose).ok()?);
        let parsed = parse(&cx, FileId(0), &rounded.text);
        parsed.diagnostics(None).iter().all(|diagnostic| !diagnostic.is_error()).then_some(())?;
        let solution = toll_solve::Solver::new(&cx, parsed.program).solve(FunctionId(0));
        (solution.status == Status::Proved).then_some((solution, rounded.is_clipped))
    }

    /// Keeps what is better in a solution. If that is of the function itself, an exact form gives a lower bound too.
    pub fn take(
        &self,
        function: &Function,
        solution: &Solution,
        is_equal: bool,
        estimator: &Estimator,
        finding: &mut Finding,
    ) {
        let sizes = &function.parameters[..];
        let exact = formula(solution, sizes).filter(|_| is_equal && solution.is_exact());
        let upper = solution.growths.iter().find_map(|growth| products(growth, sizes.len()));
        let is_better = match (sizes, upper) {
            ([size], Some(upper)) => {
                let least =
                    exact.and_then(|exact| estimator.in_size(size).of(&exact)?.low.positive().cloned());
                if least.is_some_and(|least| finding.improve(Side::Lower, least)) {
                    finding.lower_steps.clear();
                }
                upper.into_iter().flatten().next().is_some_and(|bound| finding.improve(Side::Upper, bound))
            }
            (_, upper) => {
                let diagonal = |products: &Products| {
                    let each = products
                        .iter()
                        .map(|product| product.iter().fold(Scale::one(), |all, scale| all.times(scale)));
                    each.reduce(|a, b| a.larger(&b).unwrap_or(a)).unwrap_or(Scale::one())
                };
                finding.lower = exact.and_then(|exact| leading(&exact, sizes)).or(finding.lower.take());
                let is_better = match (&finding.upper, &upper) {
                    (Some(old), Some(new)) => {
                        diagonal(new).compare(&diagonal(old)).is_some_and(|order| order.is_lt())
                            || finding.lower.as_ref() == Some(new)
                    }
                    (old, _) => old.is_none() && finding.shown.is_none(),
                };
                if is_better {
                    finding.shown =
                        (upper.is_none() || solution.growths.len() > 1).then(|| shown(solution)).flatten();
                    finding.upper = upper;
                }
                is_better
            }
        };
        if is_better {
            let step = "With 1 for each constant, it is a recurrence in whole numbers, for which the solver of such recurrences proves this bound.";
            finding.steps = vec![Text::sentence(step, &[])];
        }
    }
}

fn is_unknown(op: &Op) -> bool {
    matches!(op, Op::Constant(_) | Op::BigO | Op::Theta | Op::Omega)
}

fn has_call(formula: &Expr) -> bool {
    formula.has(|op| matches!(op, Op::Call(_)))
}

/// Whether larger values of the calls never make it smaller, if no weight is negative, so that rounding them up gives an upper bound.
fn is_monotone(formula: &Expr) -> bool {
    match formula.node() {
        _ if !has_call(formula) => true,
        (Op::Call(_), arguments) => !arguments.iter().any(has_call),
        (Op::Subtract | Op::Divide, [a, b]) => is_monotone(a) && !has_call(b),
        (Op::If | Op::Reduce(..), [first, second, third]) => {
            !has_call(first) && is_monotone(second) && is_monotone(third)
        }
        (Op::Add | Op::Multiply | Op::Max | Op::Min | Op::Floor | Op::Ceil, operands) => {
            operands.iter().all(is_monotone)
        }
        _ => false,
    }
}

/// Whether a call is multiplied or divided by what may be negative.
fn has_signed_weight(formula: &Expr) -> bool {
    fn is_signed(part: &Expr) -> bool {
        matches!(part.op, Op::Subtract | Op::Negate)
            || !matches!(part.op, Op::Call(_)) && part.operands.iter().any(is_signed)
    }
    let weighs = |weight: &Expr, other: &Expr| has_call(other) && is_signed(weight);
    formula.nodes().any(
        |node| matches!(node.node(), (Op::Multiply | Op::Divide, [a, b]) if weighs(a, b) || weighs(b, a)),
    )
}

/// Whether multiplying each constant and each call by a factor multiplies it by no more.
fn is_scalable(formula: &Expr) -> bool {
    let is_fixed = |part: &Expr| !has_call(part) && !part.has(is_unknown);
    match formula.node() {
        _ if is_fixed(formula) => true,
        (Op::Constant(_), _) => true,
        (Op::Call(_), arguments) => arguments.iter().all(is_fixed),
        (Op::Multiply, [a, b]) if !has_call(formula) => is_scalable(a) && is_scalable(b),
        (Op::Multiply, [a, b]) => is_fixed(a) && is_scalable(b) || is_fixed(b) && is_scalable(a),
        // For an upper bound, the number is not taken away.
        (Op::Subtract, [a, b]) => is_scalable(a) && b.as_number().is_some_and(|b| *b > Rational::ZERO),
        (Op::Divide, [a, b]) => is_scalable(a) && is_fixed(b),
        (Op::If, [test, yes, no]) => is_fixed(test) && is_scalable(yes) && is_scalable(no),
        (Op::Reduce(..), [low, high, body]) => is_fixed(low) && is_fixed(high) && is_scalable(body),
        (Op::BigO | Op::Theta | Op::Omega, [a]) => !has_call(a) && is_scalable(a),
        (Op::Add | Op::Max | Op::Min, operands) => operands.iter().all(is_scalable),
        _ => false,
    }
}

fn products(growth: &Growth, sizes: usize) -> Option<Products> {
    let scale = |rate: Rate| {
        let [base, degree, logs, loglogs] =
            [rate.base, rate.degree, rate.logs, rate.loglogs].map(|fixed| Real::of(ratio(fixed, UNIT)));
        Scale {
            factorials: Real::of(rate.factorials),
            base,
            powers: [degree, logs, loglogs, Real::default(), Real::default()],
        }
    };
    let product = |order: &toll_symbolic::Order| {
        order.power.is_none().then(|| (0..sizes).map(|x| scale(order.rate(x))).collect())
    };
    let all: Products = growth.orders().iter().map(product).collect::<Option<_>>()?;
    Some(if all.is_empty() { vec![vec![Scale::one(); sizes]] } else { all })
}

fn shown(solution: &Solution) -> Option<Class> {
    let class = solution.class()?;
    let plain = class.strip_prefix("O(")?.strip_suffix(')')?;
    let latex = plain.replace("log", r"\log").replace("min", r"\min").replace('*', " ");
    Some(Class { text: Text::new(plain, latex), formula: solution.big_o()?, roughly: None })
}

/// The top terms of a polynomial, if each negative term is below one of them in some size and above it in none.
fn leading(formula: &Expr, sizes: &[Name]) -> Option<Products> {
    let mut terms = vec![(Real::of_expr(formula)?, vec![])];
    for size in sizes {
        let mut finer = vec![];
        for (rest, scales) in terms {
            let powers = rest.in_powers_of(&Expr::variable(size))?;
            finer.extend(powers.into_iter().map(|(power, rest)| {
                (rest, [&scales[..], &[Scale::single(SIZE, Real::of(power))]].concat())
            }));
        }
        terms = finer;
    }
    let top = simplified(terms.iter().map(|(_, product)| product.clone()).collect());
    terms
        .iter()
        .all(|(coefficient, product)| coefficient.is_positive() || !top.contains(product))
        .then_some(top)
        .filter(|top| !top.is_empty())
}

fn formula(solution: &Solution, sizes: &[Name]) -> Option<Expr> {
    let bound = solution.bound.as_ref()?;
    let op = if bound.envelope == Envelope::Max { Op::Max } else { Op::Min };
    let each: Vec<Expr> = bound.formulas.iter().map(|term| expr(term, sizes)).collect::<Option<_>>()?;
    each.into_iter().reduce(|all, next| op.clone().of([all, next]))
}

fn expr(term: &Term, sizes: &[Name]) -> Option<Expr> {
    let atom = |atom: &Atom| {
        Some(match atom {
            Atom::Variable(x) => Expr::variable(sizes.get(*x)?),
            Atom::Quotient(dividend, divisor) => {
                Op::Floor.of([expr(dividend, sizes)?.over(&Expr::number(divisor.clone()))])
            }
            Atom::Bits(x) if x.is_natural_from(LARGE) => {
                Op::Ceil.of([Op::Log.of([Expr::number(2), expr(&x.plus(1), sizes)?])])
            }
            Atom::Sqrt(x) => Op::Floor.of([expr(x, sizes)?.power(&Expr::number(ratio(1, 2)))]),
            Atom::Power(base, exponent) => Expr::number(*base).power(&expr(exponent, sizes)?),
            _ => return None,
        })
    };
    let part = |monomial: &toll_symbolic::Monomial| {
        let powers = monomial
            .factors
            .chunk_by(|a, b| a == b)
            .map(|equal| Some(atom(&equal[0])?.power(&Expr::number(Rational::from(equal.len())))));
        let product = powers
            .collect::<Option<Vec<Expr>>>()?
            .iter()
            .fold(Expr::number(1), |all, power| all.times(power));
        Some((Real::of(monomial.coefficient.value()), product))
    };
    Some(Real::sum(&term.in_reading_order().into_iter().map(part).collect::<Option<Vec<_>>>()?))
}
