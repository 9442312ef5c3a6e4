//! Rewrites that leave a recursive function fewer points to visit.
//!
//! With all sizes tied, a table of two parameters is quadratic work. Each of these finds a parameter, or a
//! direction among the parameters, along which the value is known without visiting it; or else it turns the
//! parameters so that a table can follow them, or the tests so that a loop can.

mod cap;
mod exclusive;
mod mirror;
pub mod shift;
mod steady;
mod twins;

use toll_ir::Context;
use toll_ir::recurrence::{FunctionId, Program};

use crate::draft::{Draft, MAX_NODES};
use crate::names::is_fallback;
pub use exclusive::separate_calls;
pub use twins::merge_twins;

/// The *lone* recursions: the functions that call themselves, and are in no larger group.
pub fn lone(program: Program) -> impl Iterator<Item = FunctionId> + use<> {
    let groups = program.groups().into_iter();
    groups.filter(|group| group.is_recursive && group.functions.len() == 1).map(|group| group.functions[0])
}

/// The lone recursions of several parameters that are small enough to be rewritten, and are no fallbacks.
fn shortenable<'a>(context: &'a Context, program: Program<'a>) -> impl Iterator<Item = FunctionId> {
    lone(program).filter(move |&id| {
        let function = program.function(id);
        function.arity > 1 && function.body.node_count() <= MAX_NODES && !is_fallback(context, function)
    })
}

/// Gives each lone recursion the first rewrite that fits it.
pub fn shorten<'a>(context: &'a Context, program: Program<'a>) -> Program<'a> {
    let mut draft = Draft::of(context, program);
    for id in shortenable(context, program) {
        let rewrites = [
            steady::close,
            shift::take_out_accumulator,
            shift::take_difference,
            mirror::count_down,
            cap::cap_parameters,
        ];
        let _ = rewrites.iter().any(|rewrite| rewrite(&mut draft, id).is_some());
    }
    draft.finish(program)
}
