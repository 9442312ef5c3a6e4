//! Faults, limits, and the plans that keep tables within them.

use std::cell::RefCell;

use toll_ir::Context;
use toll_optimize::{Purpose, optimize};

use super::{interpreter, jit, read, shown, values};
use crate::{Code, Options, Progress, Range, Rows, Table, dump};

const CHAIN: &str = "T(0) = 0\nT(n) = T(n - 1) + T(n / 2) mod 13 + n";
const SUM: &str = "T(0) = 0\nT(n) = T(n - 1) + n";
const GRID: &str = "T(0, m) = m\nT(n, 0) = n\nT(n, m) = max(T(n - 1, m), T(n, m - 1)) + 1";
const MEMBER: &str = "T(0) = 1\nT(n) = max(i + j = n - 1: 6 + T(i) + T(j))";

#[test]
fn each_fault_names_its_point() {
    for (text, sizes, expected) in [
        ("T(0) = 1\nT(1) = 2", "0..5", "E0601: no clause of `T` matches `T(2)`"),
        ("T(0) = 1\nT(n) = T(n - 1) + 9 / (n - 1)", "50", "E0602: `T(1)` divides by zero"),
        ("T(n) = max(i + j = n: 9 / i + j)", "3", "E0602: `T(3)` divides by zero"),
        ("T(n) = 2 ^ 2 ^ n", "40", "E0603: `T(40)` needs a number of more than 1000000 digits"),
        ("T(n) = T(2 * n) + 1", "1", "E0604: `T` runs away"),
        ("T(n) = sum(i < n: i * n)", "1e15", "E0606: `T(1000000000000000)` takes more than the limit"),
    ] {
        for options in [interpreter(), jit()] {
            let message = shown(text, sizes, &options);
            assert!(message.starts_with(expected), "{message}");
        }
    }
    let runaway = values("T(n) = T(n + 1) + 1", "0", &jit()).unwrap_err();
    assert_eq!((runaway.code, runaway.labels[0].0.start), ("E0604", 7));
}

#[test]
fn a_table_that_cannot_fit_is_refused_with_its_size() {
    let expected = "E0605: `T(10000000000)` needs about 74.5 GiB of memory; the limit is 4 GiB";
    assert_eq!(shown(CHAIN, "1e10", &jit()), expected);
    assert_eq!(shown(CHAIN, "0..1e10", &jit()), expected);
    assert!(shown(SUM, "1e15", &jit()).starts_with("E0606"));
    assert!(shown(SUM, "1e6", &Options { max_memory: 1 << 16, ..interpreter() }).starts_with("E0605"));
}

#[test]
fn recursion_far_above_its_question_is_refused_but_a_long_one_is_not() {
    let ackermann = "T(0, m) = m + 1\nT(n, 0) = T(n - 1, 1)\nT(n, m) = T(n - 1, T(n, m - 1))";
    let branching = "T(0, m) = m * m mod 1009\nT(n, m) = max(T(n - 1, 2 * m), T(n - 1, 2 * m + 1))";
    let accumulating = "T(0, m) = m\nT(n, m) = T(n - 1, m + n * n)";
    for engine in [interpreter(), jit()] {
        let options = Options { max_far_points: 1000, ..engine };
        assert!(shown(ackermann, "4", &options).starts_with("E0606: `T(4, 4)` has led to"));
        assert!(shown(branching, "40", &options).starts_with("E0606: `T(40, 40)` has led to"));
        assert_eq!(shown(ackermann, "3", &options), "61");
        assert_eq!(shown(ackermann, "2 5000", &options), "10003");
        assert_eq!(shown(accumulating, "3000 0", &options), "9004500500");
    }
}

#[test]
fn memory_that_the_system_refuses_is_an_error() {
    let unlimited = Options { max_memory: u64::MAX, max_steps: u64::MAX, ..jit() };
    let message = shown(CHAIN, "1e17", &unlimited);
    assert!(message.starts_with("E0605") && message.ends_with("the system refuses"), "{message}");
}

