//! Programs that come near a balanced structure, and in which a tall tree can be had all the same.

use crate::{File, LEFTIST};

/// A heap whose right spine has `n` nodes.
const CHAIN: &str = "fun chain n = if n <= 0 then E else N (1, E, 0, chain (n - 1))";

/// Each has more in its signature and its structure, and an expression that gets a chain of 60 from them.
const LEAKS: [(&str, &str, &str); 9] = [
    (
        "val N : int * heap * int * heap -> heap",
        "",
        "foldl (fn (_, h) => H.N (1, H.empty, 0, h)) H.empty (List.tabulate (60, fn i => i))",
    ),
    ("val chain : int -> heap", "", "H.chain 60"),
    ("val pair : int -> int * heap option", "fun pair n = (n, SOME (chain n))", "valOf (#2 (H.pair 60))"),
    ("val many : int -> heap list", "fun many n = [chain n]", "hd (H.many 60)"),
    (
        "val lend : (heap -> heap) -> int",
        "fun lend f = rank (f (chain 60))",
        "let val r = ref H.empty in H.lend (fn h => (r := h; h)); !r end",
    ),
    (
        "exception Oops of heap val fail : int -> int",
        "exception Oops of heap fun fail n = raise Oops (chain n)",
        "(H.fail 60; H.empty) handle H.Oops h => h",
    ),
    ("val last : heap ref", "val last = ref (chain 60)", "!H.last"),
    (
        "val fill : heap ref -> unit",
        "fun fill r = r := chain 60",
        "let val r = ref H.empty in H.fill r; !r end",
    ),
    (
        "structure Inner : sig val later : unit -> unit -> heap end",
        "structure Inner = struct fun later () = (print \"\"; fn () => chain 60) end",
        "H.Inner.later () ()",
    ),
];

#[test]
fn a_signature_that_lets_a_tall_tree_out_gives_no_logarithm() {
    let sealed = |specified: &str, defined: &str, leak: &str| {
        let signature =
            format!("sig type heap val empty : heap val insert : int * heap -> heap {specified} end");
        File::sml(&format!(
            "structure H :> {signature} = struct {LEFTIST} {CHAIN} {defined} end val tall = {leak}"
        ))
    };
    let logarithmic = sealed("", "", "H.empty").bound("H.insert", 60).unwrap();
    for (specified, defined, leak) in LEAKS {
        let file = sealed(specified, defined, leak);
        let (real, bound) = (file.cost("H.insert (1, tall)").unwrap(), file.bound("H.insert", 60).unwrap());
        assert!(logarithmic < real && real <= bound, "{specified}: {logarithmic}, {real}, {bound}");
    }
}

#[test]
fn a_caller_that_also_makes_a_tall_tree_gets_no_logarithm() {
    let callers = [
        "insert (1, foldl (fn (_, h) => N (1, E, 0, h)) E xs)",
        "(foldl insert E [1]; insert (1, chain (length xs)))",
        "hd (map (fn f => f 1) [fn x => insert (x, chain (length xs))])",
        "(raise Tall (chain (length xs))) handle Tall h => insert (1, h)",
        "foldl insert E [1] before ignore (Other.insert (1, chain (length xs)))",
    ];
    for caller in callers {
        let other = "structure Other = struct val insert = insert end exception Tall of heap";
        let file = File::sml(&format!(
            "{LEFTIST} {CHAIN} {other} fun f xs = {caller} val xs = List.tabulate (60, fn i => i)"
        ));
        assert!(file.cost("f xs").unwrap() <= file.bound("f", 60).unwrap(), "{caller}");
    }
}

#[test]
fn the_facts_of_one_function_do_not_reach_another() {
    let callers =
        "fun build xs = foldl insert E xs  fun extend (h, xs) = foldl insert h xs  fun again xs = build xs";
    let expected = [("build", "n*log2(n)"), ("extend", "n*m + m^2"), ("again", "n*log2(n)")];
    File::sml(&format!("{LEFTIST} {callers}")).assert_classes(&[], &expected);
}

