//! Bounds `T(n) = a * sum(i + j = n - 1: T(i) * T(j))` by the Catalan numbers.
//!
//! With no base case above `t`, induction gives `T(n) <= t * (a*t)^n * Catalan(n)`, which is `O((4*a*t)^n / n^1.5)`.

use toll_symbolic::{Atom, Monomial, Rate, Rational, Term, UNIT, proves};

use super::cases::{Case, System};

/// The rate of a lone member of one parameter, if each case is a constant or such a sum.
pub(super) fn catalan_rate<'c>(system: System, cases: impl Iterator<Item = &'c Case>) -> Option<Rate> {
    let &[member] = system.members else { return None };
    let (mut most, mut times, mut start) = (Rational::ONE, Rational::ONE, None);
    for case in cases {
        let value = case.value.finite().filter(|_| system.knowledge.arity(member) == 1)?;
        if let Some(constant) = value.as_constant() {
            most = most.max(constant);
            continue;
        }
        let [Monomial { factors, coefficient }] = value.monomials() else { return None };
        let [Atom::Call(f, left, _), Atom::Call(g, right, _), Atom::Count(index, None)] = &factors[..] else {
            return None;
        };
        let ([left], [right]) = (&left[..], &right[..]) else { return None };
        // The sizes may be counted from 1 or more: then the parts add up to that much more.
        let least = (&(left + right) - &Term::variable(0)).plus(1).as_natural()?;
        let is_part = |part: &Term| {
            part.is_affine()
                && part.slope(*index).sqr() == Rational::ONE
                && proves(system.budget, &case.path.guard, &part.minus(least))
        };
        if [*f, *g] != [member; 2]
            || !is_part(left)
            || !is_part(right)
            || *start.get_or_insert(least) != least
        {
            return None;
        }
        times = times.max(coefficient.value());
    }
    let base = i64::from(u16::try_from((most * times).ceil()).ok().filter(|base| *base < 1000)?) * 4 * UNIT;
    start.map(|_| Rate { base, degree: -3 * UNIT / 2, ..Rate::ONE })
}
