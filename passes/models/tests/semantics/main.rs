//! The operational semantics, the translation, the simplifier and the models, each held against figures
//! worked out by hand and against the others.

mod runs;
mod sizes;
mod terms;

use toll_ir::source::FileId;
use toll_ir::{Context, complexity, core};

fn fixture(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../../fixtures/{name}.sml", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// A program whose one export is `expression`.
fn elaborate<'a>(cx: &'a Context, source: &str, expression: &str) -> core::Program<'a> {
    let parsed = toll_parse::parse_text(cx, FileId(0), source);
    assert_eq!(parsed.diagnostics, []);
    let basis = Box::new(|_: &str, text| toll_parse::parse_text(cx, FileId(1), text).declarations);
    let mut checked = toll_elaborate::check(cx, parsed.declarations, basis);
    assert_eq!(checked.diagnostics().iter().find(|diagnostic| diagnostic.is_error()), None);
    let expression = toll_parse::parse_expression(cx, FileId(2), expression, &Default::default()).unwrap();
    let root = checked.expression(expression).unwrap();
    checked.instantiate(&[root], false).unwrap()
}

/// The translation and its simplification, both checked.
fn complexities<'a>(
    cx: &'a Context,
    program: &core::Program<'a>,
    costs: &str,
) -> [complexity::Program<'a>; 2] {
    let translated = toll_translate::translate(cx, program, costs.parse().unwrap());
    let both = [translated, toll_simplify::simplify(cx, &translated)];
    both.iter().for_each(|program| complexity::check(cx, program).unwrap());
    both
}
