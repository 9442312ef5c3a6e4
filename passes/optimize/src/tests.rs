//! Each rewrite on a small program. That they keep values is a property tested with the engines.

use toll_ir::Context;
use toll_ir::recurrence::{Printer, check, parse};
use toll_ir::source::FileId;

use crate::{Purpose, optimize};

/// Compares as printed, so the layout of `expected` does not matter.
#[track_caller]
fn rewrites(text: &str, purpose: Purpose, expected: &str) {
    let context = Context::default();
    let [program, expected] = [text, expected].map(|text| parse(&context, FileId(0), text).program);
    let (program, roots) = optimize(&context, program, &[program.find(&context, "T").unwrap()], purpose);
    assert_eq!(check(&context, &program), Ok(()));
    assert_eq!(program.find(&context, "T"), Some(roots[0]));
    let [found, expected] = [program, expected]
        .map(|program| Printer::new(&context, &program).functions(&program.ids().collect::<Vec<_>>()));
    assert_eq!(found, expected);
}

#[test]
fn constants_fold_and_small_functions_are_inlined() {
    let text =
        "Unused(n) = n\nT(n) = U(n - 1, 2) + (if 2 < 1 then n else 0)\nU(a, b) = max(a - b, 0) * 1 + 3 ^ b";
    rewrites(text, Purpose::Reading, "T(n) = (n - 3) + 9");
}

#[test]
fn a_value_that_is_read_often_is_computed_once() {
    let text = "T(n) = let x = n * n in let y = n / 2 in sum(i < y: x + i)";
    rewrites(text, Purpose::Reading, "T(n) = let x = n * n in sum(i < n / 2: x + i)");
}

#[test]
fn a_function_that_may_fault_keeps_its_name() {
    let text = "T(n) = U(n) + 1\nU(n) = 9 / n";
    rewrites(text, Purpose::Numbers, text);
}

#[test]
fn an_unread_parameter_goes_unless_it_is_a_roots() {
    let text = "T(n, k) = S(k, n)\nS(a, n) = if n = 0 then 1 else S(a + 1, n - 1) + n";
    rewrites(text, Purpose::Reading, "T(n, k) = S(n)\nS(n) = if n = 0 then 1 else S(n - 1) + n");
}

#[test]
fn equal_recurrences_merge() {
    let text = "T(n) = A(n) * B(n)\nA(n) = if n = 0 then 1 else A(n - 1) + n\nB(n) = if n = 0 then 1 else B(n - 1) + n";
    let merged = "T(n) = B(n) * B(n)\nB(n) = if n = 0 then 1 else B(n - 1) + n";
    rewrites(text, Purpose::Numbers, merged);
    rewrites(text, Purpose::Reading, text);
    rewrites(&text.replace('A', "B2"), Purpose::Reading, merged);
}

#[test]
fn a_symbolic_function_stays_until_numbers_are_needed() {
    let text = "T(n) = n + f.cost(n)\nsymbolic f.cost(s) = 0";
    rewrites(text, Purpose::Reading, text);
    rewrites(text, Purpose::Numbers, "T(n) = n");
}

#[test]
fn a_prefix_reduction_becomes_a_recurrence() {
    let text = "T(n) = 1 + sum(i < n: T(i))";
    rewrites(text, Purpose::Reading, text);
    let expected = "T(n) = 1 + T.sum(n)
T.sum(n) = if n = inf then inf else if n < 1 then 0 else if n = 1 then T(n - 1) else T.sum(n - 1) + T(n - 1)";
    rewrites(text, Purpose::Numbers, expected);
    let reads_limit = "T(n) = sum(i < n: i * n)";
    rewrites(reads_limit, Purpose::Numbers, reads_limit);
}
