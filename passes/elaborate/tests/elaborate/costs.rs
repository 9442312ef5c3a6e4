//! Lowering adds no event that the source does not have. The counts are worked out by hand.

use crate::run;

/// The events of a run, as the decimal digits of applications, recursor steps, matches, comparisons and
/// other primitives.
fn events(source: &str, expression: &str) -> String {
    format!("{:05}", run(source, expression, "apply=10000,rec=1000,match=100,compare=10,prim=1").1)
}

#[test]
fn each_construct_is_charged_once() {
    for (source, expression, expected) in [
        ("fun f x y = x", "f 1 2", "20000"),
        ("fun f (x, (y, _)) {a} () = x", "f (1, (2, 3)) {a = 4} ()", "30000"),
        ("fun f [] _ = 0 | f [_] (SOME 1) = 1 | f _ _ = 2", "f [1] (SOME 2)", "20100"),
        ("", "if true andalso (false orelse true) then 1 else 2", "00300"),
        ("", "let val (a, b) = (1, 2) val SOME c = SOME a in c end", "00100"),
        ("", "case (1, 2) of (a, _) => a", "00000"),
        ("", "#2 (1, 2) + #a {b = 1, a = 2}", "00001"),
        ("", "Int.compare (Int.+ (1, 2), 3)", "00011"),
        ("val less = op <", "let val p = (1, 2) in less p end", "00010"),
        ("fun use f = f (1, 2)", "use op +", "20001"),
        ("fun use f = f 1", "use SOME", "20000"),
        ("", "(delay (1 + 1); tick 5)", "00000"),
        ("", "let val s = delay (1 + 1) in (force s, force s) end", "00002"),
        ("", "(1 div 0) handle Div => 0", "00101"),
        ("", "(1 div 0) handle _ => 0", "00001"),
        ("", "rec [1, 2] of [] => 0 | 1 :: (_, r) => force r | _ :: (_, r) => force r", "03000"),
        ("val xs = [1]", "(xs = [], NONE <> SOME 1)", "00200"),
        ("", "(1, 2) = (1, 2)", "00120"),
        ("", "(1, 2) = (0, 2)", "00110"),
        ("val xs = [1]", "xs = xs", "20310"),
        ("", "while false do ()", "10100"),
        (
            "structure S :> sig val add : int * int -> int end = struct val add = op + end",
            "S.add (1, 2)",
            "00001",
        ),
    ] {
        assert_eq!(events(source, expression), expected, "{source}; {expression}");
    }
}

#[test]
fn the_papers_membership_test_costs_seven_a_node() {
    let source = "datatype tree = Emp | Node of int * tree * tree
                  fun mem (t, x) = rec t of Emp => false
                    | Node (y, (_, left), (_, right)) => y = x orelse (force left orelse force right)";
    assert_eq!(
        run(source, "mem (Node (1, Node (2, Emp, Emp), Emp), 0)", "paper"),
        ("false".into(), 7 * 2 + 2)
    );
}

#[test]
fn an_unused_value_is_still_computed() {
    assert_eq!(run("", "let val unused = SOME [] in 0 end", "allocs").1, 1);
}
