//! A function that does not end on some inputs gets its bound under a precondition, which every output keeps to.

use crate::{File, assert_has};

const DOWN: &str = "fun down k = if k = 1 then () else (tick 1; down (k - 1))\n";

#[test]
fn the_weakest_simple_condition_is_inferred_with_an_input_that_breaks_it() {
    for (source, condition, input, cost_at_6) in [
        ("fun f k = if k = 1 then () else (tick 1; f (k - 1))", "k >= 1", "f 0", 5),
        ("fun f k = if k = 4 then () else (tick 1; f (k - 1))", "k >= 4", "f 0", 2),
        ("fun f (i, j) = if i = j then () else (tick 1; f (i + 1, j))", "i <= j", "f (1, 0)", 6),
        ("fun f (i, j) = if i + 1 = j then () else (tick 1; f (i + 1, j))", "i < j", "f (0, 0)", 5),
        (
            "fun f (n, step) = if n < step then () else (tick 1; f (n - step, step))",
            "step >= 1",
            "f (0, 0)",
            6,
        ),
        (
            "fun f (a, b, step) = if a >= b then () else (tick 1; f (a + step, b, step))",
            "step >= 1",
            "f (0, 1, 0)",
            6,
        ),
        ("fun f ([] :: _) = () | f rows = (tick 1; f (map tl rows))", "length rows >= 1", "f []", 6),
    ] {
        let file = File::sml(source);
        let text = file.text("f");
        assert_has(&text, &format!("assuming {condition}\n"));
        assert_has(&text, &format!("`{input}` does not end"));
        assert_eq!(file.row("f", 6, "ticks")[0], cost_at_6, "{source}");
        assert_has(&file.run("verify", &["f", "--up-to", "4"]), "the bounds hold");
    }
}

#[test]
fn no_condition_rules_out_runs_that_are_only_long() {
    let file = File::sml(
        "fun f (row, last) =
           let fun try c = if c = last then 0 else f (row + 1, last) + try (c + 1) in if row = last then 1 else try 0 end",
    );
    assert_has(&file.text("f"), "assuming row <= last\n");
}

#[test]
fn a_name_in_a_condition_is_told_from_the_letter_of_another_size() {
    let file = File::sml(
        "fun f (xs, n) = if n = 1 then length xs else f (xs, n - 1)
         fun upto (m, n) = if m = n then [] else m :: upto (m + 1, n)
         fun down n = if n = 1 then 0 else down (n - 1)",
    );
    assert_has(&file.text("f"), "assuming n >= 1 (the program's n, not the size)\n");
    assert_has(&file.text("upto"), "assuming m <= n (the program's n and m, not the sizes)\n");
    assert_has(&file.text("down"), "assuming n >= 1\n");
    assert_has(&file.run("analyze", &["f", "--brief"]), "argument 2 >= 0");
}

#[test]
fn a_condition_that_cannot_be_read_is_reported_once() {
    let file = File::sml(
        "(*@ requires sorted back *)
         fun pop ([], back : int list) = (rev back, []) | pop (_ :: front, back) = (front, back)",
    );
    let warnings = file.try_run("analyze", &["--work-span"]).stderr;
    assert_eq!(String::from_utf8_lossy(&warnings).matches("W0906").count(), 1);
}

#[test]
fn no_condition_is_inferred_where_every_run_ends_or_none_helps() {
    let unproved =
        File::sml("fun f n = if n <= 1 then 0 else 1 + f (if n mod 2 = 0 then n div 2 else 3 * n + 1)");
    assert_has(&unproved.text("f"), "toll found no reason why `f` ends");
    let odd = File::sml("fun f n = if n = 0 then 0 else 1 + f (n - 2)");
    assert_has(&odd.text("f"), "`f 1` does not end");
    let stuck = File::sml("fun f (a : int, b) = if a > b then 0 else 1 + f (a, b)");
    for file in [unproved, odd, stuck] {
        assert_eq!(file.analysis("f", "paper")["status"], "unbounded");
    }
}

