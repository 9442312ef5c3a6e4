//! The monadic translation of Figure 5, from the core IR to the complexity IR.
//!
//! Where the figure uses both projections of a subterm it copies the subterm. Here `let` names it, so the
//! output is linear in the input. A subterm that may raise an exception is named by `bind` instead.

mod exhaustive;
mod map;
mod raising;
mod rules;
mod sequence;

use toll_ir::cost::CostModel;
use toll_ir::program::{Global, Program};
use toll_ir::{Context, complexity, core};

use raising::Raising;

/// Translates every global, with the weights of `costs` as literals.
pub fn translate<'a>(
    cx: &'a Context,
    program: &core::Program<'a>,
    costs: CostModel,
) -> complexity::Program<'a> {
    let _span = tracing::info_span!("translate").entered();
    let translator =
        Translator { cx, costs, signature: program.signature, raising: Raising::analyse(program) };
    let globals = program.globals.iter().map(|global| Global {
        name: global.name,
        ty: global.ty,
        body: global.body.map(|body| translator.expr(body).term),
        span: global.span,
    });
    let top =
        Program { signature: program.signature, globals: cx.collect(globals), exports: program.exports };
    complexity::Program { top, costs }
}

struct Translator<'a> {
    cx: &'a Context,
    costs: CostModel,
    signature: toll_ir::types::Signature<'a>,
    raising: Raising,
}

/// ‖e‖
#[derive(Clone, Copy)]
struct Complexity<'a> {
    term: &'a complexity::Term<'a>,
    may_raise: bool,
}
