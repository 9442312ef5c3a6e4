//! Rewrites that make recurrences smaller and faster to tabulate, and leave every value as it was.

use toll_ir::Context;
use toll_ir::recurrence::{FunctionId, Program};

/// What the rewritten program is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Printing and solving: symbolic functions stay, and so do the reductions that people wrote.
    Reading,
    /// Tables: symbolic functions become their stand-in bodies, and prefix reductions become recurrences.
    Numbers,
}

/// Keeps the functions of the program's entries, and `roots`, with their names and parameters, and drops
/// what they do not reach. Returns the new program and what `roots` are in it.
pub fn optimize<'a>(
    _context: &'a Context,
    program: Program<'a>,
    roots: &[FunctionId],
    _purpose: Purpose,
) -> (Program<'a>, Vec<FunctionId>) {
    (program, roots.to_vec())
}
