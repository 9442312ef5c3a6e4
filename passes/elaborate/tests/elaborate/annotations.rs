//! `size`, `measure` and `expect`.

use toll_ir::Context;
use toll_ir::measure::{MeasureExpr, NamedMeasure, Quantity, Sizing, Step};
use toll_ir::types::DatatypeId;

use crate::{accept, assert_faults, instantiate_all};

#[test]
fn equations_follow_the_constructors_and_reach_fields_by_path() {
    let source = "datatype t = E | N of {tag: string, child: int -> t}
                  (*@ measure m (N {child, tag}) = max (cost (child _), m (child _), size tag) | m E = 7 *)";
    let cx = Context::default();
    let program = instantiate_all(&cx, &mut accept(&cx, source));
    let Sizing::Equations([measure]) = program.signature.datatypes[3].sizing else { panic!("no equations") };
    let parts = [
        MeasureExpr::Of(&[Step::Field(0)], Quantity::Cost),
        MeasureExpr::Of(&[Step::Field(0), Step::Result], Quantity::Measure(DatatypeId(3), 0)),
        MeasureExpr::Of(&[Step::Field(1)], Quantity::Length),
    ];
    assert_eq!(measure.equations, [MeasureExpr::Constant(7), MeasureExpr::Max(&parts)]);
}

#[test]
fn a_size_holds_for_every_instance() {
    let source =
        "datatype 'a t = L | N of 'a * 'a t val both = (N (1, L), N (\"\", L)) (*@ size t = height *)";
    let cx = Context::default();
    let program = instantiate_all(&cx, &mut accept(&cx, source));
    let sizings: Vec<_> = program.signature.datatypes[3..].iter().map(|datatype| datatype.sizing).collect();
    assert!(matches!(
        sizings[..],
        [Sizing::Named(NamedMeasure::Height), Sizing::Named(NamedMeasure::Height)]
    ));
}

#[test]
fn an_expectation_belongs_to_the_next_function() {
    let source = "(*@ expect O(1) *) fun f x = g x (*@ expect O(n) *) and g x = x fun h x = x
                  structure S = struct (*@ expect O(2^n) *) fun k x = x end";
    let cx = Context::default();
    let checked = accept(&cx, source);
    let texts =
        checked.values().iter().map(|value| value.expectations.iter().map(|e| e.0).collect::<String>());
    assert_eq!(texts.collect::<Vec<_>>(), ["O(1)", "O(n)", "", "O(2^n)"]);
}

#[test]
fn bad_annotations() {
    for (annotation, fault) in [
        ("size t = hieght", "did you mean `height`?"),
        ("size int = nodes", "not a datatype"),
        ("size tree = nodes", "unknown type `tree`"),
        ("size t = nodes *) (*@ size t = height", "conflicts"),
        ("measure m L = 0", "no equation for `N`"),
        ("measure m L = 0 | m L = 1", "already covers"),
        ("measure m L = 0 | m (N (0, _)) = 1", "only variables"),
        ("measure m L = 0 | m (N (x, _)) = m x", "`m` is not a measure of `int`"),
        ("measure m L = 0 | m (N (_, t)) = m u", "`u` is not a variable"),
        ("measure m L = 0 | m (N (_, t)) = m (t _)", "not a function"),
        ("measure m L = 0 | m [] = 0", "type mismatch"),
        ("expect O(n)", "no function follows"),
    ] {
        assert_faults(&[(&format!("datatype t = L | N of int * t (*@ {annotation} *)"), fault)]);
    }
}