#[test]
fn a_row_that_must_have_too_many_digits_is_refused_at_once() {
    let fibonacci = |first| format!("T(n) = if n <= 1 then {first} else T(n - 1) + T(n - 2)");
    assert_eq!(
        shown(&fibonacci("n"), "1e9", &jit()),
        "E0603: `T(1000000000)` needs a number of more than 1000000 digits"
    );
    assert_eq!(shown(&fibonacci("0"), "7e6", &jit()), "0");
}

#[test]
fn windows_keep_memory_small() {
    let small = Options { max_memory: 60_000, ..jit() };
    assert_eq!(shown(SUM, "100000", &small), "5000050000");
    assert_eq!(shown(GRID, "300", &small), "600");
    assert_eq!(shown(MEMBER, "20000", &small), "140001");
    // By Lucas's theorem, as 254 and 127 differ in their last bit.
    let pascal = "T(n, k) = if k = 0 or k = n then 1 else (T(n - 1, k - 1) + T(n - 1, k)) mod 2";
    assert_eq!(shown(pascal, "254 127", &small), "0");
}

#[test]
fn structure_keeps_steps_few() {
    let few = Options { max_steps: 20_000, ..jit() };
    assert_eq!(
        shown("T(0) = 0\nT(n) = 1 + (if n mod 2 = 0 then T(n / 2) else T(n - 1))", "1099511627776", &few),
        "41"
    );
    assert_eq!(shown(MEMBER, "3000", &few), "21001");
    let cube =
        "T(a, b, c) = if a * b * c = 0 then 0 else max(T(a - 1, b, c), T(a, b - 1, c), T(a, b, c - 1)) + 1";
    assert_eq!(shown(cube, "20", &few), "58");
    // Convex under a maximum, convex under a minimum, concave under a maximum, and written with one index.
    assert_eq!(shown("T(0) = 0\nT(n) = max(i + j = n - 1: T(i) + T(j)) + n - 1", "3000", &few), "4498500");
    assert_eq!(
        shown("T(n) = if n <= 1 then 0 else min(1 <= k <= n - 1: T(k) + T(n - k)) + n - 1", "2048", &few),
        "20481"
    );
    assert_eq!(shown("T(n) = max(i + j = n: min(i, 900) * 3 + min(j, 5000) * 2)", "3000", &few), "6900");
}

/// The last of the rows `0..=last`, after optimising, if they all take no more than `steps` each on average.
fn last_within(text: &str, last: u64, steps: u64) -> String {
    let context = Context::default();
    let (program, root) = read(&context, text);
    let rows = Rows::tied(Range::between(0, last), program.function(root).arity as usize);
    let (program, columns) = optimize(&context, program, &[root], Purpose::Numbers);
    let table = Table { context: &context, program, columns: &columns, rows: &rows };
    let found = table.collect(&Options { max_steps: steps * last, ..jit() });
    found.map_or_else(|error| error.message, |rows| rows.concat().pop().unwrap().to_string())
}