#[test]
fn a_transparent_signature_over_public_constructors_hides_nothing() {
    let signature = "sig type t val empty : t val insert : int * t -> t end";
    let structure = "struct type t = heap val empty = E val insert = insert end";
    let file = File::sml(&format!(
        "{LEFTIST} structure A : {signature} = {structure} structure B :> {signature} = {structure}"
    ));
    file.assert_classes(&["A.insert"], &[("A.insert", "n")]);
    file.assert_classes(&["B.insert"], &[("B.insert", "log2(n)")]);
}

#[test]
fn a_tree_that_no_operation_vouches_for_gets_no_logarithm() {
    const BRAUN: &str = "val empty = Leaf
        fun push (x, Leaf) = Node (Leaf, x, Leaf) | push (x, Node (l, y, r)) = Node (push (y, r), x, l)";
    const TREE: &str = "datatype 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
        fun left Leaf = 0 | left (Node (l, _, _)) = 1 + left l
        fun path n = if n <= 0 then Leaf else Node (path (n - 1), n, Leaf)";
    let sealed = |more: &str, code: &str| {
        format!(
            "{TREE} structure S :> sig type 'a t val empty : 'a t val push : 'a * 'a t -> 'a t val left : 'a t -> int {more} end =
             struct type 'a t = 'a tree {BRAUN} val left = left {code} end"
        )
    };
    let beside = "datatype 'a wrap = W of 'a * int tree type 'a pair = 'a * int tree
        fun wrapped (W (_ : int S.t, raw)) = left raw
        fun paired ((_, raw) : int S.t pair) = left raw
        fun listed (trees : int S.t list) = S.left (hd trees)";
    File::sml(&format!("{}{beside}", sealed("", "") + "\n"))
        .assert_classes(&[], &[("wrapped", "n"), ("paired", "m"), ("listed", "log2(m)")]);
    File::sml(&sealed("val nest : int -> int t t", "fun nest n = Node (Leaf, path n, Leaf)"))
        .assert_classes(&["S.left"], &[("S.left", "n")]);
    File::sml("datatype rose = N of rose list fun count [] = 0 | count (N _ :: rest) = 1 + count rest fun degree (N all) = count all")
        .assert_classes(&["--measure", "rose=balanced"], &[("degree", "n")]);
}

