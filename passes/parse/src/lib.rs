//! Standard ML text to syntax trees.

use toll_ir::source::{FileId, Sources};
use toll_ir::syntax::{Declaration, Expr};
use toll_ir::{Context, Diagnostic};

/// The infix identifiers in force. The default is those of the Basis.
#[derive(Clone, Default)]
pub struct Fixities {}

/// The declarations that could be read, and the faults of the rest.
pub struct Parsed<'a> {
    pub declarations: &'a [Declaration<'a>],
    pub diagnostics: Vec<Diagnostic>,
}

/// Finds the file that `use "path"` names in the file given, adds it to the sources, and returns it, or
/// the reason why it cannot be read. It must return the same id for the same file: that reveals cycles.
pub type Loader<'l> = dyn FnMut(&mut Sources, FileId, &str) -> Result<FileId, String> + 'l;

/// Parses a file of `sources`, with the declarations of each file that it uses spliced in.
pub fn parse_file<'a>(
    _context: &'a Context,
    _sources: &mut Sources,
    _file: FileId,
    _fixities: &mut Fixities,
    _load: &mut Loader<'_>,
) -> Parsed<'a> {
    Parsed { declarations: &[], diagnostics: vec![] }
}

/// Parses a text that stands alone, under the standard fixities. It cannot `use` files.
pub fn parse_text<'a>(_context: &'a Context, _file: FileId, _text: &str) -> Parsed<'a> {
    Parsed { declarations: &[], diagnostics: vec![] }
}

/// Parses a text that is one expression.
pub fn parse_expression<'a>(
    _context: &'a Context,
    _file: FileId,
    _text: &str,
    _fixities: &Fixities,
) -> Result<&'a Expr<'a>, Diagnostic> {
    Err(Diagnostic::error("E0101", "the parser is not written yet"))
}
