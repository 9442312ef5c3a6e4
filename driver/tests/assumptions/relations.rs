//! Each relation gives its idiom the textbook's class, and gives a near miss no such thing.

use crate::File;

const REMOVE: &str =
    "fun remove (_, []) = [] | remove (x : int, y :: ys) = if x = y then ys else y :: remove (x, ys)\n";
const SKIP: &str =
    "fun skip (_, []) = [] | skip (k : int, all as v :: vs) = if v = k then skip (k, vs) else all\n";

/// A program with a hole, then for each way to fill it the class of `f`, or else its status.
const CASES: &[(&str, &[(&str, &str)])] = &[
    (
        "fun f [] = [] | f (xs as x :: rest) = let val m = HOLE in m :: f (remove (m, xs)) end",
        &[
            ("foldl Int.min x rest", "n^2"),
            ("List.last xs", "n^2"),
            ("foldl Int.min 0 rest", "unbounded"),
            ("x + length rest", "unbounded"),
        ],
    ),
    (
        "fun f [] = [] | f (all as (v : int) :: _) = v :: f (List.filter (fn w => HOLE) all)",
        &[("w <> v", "n^2"), ("w > v", "n^2"), ("w >= v", "unbounded")],
    ),
    (
        "fun f [] = [] | f ((p : real) :: xs) = f (List.filter (fn x => HOLE) xs) @ f (List.filter (fn x => not (x < p)) xs)",
        // NaN is neither below nor at least the pivot.
        &[("x < p", "n^2"), ("not (x >= p)", "2^n"), ("x <= p", "2^n")],
    ),
    (
        "fun f _ [] = [] | f lt (p :: xs) = f lt (List.filter (fn x => lt (x, p)) xs) @ f lt (List.filter (fn x => HOLE) xs)",
        &[("not (lt (x, p))", "n^2"), ("lt (p, x)", "2^n")],
    ),
    (
        "fun f (_ : int -> int, _, []) = [] | f (id, tests as HOLE, (_ : int) :: xs) =
           f (id, tests, List.filter p xs) @ f (id, tests, List.filter (fn x => not (q x)) xs)",
        // Functions that come in one argument share a name, and may still differ.
        &[("SOME (p, q)", "2^n")],
    ),
    (
        "fun f [] = [] | f (v :: vs) = v :: f (HOLE)",
        &[
            ("skip (v, vs)", "n"),
            ("ignore (skip (v, vs)); skip (v, vs)", "n"),
            ("ignore (skip (v + 1, vs)); skip (v, vs)", "n^2"),
            ("ignore (skip (v, vs)); vs", "n^2"),
        ],
    ),
    (
        "fun f (a, b) = if b = 0 then a else f (HOLE)",
        &[("b, a mod b", "min(log2(m), n)"), ("a mod b, b - 1", "n")],
    ),
    (
        "fun f (0 :: rest) = (0, rest)
           | f (_ :: rest) = let val (a, after) = f rest val (b, last) = f HOLE in (a + b, last) end",
        &[("after", "n"), ("rest", "2^n")],
    ),
    (
        "fun f (\"plus\" :: rest) = let val (a, after) = f rest val (b, last) = f HOLE in (a + b, last) end
           | f (_ :: rest) = (1, rest)",
        &[("after", "n"), ("rest", "2^n")],
    ),
    (
        "fun f (0 :: rest) = rest | f (1 :: rest) = many rest
         and many (2 :: rest) = rest | many all = HOLE",
        &[("many (f all)", "n"), ("(f all; many (tl all))", "2^n")],
    ),
    (
        "fun f n = let fun go (i, sum) = if sum >= n then i else go (i, sum + i) in go (HOLE, 0) end",
        &[("2", "n"), ("n mod 2", "unbounded")],
    ),
    (
        "fun f i = if i HOLE then 0 else 1 + f (i + 1)",
        &[("> 100", "1"), (">= 100000000", "1"), ("= 100", "unbounded"), ("< 0", "unbounded")],
    ),
    (
        "fun go i = if i = 100 then 0 else 1 + go (i + 1) fun f () = go HOLE",
        &[("0", "1"), ("100", "1"), ("101", "unbounded")],
    ),
    (
        "fun f (s, i) = if HOLE = #\" \" then i else f (s, i + 1)",
        &[
            ("String.sub (s, i)", "n"),
            ("String.sub (s, 0)", "unbounded"),
            ("(String.sub (s, i) handle Subscript => #\"a\")", "unbounded"),
        ],
    ),
    (
        "fun down 0 = [] | down k = k :: down (k - 1)
         fun f xs = let val (a, b) = (length xs, length (skip (0, xs))) in if HOLE then down (a - b - 1) else [] end",
        &[("a > b", "n"), ("a >= b", "unbounded")],
    ),
    (
        "fun f n = let val i = ref 0 val j = HOLE in while !i < n do (i := !i + 1; j := !j - 1); !i end",
        &[("ref 0", "n"), ("i", "unsupported")],
    ),
    (
        "fun f n = let val i = ref n in while !i > 0 do (HOLE); !i end",
        &[("i := !i div 2", "log2(n)"), ("(i := !i div 2; raise Empty) handle Empty => ()", "unsupported")],
    ),
    (
        "fun go ([], k) = k [] | go (x :: xs, k) = go (xs, fn r => HOLE) fun f (xs : int list) = go (xs, fn r => r)",
        &[("k (x :: r)", "n"), ("k (r @ [x])", "n^2"), ("x :: k r", "unsolved")],
    ),
];

