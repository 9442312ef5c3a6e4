//! Size abstraction from complexity terms to numeric recurrences.

mod report;

pub use report::{Abstraction, ArgumentSize, Outcome, Report};

use toll_ir::{Context, Diagnostic, Number, complexity, recurrence};

/// Extracts the cost and size recurrences of every export.
pub fn abstract_sizes<'a>(_cx: &'a Context, _program: &complexity::Program<'a>) -> Abstraction<'a> {
    Abstraction { program: recurrence::Program { functions: &[], entries: &[] }, reports: vec![] }
}

/// For each row of sizes, the cost of an export and then the sizes of its result, in the order of `report`.
pub fn rows_with_closures<'a>(
    _cx: &'a Context,
    _program: &complexity::Program<'a>,
    _export: usize,
    _report: &Report,
    _rows: &[Vec<Number>],
) -> Result<Vec<Vec<Number>>, Diagnostic> {
    Ok(vec![])
}