#[test]
fn a_caller_proves_the_condition_or_takes_on_its_own() {
    let file = File::sml(&format!(
        "{DOWN} fun safe k = down (k + 1) fun tested k = if k > 0 then down k else () fun risky k = down (k - 2)"
    ));
    for name in ["safe", "tested"] {
        assert_eq!(
            (file.analysis(name, "ticks")["big_o"].as_str(), file.kinds(name, "ticks").len()),
            (Some("n"), 1)
        );
    }
    assert_has(&file.text("risky"), "assuming k >= 3");
}

#[test]
fn a_claim_is_proved_under_a_declared_condition_only() {
    let check = |annotations: &str| {
        File::sml(&format!("{annotations} (*@ expect O(n) *) {DOWN}")).try_run("check", &[])
    };
    assert_eq!(check("").status.code(), Some(3));
    assert_eq!(check("(*@ requires k >= 0 *)").status.code(), Some(3));
    assert_has(
        &String::from_utf8_lossy(&check("(*@ requires k > 0 *)").stdout),
        "is proved; n = value of the argument",
    );
}

#[test]
fn calls_are_held_against_a_declared_condition() {
    let range = "(*@ requires lo <= hi andalso lo >= 0 *) fun range (lo, hi) = if lo = hi then [] else lo :: range (lo + 1, hi)\n";
    for (caller, is_met) in [
        ("fun g xs = range (0, length xs)", true),
        ("fun g (a, b) = if a < 0 orelse a > b then [] else range (a, b)", true),
        ("(*@ requires a < b *) fun g (a, b) = range (a + 1, b)", true),
        ("fun g xs = range (1, length xs)", false),
        ("fun g (a, b) = if a < b then [] else range (a, b)", false),
    ] {
        let warnings = File::sml(&format!("{range}{caller}")).try_run("check", &[]).stderr;
        assert_eq!(!String::from_utf8_lossy(&warnings).contains("W0905"), is_met, "{caller}");
    }
}

#[test]
fn a_condition_on_a_length_does_not_limit_another_measure() {
    let file = File::sml(
        "(*@ size list = constructors *) (*@ requires length xs <= 2 *) fun f (xs : int list) = length xs",
    );
    assert!(file.row("f", 6, "paper")[0] >= file.cost("f [0, 0]", "paper"));
}

#[test]
fn a_condition_on_a_length_does_not_limit_the_nodes_of_a_forest() {
    let file = File::sml(
        "datatype rose = R of rose list fun all [] = 0 | all (R ks :: rest) = 1 + all ks + all rest
         (*@ requires length ts <= 2 *) fun f ts = all ts",
    );
    assert_eq!(file.analysis("f", "paper")["big_o"], "n");
}

#[test]
fn a_condition_keeps_its_argument_where_a_type_variable_becomes_a_tuple() {
    let callee = "fun count n = if n <= 0 then 0 else 1 + count (n - 1)
        (*@ requires b >= 0 *) fun poly (x, b) = (x; count b)\n";
    for (call, is_met) in [("poly ((1, ~2), 1)", true), ("poly ((1, 2), ~1)", false)] {
        let warnings = File::sml(&format!("{callee}fun g () = {call}")).try_run("check", &[]).stderr;
        assert_eq!(!String::from_utf8_lossy(&warnings).contains("W0905"), is_met, "{call}");
    }
    let file = File::sml(&format!(
        "{callee}(*@ requires argument 3 <= 3 *) fun g (f, x, b) = (f x; count b) fun second (_ : int, c) = count c"
    ));
    assert!(!file.run("analyze", &["g", "--with", "f=second"]).contains("argument 3 <= 3"));
}

#[test]
fn blame_goes_to_the_real_cause() {
    for (source, cause) in [
        (
            "fun f (next : int list -> int list, xs) = if null xs then 0 else 1 + f (next, tl (rev (next xs)))",
            "`f ",
        ),
        ("fun f (g : unit -> int list) = length (g ())", "the size of what `g` returns"),
        ("fun f (x : real) = List.tabulate (floor x, fn i => i)", "a value whose size has no bound"),
    ] {
        assert_has(File::sml(source).analysis("f", "paper")["reason"].as_str().unwrap_or("none"), cause);
    }
}
