//! Rewrites complexity terms to equal ones that are easier to read.

use toll_ir::Context;
use toll_ir::complexity::Program;

pub fn simplify<'a>(_cx: &'a Context, program: &Program<'a>) -> Program<'a> {
    *program
}