#[test]
fn the_recurrences_of_ordinary_programs_take_few_steps_a_row() {
    // Half of the brackets open, at 3, and the other half close, at 7.
    let brackets = "T(n) = S(n, 0)
S(n, m) = if n = 0 then 0 else max(3 + S(n - 1, m + 1), if m = 0 then 0 else 7 + S(n - 1, m - 1))";
    assert_eq!(last_within(brackets, 3000, 50), "15000");
    let search = "T(n) = max(0 <= i <= n: S(i, 0))
S(n, m) = if n > m then 1 + max(S((n + m) / 2, m), S(n, (n + m) / 2 + 1)) else 0";
    assert_eq!(last_within(search, 3000, 50), "12");
    let root = "T(n) = max(0 <= i <= n: max(1 <= j <= n + 1: S(i, j, 0)))
S(t, hi, lo) = if hi < lo + 2 then 0 else let mid = (hi + lo) / 2 in
  if t >= mid * mid then 1 + S(t, hi, mid) else 1 + S(t, mid, lo)";
    assert_eq!(last_within(root, 3000, 200), "12");
    // With a size of 0 stored beside the tree, every step goes right.
    let lookup = "T(n, m, p) = max(0 <= s <= m: max(0 <= k <= p: S(n, s, k)))
S(n, s, k) = if n = 0 or k = 0 then 1 else
  max(i + j = n - 1: if s / 2 >= k then 2 + S(i, s / 2, k - 1) else 3 + S(j, s / 2, k - (s / 2 + 1)))";
    assert_eq!(last_within(lookup, 3000, 50), "9001");
}

#[test]
fn folds_and_heaps_take_few_steps_a_row() {
    let fold = "S(n, m) = if n = 0 then 0 else log2(m + 1) + S(n - 1, m + 1)";
    assert_eq!(last_within(&format!("T(n) = S(n, 0)\n{fold}"), 3000, 50), "28917");
    assert_eq!(last_within(&format!("T(n) = S(n, 0) + S(n, n)\n{fold}"), 3000, 50), "63822");
    assert_eq!(last_within(&fold.replace('S', "T"), 3000, 50), "34905");
    let doubling = "T(n) = S(n, 0, 0)
S(n, m, p) = if n = 0 then 0 else
  max(if m >= p then m + S(n - 1, m + 1, 2 * p + 1) else 0, if p > m then 1 + S(n - 1, m + 1, p) else 0)";
    assert_eq!(last_within(doubling, 3000, 50), "7071");
    let heap = "T(0) = 0\nT(n) = T(n - 1) + max(i + j = n - 1: log2(i + 1) * log2(j + 1))";
    assert_eq!(last_within(heap, 3000, 50), "238750");
}

#[test]
fn progress_rises_towards_one() {
    let seen = RefCell::new(vec![]);
    let report = |progress: Progress| seen.borrow_mut().push(progress.fraction);
    values(SUM, "1500000", &Options { progress: Some(&report), ..jit() }).unwrap();
    let seen = seen.into_inner();
    assert!(seen.len() > 3 && seen.is_sorted() && seen[0] < 0.5 && seen[seen.len() - 1] > 0.9, "{seen:?}");
}

#[test]
fn dumps_show_the_plan_and_the_code() {
    let dumped = |text, code| {
        let context = Context::default();
        let (program, root) = read(&context, text);
        dump(&context, program, &[root], code).unwrap()
    };
    for (text, plan) in [
        (CHAIN, "; T: bottom-up over n, full table\n"),
        (GRID, "; T: bottom-up over n, m, rolling window of 2 rows; long rows in polynomial pieces"),
        (
            "T(0, k) = k\nT(n, k) = U(n, k)\nU(n, k) = T(n - 2, k)",
            "; U, T: bottom-up over n for each k, fused, rolling window of 3 rows;",
        ),
        ("T(m, 0) = m\nT(m, n) = T(m, n - 1) + T(m + 1, n - 1)", "; T: bottom-up over n, m, narrowing,"),
        ("T(0, m) = m\nT(n, m) = T(n - 1, 2 * m) + 1", "; T: loop, or memo where rows share points;"),
        ("T(0, m) = m\nT(n, m) = T(n - 1, T(n - 1, m))", "; T: sparse memo;"),
    ] {
        assert!(dumped(text, Code::Plan).starts_with(plan), "{}", dumped(text, Code::Plan));
    }
    assert!(dumped(CHAIN, Code::Clif).contains("umulhi"));
    assert!(dumped(CHAIN, Code::Assembly).contains("ret"));
    assert_eq!(dumped(MEMBER, Code::Assembly), dumped(MEMBER, Code::Assembly));
}
