//! Large programs work, and those that explode are refused.

use toll_ir::Context;

use crate::{accept, check, value};

#[test]
fn long_lists_and_declaration_sequences() {
    assert_eq!(value(&format!("val xs = [{}]", vec!["1"; 100_000].join(",")), "hd xs"), "1");
    assert_eq!(
        value(&format!("val x = let val x = 0 {} in x end", "val x = x + 1 ".repeat(5_000)), "x + 0"),
        "5000"
    );
}

#[test]
fn types_that_double_are_refused() {
    for source in [
        format!("fun f x = (x, x) {}", "val f = fn x => f (f x) ".repeat(9)),
        format!("fun d x = (x, x) val x = {}1{}", "d (".repeat(60), ")".repeat(60)),
        format!("type t = int {} val f = fn (x : t) => x", "type t = t * t ".repeat(60)),
    ] {
        let cx = Context::default();
        let checked = check(&cx, &source);
        assert_eq!(checked.diagnostics().iter().map(|d| d.code).collect::<Vec<_>>(), ["E0209"], "{source}");
    }
}

#[test]
fn endless_instances_are_refused_only_where_they_are_used() {
    for declaration in
        ["datatype 'a t = Z | S of ('a * 'a) t", "datatype 'a t = Z | S of 'a u and 'a u = U of 'a list t"]
    {
        let cx = Context::default();
        let mut checked = accept(&cx, &format!("{declaration} fun f Z = 0 | f _ = 1 fun g x = x"));
        let [f, g] = ["f", "g"].map(|name| checked.root(name, &[]).unwrap());
        assert!(checked.instantiate(&[f], false).unwrap_err().message.contains("ever larger types"));
        assert!(checked.instantiate(&[g], true).is_ok());
    }
}

#[test]
fn a_pattern_may_bind_thousands_of_variables() {
    for count in [17, 256, 273, 4000] {
        let list = |prefix| (0..count).map(|i| format!("{prefix}{i}")).collect::<Vec<_>>().join(", ");
        let source = format!("val ({}) = ({})", list("x"), list(""));
        assert_eq!(crate::value(&source, &format!("[{}] = [{}]", list("x"), list(""))), "true");
    }
}
