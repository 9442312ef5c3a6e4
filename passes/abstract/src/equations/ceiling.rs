//! What a recursion stays below even where it does not end.
//!
//! `S(i, n) = if i = n then 1 else S(i + 1, n)` runs away when i > n, and yet is never above 1. With the tests
//! of exact numbers taken out, a few rounds of iteration from 0 find that.

use super::lemma::{is_bounded, with_forms};
use crate::algebra::{Algebra, FunctionId, Num};

const MOST_ROUNDS: usize = 4;
const LARGEST_CEILING: u32 = 60;

/// For each function of the group, a proved bound that does not call the group. It is `inf` if none is found.
pub fn ceilings(algebra: &Algebra, group: &[FunctionId]) -> Vec<(FunctionId, Num)> {
    let mut forms: Vec<(FunctionId, Num)> = group.iter().map(|id| (*id, Num::ZERO)).collect();
    for round in 0.. {
        let mut is_stable = true;
        for index in 0..forms.len() {
            let (id, form) = forms[index];
            let next = algebra.blinded(with_forms(algebra, id, &forms));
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
