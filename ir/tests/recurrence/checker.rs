//! The checker on bad IR, and the call graph.

use toll_ir::recurrence::{Expr, Function, FunctionId, Local, Place, Program, Range, Reduction, check};
use toll_ir::{Context, Span};

#[test]
fn each_broken_invariant_is_named() {
    let (zero, place) = (&Expr::Natural(0), Place(Span::NONE));
    let inner = &Expr::Local(Local(1));
    for (body, cause) in [
        (*inner, "outside its scope"),
        (Expr::Let(Local(1), inner, zero), "outside its scope"),
        (
            Expr::Reduce(Reduction::Sum, &Range::Below { index: Local(1), limit: inner }, zero),
            "outside its scope",
        ),
        (Expr::Let(Local(0), zero, zero), "inside its own scope"),
        (Expr::Let(Local(2), zero, zero), "has no name"),
        (Expr::Call(FunctionId(1), &[zero], place), "no function 1"),
        (Expr::Call(FunctionId(0), &[], place), "0 arguments to a function of 1"),
        (Expr::Big("12"), "not a number above 64 bits"),
    ] {
        let cx = Context::default();
        let (name, locals) = (cx.intern("T"), [cx.intern("n"), cx.intern("i")]);
        let function =
            Function { name, arity: 1, locals: &locals, body: &body, symbolic: false, span: Span::NONE };
        let message = check(&cx, &Program { functions: &[function], entries: &[] }).unwrap_err().message;
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn groups_come_callees_first() {
    let cx = Context::default();
    let program = crate::read(
        &cx,
        "Top(n) = A(n)\nA(n) = B(n) + Leaf\nB(n) = A(n) + Own(n)\nOwn(n) = Own(Leaf)\nLeaf = 1",
    );
    let groups = program.groups().into_iter();
    let groups: Vec<(Vec<u32>, bool)> =
        groups.map(|g| (g.functions.iter().map(|id| id.0).collect(), g.is_recursive)).collect();
    assert_eq!(groups, [(vec![4], false), (vec![3], true), (vec![1, 2], true), (vec![0], false)]);
}
