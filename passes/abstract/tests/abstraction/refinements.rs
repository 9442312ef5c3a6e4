//! Each refinement is called for by its reason, at the right place, whatever constants the program tests.

use toll_abstract::{Reason, Refinement};

use crate::abstracted;

const STACK: &str = "datatype tree = L | N of tree * tree
                     fun loop [] = () | loop (L :: s) = loop s | loop (N (l, r) :: s) = (tick 1; loop (l :: r :: s))";

const QUICK: &str = "fun f [] = () | f (p :: xs) = (tick 1; f (List.filter (fn x => x < p) xs); f (List.filter (fn x => x TEST) xs))";

#[test]
fn each_reason_calls_for_its_refinement() {
    let rose = "datatype r = R of r list fun all (R cs) = () :: List.concat (map all cs) fun f r = app (fn _ => tick 1) (all r)";
    for (source, refinement, reason, place) in [
        (
            "fun f (i, n) = if i >= n then () else (tick 1; f (i + 1, n))",
            Refinement::ExactParameters,
            Reason::NoDescent,
            "f (i + 1, n)",
        ),
        (
            "fun f n = if n <= 0 then () else (tick 1; if n mod 2 = 0 then f (n div 2) else f (n - 1))",
            Refinement::ExactParameters,
            Reason::OnlyBounded,
            "n mod 2",
        ),
        (&format!("{STACK} fun f t = loop [t]"), Refinement::Totals, Reason::NoDescent, "loop (l :: r :: s)"),
        (
            &QUICK.replace("TEST", ">= p"),
            Refinement::SharedLists,
            Reason::DisjointFilters,
            "(List.filter (fn x => x >= p) xs)",
        ),
        (
            "fun go ([], k) = k 0 | go (_ :: xs, k) = go (xs, fn v => (tick 1; k (v + 1))) fun f xs = go (xs, fn v => v)",
            Refinement::ConstantClosures,
            Reason::GrowingClosures,
            "go (xs, fn v => (tick 1; k (v + 1)))",
        ),
        (
            "fun down n = if n <= 0 then () else (tick 1; down (n - 1)) fun f xs = app down xs",
            Refinement::ElementIntegers,
            Reason::Unsized,
            "down (n - 1)",
        ),
    ] {
        let found = abstracted(source);
        let trial =
            found.report.trials.iter().find(|trial| trial.is_kept).unwrap_or_else(|| panic!("{source}"));
        let because = (trial.because.reason, &source[trial.because.span.range()]);
        assert_eq!((trial.refinement, because), (refinement, (reason, place)), "{source}");
        assert!(found.report.suspects.is_empty(), "{source}");
    }
    // Sized by its largest element alone, the result is as long as a factorial.
    assert_eq!(abstracted(rose).kept(), [Refinement::Totals]);
}

#[test]
fn filters_that_overlap_share_nothing_and_say_so() {
    for test in [">= p - 1", "<= p", "<> p"] {
        let found = abstracted(&QUICK.replace("TEST", test));
        assert_eq!(found.kept(), [], "{test}");
        assert_eq!(found.losses().first().map(|(reason, _)| *reason), Some(Reason::Overlap), "{test}");
    }
}

#[test]
fn no_verdict_turns_on_a_constant_in_a_guard() {
    for k in [0, 1, 2, 3, 4, 5, 7, 12, 31, 32, 100, 1_000_000] {
        for (source, refinement) in [
            (
                format!("{STACK} fun f (xs : int list, t) = if length xs < {k} then () else loop [t]"),
                Refinement::Totals,
            ),
            (
                format!(
                    "fun f n = if n <= {k} then () else (tick 1; if n mod 2 = 0 then f (n div 2) else f (n - 1))"
                ),
                Refinement::ExactParameters,
            ),
            (
                format!(
                    "fun down n = if n <= 0 then () else (tick 1; down (n - 1))
                     fun f (xs, n) = if n < {k} then () else app down xs"
                ),
                Refinement::ElementIntegers,
            ),
        ] {
            let found = abstracted(&source);
            assert_eq!((found.kept(), found.report.suspects.len()), (vec![refinement], 0), "{source}");
        }
    }
}

#[test]
fn a_recursion_that_is_not_seen_to_end_says_why() {
    for (source, reason, place) in [
        ("fun f (xs : int list) : unit = (tick 1; f (0 :: xs))", Reason::NoDescent, "f (0 :: xs)"),
        ("fun f (i, n) = if i = n then () else (tick 1; f (i + 1, n))", Reason::PastLimit, "f (i + 1, n)"),
        (
            "fun go n = if n = 0 then () else (tick 1; go (n - 1)) fun f n = go (n - 5)",
            Reason::Negative,
            "go (n - 1)",
        ),
        (
            "fun go n = if n <= 0 then () else (tick 1; go (n - 1)) fun f x = go (floor x)",
            Reason::Unsized,
            "go (n - 1)",
        ),
    ] {
        assert_eq!(abstracted(source).losses().first(), Some(&(reason, place)), "{source}");
    }
}

#[test]
fn a_count_of_constructors_can_be_what_falls() {
    let counting = |put: &str| {
        abstracted(&format!(
            "fun clear [] = raise Empty | clear (true :: r) = {put} :: r | clear (false :: r) = false :: clear r
             fun f bits : unit = (tick 1; f (clear bits))"
        ))
    };
    let cleared = counting("false");
    assert!(cleared.report.is_finite && cleared.kept().contains(&Refinement::Counts), "{}", cleared.cost);
    assert!(!counting("true").report.is_finite);
}
