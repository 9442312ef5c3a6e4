//! A table as a stream of batches.

use toll_ir::recurrence::{FunctionId, Program};
use toll_ir::{Context, Diagnostic, Number, Span};

use crate::{Batch, Options, Rows};

/// The values of some functions, each of which takes the parameters of `rows`.
#[derive(Clone, Copy)]
pub struct Table<'a> {
    pub context: &'a Context,
    pub program: Program<'a>,
    pub columns: &'a [FunctionId],
    pub rows: &'a Rows,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    /// The first call that was found to make a value infinite.
    pub divergence: Option<Divergence>,
}

/// A call that closes a growing cycle, or continues an endless chain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Divergence {
    pub callee: FunctionId,
    pub arguments: Vec<Number>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    /// The plans alone.
    Plan,
    Clif,
    Assembly,
}

impl Table<'_> {
    /// Hands the rows to `sink` in order. An error of the sink ends the table.
    pub fn stream<E: From<Diagnostic>>(
        &self,
        _options: &Options,
        _sink: impl FnMut(&Batch) -> Result<(), E>,
    ) -> Result<Summary, E> {
        Err(Diagnostic::error("E0600", "there is no engine yet").into())
    }

    /// All rows at once: the parameters, then the columns.
    pub fn collect(&self, options: &Options) -> Result<Vec<Vec<Number>>, Diagnostic> {
        let mut rows = vec![];
        self.stream(options, |batch| {
            rows.extend(batch.rows());
            Ok::<(), Diagnostic>(())
        })?;
        Ok(rows)
    }
}

/// The plan and the code for `roots` and all that they call. Each line of a plan starts with `;`.
pub fn dump(
    _context: &Context,
    _program: Program,
    _roots: &[FunctionId],
    _code: Code,
) -> Result<String, Diagnostic> {
    Err(Diagnostic::error("E0600", "there is no engine yet"))
}
