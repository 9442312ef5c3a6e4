//! Each rewrite on a small program. That they keep values is a property tested with the engines.

use toll_ir::Context;
use toll_ir::recurrence::{Local, Printer, Program, check, parse, print};
use toll_ir::source::FileId;

use crate::draft::Draft;
use crate::names::is_fallback;
use crate::{Purpose, for_dumps, optimize};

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

/// The equations for numbers, but for the fallbacks, on one line each.
fn shortened(text: &str) -> String {
    let context = Context::default();
    let program = parse(&context, FileId(0), text).program;
    let (program, _) = optimize(&context, program, &[program.find(&context, "T").unwrap()], Purpose::Numbers);
    assert_eq!(check(&context, &program), Ok(()));
    let shown: Vec<_> = program.ids().filter(|&id| !is_fallback(&context, program.function(id))).collect();
    let printed = Printer::new(&context, &program).width(1000).functions(&shown);
    let lines = printed.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_window_is_its_width() {
    let search = "T(n, m) = if n > m then 1 + max(T((n + m) / 2, m), T(n, (n + m) / 2 + 1)) else 0";
    assert_eq!(
        shortened(search),
        "T(n, m) = (if n >= m then T.above(n - m) else 0) if n < inf and m < inf
T(n, m) = T.else(n, m) otherwise
T.above(0) = 0
T.above(n) = 1 + max(T.above(floor(n/2)), T.above(n - (floor(n/2) + 1)))"
    );
    // Below 3, `n - 3` stops at 0, and so does not shift with `n`.
    assert!(!shortened("T(n, m) = if n > m then 1 + T(n - 3, m) else m - n").contains("above"));
}

#[test]
fn an_accumulator_is_added_at_the_end() {
    assert_eq!(
        shortened("T(0, m) = 2 * m\nT(n, m) = T(n - 1, m + n mod 3)"),
        "T(n, m) = 2 * m + T.base(n) if n < inf and m < inf
T(n, m) = T.else(n, m) otherwise
T.base(0) = 0
T.base(n) = 2 * (n mod 3) + T.base(n - 1)"
    );
    // A cycle is 0, whatever it carries.
    assert!(!shortened("T(n, m) = if n = 0 then m else T(n, m)").contains("base"));
}

#[test]
fn steady_steps_are_multiplied() {
    let closed = shortened("T(0, m) = 1\nT(n, m) = max(m mod 5, sqrt(m) + T(n - 1, m))");
    assert!(closed.starts_with("T(n, m) = max(m mod 5 + (n - 1) * sqrt(m), T.else("), "{closed}");
}

#[test]
fn a_parameter_that_is_only_tested_is_capped() {
    assert_eq!(
        shortened("T(0, m) = 0\nT(n, m) = max(T(n - 1, m + 1), if m = 0 then 1 else 2 + T(n - 1, 0))"),
        "T(0, m) = 0\nT(n, m) = max(T(n - 1, min(m + 1, 1)), if m = 0 then 1 else 2 + T(n - 1, 0))"
    );
}

#[test]
fn a_maximum_of_growing_terms_is_its_last() {
    assert_eq!(
        shortened("T(n) = max(i + j = n: max(U(i), 2 + U(j)))\nU(0) = 1\nU(n) = 1 + U(n - 1)"),
        "T(n) = max(U(n), 2 + U(n))\nU(0) = 1\nU(n) = 1 + U(n - 1)"
    );
    assert!(
        shortened("T(n) = max(i + j = n: max(U(i), 2 + U(j)))\nU(0) = 9\nU(n) = 1 + U(n / 2) mod 3")
            .contains("i + j")
    );
}

#[test]
fn a_maximum_over_logarithms_visits_each_level() {
    let split = |term| shortened(&format!("T(n) = max(i + j = n: {term} mod 5)"));
    assert_eq!(
        split("(log2(i + 1) * log2(j + 1))"),
        "T(n) = max(\
max(1 <= level <= log2(n + 1): let i = 2^level - 1 in log2(i + 1) * log2(n - i + 1) mod 5), \
max(1 <= level <= log2(n + 1): let j = 2^level - 2 in log2(n - j + 1) * log2(j + 1) mod 5)) if n < inf
T(n) = log2(n + 1) * log2(n + 1) mod 5 otherwise"
    );
    for near_miss in
        ["(log2(i + 1) * j)", "(log2(i + n) * log2(j))", "log2(i * j)", "(sqrt(999 * i) * log2(j))"]
    {
        assert!(split(near_miss).contains("i + j = n"), "{near_miss}");
    }
}

#[test]
fn calls_that_exclude_one_another_are_one_path() {
    let joined = |test| {
        shortened(&format!(
            "T(0, m, p) = 1
T(n, m, p) = max(if m >= p then m + T(n - 1, m + 1, 2 * p) else 0, if {test} then T(n - 1, m + 1, p) else 0)"
        ))
    };
    let separated = joined("p > m");
    assert!(
        separated.contains("if m >= p then m + T(n - 1, m + 1, 2 * p) else T(n - 1, m + 1, p)"),
        "{separated}"
    );
    assert!(!joined("p >= m").contains("T.else"));
}

#[test]
fn an_index_that_counts_up_counts_down() {
    let turned = shortened("T(i, j) = if i >= j then 1 else max(T(i + 1, j), T(i, j - 1)) + i mod 3");
    assert!(turned.contains("max(T.down(i - 1, j), T.down(i - 1, j - 1))"), "{turned}");
}

#[test]
fn parameters_that_stay_equal_are_one() {
    let zip = |step| {
        shortened(&format!(
            "T(n) = Z(n, n)\nZ(n, m) = if n = 0 or m = 0 then 0 else m mod 3 + Z(n - 1, m - {step})"
        ))
    };
    assert!(zip(1).contains("n mod 3 + Z.same(n - 1)"), "{}", zip(1));
    assert!(!zip(2).contains("same"));
}

#[test]
fn a_dump_is_its_own_optimised_form() {
    let context = Context::default();
    // A stand-in for the solver that has one formula, and gives it to every recursion that it is shown.
    fn closed_forms<'a>(context: &'a Context, program: Program<'a>) -> Program<'a> {
        let mut draft = Draft::of(context, program);
        for group in program.groups().into_iter().filter(|group| group.is_recursive) {
            let (id, size) = (group.functions[0], draft.local(Local(0)));
            let fallback = draft.fallback(id);
            draft.define(id, draft.choose(draft.are_finite([size]), size, fallback));
        }
        draft.finish(program)
    }
    let dump = |text: &str| {
        let program = parse(&context, FileId(0), text).program;
        let roots: Vec<_> = program.ids().collect();
        print(
            &context,
            &for_dumps(&context, program, &roots, &|program, _| closed_forms(&context, program)).0,
            100,
        )
    };
    let once = dump("T(0) = 0\nT(n) = T(n - 1) + 1");
    assert!(once.contains("n < inf"), "{once}");
    assert_eq!(dump(&once), once);
}
