//! The monadic translation of Figure 5, from the core IR to the complexity IR.

use toll_ir::cost::CostModel;
use toll_ir::{Context, complexity, core};

pub fn translate<'a>(
    _cx: &'a Context,
    _program: &core::Program<'a>,
    _costs: CostModel,
) -> complexity::Program<'a> {
    unimplemented!()
}
