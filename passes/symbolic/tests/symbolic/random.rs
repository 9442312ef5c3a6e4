//! Random terms and guards, each made together with a table of what it should be.

use fastrand::Rng;
use toll_symbolic::{Atom, Guard, Term, Var};

/// The variables are parameters 0 to 2, and each goes from 0 to below this.
const SIDE: i128 = 7;

pub type Point = Vec<(Var, i128)>;

pub fn var(position: usize) -> Var {
    Var::parameter(position, true)
}

pub fn points() -> Vec<Point> {
    let point = |row: i128| (0..3).map(|k| (var(k as usize), row / SIDE.pow(k) % SIDE)).collect();
    (0..SIDE.pow(3)).map(point).collect()
}

/// A term, and its values at [`points`].
pub fn term(random: &mut Rng, depth: usize) -> (Term, Vec<i128>) {
    if depth == 0 {
        let (position, constant) = (random.usize(..4), random.i128(-2..4));
        let value = |point: &Point| point.get(position).map_or(constant, |(_, value)| *value);
        return (
            if position < 3 { var(position).term() } else { Term::constant(constant) },
            points().iter().map(value).collect(),
        );
    }
    let mut operand = || {
        let depth = random.usize(..depth);
        term(random, depth)
    };
    let ((a, xs), (b, ys)) = (operand(), operand());
    let both = |rule: &dyn Fn(i128, i128) -> i128| xs.iter().zip(&ys).map(|(x, y)| rule(*x, *y)).collect();
    let k = random.i128(2..5);
    match random.u8(..12) {
        0 | 1 => (&a + &b, both(&|x, y| x + y)),
        2 | 3 => (&a - &b, both(&|x, y| x - y)),
        4 => (a.times(k), both(&|x, _| k * x)),
        5 => (Term::max([a, b]), both(&|x, y| x.max(y).max(0))),
        6 => (Term::min([a, b]), both(&|x, y| x.min(y).max(0))),
        7 => (a.product(&b), both(&|x, y| x.max(0) * y.max(0))),
        8 if random.bool() => (a.divided_by(&Term::constant(k)), both(&|x, _| x.max(0) / k)),
        8 => (a.divided_by(&b), both(&|x, y| x.max(0) / y.max(1))),
        9 if random.bool() => (a.modulo(&Term::constant(k)), both(&|x, _| x.max(0) % k)),
        9 => (a.modulo(&b), both(&|x, y| x.max(0) % y.max(1))),
        _ => {
            let (guard, holds) = guard(random, depth - 1);
            let chosen = (0..holds.len()).map(|row| if holds[row] { xs[row] } else { ys[row] }.max(0));
            (Term::choose(&guard, &a, &b), chosen.collect())
        }
    }
}

/// A guard, and where among [`points`] it holds.
pub fn guard(random: &mut Rng, depth: usize) -> (Guard, Vec<bool>) {
    let kind = random.u8(..if depth == 0 { 5 } else { 8 });
    if kind < 5 {
        let ((a, xs), (b, ys)) = (term(random, depth), term(random, depth));
        let holds = xs.iter().zip(&ys).map(|(x, y)| if kind == 0 { x == y } else { x >= y }).collect();
        return (if kind == 0 { Guard::equal(&a, &b) } else { Guard::at_least(&a, &b) }, holds);
    }
    let ((a, xs), (b, ys)) = (guard(random, depth - 1), guard(random, depth - 1));
    let both = |rule: fn(bool, bool) -> bool| xs.iter().zip(&ys).map(|(x, y)| rule(*x, *y)).collect();
    match kind {
        5 => (a.and(&b), both(|x, y| x && y)),
        6 => (a.or(&b), both(|x, y| x || y)),
        _ => (a.not(), both(|x, _| !x)),
    }
}

/// By the definitions that [`Atom`] gives. The coefficients must be whole.
pub fn value(term: &Term, point: &Point) -> i128 {
    let of_monomial = |monomial: &toll_symbolic::Monomial| {
        let factors: i128 = monomial.factors.iter().map(|atom| atom_value(atom, point)).product();
        factors * i128::try_from(monomial.coefficient.value().numerator()).unwrap()
    };
    term.monomials().iter().map(of_monomial).sum()
}

pub fn holds(guard: &Guard, point: &Point) -> bool {
    match guard {
        Guard::True => true,
        Guard::False => false,
        Guard::Natural(term) => value(term, point) >= 0,
        Guard::All(parts) => parts.iter().all(|part| holds(part, point)),
        Guard::Any(parts) => parts.iter().any(|part| holds(part, point)),
    }
}

fn atom_value(atom: &Atom, point: &Point) -> i128 {
    let natural = |term: &Term| value(term, point).max(0);
    let with = |bound: &[(Var, i128)], body: &Term| value(body, &[bound, point].concat()).max(0);
    match atom {
        Atom::Variable(number) => point.iter().find(|(var, _)| var.0 == *number).unwrap().1,
        Atom::Quotient(x, divisor) => natural(x) / i128::try_from(divisor).unwrap(),
        Atom::Bits(x) => (128 - natural(x).leading_zeros()).into(),
        Atom::Sqrt(x) => natural(x).isqrt(),
        Atom::Power(base, x) => i128::from(*base).pow(natural(x) as u32),
        Atom::Ratio(a, b) => natural(a) / natural(b).max(1),
        Atom::Remainder(a, b) => natural(a) % natural(b).max(1),
        Atom::Max(operands) => operands.iter().map(natural).max().unwrap(),
        Atom::Min(operands) => operands.iter().map(natural).min().unwrap(),
        Atom::If(guard, then, otherwise) => natural(if holds(guard, point) { then } else { otherwise }),
        Atom::Split { left, right, total, body } => (0..=natural(total))
            .map(|i| with(&[(*left, i), (*right, natural(total) - i)], body))
            .max()
            .unwrap(),
        Atom::Range { index, low, high, body } => {
            (natural(low)..=natural(high)).map(|k| with(&[(*index, k)], body)).max().unwrap_or(0)
        }
        Atom::Call(..) | Atom::Count(..) => panic!("{atom:?} has no value"),
    }
}

/// A polynomial in parameters 0 and 1 with roundings, as the solver has them.
pub fn closed_form(random: &mut Rng) -> Term {
    let mut factor = || {
        let operand = Term::variable(random.usize(..2)).times(random.u8(1..3)).plus(random.u8(..3));
        match random.u8(..9) {
            0 => operand.quotient(&random.u8(2..4).into()),
            1 => operand.bits(),
            2 => operand.sqrt(),
            3 => Term::variable(0).power_of(2),
            4 | 5 => Term::constant(random.u8(1..9)),
            _ => operand,
        }
    };
    &(&factor() * &factor()) + &factor()
}
