//! Amortised bounds: of each operation under a potential, and of whole sequences.

use serde_json::Value;

use crate::{File, assert_has};

const PROGRAM: &str = include_str!("programs/amortised.sml");
const QUEUE: &str = "
fun put (x : int, (front : int list, back)) = (front, x :: back)
fun take ([], back : int list) = (case rev back of [] => ([], []) | _ :: front => (front, []))
  | take (_ :: front, back) = (front, back)
";

fn amortised(functions: &[Value], name: &str) -> Value {
    functions.iter().find(|own| own["name"] == name).unwrap()["amortised"].clone()
}

#[test]
fn operations_share_a_potential_and_sequences_are_linear() {
    let functions = File::sml(PROGRAM).functions(&[]);
    for (names, potential) in [
        ("Batched.snoc Batched.tail", "(_, ys) => 2 * length ys"),
        ("Fields.push Fields.pop", "Q {back, ...} => 2 * length back"),
        ("Deque.dropLeft Deque.dropRight", "* max (length xs, length ys)"),
        ("next", "xs => 2 * count One xs"),
        ("Binomial.add", "* length xs"),
    ] {
        for bound in names.split(' ').map(|name| amortised(&functions, name)) {
            assert!(bound["big_o"] == "1" && bound["status"] == "proved", "{names}: {bound}");
            assert_has(bound["potential"].as_str().unwrap(), potential);
        }
    }
    assert_eq!(amortised(&functions, "Batched.head"), Value::Null);
    for name in ["Fields.through", "Deque.run", "toBinary", "toDecimal", "toTable", "Binomial.build"] {
        assert_eq!(functions.iter().find(|own| own["name"] == name).unwrap()["big_o"], "n", "{name}");
    }
}

#[test]
fn merging_binomial_heaps_pays_for_each_carry_once() {
    File::sml(crate::HEAPS).assert_classes(&["Binomial.merge"], &[("Binomial.merge", "log2(m) + log2(q)")]);
}

#[test]
fn an_operation_has_the_same_potential_when_it_is_chosen_alone() {
    let file = File::sml(QUEUE);
    for name in ["put", "take"] {
        assert_eq!(amortised(&file.functions(&[name]), name), amortised(&file.functions(&[]), name));
    }
    // `rev` costs 2 for each element, and `put` costs 1 and adds one.
    assert_eq!(amortised(&file.functions(&["put"]), "put")["bound"], "3");
    assert_has(&file.run("verify", &["take", "--up-to", "4"]), "with costs amortised, the bounds hold");
    let weighted = amortised(&file.functions(&["take", "--cost", "apply=7"]), "take");
    assert_eq!(weighted["potential"], "(_, ys) => 7 * length ys");
}

#[test]
fn a_printed_potential_can_be_declared_and_a_weak_one_proves_no_claim() {
    let claimed = QUEUE.replace("fun take", "(*@ expect amortised O(1) *) fun take");
    let facts = File::sml(QUEUE).run("dump", &["--after", "facts"]);
    for prefix in ["", &facts] {
        assert_has(
            &File::sml(&format!("{prefix}{claimed}")).run("check", &[]),
            "with the potential (_, ys) => 2 * length ys",
        );
    }
    for (potential, status, message) in [
        ("(_, back) => length back", 3, "is not proved"),
        ("(front, _) => 9 * length front", 3, "is not proved"),
        ("(_, back) => length rear", 1, "the pattern has no `rear`"),
        ("Q (_, back) => length back", 1, "no function beside it"),
    ] {
        let ran = File::sml(&format!("(*@ potential {potential} *){claimed}")).try_run("check", &[]);
        assert_eq!(ran.status.code(), Some(status), "{potential}");
        assert_has(&String::from_utf8_lossy(&ran.stderr), message);
    }
}

#[test]
fn a_value_that_is_used_again_pays_again() {
    let again = "fun f xs = let val q = foldl put ([], []) xs in app (fn _ => ignore (take q)) xs end";
    File::sml(&format!("{QUEUE}{again}")).assert_classes(&[], &[("f", "n^2")]);
    for (old, new, name) in [
        ("One :: bits) = Zero :: next", "One :: bits) = One :: next", "toBinary"),
        ("go (k - 1, next bits)", "go (k - 1, (next bits; One :: bits))", "toBinary"),
        ("2 * used + 1, copy", "used + 1, copy", "toTable"),
        ("length xs div 2", "0", "Deque.run"),
        ("carry (link (t, u), rest)", "u :: carry (t, rest)", "Binomial.build"),
    ] {
        File::sml(&PROGRAM.replace(old, new)).assert_classes(&[name], &[(name, "n^2")]);
    }
    let copying = File::sml(&QUEUE.replace("=> (front, []))", "=> (front, back))"));
    assert_eq!(amortised(&copying.functions(&[]), "take"), Value::Null);
}

#[test]
fn a_potential_reads_the_same_however_general_a_type_is() {
    let program = "(*@ potential (_, c) => 5 * length c *)
        fun flush (pair, c : int list) = (length c; (pair, [] : int list))
        fun fill ((a : int list, b : int list), _ : int list) = ((a, b), a)";
    let functions = File::sml(program).functions(&[]);
    assert_eq!(
        [amortised(&functions, "flush")["big_o"].clone(), amortised(&functions, "fill")["big_o"].clone()],
        ["1", "n"]
    );
}

#[test]
fn a_claim_says_when_no_potential_was_paid() {
    let checked =
        File::sml(&format!("{QUEUE}(*@ expect amortised O(1) *) fun flip (a, b) = (b, a)")).run("check", &[]);
    assert_has(&checked, "it shares no potential");
}

#[test]
fn a_plain_list_brings_no_credit() {
    let queue =
        format!("{QUEUE} fun putFront ((front, back : int list), xs : int list) = (xs @ front, back)");
    assert_ne!(amortised(&File::sml(&queue).functions(&[]), "putFront")["big_o"], "1");
    let stack = "structure S :> sig type t val drop : int * t -> t val total : int list -> t val add : int list * t -> t end =
        struct type t = int list
          fun drop (k, s) = if k <= 0 orelse null s then s else drop (k - 1, tl s)
          fun total xs = [foldl op+ 0 xs]
          fun add (xs, s) = foldl op+ 0 xs :: s
        end
        fun add (xs, s) = foldl op+ 0 xs :: s";
    let functions = File::sml(stack).functions(&[]);
    assert_eq!(amortised(&functions, "S.drop")["big_o"], "1");
    for name in ["S.total", "S.add", "add"] {
        assert_eq!(amortised(&functions, name), Value::Null, "{name}");
    }
}

#[test]
fn an_operation_that_lets_a_state_out_unpaid_has_no_amortised_bound() {
    for leak in [
        "fun leak (front : int list, back : int list) = ((front, []) : int list * int list, [(back, front)])",
        "fun leak (f, (front : int list, back : int list)) = (f (back, front) : unit; (front, back))",
        "fun leak (r, (front : int list, back : int list)) = (r := (back, front); (front, back))",
        "val last = ref ([], []) fun leak (queue : int list * int list) = (last := queue; take queue)",
        "exception Full of int list * int list fun leak queue = if null (#1 queue) then raise Full queue else take queue",
    ] {
        let functions = File::sml(&format!("{QUEUE}{leak}")).functions(&[]);
        assert_eq!(amortised(&functions, "take")["big_o"], "1");
        assert_eq!(amortised(&functions, "leak"), Value::Null, "{leak}");
    }
}
