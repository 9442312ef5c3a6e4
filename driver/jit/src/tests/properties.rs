//! The JIT and the optimiser against the plain interpreter, on random recurrences.
//!
//! `TOLL_CASES` sets how many recurrences each property tries.

use std::cell::RefCell;

use fastrand::Rng;
use toll_ir::recurrence::{check, print};
use toll_ir::{Context, Number};
use toll_optimize::{Purpose, optimize};

use super::random::Generator;
use super::shapes::{self, Case};
use super::{interpreter, jit, read, rows, shortcuts, values};
use crate::tuning::REACHED;
use crate::{Options, Table};

/// Calls `hold` with each generated case that the interpreter can do quickly, and with its values.
fn for_cases(
    cases: u64,
    generate: impl Fn(u64) -> Case,
    hold: impl Fn(u64, &str, &str, Option<Vec<Number>>),
) {
    let cases =
        std::env::var("TOLL_CASES").map_or(cases, |text| text.parse().expect("TOLL_CASES is a number"));
    let mut with_values = 0;
    for seed in 0..cases {
        let (text, sizes) = generate(seed);
        let expected = values(&text, &sizes, &Options { max_steps: 15_000, ..interpreter() });
        with_values += u64::from(expected.is_ok());
        if !expected.as_ref().is_err_and(|error| error.code == "E0606") {
            hold(seed, &text, &sizes, expected.ok());
        }
    }
    assert!(with_values > cases / 2, "only {with_values} of {cases} cases have values");
}

fn jit_agrees(seed: u64, text: &str, sizes: &str, expected: Option<Vec<Number>>) {
    let options =
        Options { threads: 1 + seed as usize % 4, compile_after: [0, 0, 20][seed as usize % 3], ..jit() };
    assert_eq!(values(text, sizes, &options).ok(), expected, "seed {seed}, at {sizes}, in\n{text}");
}

#[test]
fn the_jit_agrees_on_any_recurrence() {
    for_cases(200, |seed| Generator::new(seed).program(), jit_agrees);
}

#[test]
fn the_jit_agrees_on_splits() {
    for_cases(120, |seed| Generator::new(seed).splits(), jit_agrees);
}

/// Also fails unless the cases have reached each of `methods`.
fn jit_agrees_on(shape: fn(&mut Rng) -> Case, methods: &[&str]) {
    for_cases(100, |seed| shape(&mut Rng::with_seed(seed)), jit_agrees);
    let reached = REACHED.take();
    methods.iter().for_each(|method| assert!(reached.contains(method), "no {method} among {reached:?}"));
}

#[test]
fn the_jit_agrees_on_tables_of_many_indices() {
    jit_agrees_on(shapes::table, &["wave", "laps", "narrowing table", "open table", "wide table"]);
}

#[test]
fn the_jit_agrees_where_threads_give_up() {
    jit_agrees_on(shapes::stumble, &["wave that gives up"]);
}

#[test]
fn the_jit_agrees_on_single_paths() {
    jit_agrees_on(
        shapes::path,
        &["narrow loop", "wide loop", "exact loop", "loops on threads", "memo in code", "plain recursion"],
    );
}

#[test]
fn the_jit_agrees_on_loops_that_resume() {
    jit_agrees_on(shapes::fold, &["resumed loop"]);
}

#[test]
fn the_jit_agrees_on_sums_that_slide() {
    jit_agrees_on(shapes::slide, &["slid bookmark"]);
}

#[test]
fn the_jit_agrees_on_rows_in_pieces() {
    jit_agrees_on(shapes::pieces, &["pieces", "pieces with a stride", "induction along a row"]);
}

#[test]
fn the_jit_agrees_on_long_numbers() {
    jit_agrees_on(shapes::linear, &["leap"]);
}

#[test]
fn the_jit_agrees_on_long_ranges() {
    jit_agrees_on(shapes::range, &["range in pieces", "range on threads", "half of a range"]);
}

#[test]
fn optimising_keeps_every_value() {
    for_cases(
        150,
        |seed| Generator::new(seed).program(),
        |seed, text, sizes, expected| {
            let Some(expected) = expected else { return };
            let context = Context::default();
            let (program, root) = read(&context, text);
            let rows = rows(sizes, program.function(root).arity);
            let purpose = if seed % 4 == 0 { Purpose::Reading } else { Purpose::Numbers };
            let (program, columns) = optimize(&context, program, &[root], purpose);
            assert_eq!(check(&context, &program), Ok(()), "seed {seed}, in\n{text}");
            let options = if seed % 2 == 0 { interpreter() } else { jit() };
            let table =
                Table { context: &context, program, columns: &columns, rows: &rows }.collect(&options);
            for (mut row, expected) in table.unwrap().into_iter().zip(expected) {
                // An endless chain that was given up may close once a parameter that nothing reads is gone.
                let found = row.pop();
                let may_close =
                    expected == Number::Infinite && row.contains(&Number::Infinite) && text.contains("m + 1");
                assert!(
                    found == Some(expected) || may_close,
                    "seed {seed}: {found:?} at {row:?}, in\n{text}"
                );
            }
        },
    );
}

