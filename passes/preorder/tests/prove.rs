//! What the search derives, and what it must not.

use toll_ir::cost::CostModel;
use toll_ir::source::FileId;
use toll_ir::{Context, complexity, core};
use toll_preorder::{Goal, Outcome, Request, Stop, prove};

const FILE: FileId = FileId(0);

const PROGRAM: &str = "datatype int list = nil | :: of int * int list
    datatype wide = E | N of int -> wide
    val length : int list -> int = (0, fn xs : int list => rec xs of [] => (1, 0) | _ :: (_, r) => (1 + r.c, 1 + r.p))
    val first : int list -> int = (0, fn xs : int list => case xs of [] => (5, 0) | x :: _ => (1, x))
    val loop : int -> int = (0, fn n : int => loop (n + 1))";

/// `theory` is "exact" or some axioms.
fn attempt<'a>(
    cx: &'a Context,
    program: &complexity::Program<'a>,
    theory: &str,
    goal: Goal<'_>,
) -> Result<String, Stop> {
    let (exact, axioms) = (theory == "exact", [(FILE, theory)]);
    let request = Request { goal, axioms: &axioms[..usize::from(!exact)], exact, max_steps: 100_000 };
    match prove(cx, program, &request).unwrap() {
        Outcome::Proved(proof) => Ok(proof.text(80, Some(50))),
        Outcome::Unproved(stop) => Err(stop),
    }
}

fn derive(theory: &str, goal: &str) -> Result<String, Stop> {
    let cx = Context::default();
    attempt(&cx, &complexity::parse(&cx, FILE, PROGRAM).unwrap(), theory, Goal::Inequality(FILE, goal))
}

fn assert_derived(theory: &str, goals: &[&str]) {
    goals.iter().for_each(|goal| assert_eq!(derive(theory, goal).err(), None, "{goal}"));
}

fn assert_not_derived(theory: &str, goals: &[&str]) {
    for goal in goals {
        let outcome = derive(theory, goal);
        assert!(matches!(outcome, Err(Stop::Exhausted { .. } | Stop::Different)), "{goal}: {outcome:?}");
    }
}

#[test]
fn figure_7_is_head_reduction_and_the_monoid_laws() {
    assert_derived(
        "",
        &[
            "3 <= (length [7, 8]).c",
            "#2 <= (length [7, 8]).p",
            "a + (0 + b) + 1 + 1 <= a + (b + 2)",
            "a + 0 <= a",
            "xs : int list |- 1 + (rec xs of [] => 2 | _ :: (_, r) => r) <= (fn n : cost => 1 + n) (rec xs of [] => 2 | _ :: (_, r) => r)",
            "(1, 2).0 <= (fn p : cost * int => p.c) (1, 2)",
            "loop (#1 + #1) <= loop 1",
            "(let x = 1 in x + x, ()) <= (2, ())",
            "2 <= rec N (fn n : int => (1, E)) of E => 1 | N f => (f 0).c + (f 0).p.1",
        ],
    );
    assert_not_derived(
        "",
        &["0 <= 1", "a + b <= b + a", "2 <= (length [7, 8]).c", "(1, 2).0 <= 1", "(1, ()) <= ((1, 2).0, ())"],
    );
}

#[test]
fn the_list_axioms_put_a_recursor_above_its_nil_branch() {
    let goals = [
        "a : cost, b : cost |- a <= rec [1, 2] of [] => a | _ :: _ => b",
        "[9, 9] <= [1, 2, 3]",
        "(rec [9] of [] => 0 | _ :: (_, r) => 1 + r) <= rec [1, 2] of [] => 0 | _ :: (_, r) => 1 + r",
        "1 <= (length [1, 2, 3]).c",
        "5 <= (first [1]).c",
    ];
    assert_derived("lists", &goals);
    assert_derived("xs <= _ :: xs; x :: xs <= y :: xs; x :: ?", &goals);
    assert_not_derived("", &goals);
    assert_not_derived("lists", &["[1, 2] <= [3]", "4 <= (length [1, 2]).c", "xs : int list |- [] <= xs"]);
    assert_not_derived("xs <= _ :: xs; x :: xs <= y :: xs", &["[9, 9] <= [1, 2, 3]"]);
}

