//! Telescoping: a parameter that pays for the local costs.
//!
//! In `T(n, p) = max(i + j = p + 9: i + T(n - 1, j))` a call may cost `p`, but what it spends the next one lacks. For any
//! potential `P` that is never negative, `T <= P + U`, where `U` has the same calls and the local cost
//! `local + P(arguments) - P`. With `P = p` that cost is 9, so `T` is `O(n + p)`. Any `P` is sound: its coefficients are
//! only chosen so that something cancels.

use toll_symbolic::{Atom, Rational, Term};

use super::asymptotic::Parts;

/// Of a lone member: a multiple of each parameter that can pay for something, and then their sum.
pub(super) fn potentials(parts: &[Parts], parameters: &[usize]) -> Vec<Term> {
    let price = |x: usize, case: &Parts| {
        let drop = &Term::variable(x) - &passed(case, &Term::variable(x))?;
        let variables = case.local.monomials().iter().filter_map(|term| match term.factors[..] {
            [Atom::Variable(y)] if !term.is_negative() && drop.slope(y) > Rational::ZERO => {
                Some(&term.coefficient.value() / drop.slope(y))
            }
            _ => None,
        });
        variables.max()
    };
    let branching = || parts.iter().filter(|case| !case.calls.is_empty());
    let each = parameters.iter().filter_map(|x| {
        Some(Term::variable(*x).scale(&branching().filter_map(|case| price(*x, case)).max()?))
    });
    let mut found: Vec<Term> = each.collect();
    found.extend((found.len() > 1).then(|| found.iter().cloned().sum()));
    found
}

/// The cases with the change of the potential added to their costs.
pub(super) fn amortised<'c>(parts: &[Parts<'c>], potential: &Term) -> Option<Vec<Parts<'c>>> {
    let charged = |case: &Parts<'c>| {
        let change = if case.calls.is_empty() { Term::ZERO } else { &passed(case, potential)? - potential };
        Some(Parts { local: &case.local + &change, calls: case.calls.clone(), ..*case })
    };
    parts.iter().map(charged).collect()
}

/// At least what the calls get of a potential in all.
fn passed(case: &Parts, potential: &Term) -> Option<Term> {
    let each = case
        .calls
        .iter()
        .map(|(times, _, arguments)| Some(potential.apply(arguments).scale(&times.as_constant()?).relaxed()));
    each.sum()
}
