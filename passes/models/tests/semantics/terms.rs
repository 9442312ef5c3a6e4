//! What the translation and the simplifier write.

use toll_ir::{Context, complexity};

use crate::{complexities, elaborate, fixture};

fn printed(source: &str, expression: &str) -> [String; 2] {
    let cx = Context::default();
    complexities(&cx, &elaborate(&cx, source, expression), "paper")
        .map(|program| complexity::print(&cx, &program, 100))
}

#[track_caller]
fn check_simplified(source: &str, expression: &str, expected: &str) {
    let [_, simplified] = printed(source, expression);
    assert!(simplified.split_whitespace().collect::<Vec<_>>().join(" ").contains(expected), "{simplified}");
}

#[test]
fn membership_reads_as_in_4_2() {
    let node = "5 +c if y = x then (0, true) else (1 + left.c) +c if left.p then (0, true) else right";
    let branches = format!("| Emp => (1, false) | Node (y, (_, left), (_, right)) => {node}");
    check_simplified(&fixture("tree_mem"), "mem", &branches);
}

#[test]
fn a_conditional_reads_as_in_4_1() {
    let source = "fun pick (b, x, y) = if force b then force x else force y";
    check_simplified(source, "pick", "(1 + b.c) +c if b.p then x else y");
    let common = "fun f (b, x) = if b then x + 2 * 3 else x * x + x * x";
    check_simplified(common, "f", "7 +c if b then (0, x + #6) else (3, x * x + x * x)");
}

#[test]
fn work_is_not_copied_or_moved_into_a_function() {
    check_simplified("fun f x = let val y = x * x in y + y end", "f", "let y = x * x in (6, y + y)");
    check_simplified("fun f x = let val y = x * x in fn () => y end", "f", "let y = x * x in (3, fn");
}

#[test]
fn binds_are_flat() {
    let source = "fun f 0 = 1  fun g x = f (f x div 2) + 1";
    check_simplified(source, "g", "1 +c bind v = f x in 4 +c bind v'2 = f (v div #2) in (3, v'2 + #1)");
}

#[test]
fn only_what_may_raise_is_bound() {
    let source = "fun half n = n div 2  fun first (x :: _) = x  fun safe xs = first xs handle Match => 0
        fun both ([], _) = 0 | both (_, []) = 1 | both (_ :: _, _ :: _) = 2
        fun most ([], _) = 0 | most (_ :: _, _ :: _) = 2";
    let binds = |expression| printed(source, expression)[0].contains("bind");
    assert!(!binds("half (both ([1], [2])) + 1"));
    assert!(binds("most ([1], [2]) + 1"));
    assert!(binds("first [1] + 1"));
    assert!(binds("(fn f => f [1] + 1) first"));
    assert!(!binds("(fn f => f 1 + 1) half + (first [1] handle _ => 0)"));
}

#[test]
fn nesting_makes_terms_grow_linearly() {
    let nodes = |depth: usize| {
        let cx = Context::default();
        let nested = format!("{}0{}", "f (1 + ".repeat(depth), ")".repeat(depth));
        complexities(&cx, &elaborate(&cx, "fun f x = x", &nested), "paper")
            .map(|program| complexity::node_count(&program))
    };
    for (small, large) in nodes(50).into_iter().zip(nodes(100)) {
        assert!(large < 3 * small, "{small} nodes became {large}");
    }
}
