//! The Basis types as a whole, and computes what Poly/ML 5.7's does.

#[path = "../../basis/files.rs"]
mod files;

use toll_elaborate::Checked;
use toll_eval::{Limits, Machine};
use toll_ir::Context;
use toll_ir::source::FileId;
use toll_parse::{Fixities, parse_expression, parse_text};

/// Paragraphs of two lines: an expression, and the value that Poly/ML prints for it.
const VALUES: &str = include_str!("values.txt");

fn check<'a>(cx: &'a Context, text: &str) -> Checked<'a> {
    let parse = move |text: &str| {
        let parsed = parse_text(cx, FileId(0), text);
        assert_eq!(parsed.diagnostics, []);
        parsed.declarations
    };
    toll_elaborate::check(cx, parse(text), Box::new(move |_, text| parse(text)))
}

/// The value and the cost.
fn run(text: &str, costs: &str) -> (String, String) {
    let cx = Context::default();
    let mut checked = check(&cx, "");
    let expression = parse_expression(&cx, FileId(0), text, &Fixities::default()).expect(text);
    let root = checked.expression(expression).expect(text);
    let program = checked.instantiate(&[root], false).expect(text);
    let global = program.exports[0].global;
    let mut machine = Machine::new(&cx, &program, costs.parse().unwrap(), Limits::default());
    let run = machine.run(global).expect(text);
    let Ok(value) = run.outcome else { panic!("{text} raises") };
    (machine.show(&value, program.globals[global.0 as usize].ty, None), run.cost.to_string())
}

#[test]
fn every_structure_types() {
    for (name, _) in &files::FILES[1..] {
        let cx = Context::default();
        let checked = check(&cx, &format!("structure Whole = struct open {name} end"));
        assert_eq!(checked.diagnostics(), [], "in {name}");
    }
}

#[test]
fn values_are_those_of_another_implementation() {
    for paragraph in VALUES.split("\n\n") {
        let (expression, value) = paragraph.trim_end().split_once('\n').unwrap();
        assert_eq!(run(expression, "paper").0, value, "{expression}");
    }
}

#[test]
fn splitting_a_list_compares_nothing() {
    let text = "let val xs = [1, 2, 3] in List.drop (xs, length xs div 2) @ List.take (xs, 1) end";
    assert_eq!(run(text, "compares"), ("[2, 3, 1]".to_owned(), "0".to_owned()));
}

#[test]
fn merge_sort_is_stable() {
    let text = "ListMergeSort.sort (fn ((a, _), (b, _)) => a > b) [(2, 0), (1, 1), (2, 2), (1, 3)]";
    assert_eq!(run(text, "paper").0, "[(1, 1), (1, 3), (2, 0), (2, 2)]");
}