/// Also fails unless some of the cases have been given a function of each of `kinds`.
fn shortcuts_keep_values(shape: fn(&mut Rng) -> Case, kinds: &[&str]) {
    let missing = RefCell::new(kinds.to_vec());
    for_cases(
        120,
        |seed| shape(&mut Rng::with_seed(seed)),
        |seed, text, sizes, expected| {
            let Some(expected) = expected else { return };
            let context = Context::default();
            let (program, root) = read(&context, text);
            let (program, columns) = optimize(&context, program, &[root], Purpose::Numbers);
            assert_eq!(check(&context, &program), Ok(()), "seed {seed}, in\n{text}");
            let optimised = print(&context, &program, 100);
            missing.borrow_mut().retain(|kind| !optimised.contains(kind));
            let options = if seed % 4 == 0 { jit() } else { interpreter() };
            let table = Table { context: &context, program, columns: &columns, rows: &rows(sizes, 2) }
                .collect(&options);
            let found = table.map(|table| table.into_iter().filter_map(|mut row| row.pop()).collect());
            assert_eq!(found, Ok(expected), "seed {seed}, at {sizes}, in\n{text}\n{optimised}");
        },
    );
    assert_eq!(missing.into_inner(), [""; 0]);
}

#[test]
fn a_difference_keeps_every_value() {
    shortcuts_keep_values(shortcuts::window, &["T.above"]);
}

#[test]
fn accumulators_caps_and_steady_steps_keep_every_value() {
    shortcuts_keep_values(shortcuts::passenger, &["T.base", "min(m + 1, ", "T.else(n - "]);
}

#[test]
fn counting_down_keeps_every_value() {
    shortcuts_keep_values(shortcuts::counter, &["T.down", "T.down.down"]);
}

#[test]
fn merging_equal_parameters_keeps_every_value() {
    shortcuts_keep_values(shortcuts::twins, &["S.same"]);
}

#[test]
fn shortened_maxima_keep_every_value() {
    shortcuts_keep_values(shortcuts::maximum, &["T.box", "S.bound", "S.max", "let most"]);
}

#[test]
fn separating_calls_keeps_every_value() {
    shortcuts_keep_values(shortcuts::branches, &["S.else"]);
}

#[test]
fn maxima_over_stairs_keep_every_value() {
    shortcuts_keep_values(shortcuts::stairs, &["2^level", "level * level", "<= level <= min("]);
}

#[test]
fn every_operator_agrees_at_the_edges_of_a_word() {
    let near = |edge: u128| format!("{}..{}", edge - 1, edge + 1);
    let edges = [
        "0..8".to_owned(),
        near(63),
        near(1 << 32),
        near(3_037_000_500),
        near(1 << 62),
        near(1 << 63),
        "inf".to_owned(),
    ]
    .join(",");
    let by_constants =
        ["n / C", "n mod C", "ceil(n / C)", "min(n, 4294967296) mod C", "min(n, 2 ^ 62) mod C"];
    let by_constants = by_constants
        .iter()
        .flat_map(|form| ["1", "7", "8", "10", "4611686018427387905"].map(|c| form.replace('C', c)));
    let unary =
        ["log2(n)", "ceil(log2(n))", "sqrt(n)", "ceil(sqrt(n))", "n ^ 2", "2 ^ min(n, 64)", "7 ^ min(n, 64)"];
    for body in by_constants.chain(unary.map(String::from)) {
        let text = format!("T(n) = {body}");
        jit_agrees(0, &text, &edges, values(&text, &edges, &interpreter()).ok());
    }
    for body in [
        "n + m",
        "n - m",
        "n * m",
        "n / max(m, 1)",
        "n mod max(m, 1)",
        "ceil(n / max(m, 1))",
        "n * m * n / 3",
        "n * m * 2 + n * m",
        "n * n - m * m",
        "max(n * n, m * m) + min(n * 4, m * m)",
        "n * n mod max(m, 1) + ceil(n * n / max(m * 5, 1)) + sqrt(n * m) + ceil(log2(n * m))",
        "(n * 3) ^ min(m, 3)",
        "if n * n < m * m then 1 else if n * 8 = m * 8 then 2 else if n * m >= inf then 3 else 4",
    ] {
        let (text, grid) = (format!("T(n, m) = {body}"), format!("{edges} {edges}"));
        jit_agrees(0, &text, &grid, values(&text, &grid, &interpreter()).ok());
    }
}

#[test]
fn what_a_condition_tells_of_a_local_is_true() {
    let reveal = "(if n = 0 then 1 else if n = 2 then 2 else if n = 3 then 3 else if n = 4 then 4 else 5) + 10 * (n - 4)";
    for comparison in ["=", "<>", "<", "<=", ">", ">="] {
        for constant in [0, 3] {
            let text = format!("T(n) = if n {comparison} {constant} then {reveal} else 100 + {reveal}");
            jit_agrees(0, &text, "0..6", values(&text, "0..6", &interpreter()).ok());
        }
    }
}
