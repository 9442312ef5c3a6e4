//! The parser through its public interface. Trees are compared as the printer writes them.

mod faults;
mod files;
mod grammar;
mod robustness;

use toll_ir::source::FileId;
use toll_ir::{Context, Diagnostic};

/// Every production of the grammar.
const TOUR: &str = include_str!("tour.sml");

/// The program on one line, and its faults.
fn parse(text: &str) -> (String, Vec<Diagnostic>) {
    let context = Context::default();
    let parsed = toll_parse::parse_text(&context, FileId(0), text);
    (one_line(&toll_ir::syntax::print(&context, parsed.declarations, 100)), parsed.diagnostics)
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn clean(text: &str) -> String {
    let (printed, diagnostics) = parse(text);
    assert_eq!(diagnostics, [], "in {text}");
    printed
}
