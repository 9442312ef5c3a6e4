//! What annotations say about the size of a datatype, before it is known which instances there are.

use rustc_hash::FxHashMap;
use toll_ir::measure::{NamedMeasure, Step};
use toll_ir::{Span, Symbol};

use crate::types::{Ty, TyconId};

pub type Sizings<'a> = FxHashMap<TyconId, Sizing<'a>>;

#[derive(Clone, Debug)]
pub enum Sizing<'a> {
    Named(NamedMeasure),
    Equations(Vec<Measure<'a>>),
}

#[derive(Clone, Copy, Debug)]
pub struct Measure<'a> {
    pub name: Symbol,
    /// One for each constructor, in their order.
    pub equations: &'a [Amount<'a>],
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum Amount<'a> {
    Constant(u64),
    Sum(&'a [Amount<'a>]),
    Max(&'a [Amount<'a>]),
    Scale(u64, &'a Amount<'a>),
    /// Of the function or suspension at the end of the path.
    Cost(&'a [Step]),
    /// The measure with this index of the field at the end of the path, which has this type.
    Measure(&'a [Step], Ty, u32),
}
