//! Turns the `if`s at the top of a body into the cases that a person would write, base cases first.
//!
//! Reading the cases back and doing this again changes nothing.

use crate::recurrence::{Comparison, Condition, Expr, Function, Local};
use crate::{Context, grow_stack};

/// An outer test is repeated in each case below it, so only this many levels are opened up.
const MOST_LEVELS: usize = 4;

pub struct Case<'a> {
    /// For each parameter, the literal that stands in its place.
    pub literals: Vec<Option<u64>>,
    /// Never together with a literal.
    pub guard: Option<&'a Condition<'a>>,
    pub value: &'a Expr<'a>,
}

type Branch<'a> = (Option<&'a Condition<'a>>, &'a Expr<'a>);

impl Case<'_> {
    pub fn is_general(&self) -> bool {
        self.literals.iter().all(Option::is_none)
    }
}

pub fn cases<'a>(cx: &'a Context, function: &Function<'a>) -> Vec<Case<'a>> {
    let mut branches = branches(cx, function.body, 0);
    if branches.len() > 1 {
        branches.pop_if(|(_, value)| matches!(value, Expr::Undefined));
    }
    let mut cases: Vec<Case<'a>> = vec![];
    for (guard, value) in branches {
        let mut literals = vec![None; function.arity as usize];
        if !guard.is_some_and(|guard| pin(guard, value, &mut literals)) {
            cases.push(Case { literals: vec![None; literals.len()], guard, value });
            continue;
        }
        // A reader would take a clause that can never apply for a base case written late.
        let hides = |earlier: &Case<'_>| {
            !earlier.is_general()
                && earlier.literals.iter().zip(&literals).all(|(a, b)| a.is_none() || a == b)
        };
        if !cases.iter().any(hides) {
            cases.push(Case { literals, guard: None, value });
        }
    }
    cases
}

/// The last branch has no condition.
fn branches<'a>(cx: &'a Context, mut body: &'a Expr<'a>, level: usize) -> Vec<Branch<'a>> {
    let mut found = vec![];
    while let Expr::If(mut condition, mut yes, mut no) = *body {
        if is_lower_bound(condition) && is_total(no) {
            (condition, yes, no) = (condition.negated(cx), no, yes);
        }
        let condition = tidied(cx, condition);
        if level < MOST_LEVELS && against_constant(condition).is_some() && !is_lower_bound(condition) {
            let inner = branches(cx, yes, level + 1).into_iter();
            found.extend(inner.map(|(test, value)| {
                (Some(test.map_or(condition, |test| both(cx, condition, test))), value)
            }));
        } else {
            found.push((Some(condition), yes));
        }
        body = no;
    }
    found.push((None, body));
    found
}

fn is_total(mut body: &Expr<'_>) -> bool {
    while let Expr::If(_, _, no) = body {
        body = no;
    }
    !matches!(body, Expr::Undefined)
}

fn against_constant(condition: &Condition<'_>) -> Option<(Local, Comparison, u64)> {
    match *condition {
        Condition::Compare(comparison, Expr::Local(local), Expr::Natural(n)) => {
            Some((*local, comparison, *n))
        }
        Condition::Compare(comparison, Expr::Natural(n), Expr::Local(local)) => {
            Some((*local, comparison.flipped(), *n))
        }
        _ => None,
    }
}

/// Whether it fails at the small values, where the base case is.
fn is_lower_bound(condition: &Condition<'_>) -> bool {
    match condition {
        Condition::And(left, right) => grow_stack(|| is_lower_bound(left) && is_lower_bound(right)),
        _ => against_constant(condition).is_some_and(|(_, comparison, _)| {
            matches!(comparison, Comparison::Greater | Comparison::GreaterEqual | Comparison::NotEqual)
        }),
    }
}

/// `n < 2` becomes `n <= 1`, and `n < 1` becomes `n = 0`.
fn tidied<'a>(cx: &'a Context, condition: &'a Condition<'a>) -> &'a Condition<'a> {
    let (local, comparison, constant) = match (condition, against_constant(condition)) {
        (Condition::And(left, right), _) => {
            return cx.alloc(grow_stack(|| Condition::And(tidied(cx, left), tidied(cx, right))));
        }
        (Condition::Or(left, right), _) => {
            return cx.alloc(grow_stack(|| Condition::Or(tidied(cx, left), tidied(cx, right))));
        }
        (_, Some((local, Comparison::Less, 1) | (local, Comparison::LessEqual, 0))) => {
            (local, Comparison::Equal, 0)
        }
        (_, Some((local, Comparison::Less, n @ 2..))) => (local, Comparison::LessEqual, n - 1),
        (_, Some(test)) => test,
        (_, None) => return condition,
    };
    cx.alloc(Condition::Compare(comparison, cx.alloc(Expr::Local(local)), cx.alloc(Expr::Natural(constant))))
}

fn both<'a>(cx: &'a Context, outer: &'a Condition<'a>, inner: &'a Condition<'a>) -> &'a Condition<'a> {
    match against_constant(outer).zip(against_constant(inner)) {
        Some(((local, comparison, limit), (same, Comparison::Equal, value)))
            if local == same && comparison.holds(&value, &limit) =>
        {
            inner
        }
        _ => cx.alloc(Condition::And(outer, inner)),
    }
}

/// Whether `guard` says only that parameters which `value` does not use equal literals, which it records.
fn pin<'a>(guard: &Condition<'a>, value: &'a Expr<'a>, literals: &mut [Option<u64>]) -> bool {
    match (guard, against_constant(guard)) {
        (Condition::And(left, right), _) => {
            grow_stack(|| pin(left, value, literals) && pin(right, value, literals))
        }
        (_, Some((local, Comparison::Equal, n))) => {
            !value.mentions(local)
                && literals.get_mut(local.0 as usize).is_some_and(|slot| slot.replace(n).is_none())
        }
        _ => false,
    }
}
