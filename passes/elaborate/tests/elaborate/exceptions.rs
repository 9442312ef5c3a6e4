//! Local exceptions are generative, at no cost. The values are Poly/ML's.

use toll_ir::{Context, core};

use crate::{accept, instantiate_all, run, value};

const MAKE: &str = "fun make () = let exception E of int in (E, fn E n => n | _ => ~1) end
                    val (e1, is1) = make ()  val (e2, is2) = make ()";
const EACH: &str = "fun each f [] = () | each f (x :: xs) = (f x; each f xs)";

fn has_stamp(source: &str) -> bool {
    let cx = Context::default();
    let program = instantiate_all(&cx, &mut accept(&cx, source));
    core::print(&cx, &program, 100).contains("new_stamp")
}

#[test]
fn each_run_of_a_declaration_makes_another_exception() {
    assert_eq!(value(MAKE, "(is1 (e1 1), is1 (e2 2), is2 (e2 3))"), "(1, ~1, 3)");
    for (body, expected) in [
        ("f (n - 1, if n = 3 then fn () => raise E else g) handle E => n", "3"),
        ("let fun h () = raise E in f (n - 1, if n = 3 then h else g) end handle E => n", "3"),
        ("let fun h () () = raise E in f (n - 1, if n = 3 then h () else g) end handle E => n", "3"),
        ("f (n - 1, if n = 3 then (fn _ => raise E) o g else g) handle E => n", "3"),
        ("(raise E) handle e => (f (n - 1, if n = 3 then fn () => raise e else g) handle E => n)", "3"),
        ("if n = 1 then raise E else f (n - 1, g) handle E => n", "raise E"),
    ] {
        let source = format!("fun f (0, g) = g () | f (n, g) = let exception E in {body} end");
        assert_eq!(value(&source, "f (3, fn () => 0)"), expected, "{body}");
    }
    let partial = "fun f n = let exception E of int in (if n = 0 then raise E 0 else f (n - 1))
                   handle E 1 => 1 | E 0 => if n = 0 then raise E 1 else 2 end";
    assert_eq!(value(partial, "f 1"), "raise E 1");
}

#[test]
fn a_stamp_is_free_and_unseen() {
    let body = "(each (fn x => if x > 1 then raise E x else ()) xs; 0) handle E x => x";
    let local = format!("{EACH} fun f xs = let exception E of int in {body} end");
    let global = format!("{EACH} exception E of int fun f xs = {body}");
    assert!(has_stamp(&local));
    assert_eq!(run(&local, "f [1, 2, 3]", "paper"), run(&global, "f [1, 2, 3]", "paper"));
    assert_eq!(value(MAKE, "SOME (e1 3)"), "SOME (E 3)");
}

#[test]
fn an_early_exit_needs_no_stamp() {
    for source in [
        "fun f p xs = let exception Found of 'a
         in (app (fn x => if p x then raise Found x else ()) xs; NONE) handle Found x => SOME x end",
        "fun f xs = let exception Zero fun go [] = 1 | go (0 :: _) = raise Zero | go (x :: xs) = x * go xs
         in go xs handle Zero => 0 end",
        "fun f n = let exception Negative in if n < 0 then raise Negative else n end",
    ] {
        assert!(!has_stamp(source), "{source}");
    }
}

#[test]
fn every_exception_has_its_name() {
    let source = format!("{MAKE} structure S = struct exception Mine end");
    assert_eq!(value(&source, "map exnName [e1 1, S.Mine, Div]"), r#"["E", "Mine", "Div"]"#);
    assert_eq!(value(&source, "exnMessage S.Mine"), r#""Mine""#);
}