#[test]
fn idioms_get_their_class_and_near_misses_do_not() {
    for (program, fillings) in CASES {
        for (filling, expected) in *fillings {
            let analysis = File::sml(&format!("{REMOVE}{SKIP}{}", program.replace("HOLE", filling)))
                .analysis("f", "paper");
            let found = analysis["big_o"].as_str().or(analysis["status"].as_str());
            assert_eq!(found, Some(*expected), "{program} with {filling}");
        }
    }
}

#[test]
fn what_a_relation_assumes_is_said_and_proves_no_claim() {
    for (source, claim, assumption) in [
        (
            "fun f _ [] = [] | f lt (p :: xs) = f lt (List.filter (fn x => lt (x, p)) xs) @ f lt (List.filter (fn x => not (lt (x, p))) xs)",
            "O(n^2)",
            "`lt` gives the same answer when asked twice",
        ),
        ("fun f k = List.tabulate (floor (Math.sqrt (real k)), fn i => i)", "O(1)", "up to 2^53"),
    ] {
        let file = File::sml(&format!("(*@ expect {claim} *) {source}"));
        crate::assert_has(&file.analysis("f", "paper")["assumes"].to_string(), assumption);
        assert_eq!(file.try_run("check", &[]).status.code(), Some(3), "{source}");
    }
}

#[test]
fn a_real_that_may_be_nan_is_not_0_when_multiplied_by_0() {
    let file = File::sml(
        "fun count n = if n <= 0 then 0 else 1 + count (n - 1)
         fun f n = let val x = if n > 3 then Real.posInf else 1.0
                   in if x * 0.0 < 1.0 then count (floor (Math.sqrt (real n))) else count n end",
    );
    assert!(file.row("f", 1000, "paper")[0] >= file.cost("f 1000", "paper"));
}

#[test]
fn a_test_of_an_array_may_answer_otherwise_the_second_time() {
    let file = File::sml(
        "fun f (_ : int array * int -> bool) _ [] = []
           | f p a (x :: xs) =
               let val l = List.filter (fn y => p (a, y)) xs val () = Array.update (a, 0, 1)
               in f p a l @ x :: f p a (List.filter (fn y => not (p (a, y))) xs) end",
    );
    assert!(file.analysis("f", "paper")["big_o"].as_str().unwrap().contains("2^"));
}
