//! What a recursion stays below even where it does not end.
//!
//! `S(i, n) = if i = n then 1 else S(i + 1, n)` runs away when i > n, and yet is never above 1. With the tests
//! of exact numbers taken out, a few rounds of iteration from 0 find that.

use super::lemma::{is_bounded, with_forms};
use crate::algebra::{Algebra, AtomKind, FunctionId, Guard, Num};

const MOST_ROUNDS: usize = 4;
const LARGEST_CEILING: u32 = 60;

/// For each function of the group, a proved bound that does not call the group. It is `inf` if none is found.
pub fn ceilings(algebra: &Algebra, group: &[FunctionId]) -> Vec<(FunctionId, Num)> {
    let mut forms: Vec<(FunctionId, Num)> = group.iter().map(|id| (*id, Num::ZERO)).collect();
    for round in 0.. {
        let mut is_stable = true;
        for index in 0..forms.len() {
            let (id, form) = forms[index];
            let next = blinded(algebra, with_forms(algebra, id, &forms));
            if !is_bounded(algebra, next, form) {
                let next = algebra.tidy(&[], algebra.max([form, next]));
                let is_hopeless = round >= MOST_ROUNDS || algebra.summary(next).size > LARGEST_CEILING;
                forms[index].1 = if is_hopeless { Num::INFINITE } else { next };
                is_stable = false;
            }
        }
        if is_stable {
            break;
        }
    }
    forms
}

/// A bound on the number that takes both branches of a test of exact variables.
fn blinded(algebra: &Algebra, num: Num) -> Num {
    let is_exact = |num: Num| algebra.summary(num).vars.iter().any(|var| var.is_exact());
    if !is_exact(num) {
        return num;
    }
    if algebra.summary(num).size > 8 * LARGEST_CEILING {
        return Num::INFINITE;
    }
    let possible = |guard: Guard| {
        algebra.map_comparisons(guard, &mut |num| {
            if is_exact(num) { Guard::TRUE } else { algebra.non_negative(num) }
        })
    };
    let linear = algebra.linear(num).unwrap_or_default();
    let terms = linear.terms.into_iter().map(|(atom, factor)| {
        let bound = match *algebra.kind(atom) {
            _ if factor < 0 => algebra.of_atom(atom),
            AtomKind::If(guard, then, otherwise) => algebra.max(
                [(guard, then), (algebra.not(guard), otherwise)]
                    .map(|(guard, value)| algebra.when(possible(guard), blinded(algebra, value))),
            ),
            AtomKind::Max(ref operands) => algebra.max(operands.iter().map(|num| blinded(algebra, *num))),
            AtomKind::Min(ref operands) => algebra.min(operands.iter().map(|num| blinded(algebra, *num))),
            _ => algebra.of_atom(atom),
        };
        (bound, factor)
    });
    algebra.combine(linear.constant, terms)
}