#[test]
fn an_element_is_neither_a_colour_nor_a_way_out_for_a_tree() {
    const TREE: &str = "datatype tree = Leaf | Node of tree * int * tree
        fun add (x, Leaf) = Node (Leaf, x, Leaf) | add (x, Node (l, y, r)) = Node (add (y, r), x, l)
        fun depth Leaf = 0 | depth (Node (l, _, _)) = 1 + depth l
        fun path n = if n <= 0 then Leaf else Node (path (n - 1), n, Leaf)\n";
    let labelled = |more: &str, code: &str| {
        format!(
            "{TREE} functor F (X : sig type 'a box val box : 'a -> 'a box end) :>
               sig type 'a t val make : 'a -> 'a t val push : int * 'a t -> 'a t val left : 'a t -> int {more} end =
             struct type 'a t = 'a * tree fun make x = (x, Leaf) fun push (x, (v, t)) = (v, add (x, t)) fun left (_, t) = depth t {code} end"
        )
    };
    for (more, code, class) in [
        ("", "", "log2(n)"),
        ("val nest : int -> int t t", "fun nest n = (make 0, path n)", "n"),
        ("val raw : int -> tree t", "fun raw n = (Leaf, path n)", "n"),
        ("type u val raw : int -> u t", "type u = tree fun raw n = (Leaf, path n)", "n"),
        ("val boxed : int -> int t X.box", "fun boxed n = X.box (0, path n)", "n"),
        (
            "datatype 'a w = W of 'a t val deep : int -> int t w",
            "datatype 'a w = W of 'a t fun deep n = W (make 0, path n)",
            "n",
        ),
    ] {
        File::sml(&labelled(more, code)).assert_classes(&["F.left"], &[("F.left", class)]);
    }
    let raw_label = "structure S :> sig type 'a t val empty : 'a t val push : 'a * 'a t -> 'a t val label : 'a t -> 'a end = struct
          type 'a t = ('a * tree) list val empty = []
          fun push (v, (_, t) :: s) = (v, add (0, t)) :: s | push (v, []) = [(v, Leaf)]
          fun label s = case hd s of (v, _) => v end
        fun f (SOME (s : tree S.t)) = depth (S.label s) | f NONE = 0";
    assert!(!File::sml(&format!("{TREE}{raw_label}")).run("analyze", &["f", "--brief"]).contains("log"));
    let repeated = |tree: &str, body: &str| {
        format!(
            "datatype 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
             fun lefts n = if n <= 0 then Leaf else Node (lefts (n - 1), n, {tree})
             fun rights n = if n <= 0 then Leaf else Node (Leaf, n, rights (n - 1))
             fun walk (Node (l, _, _), other) = 1 + walk (l, other) | walk (Leaf, _) = 0
             fun again (k, a, b) = if k <= 0 then 0 else walk (a, b) + again (k - 1, a, b)
             fun flag () = Node (Leaf, true, Leaf)
             fun f n = {body}"
        )
    };
    for program in [
        repeated("Leaf", "again (n, lefts n, rights n)"),
        repeated("Node (Leaf, n, Node (Leaf, n, Leaf))", "(flag (); again (n, lefts n, ()))"),
    ] {
        File::sml(&program).assert_classes(&["f"], &[("f", "n^2")]);
    }
}

#[test]
fn each_application_of_a_functor_has_its_own_form_of_tree() {
    let program = "functor F (type 'a box) = struct datatype tree = Leaf | Node of tree * tree * tree box end
        structure Two = F (type 'a box = unit)
        structure Three = F (type 'a box = 'a)
        open Three
        fun path n = if n <= 0 then Leaf else Node (Leaf, Leaf, path (n - 1))
        fun walk (Node (_, _, last as Node (Leaf, Leaf, _))) = 1 + walk last | walk _ = 0
        fun f n = (Two.Node (Two.Leaf, Two.Leaf, ()); walk (path n))";
    let file = File::sml(program);
    assert!(file.bound("f", 300).unwrap() >= file.cost("f 300").unwrap());
}

#[test]
fn a_result_that_looks_like_the_sealed_type_may_still_hide_one() {
    let file = File::sml(&format!(
        "structure H :> sig type t type raw val empty : t val insert : int * t -> t val leak : unit -> raw * (unit -> t) end =
         struct {LEFTIST} {CHAIN} type t = heap * int type raw = heap val empty = (E, 0)
           val insert = fn (x, (h, n)) => (insert (x, h), n + 1) fun leak () = (E, fn () => (chain 60, 60)) end
         val tall = #2 (H.leak ()) ()"
    ));
    assert!(file.bound("H.insert", 60).unwrap() >= file.cost("H.insert (1, tall)").unwrap());
}

#[test]
fn a_fact_is_not_about_a_computed_function_of_the_same_name() {
    // The second `depth` is too large to be evaluated in place, and so is called by its name.
    let file = File::sml(&format!(
        "{LEFTIST} {CHAIN}
         fun spine E = 0 | spine (N (_, _, _, r)) = 1 + spine r
         fun depth E = 0 | depth (N (_, _, _, r)) = 1 + depth r
         val old = depth
         fun pad x = 1
         fun five x = pad x + pad x + pad x + pad x + pad x
         fun many x = five x + five x + five x + five x + five x
         val depth = let val k = 1 in fn h => {} spine h end
         fun f n = (old (insert (1, E)); depth (chain n); depth (chain n))",
        "many k + ".repeat(12)
    ));
    assert!(file.bound("f", 1000).unwrap() >= file.cost("f 1000").unwrap());
}
