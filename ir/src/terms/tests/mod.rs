//! The text form and the checker, on files that hold every form and on damaged copies of them.

mod faults;
mod robustness;

use crate::source::FileId;
use crate::{Context, complexity, core};

const CORE: &str = include_str!("all_forms.core");
const COMPLEXITY: &str = include_str!("all_forms.cplx");
const FILE: FileId = FileId(0);

fn reprint(text: &str, is_complexity: bool, width: usize) -> Result<String, crate::Diagnostic> {
    let cx = Context::default();
    if is_complexity {
        complexity::parse(&cx, FILE, text).map(|program| complexity::print(&cx, &program, width))
    } else {
        core::parse(&cx, FILE, text).map(|program| core::print(&cx, &program, width))
    }
}

#[test]
fn every_form_prints_as_it_was_written() {
    assert_eq!(reprint(CORE, false, 80).unwrap(), CORE);
    assert_eq!(reprint(COMPLEXITY, true, 80).unwrap(), COMPLEXITY);
}

#[test]
fn the_width_changes_only_the_layout() {
    for (text, is_complexity) in [(CORE, false), (COMPLEXITY, true)] {
        for width in [1, 30, 500] {
            let other = reprint(text, is_complexity, width).unwrap();
            assert_ne!(other, text);
            assert_eq!(reprint(&other, is_complexity, 80).unwrap(), text);
        }
    }
}

#[test]
fn a_hand_written_file_may_leave_out_what_can_be_inferred() {
    let text = "datatype bool list = nil | :: of bool * bool list
        datatype int list = nil | :: of int * int list
        val length = λ xs : int list ↦ rec xs of _ :: (_, r) => 1 + force r | nil => 0
        val two = length (1 :: 2 :: [])";
    let dump = reprint(text, false, 200).unwrap();
    assert!(
        dump.contains("val length : int list -> int = fn xs : int list => rec xs : int of [] => 0 |"),
        "{dump}"
    );
    assert!(dump.ends_with("val two : int = length [1, 2]\n\nexport length\nexport two\n"), "{dump}");
}

#[test]
fn a_variable_never_hides_another_name() {
    let dump =
        reprint("val x = 1 val y = let x = x in let x = x + 1 in (x, fn y : int => y)", false, 200).unwrap();
    assert!(dump.contains("let x'2 = x in let x'3 = x'2 + 1 in (x'3, fn y'2 : int => y'2)"), "{dump}");
}

#[test]
fn a_lone_term_becomes_the_last_export() {
    let cx = Context::default();
    let program = complexity::parse(&cx, FILE, COMPLEXITY).unwrap();
    for (term, global) in [
        ("sum [1, 2]", "val it : int = sum [#1, #2]"),
        ("(sum []).c + 1", "val it : unit = ((sum []).c + 1, ())"),
        ("N (fn n : int => (2, E))", "val it : wide = (0, N (fn n : int => (2, E)))"),
    ] {
        let dump =
            complexity::print(&cx, &complexity::add_expression(&cx, &program, FILE, term).unwrap(), 80);
        assert!(dump.contains(global) && dump.ends_with("export it\n"), "{dump}");
    }
}

#[test]
fn a_constructor_may_hold_the_potential_of_a_suspension() {
    let text = "datatype lazy = Later of int susp val x : lazy = (0, Later (2, #3))";
    assert!(reprint(text, true, 80).unwrap().contains("(0, Later (2, #3))"));
}

#[test]
fn nodes_are_counted() {
    let cx = Context::default();
    assert_eq!(core::node_count(&core::parse(&cx, FILE, "val f = fn x : int => (x + 1, ())").unwrap()), 6);
}

#[test]
fn latex_has_the_papers_notation_and_escapes_the_users_text() {
    assert_eq!(
        complexity::latex_lines("fn a_b : int => 1 +c (r.c, x'2)"),
        [r"\lambda \mathit{a\_b}:\mathit{int}.\;1+_{c} \langle \mathit{r}{}_{c},{\mathit{x}_{2}}\rangle"]
    );
    assert_eq!(complexity::latex_lines("`\\x$`"), [r"\text{\texttt{\symbol{92}x\symbol{36}}}"]);
}
