//! Valid programs get the tree that the Definition gives them.

use toll_ir::Context;
use toll_ir::source::FileId;
use toll_parse::{Fixities, Highlight, highlight, parse_expression};

use crate::{TOUR, clean};

#[track_caller]
fn same(written: &str, meant: &str) {
    assert_eq!(clean(written), meant);
}

#[test]
fn operators_group_by_precedence_and_side() {
    same("infix 6 p; infixr 6 q; infix 7 t; a p b p c t d", "val it = p (p (a, b), t (c, d))");
    same("infixr q; a q f b c q d", "val it = q (a, q (f b c, d))");
    same("(1 - 2) - (3 - 4) :: (a :: b) :: (c @ d)", "val it = 1 - 2 - (3 - 4) :: (a :: b) :: c @ d");
    same("op + (1, op * (2, 3))", "val it = 1 + 2 * 3");
    same("(a andalso b) orelse (c andalso (d : t))", "val it = a andalso b orelse c andalso d : t");
    same("a orelse if b then c else d orelse e", "val it = a orelse (if b then c else d orelse e)");
    same("type t = (a * (b list)) -> ((c -> d) -> e)", "type t = a * b list -> (c -> d) -> e");
}

#[test]
fn fixity_ends_with_its_scope() {
    same("val x = let infix f in a f b end; a f b", "val x = let in f (a, b) end; val it = a f b");
    same("structure S = struct infix f end; a f b", "structure S = struct end; val it = a f b");
    same("local infix f in infix g end; a f b g c", "local in end; val it = g (a f b, c)");
    same("let nonfix + in + end + 1", "val it = let in op + end + 1");
}

#[test]
fn functions_have_three_forms() {
    same("infix ++ fun a ++ b = 1", "fun ++ (a, b) = 1");
    same("infix ++ fun (x :: y) ++ b = 1 | op ++ _ = 2", "fun ++ (x :: y, b) = 1 | ++ _ = 2");
    same("fun (f o g) x : t = 1", "fun op o (f, g) x : t = 1");
}

#[test]
fn derived_forms_are_written_out() {
    same("val {a, b : t as c, ...} = r", "val {a = a, b = b as c : t, ...} = r");
    same("structure S :> G = F (val x = 1)", "structure S = F (struct val x = 1 end) :> G");
    same(
        "signature S = G where type t = a and type u = b",
        "signature S = G where type t = a where type u = b",
    );
    same("signature S = sig include A B end", "signature S = sig include A include B end");
    same("fn ((A | B), (1 | 2)) => x", "val it = fn (A, 1) => x | (A, 2) => x | (B, 1) => x | (B, 2) => x");
}

#[test]
fn literals_have_their_values() {
    same("(~0x1f, 007, 0wx1F, 0w010, 1e2, ~1.5E~1)", "val it = (~31, 7, 0wx1F, 0wxA, 100.0, ~0.15)");
    same("~0x10000000000000000", "val it = ~18446744073709551616");
    same("if a then 1else 0wz", "val it = if a then 1 else 0 wz");
    same("\"\\065\\u0042\\^J\\t\\  \n \\\\\"é\"", r#"val it = "AB\n\t\"\195\169""#);
}

#[test]
fn spaces_and_semicolons_are_forgiven() {
    same(";;val\u{a0}x\u{200b} =\t(a; b;);;", "val x = (a; b)");
    same("val x = 1;; val y = 2 val z = 3;", "val x = 1; val y = 2 val z = 3");
    same("foldl (op *) 1", "val it = foldl op * 1");
    same("(*@@@@*) (* (* *) \" *)", "");
}

#[test]
fn annotations_are_declarations() {
    same("(*@ expect cost <= 2*n *) val x = 1", "(*@ expect cost <= 2*n *) val x = 1");
    same("datatype t = A (*@ size t = height *) | B", "datatype t = A | B (*@ size t = height *)");
    same("(*@ measure m (C f) = m (f _) * 2 + 1 *)", "(*@ measure m (C f) = 2 * m (f _) + 1 *)");
}

#[test]
fn printing_is_a_fixed_point() {
    let printed = clean(TOUR);
    assert!(printed.contains("functor F (X : S) = struct open X end :> S"), "{printed}");
    assert_eq!(clean(&printed), printed);
}

#[test]
fn a_lone_expression_is_read_to_its_end() {
    let context = Context::default();
    let read =
        |text| parse_expression(&context, FileId(0), text, &Fixities::default()).map(|e| e.span.range());
    assert_eq!(read(" f [1, 2];"), Ok(1..9));
    assert_eq!(read("f 1)").unwrap_err().message, "expected the end of the expression, found `)`");
}

#[test]
fn highlighting_survives_faults() {
    let text = "val x : 'a = A.B 1 \"é\" ≤ (* open";
    let found: Vec<_> = highlight(text).into_iter().map(|(range, class)| (&text[range], class)).collect();
    let wanted = [
        ("val", Highlight::Keyword),
        ("'a", Highlight::TypeVariable),
        ("A.B", Highlight::Constructor),
        ("1", Highlight::Literal),
        ("\"é\"", Highlight::String),
        ("(* open", Highlight::Comment),
    ];
    assert_eq!(found, wanted);
}