#[test]
fn the_step_on_a_cons_holds_as_section_5_writes_it() {
    let copy = |list| format!("(rec {list} of [] => [] | y :: (_, r) => y :: r)");
    let proof = derive("", &format!("x : int, xs : int list |- x :: {} <= {}", copy("xs"), copy("x :: xs")));
    assert!(proof.unwrap().ends_with("with extensions: recursor by components\n"));
}

#[test]
fn one_axiom_orders_the_numerals() {
    assert_derived("0 <= 1", &["2 <= 1000000", "a <= 1 + a + 2", "a + 2 <= a + 5", "2 <= (length [7, 8]).c"]);
    assert_not_derived("0 <= 1", &["5 <= 2"]);
}

#[test]
fn exact_rules_go_both_ways_and_everywhere() {
    assert_derived(
        "exact",
        &[
            "(length [7, 8]).c <= 3",
            "length [7] <= (2, 1)",
            "(fn a : cost => (a, ()).0 + 0) <= (fn b : cost => b)",
            "xs : int list |- (length (x :: xs)).c <= 1 + (length xs).c",
        ],
    );
    assert_not_derived("exact", &["(length [7, 8]).c <= 4", "(fn a : cost => a) <= (fn a : cost => 0)"]);
}

#[test]
fn a_search_without_end_runs_out_of_steps() {
    assert_eq!(derive("", "0 <= (loop 0).c"), Err(Stop::OutOfSteps(100_000)));
}

#[test]
fn a_derivation_names_its_rules_and_premises() {
    assert_eq!(
        derive("", "a : cost |- a <= (0 + a, ()).0").unwrap(),
        "for all a : cost

1  0 + a <= (0 + a, ()).c  by projection
2  a <= 0 + a              by left unit
3  a <= (0 + a, ()).c      by transitivity from 2, 1

proved in 3 steps, checked against Figure 7
"
    );
}

/// The costs are counted by hand: 1 for an application, a step of a recursor or a match, 3 for a primitive.
#[test]
fn the_cost_of_a_run_is_below_its_translation() {
    let source = "datatype int list = nil | :: of int * int list
        val sum = fn xs : int list => rec xs of [] => 0 | x :: (_, r) => x + force r
        val count : int -> int = fn n : int => if n = 0 then 0 else count (n - 1)";
    for (expression, cost) in [
        ("sum [1, 2, 3]", 1 + 4 + 3 * 3),
        ("count 40", 41 * 5 + 40 * 3),
        (
            "fix f : int list -> int = fn l : int list => case l of _ :: (r as _ :: _) => f r | _ => 0 in f [1, 2, 3]",
            3 * 2,
        ),
        ("try 1 + 1 div 0 handle e => sum []", 3 + 2),
    ] {
        let cx = Context::default();
        let program =
            core::add_expression(&cx, &core::parse(&cx, FILE, source).unwrap(), FILE, expression).unwrap();
        let (global, program) =
            (program.exports[2].global, toll_translate::translate(&cx, &program, CostModel::PAPER));
        assert_eq!(attempt(&cx, &program, "", Goal::Bounds { global, cost }).err(), None, "{expression}");
        let too_much = attempt(&cx, &program, "", Goal::Bounds { global, cost: cost + 1 });
        assert_eq!(too_much, Err(Stop::Exhausted { reduct: cost.to_string(), needs_state: false }));
    }
}

/// Written out, the terms of this derivation double with each element.
#[test]
fn a_derivation_is_printed_with_its_sharing() {
    let source = "datatype int list = nil | :: of int * int list
        val copy = fn xs : int list => rec xs of [] => [] | x :: (_, r) => x :: force r";
    let cx = Context::default();
    let expression = format!("{}[1, 2]{}", "copy (".repeat(25), ")".repeat(25));
    let program =
        core::add_expression(&cx, &core::parse(&cx, FILE, source).unwrap(), FILE, &expression).unwrap();
    let (global, program) =
        (program.exports[1].global, toll_translate::translate(&cx, &program, CostModel::PAPER));
    let proof = attempt(&cx, &program, "", Goal::Bounds { global, cost: 25 * 4 }).unwrap();
    assert!(proof.len() < 20_000, "{} bytes", proof.len());
}
